"""A day of changing demand and shifts: exact if that is affordable, and otherwise simulated."""

from contextlib import suppress

import pandas as pd

from ..exact.day import exact_day
from ..exact.day_limits import most_bytes
from ..model.clinic import Clinic
from ..model.day_result import Day
from ..model.errors import TooLarge
from ..model.inputs import WAIT_WITHIN
from ..model.periods import check_backlog, check_periods
from ..runtime import memory
from ..runtime.progress import Progress
from ..simulation.day import days_for, simulate_day
from .budget import DAY


def solve_day(
    clinic: Clinic, periods: pd.DataFrame, start_queue: int = 0, *, wait_within: float | None = None,
    progress: Progress | None = None,
) -> Day:  # fmt: skip
    """Follow the clinic through periods of `length`, `arrival_rate` and `servers`, and then through overtime.

    The periods replace the clinic's own arrival rate and stations. With `wait_within`, the result has the share who
    wait at most that long. A day too large to solve exactly is simulated, and its `exact` is False.
    """
    checked, backlog, target = (
        check_periods(periods),
        check_backlog(clinic, start_queue),
        WAIT_WITHIN.check(wait_within),
    )
    with suppress(TooLarge), memory.reserved(most_bytes(clinic, checked)):
        return exact_day(clinic, checked, backlog, target, DAY.seconds)
    days = days_for(checked, backlog, DAY.patients or 0)
    return simulate_day(clinic, checked, backlog, target, days, progress=progress).day
