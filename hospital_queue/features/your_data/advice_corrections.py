"""The changes that can bring a model's waits into line with a log's: other work for staff, or a delay before a step."""

import math
from bisect import bisect_left
from dataclasses import replace

import pandas as pd

from ...engine.budget import PATHWAY_CORRECTION
from ...model.inputs import MAX_NAME
from ...records.estimating.staffing import A_WAIT
from ...scenario import Service
from ...scenario.service.steps import StepRow
from ...scenario.units import from_minutes
from .advice_check import model_wait, with_its_waits
from .values import Change

_SHARES = [percent / 100 for percent in range(30, 101)]  # of their time with patients
_WHO_HAS_IT = ("share", "only_after", "instead_of", "only_for")


def _with_a_delay(service: Service, step: str, hours: float) -> Service:
    """Return it with a step of no staff before this one, for the same patients. One that is there already is reset."""
    row, name = service.step(step), f"before {step}"[:MAX_NAME].strip()
    if name in {one.name for one in service.steps}:
        return service.with_step(replace(service.step(name), mean_time=hours))
    delay = StepRow(name=name, mean_time=hours, cv=0, **{field: getattr(row, field) for field in _WHO_HAS_IT})
    is_for_all = row.share == 1 and not (row.only_after or row.instead_of or row.only_for)
    after_it = row if is_for_all else replace(row, share=1, only_after=name, instead_of=None, only_for=None)
    place = service.steps.index(row)
    below = [replace(one, instead_of=name) if one.instead_of == step else one for one in service.steps[place + 1 :]]
    return replace(service, steps=(*service.steps[:place], delay, after_it, *below))


def corrected(service: Service, change: Change) -> Service:
    for step, hours in change.delays.items():
        service = _with_a_delay(service, step, hours)
    shares = change.with_patients.items()
    return service.with_resources(*(replace(service.resource(name), with_patients=share) for name, share in shares))


def delay_that_fits(step: str, needless_waits: pd.Series, rows: pd.DataFrame) -> Change:
    """Return the average wait of those among these rows who had no reason to wait, to a tenth of a minute."""
    own = needless_waits[needless_waits.index.isin(rows.index)]
    seconds = max(own.mean(), A_WAIT) if len(own) else A_WAIT
    return Change(delays={step: from_minutes(round(seconds / 60, 1), "hour")})


def _share_that_fits(service: Service, staff: str, rows: pd.DataFrame) -> float:
    """Return the share of their time with patients at which the model's wait for these staff is nearest the log's."""
    own = rows[rows["step"].isin([row.name for row in service.steps if row.staff and row.lead == staff])]
    weights = own["step"].value_counts(normalize=True)

    def too_short_by(share: float) -> float:
        if (result := with_its_waits(corrected(service, Change({staff: share})), PATHWAY_CORRECTION).result) is None:
            return -math.inf
        return float(
            own["wait"].mean()
            - sum(model_wait(result, service, step, rows).mean * weight for step, weight in weights.items())
        )

    enough = bisect_left(_SHARES, 0.0, key=too_short_by)
    return min(_SHARES[max(enough - 1, 0) : enough + 1], key=lambda share: abs(too_short_by(share)))


def shares_that_fit(service: Service, staff: list[str], rows: pd.DataFrame) -> Change:
    """Return each team's share. An earlier step's queue steadies a later one's arrivals, so they go in order."""
    shares: dict[str, float] = {}
    for name in staff:
        shares[name] = _share_that_fits(corrected(service, Change(shares)), name, rows)
    return Change({name: share for name, share in shares.items() if share != service.resource(name).with_patients})
