"""Few station-hours that meet the targets in every period of a day.

Start from too few stations, add where the day fails, and then remove every station that can go. The result is
checked on the whole day, and no single station can be taken from any period. It need not be the global minimum.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice

import numpy as np
import pandas as pd

from ..model.clinic import MAX_SERVERS, Array, Clinic, Points, load, points
from ..model.day_exact import DayChain, Stretch, run_day
from ..model.day_result import period_measures
from ..model.day_simulated import days_for, simulate_day
from ..model.errors import NoAnswer, TooLarge
from ..model.periods import Periods, check_backlog, check_periods
from ..model.simulation import Progress
from .targets import Targets, missed, worst_excess

_SECONDS_A_PERIOD = 0.5  # of the exact day; a slower one is simulated


def roster(
    clinic: Clinic, periods: pd.DataFrame, targets: Targets | None = None, start_queue: int = 0, *,
    keep_breaks: bool = False, progress: Progress | None = None,
) -> pd.DataFrame:  # fmt: skip
    """The periods again, with `servers` chosen. Raises a ValueError that says why if no roster meets the targets.

    With `keep_breaks`, a period with no stations stays so. `attrs["exact"]` is False if the day had to be simulated.
    """
    free = isinstance(periods, pd.DataFrame) and not keep_breaks
    checked = check_periods(periods.assign(servers=1) if free else periods)
    search = _Search(clinic, checked, targets or Targets(), check_backlog(clinic, start_queue), progress)
    try:
        servers = search.run()
    except TooLarge:
        search.exact = False
        servers = search.run()
    chosen = periods.assign(servers=servers)
    chosen.attrs["exact"] = search.exact
    return chosen


class _Search:
    def __init__(
        self, clinic: Clinic, periods: Periods, targets: Targets, backlog: int, progress: Progress | None
    ) -> None:
        self.clinic, self.periods, self.targets, self.backlog = clinic, periods, targets, backlog
        self.open, self.progress, self.exact = periods.servers > 0, progress or (lambda done: None), True
        self.solved: tuple[DayChain, list[Stretch]] | None = None

    def sums(self, servers: Array) -> Points:
        day, within = self.periods._replace(servers=servers), self.targets.wait_within
        if not self.exact:
            self.solved = None
            return simulate_day(self.clinic, day, self.backlog, within, days_for(day, self.backlog, 1e5))[1]
        self.solved = run_day(
            self.clinic, day, self.backlog, within, _SECONDS_A_PERIOD * max(len(servers), 12), spare=1
        )
        return self.solved[0].tallies(day, self.solved[1], closes=True)[0]

    def failing(self, periods: Periods, sums: Points) -> Array:
        return worst_excess(self.targets, period_measures(periods, sums)) > 0

    def meets(self, servers: Array) -> bool:
        return not self.failing(self.periods._replace(servers=servers), self.sums(servers)).any()

    def run(self) -> Array:
        servers = self.staff_up()
        for sweep in count():
            # Usually all the removals that pass a quick local check can be made together.
            done = np.linspace(1 - 0.6 * 0.5**sweep, 1 - 0.3 * 0.5**sweep, len(servers))
            solved, trimmed = self.solved, self.trim(servers, self.solved, one_by_one=not self.exact, done=done)
            if self.exact and (trimmed != servers).any() and not self.meets(trimmed):
                trimmed = self.trim(servers, solved, one_by_one=True, done=done)
                self.sums(trimmed)
            if (trimmed == servers).all():
                break
            servers = trimmed
        return servers

    def staff_up(self) -> Array:
        rows = points(replace(self.clinic, servers=1), {"arrival_rate": self.periods.arrival_rate})
        servers = np.clip(np.floor(load(rows) * (1 - self.targets.max_lost)), 1, MAX_SERVERS).astype(int) * self.open
        staffed = np.flatnonzero(self.open)
        for attempt in count():
            self.progress(0.4 * (1 - 0.7**attempt))
            day, sums = self.periods._replace(servers=servers), self.sums(servers)
            failing = np.flatnonzero(self.failing(day, sums))
            if not len(failing):
                break
            # Another station helps only if all are sometimes busy, or if utilization is what fails.
            helps = (sums["all_busy_time"] > 1e-6 * day.length) & (servers < MAX_SERVERS)
            strained = period_measures(day, sums)["utilization"] > (self.targets.max_utilization or np.inf)
            helps |= strained & (servers < MAX_SERVERS)
            add = set()
            for k in failing:
                at = np.searchsorted(staffed, k)
                choices = [j for j in (*staffed[at : at + 2], *staffed[max(at - 1, 0) : at]) if helps[j]]
                if not choices:
                    raise self.impossible(int(k), day, sums)
                add.add(choices[0])
            servers = servers + np.isin(np.arange(len(servers)), list(add))
        return servers

    def impossible(self, k: int, day: Periods, sums: Points) -> NoAnswer:
        limit = missed(self.targets, {name: column[k] for name, column in period_measures(day, sums).items()})[0]
        if not self.open[k]:
            reason = "patients arrive during this break"
        elif day.servers[k] == MAX_SERVERS:
            reason = f"{MAX_SERVERS} stations are not enough"
        elif self.clinic.min_batch > 1:
            reason = "patients wait for min_batch to fill, and more stations do not help"
        else:
            reason = "more stations no longer help"
        return NoAnswer(f"no roster meets {limit.name} in row {k + 1}: {reason}")

    def trim(
        self, servers: Array, solved: tuple[DayChain, list[Stretch]] | None, one_by_one: bool, done: Array
    ) -> Array:
        """Go through the day once, taking one station from each period that can spare it."""
        start = earlier = (
            solved[1][0].start if solved else np.empty(0)
        )  # distributions as this and the last period began
        for k in range(len(servers)):
            self.progress(float(done[k]))
            trial = servers - (np.arange(len(servers)) == k)
            hopeful = servers[k] > 0 and trial.any()
            if hopeful and solved:
                chain = solved[0]
                hopeful = not (
                    self.fails(chain, trial, k, 1, start) or self.fails(chain, trial, max(k - 1, 0), 4, earlier)
                )
            if hopeful and (not one_by_one or self.meets(trial)):
                servers = trial
            if solved:
                earlier, start = start, next(self.follow(solved[0], servers, k, start)[1]).seen[-1]
        return servers

    def follow(self, chain: DayChain, servers: Array, k: int, start: Array) -> tuple[Periods, Iterator[Stretch]]:
        rest = Periods(self.periods.length[k:], self.periods.arrival_rate[k:], servers[k:], steps=1)
        return rest, chain.forward(rest, start, int(servers[k - 1]) if k else 0)

    def fails(self, chain: DayChain, servers: Array, k: int, span: int, start: Array) -> bool:
        """Solve only `span` periods from k. Their waits are cut short at the end, so a failure is certain."""
        rest, ahead = self.follow(chain, servers, k, start)
        stretches = list(islice(ahead, span))
        if chain.rules.window < self.clinic.window and chain.overflows(stretches):
            return False
        part = Periods(rest.length[:span], rest.arrival_rate[:span], rest.servers[:span], steps=1)
        return bool(self.failing(part, chain.tallies(rest, stretches, closes=False)[0]).any())
