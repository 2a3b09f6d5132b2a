"""A day of changing demand and shifts: exact if that is affordable, and otherwise simulated."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from ..exact.transient.day import exact_day
from ..model.clinic import Clinic
from ..model.day_result import Day
from ..model.errors import TooLarge
from ..model.inputs import WAIT_WITHIN
from ..model.measures import Within
from ..model.periods import Periods, check_backlog, check_periods
from ..runtime.progress import Progress
from ..simulation.station.day import days_for, simulate_day
from .budget import DAY, Budget


def solve_day(
    clinic: Clinic, periods: pd.DataFrame, start_queue: int = 0, *, wait_within: float | None = None,
    turnaround_within: float | None = None, repeats: bool = False, progress: Progress | None = None,
) -> Day:  # fmt: skip
    """Follow the clinic through periods of `length`, `arrival_rate` and `servers`, and then through overtime.

    The periods replace the clinic's own arrival rate and stations. With `wait_within`, the result has the share who
    wait at most that long. A day too large to solve exactly is simulated, and its `exact` is False.
    If it `repeats` it never closes, and the result is the cycle that it settles into. `turnaround_within` gives
    `p_turnaround`, for which the day is always simulated.
    """
    checked, backlog = check_periods(periods, repeats), check_backlog(clinic, start_queue, repeats)
    result_within = replace(WAIT_WITHIN, name="turnaround_within").check(turnaround_within)
    within = Within(WAIT_WITHIN.check(wait_within), result_within)
    return assess_day(clinic, checked, backlog, within, DAY.reporting_to(progress))


def assess_day(clinic: Clinic, periods: Periods, backlog: int, within: Within, budget: Budget) -> Day:
    """`solve_day`, for checked periods and within a budget."""
    if within.turnaround is None:
        with suppress(TooLarge):
            return exact_day(clinic, periods, backlog, within.wait, budget.seconds)
    days = days_for(periods, backlog, budget.patients or 0)
    return simulate_day(clinic, periods, backlog, within, days, progress=budget.progress)
