"""A daily break, taken all together or in turns; and how one is typed."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...model.errors import Refused
from ...model.inputs import Checked, described, quoted
from .day_text import hours_in
from .hours import ALL_DAY, DAY, MINUTES_AN_HOUR, Hours, later
from .time_text import time_in, time_text

MAX_BREAKS = 6  # in a day, for one kind of staff
_SHORTEST, _DECIMALS_OF_A_TURN = 1 / MINUTES_AN_HOUR, 4
_QUARTER = 0.25  # of an hour
_IN_TURNS = re.compile(r"(?P<length>.+?)(?: each)? (?:between|from) (?P<start>.+?) (?:and|to) (?P<end>.+)")
_AT_A_TIME = re.compile(r"(?P<length>.+?) at (?P<start>.+)")
_FORMS = "write “10:30 to 10:45” if all go together, or “30 min between 12:00 and 14:00” if they take turns"


@dataclass(frozen=True, kw_only=True)
class Break(Checked):
    """Everybody is away for its `hours`; or if it has a `length`, for that long each, in turns within those hours."""

    hours: Hours
    length: float | None = described(None, "Length of a break", "duration", _SHORTEST, DAY, "")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.hours.length == DAY:
            raise Refused("a break must start and end at different times")
        if not self.turns:
            raise Refused(f"a break of {time_text(self.each)} does not fit into {self.hours}")

    def __str__(self) -> str:
        if self.length is None:
            return str(self.hours)
        return f"{time_text(self.length)} between {self.hours.start} and {self.hours.end}"

    @property
    def each(self) -> float:
        return self.length or self.hours.length

    @property
    def turns(self) -> int:
        """How many fit into its hours, one after another."""
        return int(round(self.hours.length / self.each, _DECIMALS_OF_A_TURN))

    def turn_of(self, person: int) -> "Break":
        """Return the break that one of them takes, counting from 0."""
        start = later(self.hours.start, self.each * (person % self.turns))
        return Break(hours=Hours(start=start, end=later(start, self.each)))

    def away(self, people: Any, turn: int) -> Any:
        """Return how many of so many take this turn. Any who are left over take the first ones."""
        return people // self.turns + (turn < people % self.turns)

    def starts(self, people: int) -> list[float]:
        """Return when each turn starts that so many would use, in hours since midnight."""
        return [self.hours.opening_hour + turn * self.each for turn in range(min(self.turns, people))]


def in_the_middle(shift: Hours, length: float, people: int) -> Break:
    """Return a break that so many take in turns, within the middle half of their shift."""
    if length > shift.length / 2:
        raise Refused(f"a break of {time_text(length)} is over half of the shift from {shift}")
    span = length * min(people, int(shift.length / 2 / length))
    start = later(shift.start, (shift.length - span) / 2 // _QUARTER * _QUARTER)
    hours = Hours(start=start, end=later(start, math.ceil(round(MINUTES_AN_HOUR * span, 6)) / MINUTES_AN_HOUR))
    return Break(hours=hours, length=length if span > length else None)


def _break_in(text: str) -> Break:
    if match := _IN_TURNS.fullmatch(text):
        return Break(hours=hours_in(f"{match['start']} to {match['end']}"), length=time_in(match["length"]))
    if match := _AT_A_TIME.fullmatch(text):
        start = hours_in(f"{match['start']} to 00:00").start
        return Break(hours=Hours(start=start, end=later(start, min(time_in(match["length"]), DAY))))
    try:
        hours = hours_in(text)
    except Refused:
        hours = ALL_DAY
    if hours == ALL_DAY:
        raise Refused(f"{quoted(text)} is not a break: {_FORMS}")
    return Break(hours=hours)


def breaks_in(text: str) -> tuple[Break, ...]:
    each = [" ".join(one.lower().split()) for one in re.split(r"[,;]", text) if one.strip()]
    if len(each) > MAX_BREAKS:
        raise Refused(f"one kind of staff can have at most {MAX_BREAKS} breaks in a day")
    return tuple(map(_break_in, each))


def breaks_text(breaks: Sequence[Break]) -> str:
    return ", ".join(map(str, breaks))
