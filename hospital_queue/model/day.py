"""A day of changing demand and shifts."""

import numpy as np
import pandas as pd

from .clinic import Clinic
from .day_exact import run_day
from .day_result import Day, assemble_day
from .day_simulated import days_for, simulate_day
from .errors import TooLarge
from .inputs import MAX_DURATION, Input
from .limits import MAX_SECONDS
from .periods import check_backlog, check_periods
from .simulation import Progress

_WITHIN = Input("Target time", "duration", "", name="wait_within", low=0, high=MAX_DURATION, optional=True)


def solve_day(
    clinic: Clinic, periods: pd.DataFrame, start_queue: int = 0, *, wait_within: float | None = None,
    progress: Progress | None = None,
) -> Day:  # fmt: skip
    """Follow the clinic through periods of `length`, `arrival_rate` and `servers`, and then through overtime.

    The periods replace the clinic's own arrival rate and stations. With `wait_within`, the result has the share who
    wait at most that long. A day too large to solve exactly is simulated, and its `exact` is False.
    """
    checked, backlog, target = check_periods(periods), check_backlog(clinic, start_queue), _WITHIN.check(wait_within)
    try:
        chain, stretches = run_day(clinic, checked, backlog, target, 2 * MAX_SECONDS)
    except TooLarge:
        return simulate_day(clinic, checked, backlog, target, days_for(checked, backlog, 1e6), progress=progress)[0]
    sums, waits, at_opening = chain.tallies(checked, stretches, closes=True)
    first_wait, cleared = chain.at_opening(checked, stretches, backlog, at_opening)
    line = chain.timeline(checked, stretches) | {"wait": np.append(first_wait, waits)}
    overtime = chain.after_closing(checked, stretches[-1].seen[-1])
    return assemble_day(checked, sums, line, overtime, backlog=backlog, cleared=cleared, timed=target is not None)
