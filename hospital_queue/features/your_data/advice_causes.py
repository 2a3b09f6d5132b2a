"""Why a model's waits differ from a log's, and whether the log bears out a correction."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd

from ...records.estimating.findings import Findings
from ...records.estimating.staffing import Idling, idling
from ...scenario import Service
from ...scenario.check import CLOSE, DIFFERS
from .advice_check import compared, waits_in, with_its_waits
from .advice_corrections import corrected, delay_that_fits, shares_that_fit
from .advice_service import teams_in
from .advice_week import opening_hours
from .values import CAN_BE_CORRECTED, Cause, Change, Comparison, Correction, Examined, Reason

_OFTEN_FREE, _NEARLY_ALWAYS = 0.25, 0.75
_FEWEST_DATES = 4
_OF_TWO_HALVES = math.sqrt(2)  # times the allowance for chance, which now moves the fit as well as the check


def _in_the_log(service: Service, found: Findings, step: str) -> list[str]:
    """Return the steps of the team that does this one of the service's, as the log names them."""
    teams = [steps for _, steps in teams_in(found).values()]
    return next((steps for steps in teams if found.only_step or step.casefold() in map(str.casefold, steps)), [])


def _idling_at(service: Service, found: Findings, step: str) -> Idling | None:
    steps = _in_the_log(service, found, step)
    is_timed = any(one.name in steps and one.team.most_at_once for one in found.every_step)
    return (
        idling(found.log, steps, opening_hours(service))
        if found.log and is_timed and service.step(step).staff
        else None
    )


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


def _has_a_share(service: Service, step: str) -> bool:
    """Return whether its staff are said to have other work."""
    lead = service.step(step).lead
    return lead is not None and service.resource(lead).with_patients < 1


def _cause(service: Service, found: Findings, comparison: Comparison) -> Cause:
    step = comparison.check.step or max(comparison.steps, key=lambda name: abs(comparison.steps[name].gap))
    if _has_a_share(service, step):
        return Cause(Reason.ANOTHER_SHARE, step, service.resource(service.step(step).lead or "").with_patients)
    waited_longer = comparison.check.model is not None and comparison.steps[step].gap > 0
    return (_why_they_waited_longer if waited_longer else _why_they_waited_less)(service, found, step)


def _halves(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of two sets of dates that are as busy as each other. Their waits play no part in that."""
    work = (rows["end"] - rows["start"]).groupby(rows["day"]).sum().sort_values(kind="stable")
    is_first = rows["day"].isin([day for turn, day in enumerate(work.index) if turn % 4 in (0, 3)])
    return rows[is_first], rows[~is_first]


def _staff_to_fit(service: Service, found: Findings, comparison: Comparison) -> list[str]:
    """Return those who were idle while patients waited longer than the model's, and any who have a share already."""
    longer = [name for name, one in comparison.steps.items() if one.gap > CLOSE * one.visits * one.observed]
    idle = {name for name in longer if _why_they_waited_longer(service, found, name).reason is Reason.IDLE}
    rows = [row for row in service.steps if row.name in idle or _has_a_share(service, row.name)]
    return list(dict.fromkeys(row.lead for row in rows if row.lead and row.name in comparison.steps))


def _way_to_fit(
    service: Service, found: Findings, comparison: Comparison, cause: Cause
) -> Callable[[pd.DataFrame], Change]:
    """Return what makes the change that some rows of the log call for."""
    if cause.reason is Reason.DELAY and (idle := _idling_at(service, found, cause.step)):
        return partial(delay_that_fits, cause.step, idle.needless_waits)
    return partial(shares_that_fit, service, _staff_to_fit(service, found, comparison))


def _correction(
    service: Service, found: Findings, rows: pd.DataFrame, fit: Callable[[pd.DataFrame], Change]
) -> Correction | None:
    """It is fitted on half of the dates, and offered only if it holds on the rest. It is then fitted on them all.

    Everybody in the log was seen, so a change with which the service could not keep up is wrong too.
    """
    if rows["day"].nunique() < _FEWEST_DATES:
        return None
    some, others = _halves(rows)
    on_the_rest = compared(corrected(service, fit(some)), found, others, _OF_TWO_HALVES).check
    if on_the_rest.verdict == DIFFERS:
        return None
    then = corrected(service, change := fit(rows))
    is_borne_out = compared(then, found, rows).check.fits and not with_its_waits(then).overloads
    return Correction(change, on_the_rest) if is_borne_out else None


def checked(service: Service, found: Findings) -> Examined | None:
    """Return how the service compares with the file's waits, or None if the file has too few."""
    if (rows := waits_in(service, found)) is None:
        return None
    comparison = compared(service, found, rows)
    if comparison.check.fits:
        return Examined(comparison)
    cause = _cause(service, found, comparison)
    if cause.reason not in CAN_BE_CORRECTED:
        return Examined(comparison, cause if comparison.check.verdict == DIFFERS else None)
    comparison = comparison._replace(check=replace(comparison.check, verdict=DIFFERS))
    return Examined(
        comparison, cause, _correction(service, found, rows, _way_to_fit(service, found, comparison, cause))
    )
