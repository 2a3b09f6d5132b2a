"""Every shift that a rota could use in a service's week. Days that are alike are given the same shifts."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ....model.clinic import MAX_SERVERS, Array
from ....model.errors import Refused
from ....model.pathway.demand import Demand
from ....model.periods import Periods, middles_of
from ....scenario import Service
from ....scenario.day_plan import Shift
from ....scenario.service.breaks import Break
from ....scenario.service.hours import A_MOMENT, DAY, DECIMALS_OF_AN_HOUR, MINUTES_AN_HOUR, WEEKDAYS
from ....scenario.service.shifts import Contracts, ShiftRow, single_shifts
from ...day.limits import Limits, by_length
from ...day.shifts import Choices, break_starts, covering
from .calendar import Calendar, Days, alike_days, between, minutes_of, to_cover, to_the_minute
from .team_limits import team_limits

_BETWEEN_BREAKS = 0.25  # hours: the least between two times at which one may start
_LARGE, _TOLERANCE = 6000, 0.006  # past so many periods of shifts, to prove a cover the very best takes too long


class _Choice(NamedTuple):
    days: Days
    start: float
    length: float
    break_start: float  # NaN if it has no break of its own


class Week:
    """The `demand` has a period wherever one of the `choices` would change who is on."""

    def __init__(self, today: Service, name: str) -> None:
        self.today, self.name, self._calendar = today, name, Calendar(today, name)
        self._rules, staff = self._calendar.rules, today.resource(name)
        self._break_length = max(to_the_minute(self._rules.break_length), 1 / MINUTES_AN_HOUR)
        self._has_own_breaks = any(map(self._rules.has_break, self._rules.lengths))
        plenty = replace(staff, by_hour=None, shifts=(), count=MAX_SERVERS, closed_at_weekends=0)
        self.service = today.with_resources(replace(plenty, breaks=() if self._has_own_breaks else staff.breaks))
        is_a_week = self.service.period == "week"
        self._groups = alike_days(self.service) if is_a_week else [self._calendar.open_days]
        self._each = [choice for span in self._spans() for choice in self._with_each_break(span)]

    def _spans(self) -> list[_Choice]:
        """Those that change over at night are used only to reach a time that no others do."""
        calendar, team = self._calendar, self.today.resource(self.name).team
        every = [
            _Choice(days, start, length, math.nan)
            for days in self._groups
            for length in calendar.lengths_on(days[0])
            for start in calendar.starts(days, length)
            if team is None or length <= team.hours
        ]
        if not every:
            raise Refused("every length of shift is longer than the contracted hours of a week")
        unreached = calendar.is_open.copy()
        is_sociable = [calendar.is_sociable(one.days[0], one.start, one.length) for one in every]
        covers = [np.concatenate([minutes_of(day, one.start, one.length) for day in one.days]) for one in every]
        for minutes, counts in zip(covers, is_sociable, strict=True):
            unreached[minutes] &= not counts
        each = zip(every, is_sociable, covers, strict=True)
        return [one for one, is_fine, minutes in each if is_fine or unreached[minutes].any()]

    def _with_each_break(self, span: _Choice) -> list[_Choice]:
        step = self._break_length * math.ceil(_BETWEEN_BREAKS / self._break_length - A_MOMENT)
        grid = self._calendar.hours_on(span.days[0]).opening_hour + np.arange(-DAY, 2 * DAY, step)
        starts = break_starts(span.start, span.length, self._rules, grid, A_MOMENT)
        return [span._replace(break_start=start if math.isnan(start) else to_the_minute(start)) for start in starts]

    @cached_property
    def _midnights(self) -> Array:
        """[day of the cycle, shift]: when that day starts, from the origin. It is NaN if the shift is not on then."""
        days, origin = range(len(self.service.cycle)), self.service.timetable.origin
        is_worked = [[len(days) == 1 or day in one.days for one in self._each] for day in days]
        return np.where(is_worked, DAY * np.array(days)[:, None] - origin, np.nan)

    @cached_property
    def _table(self) -> pd.DataFrame:
        table = pd.DataFrame(self._each)
        return table.assign(end=table["start"] + table["length"], break_end=table["break_start"] + self._break_length)

    def _times(self, column: str) -> Array:
        """[day of the cycle, shift], from the origin."""
        times = (self._midnights + self._table[column].to_numpy()).round(DECIMALS_OF_AN_HOUR)
        return times % (DAY * len(self.service.cycle))

    @cached_property
    def demand(self) -> Demand:
        coarse = self.service.demand
        times = np.concatenate([self._times(name).ravel() for name in ("start", "end", "break_start", "break_end")])
        edges = np.sort(np.append(coarse.edges, times[times < coarse.length]))
        edges = edges[np.diff(edges, prepend=-1) > A_MOMENT]
        within = np.searchsorted(coarse.edges, middles_of(edges)) - 1
        return replace(
            coarse, lengths=np.diff(edges), rates=coarse.rates[within], timeline_gaps=None, is_itemised=False,
            counts={name: column[within] for name, column in coarse.counts.items()},
            streams={name: column[within] for name, column in coarse.streams.items()},
            nights=np.flatnonzero(np.isin(within, coarse.nights)).tolist(),
        )  # fmt: skip

    @cached_property
    def clock(self) -> Array:
        """The middle of each period, in hours since the cycle's first midnight."""
        return (self.service.timetable.origin + self.demand.middles) % (DAY * len(self.service.cycle))

    @cached_property
    def sort_of_day(self) -> Array:
        """For each period, a number that it shares with those of any days that are alike."""
        by_weekday = {day: days[0] for days in self._groups for day in days}
        return np.array([by_weekday.get(day, day) for day in (self.clock // DAY).astype(int).tolist()])

    def _covering(self, start: str, lengths: Array | float) -> sparse.csr_array:
        each_day = [covering(self.demand.edges, times, times + lengths) for times in self._times(start)]
        return sum(each_day[1:], each_day[0])

    @cached_property
    def choices(self) -> Choices:
        """They keep to the people that there are for each length, if that is given, but to no contracts."""
        demand, lengths = self.demand, self._table["length"].to_numpy()
        on_shift, on_break = self._covering("start", lengths), self._covering("break_start", self._break_length)
        periods = Periods(demand.lengths, demand.all_rates, (on_shift.sum(axis=1) > 0) * 1, 1, demand.repeats)
        is_worked = ~np.isnan(self._midnights)
        available = self._rules.cut_to(self.service.usual_hours.length).available
        limits = by_length(available, lengths, np.unique(is_worked, axis=0), 1 / MINUTES_AN_HOUR)
        shifts = self._table[["start", "end", "break_start"]].add(np.nanmin(self._midnights, axis=0), axis=0)
        tolerance = _TOLERANCE if on_shift.nnz > _LARGE else 0
        return Choices(shifts, periods, on_shift - on_break, on_break, limits, is_worked.sum(axis=0), tolerance)

    def limits_of(self, team: Contracts, people: list[float]) -> Limits:
        """Return them with those of people who have these contracted hours."""
        days = range(len(WEEKDAYS))
        starts = [[DAY * day + one.start if day in one.days else np.nan for one in self._each] for day in days]
        return self.choices.limits & team_limits(team, people, np.array(starts), self._table["length"].to_numpy())

    @cached_property
    def floors(self) -> Array:
        """The fewest in each period: one team wherever somebody must stay on."""
        by_minute = to_cover(self.today, self.name)
        first_day = self._calendar.open_days[0] if len(self.service.cycle) == 1 else 0
        since_monday = DAY * first_day + self.service.timetable.origin + self.demand.middles
        is_needed = by_minute[(MINUTES_AN_HOUR * since_monday).astype(int) % len(by_minute)]
        return is_needed * self.choices.can_staff * self.service.fewest_possible[self.name]

    @cached_property
    def on_today(self) -> Array | None:
        """How many are on duty in each period today, if it has shifts, and days that are alike have the same."""
        if not self.today.resource(self.name).shifts or self.today.period != self.service.period:
            return None
        today = self.today.demand
        periods = np.searchsorted(today.edges, self.demand.middles) - 1
        return today.counts[self.name][periods].astype(int).clip(max=MAX_SERVERS) * self.choices.can_staff

    def _likest(self, days: Days, shift: Shift) -> int | None:
        """Return the number of the choice that has this shift's hours, and the nearest break."""
        span = (days, to_the_minute(shift.start), to_the_minute(shift.end - shift.start))
        same = [k for k, one in enumerate(self._each) if (one.days, one.start, one.length) == span]
        pause = shift.break_start or (shift.start + shift.end) / 2
        return min(same, key=lambda k: abs(self._each[k].break_start - pause), default=None)

    @cached_property
    def counts_today(self) -> Array | None:
        """How many of each choice come nearest to today's shifts; or None if any of those is not among them."""
        worked = self.today.week_worked(self.name)
        each = [(days, single_shifts(one for one in worked if one.day == days[0])) for days in self._groups]
        chosen = [self._likest(days, shift) for days, shifts in each for shift in shifts]
        known = [number for number in chosen if number is not None]
        return np.bincount(known, minlength=len(self._each)) if known and len(known) == len(chosen) else None

    def on_duty(self, servers: Array) -> Array:
        """Return how many of these are left, with any breaks that are the same on every day."""
        return self.service.timetable.less_breaks(self.service.resource(self.name), servers, self.clock)

    def _row(self, choice: _Choice, people: int) -> ShiftRow:
        row = ShiftRow(
            people=people, hours=between(choice.start, choice.length), days=self._calendar.named(choice.days)
        )
        if not math.isnan(choice.break_start):
            return replace(row, breaks=(Break(hours=between(choice.break_start, self._break_length)),))
        return replace(row, breaks=()) if self._has_own_breaks and self.today.resource(self.name).breaks else row

    def staffed(self, counts: Array) -> Service:
        """Return today's service with so many of each shift. It keeps the rules that they were made by."""
        used = sorted((one.start, k) for k, one in enumerate(self._each) if counts[k])
        rows = self._calendar.tidied(self._row(self._each[k], int(counts[k])) for _, k in used)
        return self.today.with_resources(
            replace(self.today.resource(self.name), shift_rules=self._rules).with_shifts(rows)
        )
