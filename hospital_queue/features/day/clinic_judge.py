"""Whether a clinic's day meets its targets in every period."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...engine.budget import Budget
from ...engine.day import assess_day
from ...engine.day_trials import DayTrials
from ...model.clinic import MAX_SERVERS, Array, Clinic, Points, load, points
from ...model.day_result import Day, rows_of
from ...model.errors import Field, NoAnswer, Row
from ...model.periods import Periods
from ...model.targets import Limit, Targets, borderline, missed, worst_excess
from .judge import Judge, Verdict

_EVER_ALL_BUSY = 1e-6  # in a period with every station busy for a smaller share, one more cannot help
_TESTS_REMEMBERED = 2


def failing(targets: Targets, measures: Points, overtime: float = 0.0) -> Array:
    """The periods that miss a target. Too much overtime is put down to the last."""
    fails = worst_excess(targets, measures) > 0
    fails[-1] |= targets.max_overtime is not None and overtime > targets.max_overtime
    return fails


def missed_periods(targets: Targets, day: Day) -> list[int]:
    return [k for k, period in enumerate(rows_of(day, day.periods)) if missed(targets, period)]


def missed_by_target(targets: Targets, day: Day) -> dict[Limit, list[int]]:
    """The periods that miss each target, starting with the one that most miss."""
    rows = defaultdict[Limit, list[int]](list)
    for k, period in enumerate(rows_of(day, day.periods)):
        for limit in missed(targets, period):
            rows[limit].append(k)
    return dict(sorted(rows.items(), key=lambda pair: -len(pair[1])))


def borderline_periods(targets: Targets, day: Day) -> list[int]:
    """Those that a simulated day cannot tell met from missed."""
    return [k for k, period in enumerate(rows_of(day, day.periods)) if borderline(targets, period)]


def too_much_overtime(targets: Targets, day: Day) -> bool:
    return targets.max_overtime is not None and day.overtime > targets.max_overtime


class ClinicJudge(Judge):
    """What is confirmed keeps to the `budget`."""

    def __init__(
        self, clinic: Clinic, periods: Periods, backlog: int, targets: Targets, trials: DayTrials, can_staff: Array,
        budget: Budget,
    ) -> None:  # fmt: skip
        self.clinic, self.targets, self.trials, self._backlog, self._budget = clinic, targets, trials, backlog, budget
        self._days: dict[bytes, Day] = {}
        work = load(points(replace(clinic, servers=1), {"arrival_rate": periods.arrival_rate}))
        waits = (targets.wait_within, targets.turnaround_within, 2 * (targets.max_mean_wait or 0), clinic.patience)
        longest_wait = max(wait or 0 for wait in waits)
        super().__init__(periods, can_staff, work, longest_wait, memory=_TESTS_REMEMBERED / clinic.primary_rate)

    def _shortfall(self, excess: Array, overtime: float) -> float:
        """Each period counts by how many come in it, and by the square of its miss, so that none is sacrificed."""
        limit, rates = self.targets.max_overtime, self.periods.arrival_rate
        too_late = 0.0 if limit is None else max(overtime - limit, 0) * rates.mean()
        return float(rates * self.periods.length @ np.expm1(excess) ** 2) + too_late

    def tried(self, servers: Array) -> Verdict:
        measures, overtime, paid_time = self.trials.tried(servers)
        excess, all_busy = worst_excess(self.targets, measures).clip(min=0), measures["all_busy"]
        helps = (all_busy > _EVER_ALL_BUSY) | (measures["utilization"] > (self.targets.max_utilization or np.inf))
        fails = failing(self.targets, measures, overtime)
        return Verdict(fails, excess, helps, all_busy, paid_time, self._shortfall(excess, overtime))

    def day(self, servers: Array) -> Day:
        """Return the day as it will be shown."""
        if (key := servers.tobytes()) not in self._days:
            periods = self.periods._replace(servers=servers.copy())
            self._days[key] = assess_day(self.clinic, periods, self._backlog, self.targets.within, self._budget)
        return self._days[key]

    def confirmed(self, servers: Array) -> Array:
        day = self.day(servers)
        return failing(self.targets, rows_of(day, day.periods).values, day.overtime)

    def impossible(self, period: int, servers: Array) -> NoAnswer:
        measures = self.trials.tried(servers).periods
        limits = missed(self.targets, {name: column[period] for name, column in measures.items()})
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
