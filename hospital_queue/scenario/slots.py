"""The diary of the paper's model, as a receptionist would give it. Every time here is in minutes since midnight."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model.diary import MAX_BOOKINGS, pattern_of
from ..model.errors import Refused
from .diaries import AT_A_TIME, EVERY, EXTRA, GRID, diary_of, minutes_at
from .one_step import OneStep
from .units import MINUTES_A_DAY, clock_text, from_minutes, to_minutes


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
        every, at_a_time, extra = EVERY.check(self.every), AT_A_TIME.check(self.at_a_time), EXTRA.check(self.extra)
        count = int((self.last - self.first) % MINUTES_A_DAY / every + 1e-9) + 1
        if count * at_a_time + extra > MAX_BOOKINGS:
            raise Refused(f"that books {count * at_a_time + extra:,} patients, and a diary holds {MAX_BOOKINGS:,}")
        return [self.first] * extra + (self.first + every * np.arange(count)).repeat(at_a_time).tolist()


def with_clocks(
    scenario: OneStep, clocks: Sequence[float], closes: float, opens: float | None = None,
    types: Sequence[str] | None = None,
) -> OneStep:  # fmt: skip
    """With these bookings. Unless it `opens` at another time, the clinic opens with the earliest."""
    if not clocks:
        raise Refused("the diary is empty: it needs at least one booking")
    opens = round(min(clocks) if opens is None else opens)
    since_opening = [(clock - opens) % MINUTES_A_DAY for clock in clocks]
    open_for = (closes - opens) % MINUTES_A_DAY or MINUTES_A_DAY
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
