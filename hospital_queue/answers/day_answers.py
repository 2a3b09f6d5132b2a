"""How a day goes, and who should be on."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from ..engine.day import solve_day
from ..model.clinic import Clinic
from ..model.day_result import Day
from ..model.periods import COLUMNS, check_periods
from ..planning.rosters import find_roster
from ..planning.targets import limits_a_wait
from ..scenario import Scenario
from .reporting import progress
from .values import SuggestedRoster

_LEEWAY = 1 + 1e-6  # so that today's roster still meets a limit taken from its own result


@lru_cache(32)
def _day(clinic: Clinic, periods: tuple[tuple[float, ...], ...], start_queue: int, wait_within: float | None) -> Day:
    table = pd.DataFrame(list(periods), columns=list(COLUMNS))
    return solve_day(clinic, table, start_queue, wait_within=wait_within, progress=progress.get())


def day(scenario: Scenario) -> Day:
    """The scenario's own day."""
    periods = tuple(scenario.periods().itertuples(index=False, name=None))
    return _day(scenario.clinic, periods, scenario.day.start_queue, scenario.targets.wait_within)


@lru_cache(16)
def roster(scenario: Scenario) -> SuggestedRoster:
    """With no limit on the wait, the fewest hours would leave everybody until overtime. Today's worst stands in."""
    targets, assumed_wait = scenario.targets, None
    if not limits_a_wait(targets):
        assumed_wait = float(day(scenario).periods["mean_wait"].max()) * _LEEWAY
        targets = replace(targets, max_mean_wait=assumed_wait)
    periods = check_periods(scenario.periods())
    found = find_roster(scenario.clinic, periods, targets, scenario.day.start_queue, progress.get())
    rows = periods._replace(servers=np.array(found.servers)).rows()
    proposed = replace(scenario, day=replace(scenario.day, periods=tuple(rows)))
    result = day(proposed)
    return SuggestedRoster(proposed, result, found.exact and result.exact, assumed_wait)
