"""A scenario's diary as a receptionist would give it. Every time here is in minutes since midnight."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ..model.bookable import Bookable
from ..model.diary import MAX_BOOKINGS, Diary, apportioned, pattern_of
from ..model.errors import Refused
from ..model.inputs import Input, quoted
from .one_step import OneStep
from .units import MINUTES_A_DAY, clock_text, from_minutes, to_minutes

S = TypeVar("S", bound=OneStep)
GRID = 5  # minutes; suggested bookings fall on it
USUAL_OVERTIME = 15  # minutes on average, which a diary may run over unless the user says otherwise
_NO_OVERTIME = 1 / 60  # minutes. Where times vary, the average is never quite 0.
_LAST_CALL = 0.5  # minutes before closing
_DAWN, _LONGEST_PAUSE = 6 * 60, 3 * 60
_MOST_EXAMPLE_SLOTS, _LONGEST_EXAMPLE_GAP, _LARGEST_EXAMPLE_SLOT = 18, 240, 10
_CLOCK = re.compile(r"(\d{1,2})(?:[:.h]?([0-5]\d)(?::00)?|h)?([ap]m)?", re.ASCII)
EVERY = Input("", "number", "", name="the minutes between bookings", low=0.5, high=MINUTES_A_DAY)
AT_A_TIME = Input("", "count", "", name="the patients at a time", low=1, high=MAX_BOOKINGS)
_EXTRA = Input("", "count", "", name="the extra patients at the start", low=0, high=MAX_BOOKINGS)


def clock_minutes(text: str) -> int:
    """9:30, 09.30, 0930, 9h30 or 9:30 pm."""
    match = _CLOCK.fullmatch(text.lower().replace(" ", ""))
    hour, minute, half = (int(match[1]), int(match[2] or 0), match[3]) if match else (MINUTES_A_DAY, 0, None)
    if hour > (12 if half else 23):
        raise Refused(f"{quoted(text)} is not a clock time such as 09:30")
    return 60 * (hour % 12 + 12 * (half == "pm") if half else hour) + minute


def clock_words(text: str) -> list[str]:
    """A list's items, each with any am or pm that follows it."""
    return re.findall(r"[^\s,;]+(?: ?[ap]m\b)?", text, re.IGNORECASE)


def clocks_in(text: str) -> list[int]:
    """The times in a pasted list."""
    clocks = list(map(clock_minutes, clock_words(text)))
    for earlier, later in pairwise(sorted(clocks)):
        if earlier < _DAWN and later - earlier > _LONGEST_PAUSE:
            night, afternoon = clock_text(earlier), clock_text(earlier + MINUTES_A_DAY / 2)
            raise Refused(f"{night} is at night, long before the other bookings: for the afternoon, write {afternoon}")
    return clocks


class Slots(NamedTuple):
    """A regular diary."""

    first: float
    last: float
    closes: float
    every: float
    at_a_time: int = 1
    extra: int = 0

    def until_closing(self) -> "Slots":
        """With its last booking in the last slot that starts before closing."""
        every, span = EVERY.check(self.every), (self.closes - self.first) % MINUTES_A_DAY or MINUTES_A_DAY
        return self._replace(last=(self.first + every * (np.ceil(span / every) - 1)) % MINUTES_A_DAY)

    def clocks(self) -> list[float]:
        every, at_a_time, extra = EVERY.check(self.every), AT_A_TIME.check(self.at_a_time), _EXTRA.check(self.extra)
        count = int((self.last - self.first) % MINUTES_A_DAY / every + 1e-9) + 1
        if count * at_a_time + extra > MAX_BOOKINGS:
            raise Refused(f"that books {count * at_a_time + extra:,} patients, and a diary holds {MAX_BOOKINGS:,}")
        return [self.first] * extra + (self.first + every * np.arange(count)).repeat(at_a_time).tolist()


def diary_of(scenario: OneStep) -> Diary:
    """Its own diary, or else an example that books its demand evenly."""
    if scenario.diary:
        return scenario.diary
    gap = to_minutes(1 / scenario.clinic.arrival_rate, scenario.unit)
    every = GRID * round(np.clip(gap, GRID, _LONGEST_EXAMPLE_GAP) / GRID)
    slots = int(np.clip(60 * scenario.open_hours / every, 1, _MOST_EXAMPLE_SLOTS))
    minutes = (every * np.arange(slots)).repeat(int(np.clip(round(every / gap), 1, _LARGEST_EXAMPLE_SLOT)))
    times = [from_minutes(minute, scenario.unit) for minute in minutes]
    return Diary(times=times, closes=from_minutes(every * slots, scenario.unit))


def with_diary_targets(scenario: S) -> S:
    """With the targets that a diary is judged by. Closing time is always one, and turnaround never is."""
    allowed = scenario.targets.max_overtime
    usual, least = (from_minutes(minutes, scenario.unit) for minutes in (USUAL_OVERTIME, _NO_OVERTIME))
    overtime = usual if allowed is None else allowed or least
    return replace(scenario, targets=replace(scenario.targets, turnaround_within=None, max_overtime=overtime))


def booked_counts(scenario: OneStep) -> tuple[int, ...]:
    """Of each type of appointment, or else in all."""
    diary = diary_of(scenario)
    return tuple(map(diary.types.count, scenario.session.type_names)) if diary.types else (len(diary.times),)


def booked_or_walking_in(scenario: OneStep) -> float:
    diary = diary_of(scenario)
    return len(diary.times) + diary.walk_in_rate * diary.closes


def in_the_mix(scenario: OneStep, mix: Sequence[int], total: int) -> tuple[int, ...]:
    """Share so many bookings among its types. An odd one goes to the shorter type, wherever that is listed."""
    shortest_first = np.argsort([kind.mean_time for kind in scenario.session.appointments] or [0], kind="stable")
    counts = np.zeros(len(mix), int)
    counts[shortest_first] = apportioned([mix[kind] for kind in shortest_first], total)
    return tuple(counts.tolist())


def mix_of(scenario: OneStep) -> tuple[int, ...]:
    """The proportions that the user gave, for as long as the diary keeps to them."""
    given, booked = tuple(kind.count for kind in scenario.session.appointments) or (1,), booked_counts(scenario)
    return given if any(given) and in_the_mix(scenario, given, sum(booked)) == booked else booked


def bookable(scenario: OneStep) -> Bookable:
    """Nobody is booked for closing time itself."""
    return Bookable(max(diary_of(scenario).closes - from_minutes(_LAST_CALL, scenario.unit), 0), scenario.breaks)


def minutes_at(scenario: OneStep, time: float) -> float:
    """The clock time of a moment in the diary."""
    return round(60 * scenario.day.opening_hour) + to_minutes(time, scenario.unit)


def hours_of(scenario: OneStep) -> tuple[str, str]:
    """Return when its diary opens and closes."""
    return clock_of(scenario, 0), clock_of(scenario, diary_of(scenario).closes)


def clock_of(scenario: OneStep, time: float) -> str:
    return clock_text(minutes_at(scenario, time))


def with_clocks(
    scenario: OneStep, clocks: Sequence[float], closes: float, opens: float | None = None,
    types: Sequence[str] | None = None,
) -> OneStep:  # fmt: skip
    """With these bookings. Unless it `opens` at another time, the clinic opens with the earliest."""
    if not clocks:
        raise Refused("the diary is empty: it needs at least one booking")
    opens = round(min(clocks) if opens is None else opens)
    since_opening, open_for = (
        [(clock - opens) % MINUTES_A_DAY for clock in clocks],
        (closes - opens) % MINUTES_A_DAY or MINUTES_A_DAY,
    )
    if max(since_opening) > open_for:
        late = clock_text(opens + max(since_opening))
        raise Refused(f"the booking at {late} is after closing, at {clock_text(closes)}")
    times = [from_minutes(minutes, scenario.unit) for minutes in since_opening]
    diary = replace(diary_of(scenario), times=times, types=types, closes=from_minutes(open_for, scenario.unit))
    return replace(scenario, diary=diary, day=replace(scenario.day, opens=clock_text(opens)))


def with_slots(scenario: OneStep, slots: Slots) -> OneStep:
    return with_clocks(scenario, slots.clocks(), slots.closes, opens=slots.first)


def slots_of(scenario: OneStep) -> Slots | None:
    """None unless the diary is regular, with every slot full."""
    diary = diary_of(scenario)
    first, last, closes = (
        minutes_at(scenario, time) % MINUTES_A_DAY for time in (diary.times[0], diary.times[-1], diary.closes)
    )
    if diary.times[0] == diary.times[-1]:
        return Slots(first, last, closes, GRID, len(diary.times))
    pattern = pattern_of(diary.times)
    if pattern is None or (len(diary.times) - pattern.extra) % pattern.at_a_time:
        return None
    return Slots(first, last, closes, to_minutes(pattern.every, scenario.unit), pattern.at_a_time, pattern.extra)
