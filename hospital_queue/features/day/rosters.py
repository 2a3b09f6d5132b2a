"""A head-count for each period that meets the targets in all of them, with little paid time.

Start from too few stations, add where the day fails, and then remove every station whose going saves paid time. Work
after a shift's end is paid, so that is not every station that could go. It need not be the global minimum.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ...engine.budget import DAY, ROSTER_PERIOD, RotaBudget
from ...engine.day_trials import DayTrials, Preview, search_rosters
from ...model.clinic import MAX_SERVERS, Array, Clinic
from ...model.periods import Periods, check_backlog, check_periods
from ...model.targets import Targets
from ...runtime.allowance import Allowance
from ...runtime.progress import Progress
from .clinic_judge import ClinicJudge, failing
from .judge import Verdict
from .values import Roster

_NO_SAVING = 0.02  # of a period; a station that would be paid for all but this much of it anyway stays on shift
_STAFFING_UP = 0.5  # the share of the allowance after which ample stations go wherever the day still fails


def roster(
    clinic: Clinic, periods: pd.DataFrame, targets: Targets | None = None, start_queue: int = 0, *,
    keep_breaks: bool = False, progress: Progress | None = None,
) -> pd.DataFrame:  # fmt: skip
    """The periods again, with `servers` chosen. Raises a ValueError that says why if no roster meets the targets.

    With `keep_breaks`, a period with no stations stays so. `attrs["exact"]` is False if the day had to be simulated.
    `attrs` gains "cut_short" if the search used up its allowance of work, and settled for the best so far.
    """
    free = isinstance(periods, pd.DataFrame) and not keep_breaks
    checked = check_periods(periods.assign(servers=1) if free else periods)
    found = find_roster(clinic, checked, targets or Targets(), start_queue, RotaBudget(DAY), progress)
    chosen = periods.assign(servers=found.servers)
    chosen.attrs |= {"exact": found.exact} | ({"cut_short": True} if found.cut_short else {})
    return chosen


def find_roster(
    clinic: Clinic, periods: Periods, targets: Targets, start_queue: int, budget: RotaBudget, progress: Progress | None
) -> Roster:
    """`roster`, for checked periods. One with no stations stays so. The search keeps to the `budget`."""
    backlog, allowance = check_backlog(clinic, start_queue, periods.repeats), Allowance(budget.roster, progress)

    def search(trials: DayTrials) -> Roster:
        judge = ClinicJudge(clinic, periods, backlog, targets, trials, periods.servers > 0, budget.answer)
        servers = _Search(judge, allowance).run()
        while (fails := judge.confirmed(servers)).any():
            servers[judge.where_to_add(fails, servers, judge.tried(servers))] += 1
        day = judge.day(servers)
        return Roster(tuple(servers.tolist()), day, trials.exact and day.exact, allowance.used_up)

    return search_rosters(clinic, periods, backlog, targets.within, ROSTER_PERIOD, allowance, search)


@dataclass(frozen=True)
class _Search:
    judge: ClinicJudge
    allowance: Allowance

    def run(self) -> Array:
        servers = self.staff_up()
        while not self.allowance.used_up and ((trimmed := self.sweep(servers)) != servers).any():
            servers = trimmed
        return servers

    def staff_up(self) -> Array:
        """From the fewest stations that could carry the demand, add one at a time for each period that fails."""
        judge, ample = self.judge, self.judge.ample()
        carrying = np.floor(judge.work * (1 - judge.targets.max_lost))
        servers = np.clip(carrying, 1, MAX_SERVERS).astype(int) * judge.can_staff
        while (verdict := judge.tried(servers)).fails.any():
            more = judge.where_to_add(verdict.fails, servers, verdict)
            hurried = self.allowance.share_spent > _STAFFING_UP
            servers[more] = np.maximum(servers[more] + 1, ample[more] * hurried)
        return servers

    def saves(self, now: Verdict, servers: Array, removed_time: float) -> Verdict | None:
        """The day with these fewer stations, if it meets the targets and costs less."""
        trial = self.judge.tried(servers)
        cheaper = now.paid_time - trial.paid_time > _NO_SAVING * removed_time
        return trial if cheaper and not trial.fails.any() else None

    def sweep(self, servers: Array) -> Array:
        """Usually all the removals that pass a preview can be made together. If not, each is tried on the whole day."""
        trials = self.judge.trials
        now = self.judge.tried(servers)
        preview, second_preview = trials.preview(), trials.preview()
        if preview:
            trimmed = self.trim(servers, now, preview, one_by_one=False)
            if (trimmed != servers).any() and self.saves(now, trimmed, self.judge.periods.length @ (servers - trimmed)):
                return trimmed
        return self.trim(servers, now, second_preview, one_by_one=True)

    def trim(self, servers: Array, now: Verdict, preview: Preview | None, one_by_one: bool) -> Array:
        """Go through the day once, taking one station from each period that can spare it."""
        for period, length in enumerate(self.judge.periods.length):
            if self.allowance.used_up:
                break
            fewer = servers.copy()
            fewer[period] -= 1
            idles = one_by_one or now.all_busy[period] < 1 - _NO_SAVING
            hopeful = servers[period] > 0 and fewer.any() and idles
            if hopeful and not (preview and preview.fails(fewer, partial(failing, self.judge.targets))):
                trial = self.saves(now, fewer, length) if one_by_one else now
                servers, now = (fewer, trial) if trial else (servers, now)
            if preview:
                preview.advance(servers)
        return servers
