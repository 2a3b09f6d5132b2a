"""A stretch of a table that is enough to tell how it should be read."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from ...model.clinic import Array
from ...model.errors import Refused
from ...model.pathway.definition import MAX_TYPES
from ..reading import cells
from ..reading.profile import Holds, Profile, in_order
from ..reading.roles import UNITS
from ..reading.table import Table
from ..reading.times import DAY, day_first, read_times
from ..reading.vocabulary import says_only, words
from .clocks import dates_in, days_from_order
from .relations import step_of
from .visits.naming import IGNORED, length_named, moment_named
from .visits.placings import Length, Moment, guessed_lengths

_ROWS = 1500
_HARDLY_ANY = 0.01  # of the rows
_MOST_TIMES = 81  # an arrival, and both ends of 40 steps
_MOST_MOMENTS, _MOST_LENGTHS = 10, 6  # the readings to weigh grow with the cube of these
_PARTS_OF_A_TIME = ((DAY, UNITS["hour"]), (DAY, UNITS["minute"]), (UNITS["hour"], UNITS["minute"]))
_A_ZONE = 1800  # seconds, of which every time zone is a multiple
_IN_STEP = 0.98  # the correlation of two times of the same visits


def profiles_of(table: Table) -> list[Profile]:
    return [Profile(name, column, table.decimal_comma) for name, column in table.columns.items()]


def _dates_visits(profile: Profile) -> bool:
    return profile.holds is Holds.DATES and not profile.says("entered") and not profile.is_scattered


def _repeats_one(moment: Moment, others: list[Moment]) -> bool:
    """Whether a number, such as the seconds since 1970, is just one of these times again, perhaps in another zone."""
    return any(
        ((moment.seconds - other.seconds + 1) % _A_ZONE <= 2).mean() > _IN_STEP * moment.filled
        and step_of(other.seconds) < _A_ZONE
        for other in others
    )


def _unbroken_stretch(table: Table) -> Table:
    """Visits bear on their neighbours in time, so the earliest rows are taken, wherever they stand.

    They are found by a time that all have, so that those who never came are among them.
    """
    head = table.take(np.arange(min(len(table.rows), _ROWS)))
    if len(table.rows) <= _ROWS:
        return head
    dated = [one for one in profiles_of(head) if one.holds is Holds.STAMPS or _dates_visits(one)]
    dated = [one for one in dated if moment_named(one.name) not in (IGNORED, "entered")]
    if not dated:
        return head
    finest = max(dated, key=lambda one: (cells.blank(one.column).mean() < _HARDLY_ANY, one.distinct))
    times = read_times(table.columns[finest.name], True)
    if np.isnan(times.day).mean() > 0.5:  # a date once a day, so the rows are in order
        return head
    return table.take(np.sort(np.argsort(times.day * DAY + np.nan_to_num(times.clock), kind="stable")[:_ROWS]))


class Sample:
    """Its columns as profiles, and its times on one clock."""

    def __init__(self, table: Table) -> None:
        self.whole, self.table = table, _unbroken_stretch(table)
        self.profiles = {profile.name: profile for profile in profiles_of(self.table)}

    def holding(self, *kinds: Holds) -> list[Profile]:
        """The columns that hold one of these, but for those whose names say that they are no input."""
        return [one for one in self.profiles.values() if one.holds in kinds and not one.says("not_an_input")]

    def named(self, meaning: str) -> list[Profile]:
        return [one for one in self.profiles.values() if one.says(meaning) and not one.says("not_an_input")]

    def with_its_types(self, columns: dict[str, str]) -> dict[str, str]:
        """Return these roles, with any spare column that is called just the patient's type or priority."""
        spare = [one for one in self.named("type") if one.name not in columns.values() and one.is_category]
        named = [one for one in spare if says_only(one.name, "type", "case", "triage", "admitted")]
        return columns | next(({"type": one.name} for one in named if one.distinct <= MAX_TYPES), {})

    @cached_property
    def days_first(self) -> bool:
        with suppress(Refused):  # a mix of orders is refused later, if those columns are used
            return day_first(one.column for one in self.holding(Holds.STAMPS, Holds.DATES))[0] is not False
        return True

    @cached_property
    def date(self) -> Profile | None:
        """The date of the visit: not of its booking, and of several, the one with the fewest days."""
        dates = [one for one in self.holding(Holds.DATES) if _dates_visits(one)]
        return min(
            dates, key=lambda one: (not one.says("booked", "arrival"), not one.says("date"), one.distinct), default=None
        )

    @cached_property
    def moments(self) -> list[Moment]:
        """As many as can be weighed against each other."""
        return self.every_moment[:_MOST_MOMENTS]

    @cached_property
    def every_moment(self) -> list[Moment]:
        """The columns of times, or if there are none, of numbers that count time from some start."""
        timed = self.holding(Holds.STAMPS, Holds.CLOCKS) or self._elapsed()
        timed = sorted(timed, key=lambda one: moment_named(one.name) is None)[:_MOST_TIMES]
        clocks = {one.name: self._clock(one) for one in timed}
        own_days = {one.name: read_times(one.column, self.days_first).day for one in timed if one.holds is Holds.STAMPS}
        if not timed:
            return []
        first = next(iter(own_days), None) or max(clocks, key=lambda name: (~np.isnan(clocks[name])).sum())
        moments = []
        for name, clock in clocks.items():
            if name in own_days:
                day = own_days[name]
            else:  # the day that puts it nearest to the first column's time
                past_midnight = 0 if self.counts_time else np.nan_to_num(((clocks[first] - clock) / DAY).round())
                day = self._days(own_days.get(first), list(clocks.values())) + past_midnight
            moments.append(Moment(name, day * self._day_length(clocks[first]) + clock))
        in_words = [one for one in moments if not self.profiles[one.name].is_numeric]
        return [one for one in moments if not (self.profiles[one.name].is_numeric and _repeats_one(one, in_words))]

    @property
    def counts_time(self) -> bool:
        return not self.holding(Holds.STAMPS, Holds.CLOCKS)

    def _day_length(self, clock: Array) -> float:
        return max(DAY, 2 * np.nanmax(clock, initial=0)) if self.counts_time else DAY

    def _days(self, stamped: Array | None, clocks: list[Array]) -> Array:
        if self.date:
            return dates_in(self.date.column, self.days_first)
        days = stamped if stamped is not None else days_from_order(clocks)
        return np.zeros(len(self.table.rows)) if days is None else days

    def _clock(self, profile: Profile) -> Array:
        if profile.holds is Holds.NUMBERS:
            return profile.numbers * UNITS[profile.unit or self._elapsed_unit]
        times = read_times(profile.column, self.days_first)
        return times.clock - np.nan_to_num(times.offset)

    @cached_property
    def _elapsed_unit(self) -> str:
        """Any unit will do for comparing numbers that share it. The true one is asked for later."""
        return next((one.unit for one in self.holding(Holds.NUMBERS) if one.unit), "minute")

    def _elapsed(self) -> list[Profile]:
        """Named as a time and rising, or else moving in step with another such column."""
        amounts = [one for one in self.holding(Holds.NUMBERS) if one.is_amount and one.distinct > len(one.column) / 10]
        amounts = [one for one in amounts if not one.says("id", "case", "batch", "count", "gap", "rate")]

        def in_step(one: Profile, other: Profile) -> bool:
            known = ~np.isnan(one.numbers + other.numbers)
            pair = one.numbers[known], other.numbers[known]
            close = known.sum() > 3 and min(map(np.ptp, pair)) > 0 and np.corrcoef(*pair)[0, 1] > _IN_STEP
            return bool(close and np.median(np.abs(np.subtract(*pair))) < np.ptp(pair[0]) / 4)

        def is_time(one: Profile) -> bool:
            named = moment_named(one.name) in ("arrival", "start", "end") and length_named(one.name) not in (
                "wait",
                "test",
            )
            beside_another = any(in_step(one, other) for other in amounts[: 2 * _MOST_MOMENTS] if other is not one)
            return (named and (in_order(one.numbers) or beside_another)) or (
                beside_another and not length_named(one.name)
            )

        return list(filter(is_time, amounts[: 2 * _MOST_MOMENTS]))

    def _is_part_of_a_time(self, profile: Profile) -> bool:
        """Such as the hour of an arrival."""
        if profile.holds is not Holds.NUMBERS or self.counts_time:
            return False
        parts = (moment.seconds % cycle // unit for moment in self.moments for cycle, unit in _PARTS_OF_A_TIME)
        return any((part == profile.numbers).mean() > _IN_STEP for part in parts)

    @cached_property
    def lengths(self) -> list[Length]:
        """The columns that could be lengths of time, in each unit that they might be in."""
        timed = {moment.name for moment in self.moments}
        columns = [one for one in self.holding(Holds.DURATIONS, Holds.NUMBERS) if one.name not in timed]
        columns = [
            one for one in columns if one.holds is Holds.DURATIONS or one.is_amount or length_named(one.name) == "test"
        ]
        columns = [
            one for one in columns if length_named(one.name) != IGNORED and not one.says("case", "batch", "station")
        ]
        columns = [one for one in columns if not self._is_part_of_a_time(one)]
        lengths = []
        for one in sorted(columns, key=lambda one: (length_named(one.name) is None, -one.distinct))[:_MOST_LENGTHS]:
            if one.holds is Holds.DURATIONS:
                lengths.append(Length(one.name, cells.stated_seconds(one.column, "mm ss" in words(one.name)), None))
            elif one.unit or self.counts_time:
                lengths.append(Length(one.name, one.numbers * UNITS[one.unit or self._elapsed_unit], None))
            else:
                lengths += guessed_lengths(one.name, one.numbers)
        return lengths
