"""Whether a roster meets the targets in every period, and where another station would help if not."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ...engine.budget import Budget
from ...engine.day import assess_day
from ...engine.day_trials import Trial, Trials
from ...model.clinic import MAX_SERVERS, Array, Clinic, Points, load, points
from ...model.day_result import Day, rows_of
from ...model.errors import Field, NoAnswer, Row
from ...model.periods import Periods
from ...model.targets import Limit, Targets, borderline, missed, worst_excess

T = TypeVar("T", bound=Trials)

_EVER_ALL_BUSY = 1e-6  # in a period with every station busy for a smaller share, one more cannot help
_SPARE_DEVIATIONS = 2  # of the number busy: the first guess at ample staff


def failing(targets: Targets, measures: Points, overtime: float = 0.0) -> Array:
    """The periods that miss a target. Too much overtime is put down to the last."""
    fails = worst_excess(targets, measures) > 0
    fails[-1] |= targets.max_overtime is not None and overtime > targets.max_overtime
    return fails


def missed_periods(targets: Targets, day: Day) -> list[int]:
    return [k for k, period in enumerate(rows_of(day, day.periods)) if missed(targets, period)]


def missed_by_target(targets: Targets, day: Day) -> Counter[Limit]:
    """How many periods miss each target."""
    return Counter(limit for period in rows_of(day, day.periods) for limit in missed(targets, period))


def borderline_periods(targets: Targets, day: Day) -> list[int]:
    """Those that a simulated day cannot tell met from missed."""
    return [k for k, period in enumerate(rows_of(day, day.periods)) if borderline(targets, period)]


def too_much_overtime(targets: Targets, day: Day) -> bool:
    return targets.max_overtime is not None and day.overtime > targets.max_overtime


class Confirmed(NamedTuple):
    day: Day
    fails: Array


@dataclass(frozen=True)
class Judge(Generic[T]):
    """`can_staff` marks the periods that may have any stations."""

    clinic: Clinic
    periods: Periods
    backlog: int
    targets: Targets
    trials: T
    can_staff: Array

    @property
    def work(self) -> Array:
        """The stations that each period's demand would keep busy, with full batches."""
        return load(points(replace(self.clinic, servers=1), {"arrival_rate": self.periods.arrival_rate}))

    def failing(self, trial: Trial) -> Array:
        return failing(self.targets, trial.periods, trial.overtime)

    def confirmed(self, servers: Array, budget: Budget) -> Confirmed:
        """The day as it will be shown, and the periods that fail in it."""
        day = assess_day(self.clinic, self.periods._replace(servers=servers), self.backlog, self.targets.within, budget)
        return Confirmed(day, failing(self.targets, rows_of(day, day.periods).values, day.overtime))

    def ample(self) -> Array:
        """Plenty of stations, that meet the targets. Raises NoAnswer if no number does."""
        plenty = np.ceil(self.work + _SPARE_DEVIATIONS * np.sqrt(self.work)) + 1
        servers = np.minimum(plenty, MAX_SERVERS).astype(int) * self.can_staff
        while self.failing(trial := self.trials.tried(servers)).any():
            more = self.where_to_add(np.flatnonzero(self.failing(trial)), servers, trial)
            servers[more] = np.minimum(servers[more] + (servers[more] + 1) // 2, MAX_SERVERS)
        return servers

    def where_to_add(self, periods: Array, servers: Array, trial: Trial) -> list[int]:
        """For each failing period: itself, or the next or the last staffed one; the first in which a station helps."""
        strained = trial.periods["utilization"] > (self.targets.max_utilization or np.inf)
        helps = ((trial.periods["all_busy"] > _EVER_ALL_BUSY) | strained) & (servers < MAX_SERVERS)
        staffed, found = np.flatnonzero(self.can_staff), set()
        for period in periods.tolist():
            at = np.searchsorted(staffed, period)
            helpful = [k for k in (*staffed[at : at + 2], *staffed[max(at - 1, 0) : at]) if helps[k]]
            if not helpful:
                raise self._impossible(period, servers, trial)
            found.add(int(helpful[0]))
        return sorted(found)

    def _impossible(self, period: int, servers: Array, trial: Trial) -> NoAnswer:
        limits = missed(self.targets, {name: column[period] for name, column in trial.periods.items()})
        if not limits:
            return NoAnswer("no roster meets ", Field("max_overtime"), ": the last tests alone run longer past closing")
        if not self.can_staff[period]:
            reason = ["patients arrive during this break"]
        elif servers[period] == MAX_SERVERS:
            reason = [f"{MAX_SERVERS} stations are not enough"]
        elif self.clinic.min_batch > 1:
            reason = ["patients wait for ", Field("min_batch"), " to fill, and more stations do not help"]
        else:
            reason = ["more stations no longer help"]
        when = Row(period, self.periods.edges[period])
        return NoAnswer("no roster meets ", Field(limits[0].name), " in ", when, ": ", *reason)
