"""A day's bookings, and how well they are kept."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, NamedTuple, TypeVar

from ...model.diary import MAX_BOOKINGS, Diary, apportioned
from ...model.errors import Field, Refused
from ...model.inputs import MAX_NAME, check_name, inputs_of, quoted
from ...model.pathway.definition import EVERYBODY
from ..units import clock_text
from .hours import Hours

T = TypeVar("T")
SECONDS_AN_HOUR, _SECONDS_A_DAY = 3600, 86_400
BOOKED, WALKED_IN = "booked", "walk-in"  # the types of a service that has both, and names neither
_DECIMALS_OF_A_SECOND = 6
_CLOCK = re.compile(r"([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?", re.ASCII)


@lru_cache(2 * MAX_BOOKINGS)
def _seconds_in(time: str) -> float | None:
    match = _CLOCK.fullmatch(time)
    return 60 * (60 * int(match[1]) + int(match[2])) + float(match[3] or 0) if match else None


def time_at(hour: float) -> str:
    """Return it by the clock, with seconds only if it has any."""
    minutes, seconds = divmod(round(SECONDS_AN_HOUR * hour, _DECIMALS_OF_A_SECOND) % _SECONDS_A_DAY, 60)
    return f"{clock_text(minutes)}:{seconds:09.6f}".rstrip("0").rstrip(".").removesuffix(":00")


class Who(NamedTuple):
    """A type of patient, on the list of the resource that they must see. Either may be None."""

    type: str | None = None
    sees: str | None = None

    @property
    def name(self) -> str:
        """Of their type in the pathway."""
        if self.sees is None:
            return self.type or EVERYBODY.name
        return f"{self.sees}’s {self.type or 'patients'}"[-MAX_NAME:].strip()


@dataclass(frozen=True, kw_only=True)
class Booking:
    """One patient. At any step that offers a choice, one who `sees` a resource waits for that one."""

    time: str
    type: str | None = None
    sees: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.time, str) or _seconds_in(self.time) is None:
            raise Refused(Field("time"), f" must be a time from 00:00 to 23:59; got {quoted(self.time)}")
        for name in ("type", "sees"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, check_name(getattr(self, name), name))

    @property
    def who(self) -> Who:
        return Who(self.type, self.sees)

    def seconds_after(self, hour: float) -> float:
        """Return how long after this time of day it is, in under a day."""
        return ((_seconds_in(self.time) or 0) - round(SECONDS_AN_HOUR * hour)) % _SECONDS_A_DAY

    def is_within(self, hours: Hours | None) -> bool:
        return hours is not None and self.seconds_after(hours.opening_hour) <= round(SECONDS_AN_HOUR * hours.length)


_OF_A_DIARY = inputs_of(Diary)


@dataclass(frozen=True, kw_only=True)
class Attendance:
    """As in a `Diary`."""

    no_show: Annotated[float, _OF_A_DIARY["no_show"]] = 0.0
    lateness: Annotated[float, _OF_A_DIARY["lateness"]] = 0.0
    lateness_sd: Annotated[float, _OF_A_DIARY["lateness_sd"]] = 0.0

    def __post_init__(self) -> None:
        checked = Diary(times=[0], closes=0, **vars(self))
        for name in vars(self):
            object.__setattr__(self, name, getattr(checked, name))


def spread_over(slots: Sequence[T], count: int) -> list[T]:
    """Return so many of them, evenly chosen. If they are too few, some come twice."""
    return [slots[int((k + 0.5) * len(slots) / count)] for k in range(count)]


def resized(bookings: Sequence[Booking], count: int) -> list[Booking]:
    """Return so many, with the same mix of types and lists. Any more than there are share their times."""
    if count > MAX_BOOKINGS:
        raise Refused(f"that books {count:,} patients, and a diary holds {MAX_BOOKINGS:,}")
    if count == len(bookings):
        return list(bookings)
    today = Counter(one.who for one in bookings)
    counts = zip(today, apportioned([*today.values()], count), strict=True)
    return [one for who, own in counts for one in spread_over([one for one in bookings if one.who == who], own)]


def in_order(bookings: Iterable[Booking], opening_hour: float) -> tuple[Booking, ...]:
    return tuple(sorted(bookings, key=lambda one: one.seconds_after(opening_hour)))


def those_within(bookings: Iterable[Booking], hours: Hours | None) -> tuple[Booking, ...]:
    """Return those that are before it closes, in that day's order."""
    if hours is None:
        return ()
    opens, seconds = hours.opening_hour, round(SECONDS_AN_HOUR * hours.length)
    return in_order([one for one in bookings if one.seconds_after(opens) < seconds], opens)
