"""A service's waits beside those in a log, with one verdict that allows for the log's own chance variation.

Chance is measured twice: by how much the model's wait would vary among logs of this size, and by how much the log's
own days differ. The larger counts. Waits are compared by their square roots, whose spread depends less on their size.
"""

import math
from collections.abc import Collection
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import pandas as pd
from scipy.special import stdtrit

from ...engine.budget import PATHWAY_CHECK, Effort
from ...model.inputs import MAX_DURATION
from ...model.pathway.results import PathwayResult
from ...model.pathway.targets import MEAN_WAIT, Target
from ...records.estimating.demand import HOUR
from ...records.estimating.findings import Findings
from ...records.estimating.week import WEEKDAYS
from ...records.reading.times import DAY, as_date
from ...scenario import Service
from ...scenario.check import DIFFERS, MATCHES, TOO_SHORT, DataCheck, gap_matters
from ..service.answers import answer
from ..service.values import Answer
from .advice_service import steps_in, the_one_step
from .values import Comparison, StepWaits

_CLOSE_IF_CHANCE = 0.25  # a larger gap that may be chance shows only that the log is too short
_AMONG_SEVERAL_STEPS = 1.4  # times the allowance for one, since each step is a further chance to differ
_FEWEST_WAITS, _FEWEST_DAYS, _FEWEST_IN_AN_HOUR = 20, 5, 5
_DECIMALS = 5  # of an hour
_EVERY_WAIT = Target(measure=MEAN_WAIT, within=MAX_DURATION)
"""It makes the simulator add up the waits by the time of arrival."""


class _Wait(NamedTuple):
    """An average, and the half-width of the 95% range in which chance would leave it."""

    mean: float
    doubt: float

    @property
    def doubt_in_its_root(self) -> float:
        return self.doubt / (2 * math.sqrt(self.mean)) if self.mean else 0.0


def waits_in(service: Service, found: Findings) -> pd.DataFrame | None:
    """Return the log's rows that have a wait, in hours and by the service's names. None if there are too few."""
    if found.log is None:
        return None
    named = {row.name.casefold(): row.name for row in service.steps}
    names = {step.name: named.get(step.name.casefold()) for step in found.steps}
    if found.only_step:
        (step,) = steps_in(found)
        names = {found.only_step.name: the_one_step(service, step.name, step.runs is not None)}
    rows = found.log.rows
    rows = rows.assign(step=rows["step"].map(names), wait=rows["wait"] / HOUR, day=rows["arrival"] // DAY)
    known = rows["wait"].notna().groupby(rows["step"]).mean()
    rows = rows[rows["step"].isin(known.index[known > 0.5])]
    return rows if rows["wait"].count() >= _FEWEST_WAITS else None


def with_its_waits(service: Service, effort: Effort = PATHWAY_CHECK) -> Answer:
    return answer(replace(service, targets=(_EVERY_WAIT,)), effort)


def _delay_before(result: PathwayResult, service: Service, step: str, logged: Collection[str]) -> float:
    """Return the time spent at any steps just before it that a log lacks, and so shows as a wait."""
    above = reversed(service.steps[: service.steps.index(service.step(step))])
    unlogged = list(takewhile(lambda row: row.name not in logged, above))
    each = [result.steps[service.pathway.steps_called(row.name)] for row in unlogged]
    spent = sum(
        copies["visits"] @ (copies["mean_wait"] + row.mean_time) for row, copies in zip(unlogged, each, strict=True)
    )
    return float(spent / (result.steps["visits"][service.pathway.steps_called(step)].sum() or 1))


def model_wait(result: PathwayResult, service: Service, step: str, rows: pd.DataFrame) -> _Wait:
    """Return the wait at one of the table's steps, as a log with these `rows` would show it."""
    copies = result.steps[service.pathway.steps_called(step)]
    if not (visits := copies["visits"].sum()):
        return _Wait(0.0, 0.0)
    mean, doubt = (copies[name] @ copies["visits"] / visits for name in ("mean_wait", "mean_wait_half_width"))
    delay = _delay_before(result, service, step, rows["step"].unique())
    return _Wait(float(mean) + delay, float(doubt) * math.sqrt(result.patients / rows["visit"].nunique()))


def _observed(rows: pd.DataFrame) -> _Wait:
    """Return the average of these waits. What one weekday always has more of than another is no chance."""
    days = rows.groupby("day")["wait"].agg(["sum", "count"])
    mean = days["sum"].sum() / max(days["count"].sum(), 1)
    if len(days) < _FEWEST_DAYS:
        return _Wait(mean, 0.0)
    excess = days["sum"] - mean * days["count"]
    alike = excess.groupby(days.index % (WEEKDAYS if len(days) >= 2 * WEEKDAYS else 1))
    freedom = len(days) - alike.ngroups
    spread = math.sqrt(((excess - alike.transform("mean")) ** 2).sum() / freedom * len(days))
    return _Wait(mean, stdtrit(freedom, 0.975) * spread / days["count"].sum())


def _could_be_chance(observed: _Wait, model: _Wait, allowance: float) -> bool:
    doubt = max(observed.doubt_in_its_root, model.doubt_in_its_root)
    return abs(math.sqrt(observed.mean) - math.sqrt(model.mean)) <= allowance * doubt


def _verdict(observed: _Wait, model: _Wait, allowance: float) -> str:
    gap = abs(observed.mean - model.mean)
    if not gap_matters(gap, observed.mean):
        return MATCHES
    if not _could_be_chance(observed, model, allowance):
        return DIFFERS
    return MATCHES if gap <= _CLOSE_IF_CHANCE * observed.mean else TOO_SHORT


def _by_hour(rows: pd.DataFrame, result: PathwayResult, service: Service, delays: float) -> pd.DataFrame | None:
    visits = rows.groupby("visit").agg(arrival=("arrival", "first"), wait=("wait", "sum"))
    seen = visits["wait"].groupby((visits["arrival"] % DAY // HOUR).astype(int)).agg(["mean", "count"])
    if result.judged is None or result.late is None:
        return None
    came, waited = (service.timetable.by_the_clock(result.judged[0] * each).sum(axis=0) for each in (1, result.late[0]))
    seen = seen[(seen["count"] >= _FEWEST_IN_AN_HOUR) & (came[seen.index] > 0)]
    table = pd.DataFrame({"observed": seen["mean"], "model": delays + waited[seen.index] / came[seen.index]})
    return (
        table.sort_index(key=lambda hours: (hours - int(service.usual_hours.opening_hour)) % 24)
        if len(table) > 1
        else None
    )


def as_a_check(
    verdict: str, observed: float, model: float | None, found: Findings, step: str | None = None
) -> DataCheck:
    """Return it with the file's dates, if it has any."""
    days = found.log.rows["arrival"] // DAY if found.log and found.log.dated else None
    since, until = (None, None) if days is None else (str(as_date(day)) for day in (days.min(), days.max()))
    observed, model = round(float(observed), _DECIMALS), model and round(float(model), _DECIMALS)
    return DataCheck(verdict=verdict, observed=observed, model=model, step=step, since=since, until=until)


def _in_all(steps: dict[str, StepWaits], rows: pd.DataFrame, result: PathwayResult) -> tuple[_Wait, _Wait]:
    """Return each patient's waits at these steps added up: in the log, and in the model."""
    observed = sum(one.visits * one.observed for one in steps.values())
    model, each_visit = observed - sum(one.gap for one in steps.values()), _observed(rows)
    relative = result.half_width["mean_wait"] / (result.mean_wait or 1)
    return (
        _Wait(observed, observed * each_visit.doubt / (each_visit.mean or 1)),
        _Wait(max(model, 0), model * relative * math.sqrt(result.patients / rows["visit"].nunique())),
    )


def compared(service: Service, found: Findings, rows: pd.DataFrame, allowance: float = 1.0) -> Comparison:
    """Return how these `rows` of the log compare. A step that differs by enough to matter fails it too."""
    result, visits = with_its_waits(service).result, rows["step"].value_counts() / rows["visit"].nunique()
    seen = {name: _observed(own) for name, own in rows.groupby("step", sort=False)}
    if result is None:
        steps = {name: StepWaits(visits[name], one.mean, None) for name, one in seen.items()}
        return Comparison(as_a_check(DIFFERS, sum(one.gap for one in steps.values()), None, found), steps)

    model = {name: model_wait(result, service, name, rows) for name in seen}
    steps = {name: StepWaits(visits[name], seen[name].mean, model[name].mean) for name in seen}
    observed, in_the_model = _in_all(steps, rows, result)
    check = as_a_check(_verdict(observed, in_the_model, allowance), observed.mean, in_the_model.mean, found)
    differing = [
        name
        for name in steps
        if gap_matters(steps[name].gap, observed.mean)
        and _verdict(seen[name], model[name], _AMONG_SEVERAL_STEPS * allowance) == DIFFERS
    ]
    if differing and check.verdict != DIFFERS:
        worst = max(differing, key=lambda name: abs(steps[name].gap))
        check = as_a_check(DIFFERS, seen[worst].mean, model[worst].mean, found, worst)
    has_every_wait = {row.name for row in service.steps if row.resources} <= seen.keys()
    delays = sum(visits[name] * _delay_before(result, service, name, seen) for name in seen)
    return Comparison(check, steps, _by_hour(rows, result, service, delays) if has_every_wait else None)
