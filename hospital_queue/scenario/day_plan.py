"""A scenario's day: its hours, its demand, and its rota."""

import re
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

import pandas as pd

from ..model.errors import Field, Refused
from ..model.inputs import MAX_DURATION, Input, one_of, quoted, true_or_false
from ..model.periods import COLUMNS, START_QUEUE, check_periods
from ..model.shift_rules import ShiftRules
from .schema import IN_HOURS
from .units import tidied

MAX_SHIFTS = 10_000
USUAL_BREAK_AFTER = 6  # hours
_USUAL_SHIFTS = ShiftRules(lengths=(4, 6, 8), break_after=USUAL_BREAK_AFTER)
_LAB_SHIFTS = ShiftRules(lengths=(8, 12))
_LONGEST_SHIFT = 12  # hours
EARLIEST_CHANGE, LATEST_CHANGE = 6, 23  # the hours between which people change shifts, where they can
_SHIFT_TIME = Input("", "duration", "", name="shifts", low=0, high=MAX_DURATION)

_Hours = Annotated[float, _SHIFT_TIME, IN_HOURS]


class DayShape(NamedTuple):
    label: str
    demand: tuple[float, ...]
    hours: tuple[float, ...] = ()  # the clock time of each value, if they do not run from opening to closing


SHAPES = {
    "flat": DayShape("Flat", (1, 1)),
    "morning": DayShape("Morning rush", (1.0, 1.7, 1.6, 1.2, 0.9, 0.8, 0.8, 0.7, 0.7, 0.6)),
    "lunch": DayShape("Lunch peak", (1.0, 1.2, 1.9, 1.7, 1.1, 1.0), hours=(10.5, 11.5, 12.5, 13.5, 14.5, 15.5)),
    "peaks": DayShape("Two peaks", (0.7, 1.5, 1.4, 0.8, 0.5, 0.6, 1.1, 1.5, 1.2, 0.7)),
}
"""Relative demand through the day. Stored scenarios refer to these by key, so the values must not change."""


def usual_shifts(of_a_lab: bool, period: float, day: float) -> ShiftRules:
    """Return the usual shifts that fit a day, and its shortest period. All are in hours."""
    usual = _LAB_SHIFTS if of_a_lab else _USUAL_SHIFTS
    if fitting := [length for length in usual.lengths if period <= length <= day]:
        return replace(usual, lengths=fitting)
    return ShiftRules(lengths=[tidied(period if period > _LONGEST_SHIFT else day)])


def hour_of(name: str, clock: object) -> float:
    """A time such as 07:30, in hours since midnight."""
    if not isinstance(clock, str) or not re.fullmatch(r"([01]\d|2[0-3]):[0-5]\d", clock, re.ASCII):
        raise Refused(Field(name), f" must be a time from 00:00 to 23:59; got {quoted(clock)}")
    return int(clock[:2]) + int(clock[3:]) / 60


class Period(NamedTuple):
    length: Annotated[float, COLUMNS["length"]]
    arrival_rate: Annotated[float, COLUMNS["arrival_rate"]]
    servers: Annotated[int, COLUMNS["servers"]]


class Shift(NamedTuple):
    """From opening."""

    start: _Hours
    end: _Hours
    break_start: _Hours | None = None
    break_end: _Hours | None = None


def _checked_shift(times: tuple[float | None, ...]) -> Shift:
    start, end, *pause = times
    in_order = [_SHIFT_TIME.check(time) for time in (start, *(pause if pause != [None, None] else []), end)]
    if in_order != sorted(in_order):
        raise Refused(Field("shifts"), " must each start before they end, with any break in between")
    return Shift(in_order[0], in_order[-1], *in_order[1:-1])


def checked_shifts(shifts: tuple[Shift, ...]) -> tuple[Shift, ...]:
    if not 0 < len(shifts) <= MAX_SHIFTS:
        raise Refused(Field("shifts"), f" must number from 1 to {MAX_SHIFTS:,}")
    return tuple(map(_checked_shift, shifts))


@dataclass(frozen=True, kw_only=True)
class DayPlan:
    """Without `periods` of (length, arrival rate, stations), the day is made from the clinic and the `shape`."""

    opens: str = "08:00"
    closes: str | None = None  # of a made day. The same as `opens` means round the clock.
    shape: str = "morning"
    start_queue: Annotated[int, START_QUEUE] = 0
    periods: tuple[Period, ...] | None = None
    repeats: bool = False  # it never closes
    shift_rules: Annotated[ShiftRules | None, IN_HOURS] = None  # None for the usual ones
    shifts: tuple[Shift, ...] | None = None  # the rota that gives the periods their stations

    def __post_init__(self) -> None:
        hour_of("opens", self.opens)
        if self.closes is not None:
            hour_of("closes", self.closes)
        one_of("shape", self.shape, SHAPES)
        object.__setattr__(self, "start_queue", START_QUEUE.check(self.start_queue))
        if self.periods is not None:
            checked = check_periods(pd.DataFrame(list(self.periods), columns=list(COLUMNS), dtype=object))
            object.__setattr__(self, "periods", tuple(map(Period._make, checked.rows())))
        true_or_false("repeats", self.repeats)
        if self.shifts is not None:
            if self.periods is None:
                raise Refused(Field("shifts"), " must come with their periods")
            object.__setattr__(self, "shifts", checked_shifts(self.shifts))

    @property
    def opening_hour(self) -> float:
        return hour_of("opens", self.opens)

    def open_for(self, hours: float) -> "DayPlan":
        """Closing this long after it opens."""
        minutes = round(60 * (self.opening_hour + hours)) % (24 * 60)
        return replace(self, closes=f"{minutes // 60:02}:{minutes % 60:02}")
