"""What a column holds, judged by its values."""

from enum import Enum, auto
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.clinic import Array
from . import cells
from .times import read_ranges, read_times
from .vocabulary import concepts, unit_by_name

_SPREAD = 200  # cells that are enough to tell what a column holds
_MOST, _NEARLY_ALL = 0.6, 0.95
_IN_ORDER = 0.8  # of the steps from row to row; a column in no order has about half
_CONVINCING = 30  # so many numbers do not all look like times by chance
_LONGEST_USUAL_DURATION = 2 * 3600  # seconds; most clock times are later than this
_LONGEST_LOG = 20 * 365  # days
_MOST_CATEGORIES = 50
_NAMES_A_DAY = ("referral", "removals", "admitted", "discharged")  # or a count, in a table of totals
_DAYS_A_ROW = 5  # dates are closer together than this, and counts as large as a serial date are not
_NAMES_A_TIME = {"arrival", "start", "end", "booked", "entered", "time", "date"}


class Holds(Enum):
    NOTHING = auto()
    STAMPS = auto()  # a date with a time of day
    DATES = auto()
    CLOCKS = auto()
    PERIODS = auto()  # such as 08:00-09:00
    DURATIONS = auto()  # that carry their own unit
    NUMBERS = auto()
    TEXT = auto()


def in_order(values: Array) -> bool:
    """Whether values nearly always rise, or nearly always fall, from one row to the next."""
    steps = np.sign(np.diff(values[~np.isnan(values)]))
    moves = np.count_nonzero(steps)
    return bool(moves > 2 and max((steps > 0).sum(), (steps < 0).sum()) >= _IN_ORDER * moves)


class Profile:
    """One column. Each fact is worked out when it is first wanted."""

    def __init__(self, name: str, column: pa.Array, decimal_comma: bool) -> None:
        self.name, self.column, self._decimal_comma = name, column, decimal_comma
        self.concepts, self.unit = concepts(name), unit_by_name(name)

    def says(self, *meanings: str) -> bool:
        """Whether its name has any of these meanings."""
        return not self.concepts.isdisjoint(meanings)

    @cached_property
    def _filled(self) -> pa.Array:
        return self.column.filter(~(cells.blank(self.column) | cells.suppressed(self.column)))

    @cached_property
    def _spread(self) -> pa.Array:
        return self._filled.take(np.unique(np.linspace(0, len(self._filled) - 1, _SPREAD).astype(int)))

    @cached_property
    def numbers(self) -> Array:
        return cells.numbers(self.column, self._decimal_comma)

    @cached_property
    def counts(self) -> Array:
        return cells.numbers(self.column, self._decimal_comma, whole=True)

    @cached_property
    def labels(self) -> Array:
        return cells.labels(self.column)

    @cached_property
    def distinct(self) -> int:
        return len(pc.unique(self.column.filter(pc.not_equal(self.column, ""))))

    @cached_property
    def _as_times(self) -> Holds | None:
        """What it holds if its cells are read as times."""
        dated, timed, past_midnight, stamped = np.zeros((4, len(self._spread)), bool)
        for days_first in (True, False):
            times = read_times(self._spread, days_first)
            dated |= ~np.isnan(times.day)
            timed |= ~np.isnan(times.clock)
            past_midnight |= times.clock > 0
            stamped |= (times.clock > 0) & ~np.isnan(times.day)  # 13.01.24 is a date or a time, but not both
        enough = _NEARLY_ALL if self.is_numeric else 0.5
        if dated.mean() > enough:
            return Holds.STAMPS if stamped.any() else Holds.DATES
        return Holds.CLOCKS if timed.mean() > enough and past_midnight.any() else None

    @cached_property
    def is_numeric(self) -> bool:
        return bool((~np.isnan(cells.numbers(self._spread, self._decimal_comma))).mean() > _MOST)

    @cached_property
    def holds(self) -> Holds:
        if not len(self._filled):
            return Holds.NOTHING
        if self.is_numeric:
            return self._as_times if self._as_times and self._numbers_are_times() else Holds.NUMBERS
        if (~np.isnan(read_ranges(self._spread)[1])).mean() > _MOST:
            return Holds.PERIODS
        return Holds.DURATIONS if self._are_durations() else self._as_times or Holds.TEXT

    @property
    def counts_time(self) -> bool:
        """Whether, if it holds times, they are numbers that count from some start, rather than times of day."""
        return self.holds is Holds.NUMBERS and (self._as_times is None or self.unit is not None)

    def _numbers_are_times(self) -> bool:
        """Such as 0805, or Excel's serial dates. Ids and durations can look like those too."""
        if self.unit or self.says("length", "gap", "count", "not_an_input"):
            return False
        if self._as_times is not Holds.CLOCKS and self.says("date", *_NAMES_A_DAY):
            return self.says("date") or np.ptp(self.numbers[self.numbers > 0]) < _DAYS_A_ROW * len(self._filled)
        if self.says("wait"):
            return False
        if self._as_times is not Holds.CLOCKS:
            days = read_times(self._spread, True).day
            several_a_day = np.nanmax(days, initial=0) - np.nanmin(days, initial=np.inf) < len(self._filled) / 2
            unmistakable = self._as_times is Holds.STAMPS and several_a_day and not self.running
            return self.says(*_NAMES_A_TIME) or (unmistakable and not self.says("id", "case"))
        many = len(pc.unique(self._spread)) >= _CONVINCING and not np.isnan(read_times(self._spread, True).clock).any()
        return (
            self.says("arrival", "start", "end", "booked") or (many and in_order(self.numbers)) or self._is_bare_time()
        )

    def _is_bare_time(self) -> bool:
        return self.concepts <= {"time", "period"} and bool(self.concepts)

    def _are_durations(self) -> bool:
        """0:12:30 may be a duration or a time of day. Times of day run in order, and few are just after midnight."""
        seconds = cells.stated_seconds(self._spread)
        if np.isnan(seconds).mean() > 1 - _MOST:
            return False
        if self._as_times is None:
            return True
        head = cells.stated_seconds(self._filled[:_SPREAD])
        if self.says("arrival", "start", "end", "booked") and not self.says("length", "gap", "wait"):
            return False
        if len(head) >= _CONVINCING and in_order(head):
            return False
        named = self.says("length", "wait", "gap") and not self.says("start", "end")
        return named or bool(np.nanmedian(seconds) < _LONGEST_USUAL_DURATION)

    @cached_property
    def is_scattered(self) -> bool:
        """Whether its dates are like birthdays: decades apart, or in no order and hardly ever the same or adjacent."""
        days = read_times(self.column, True).day
        known = np.unique(days[~np.isnan(days)])
        if len(known) < _CONVINCING / 2:
            return False
        lonely = len(known) > len(self.column) / 2 and np.median(np.diff(known)) > 1 and not in_order(days)
        return bool(lonely or np.ptp(np.quantile(known, [0.1, 0.9])) > _LONGEST_LOG)

    @cached_property
    def running(self) -> bool:
        """Whether it numbers the rows, perhaps afresh each day, and in whatever order they now are."""
        values = self.numbers[~np.isnan(self.numbers)]
        if len(values) < 4:
            return False
        as_they_stand, once_sorted = np.diff(values), np.diff(np.sort(values))
        return bool(max((as_they_stand == 1).mean(), (once_sorted == 1).mean()) >= _IN_ORDER)

    @cached_property
    def is_amount(self) -> bool:
        """Whether it could measure something: numbers that are not negative, and do not just number the rows."""
        if self.holds is not Holds.NUMBERS or self.running:
            return False
        return bool((self.numbers < 0).mean() < 1 - _NEARLY_ALL)

    @cached_property
    def is_whole(self) -> bool:
        return self.holds is Holds.NUMBERS and not (self.counts % 1 > 0).any()

    @property
    def is_category(self) -> bool:
        """Whether it has a few values, each of which recurs."""
        labelled = self.holds is Holds.TEXT or (self.holds is Holds.NUMBERS and self.is_whole)
        return labelled and 1 < self.distinct <= min(_MOST_CATEGORIES, len(self.column) / 2)

    def examples(self, count: int = 3) -> str:
        """Its first few different values, to show in a question."""
        return ", ".join(value[:30] for value in pc.unique(self._filled[:_SPREAD]).to_pylist()[:count])
