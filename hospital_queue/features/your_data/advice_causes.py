"""Why a model's waits differ from a log's, and the correction that the log bears out."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from ...engine.budget import PATHWAY_CORRECTION
from ...records.estimating.findings import Findings
from ...records.estimating.staffing import Idling, idling
from ...scenario import Service
from ...scenario.check import DIFFERS
from .advice_check import CLOSE, compared, model_wait, modelled, waits_in
from .advice_service import teams_in
from .advice_week import opening_hours
from .values import Cause, Comparison, Correction, Examined, Reason

_OFTEN_FREE, _NEARLY_ALWAYS = 0.25, 0.75
_SHARES = [percent / 100 for percent in range(30, 101)]  # of their time with patients
_NEVER_CHANCE = (Reason.IDLE, Reason.DELAY)  # so they settle a gap that a short log would leave open
_FEWEST_DATES = 4
_OF_TWO_HALVES = math.sqrt(2)  # times the allowance for chance, which now moves the fit as well as the check


def _in_the_log(service: Service, found: Findings, step: str) -> list[str]:
    """Return the steps of the team that does this one of the service's, as the log names them."""
    teams = [steps for _, steps in teams_in(found).values()]
    return next((steps for steps in teams if found.only_step or step.casefold() in map(str.casefold, steps)), [])


def _idling_at(service: Service, found: Findings, step: str) -> Idling | None:
    steps = _in_the_log(service, found, step)
    if (
        found.log is None
        or not service.step(step).staff
        or found.log.rows["end"][found.log.rows["step"].isin(steps)].isna().all()
    ):
        return None
    return idling(found.log, steps, opening_hours(service))


def _why_they_waited_longer(service: Service, found: Findings, step: str) -> Cause:
    idle = _idling_at(service, found, step)
    if idle and idle.waited_anyway > _NEARLY_ALWAYS:
        return Cause(Reason.DELAY, step, idle.waited_anyway)
    if idle and idle.somebody_free > _OFTEN_FREE and service.step(step).batch_size == 1:
        return Cause(Reason.IDLE, step, idle.somebody_free)
    return Cause(Reason.UNEVEN if found.is_uneven else Reason.UNKNOWN, step)


def _why_they_waited_less(service: Service, found: Findings, step: str) -> Cause:
    steps = _in_the_log(service, found, step)
    evidence = {
        Reason.GAVE_UP: found.gave_up and not any(row.patience for row in service.steps),
        Reason.BOOKED: found.looks_booked and not service.has_bookings,
        Reason.MORE_STAFF: any(team.is_a_lower_limit and own == steps for team, own in teams_in(found).values()),
        Reason.UNEVEN: found.is_uneven,
    }
    return Cause(next((reason for reason, is_seen in evidence.items() if is_seen), Reason.UNKNOWN), step)


def _cause(service: Service, found: Findings, comparison: Comparison) -> Cause:
    step = comparison.check.step or max(comparison.steps, key=lambda name: abs(comparison.steps[name].gap))
    waited_longer = comparison.check.model is not None and comparison.steps[step].gap > 0
    return (_why_they_waited_longer if waited_longer else _why_they_waited_less)(service, found, step)


def corrected(service: Service, with_patients: Mapping[str, float]) -> Service:
    return service.with_resources(
        *(replace(service.resource(name), with_patients=share) for name, share in with_patients.items())
    )


def _share_that_fits(service: Service, staff: str, rows: pd.DataFrame) -> float:
    """Return the share of their time with patients at which the model's wait for these staff is nearest the log's."""
    own = rows[rows["step"].isin([row.name for row in service.steps if row.staff and row.lead == staff])]
    weights = own["step"].value_counts(normalize=True)

    def too_short_by(share: float) -> float:
        if (result := modelled(corrected(service, {staff: share}), PATHWAY_CORRECTION)) is None:
            return -math.inf
        return float(
            own["wait"].mean()
            - sum(model_wait(result, service, step).mean * weight for step, weight in weights.items())
        )

    enough = bisect_left(_SHARES, 0.0, key=too_short_by)
    return min(_SHARES[max(enough - 1, 0) : enough + 1], key=lambda share: abs(too_short_by(share)))


def _fitted(service: Service, staff: list[str], rows: pd.DataFrame) -> dict[str, float]:
    """Return each team's share. An earlier step's queue steadies a later one's arrivals, so they go in order."""
    shares: dict[str, float] = {}
    for name in staff:
        shares[name] = _share_that_fits(corrected(service, shares), name, rows)
    return {name: share for name, share in shares.items() if share < 1}


def _halves(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of two sets of dates that are as busy as each other. Their waits play no part in that."""
    work = (rows["end"] - rows["start"]).groupby(rows["day"]).sum().sort_values(kind="stable")
    is_first = rows["day"].isin([day for turn, day in enumerate(work.index) if turn % 4 in (0, 3)])
    return rows[is_first], rows[~is_first]


def _correction(service: Service, found: Findings, rows: pd.DataFrame, comparison: Comparison) -> Correction | None:
    """It is fitted on half of the dates, and offered only if it holds on the rest. It is then fitted on them all."""
    longer = [name for name, one in comparison.steps.items() if one.gap > CLOSE * one.visits * one.observed]
    idle = {name for name in longer if _why_they_waited_longer(service, found, name).reason is Reason.IDLE}
    staff = list(dict.fromkeys(row.lead for row in service.steps if row.name in idle and row.lead))
    if rows["day"].nunique() < _FEWEST_DATES:
        return None
    some, others = _halves(rows)
    on_the_rest = compared(corrected(service, _fitted(service, staff, some)), found, others, _OF_TWO_HALVES).check
    shares = {} if on_the_rest.verdict == DIFFERS else _fitted(service, staff, rows)
    return (
        Correction(shares, on_the_rest)
        if shares and compared(corrected(service, shares), found, rows).check.fits
        else None
    )


def checked(service: Service, found: Findings) -> Examined | None:
    """Return how the service compares with the file's waits, or None if the file has too few."""
    if (rows := waits_in(service, found)) is None:
        return None
    comparison = compared(service, found, rows)
    cause = None if comparison.check.fits else _cause(service, found, comparison)
    if cause and cause.reason in _NEVER_CHANCE:
        comparison = comparison._replace(check=replace(comparison.check, verdict=DIFFERS))
    if cause is None or comparison.check.verdict != DIFFERS:
        return Examined(comparison)
    return Examined(
        comparison, cause, _correction(service, found, rows, comparison) if cause.reason is Reason.IDLE else None
    )
