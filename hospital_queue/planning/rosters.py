"""Few station-hours that meet the targets in every period of a day.

Start from too few stations, add where the day fails, and then remove every station that can go. The result is
checked on the whole day, and no single station can be taken from any period. It need not be the global minimum.
"""

from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import pandas as pd

from ..engine.day_trials import DayTrials, Preview, search_rosters
from ..model.clinic import MAX_SERVERS, Array, Clinic, Points, load, points
from ..model.errors import Field, NoAnswer
from ..model.periods import Periods, check_backlog, check_periods
from ..runtime.progress import Progress
from .targets import Targets, missed, worst_excess

_EVER_ALL_BUSY = 1e-6  # in a period with every station busy for a smaller share, one more cannot help
_STAFFING_UP = 0.4  # its share of the progress bar


@dataclass(frozen=True)
class Roster:
    """The stations for each period. `exact` is False if they were chosen on simulated days."""

    servers: tuple[int, ...]
    exact: bool


def roster(
    clinic: Clinic, periods: pd.DataFrame, targets: Targets | None = None, start_queue: int = 0, *,
    keep_breaks: bool = False, progress: Progress | None = None,
) -> pd.DataFrame:  # fmt: skip
    """The periods again, with `servers` chosen. Raises a ValueError that says why if no roster meets the targets.

    With `keep_breaks`, a period with no stations stays so. `attrs["exact"]` is False if the day had to be simulated.
    """
    free = isinstance(periods, pd.DataFrame) and not keep_breaks
    checked = check_periods(periods.assign(servers=1) if free else periods)
    found = find_roster(clinic, checked, targets or Targets(), start_queue, progress)
    chosen = periods.assign(servers=found.servers)
    chosen.attrs["exact"] = found.exact
    return chosen


def find_roster(
    clinic: Clinic, periods: Periods, targets: Targets, start_queue: int, progress: Progress | None = None
) -> Roster:
    """`roster`, for checked periods. One with no stations stays so."""

    def search(trials: DayTrials) -> Roster:
        servers = _Search(clinic, periods, targets, trials, progress or (lambda done: None)).run()
        return Roster(tuple(servers.tolist()), trials.exact)

    return search_rosters(clinic, periods, check_backlog(clinic, start_queue), targets.wait_within, search)


@dataclass(frozen=True)
class _Search:
    clinic: Clinic
    periods: Periods
    targets: Targets
    trials: DayTrials
    progress: Progress

    def failing(self, measures: Points) -> Array:
        return worst_excess(self.targets, measures) > 0

    def meets(self, servers: Array) -> bool:
        return not self.failing(self.trials.measures(servers)).any()

    def run(self) -> Array:
        servers = self.staff_up()
        for sweep in count():
            left = (1 - _STAFFING_UP) / 2**sweep  # each sweep fills half of what is left of the bar
            trimmed = self.sweep(servers, done=np.linspace(1 - left, 1 - left / 2, len(servers)))
            if (trimmed == servers).all():
                break
            servers = trimmed
        return servers

    def staff_up(self) -> Array:
        """From the fewest stations that could carry the demand, add one at a time for each period that fails."""
        rows = points(replace(self.clinic, servers=1), {"arrival_rate": self.periods.arrival_rate})
        servers = np.clip(np.floor(load(rows) * (1 - self.targets.max_lost)), 1, MAX_SERVERS).astype(int)
        servers[self.periods.servers == 0] = 0
        for attempt in count():
            self.progress(_STAFFING_UP * attempt / (attempt + 2))
            measures = self.trials.measures(servers)
            failing = np.flatnonzero(self.failing(measures)).tolist()
            if not failing:
                break
            servers[list({self.where_to_add(period, servers, measures) for period in failing})] += 1
        return servers

    def where_to_add(self, period: int, servers: Array, measures: Points) -> int:
        """The failing period itself, or the next or the last staffed one: the first in which a station would help."""
        strained = measures["utilization"] > (self.targets.max_utilization or np.inf)
        helps = ((measures["all_busy"] > _EVER_ALL_BUSY) | strained) & (servers < MAX_SERVERS)
        staffed = np.flatnonzero(self.periods.servers)
        at = np.searchsorted(staffed, period)
        for candidate in (*staffed[at : at + 2], *staffed[max(at - 1, 0) : at]):
            if helps[candidate]:
                return int(candidate)
        raise self.impossible(period, servers, measures)

    def impossible(self, period: int, servers: Array, measures: Points) -> NoAnswer:
        limit = missed(self.targets, {name: column[period] for name, column in measures.items()})[0]
        if not self.periods.servers[period]:
            reason = ["patients arrive during this break"]
        elif servers[period] == MAX_SERVERS:
            reason = [f"{MAX_SERVERS} stations are not enough"]
        elif self.clinic.min_batch > 1:
            reason = ["patients wait for ", Field("min_batch"), " to fill, and more stations do not help"]
        else:
            reason = ["more stations no longer help"]
        return NoAnswer("no roster meets ", Field(limit.name), f" in row {period + 1}: ", *reason)

    def sweep(self, servers: Array, done: Array) -> Array:
        """Usually all the removals that pass a preview can be made together. If not, each is tried on the whole day."""
        preview, second_preview = self.trials.preview(), self.trials.preview()
        if preview:
            trimmed = self.trim(servers, preview, done, one_by_one=False)
            if (trimmed == servers).all() or self.meets(trimmed):
                return trimmed
        trimmed = self.trim(servers, second_preview, done, one_by_one=True)
        if preview:
            self.trials.measures(trimmed)  # the next sweep's preview starts from this roster
        return trimmed

    def trim(self, servers: Array, preview: Preview | None, done: Array, one_by_one: bool) -> Array:
        """Go through the day once, taking one station from each period that can spare it."""
        for period in range(len(servers)):
            self.progress(float(done[period]))
            trial = servers.copy()
            trial[period] -= 1
            hopeful = servers[period] > 0 and trial.any() and not (preview and preview.fails(trial, self.failing))
            if hopeful and (not one_by_one or self.meets(trial)):
                servers = trial
            if preview:
                preview.advance(servers)
        return servers
