"""A diary from a few facts: how many of each type, how far apart, and in what order. Times here are in minutes."""

import math
from collections.abc import Mapping
from contextlib import suppress
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np

from ..model.bookable import Bookable
from ..model.clinic import Array
from ..model.diary import MAX_BOOKINGS, Diary, Pattern, interleaved, with_times
from ..model.errors import Refused
from .diaries import (
    AT_A_TIME,
    EVERY,
    EXTRA,
    GRID,
    HasADiary,
    bookable,
    booked_counts,
    diary_of,
    hours_of,
    minutes_at,
    times_seen,
    with_diary,
)
from .service.definition import Service
from .units import clock_text, from_minutes, to_minutes

S = TypeVar("S", bound=HasADiary)
_ROUNDING, _DECIMALS = 1e-6, 4  # of a minute


class Layout(NamedTuple):
    """A slot `every` so many minutes from opening. With no gap, each has a slot in proportion to its length.

    Slots that are shared pause for a break. Somebody's own list keeps its times, and leaves out those in a break.
    """

    every: float | None = None
    at_a_time: int = 1
    extra: int = 0  # in the first slot
    mixed: bool = False  # or else type by type, as they are listed


class _List(NamedTuple):
    """The types that share some slots, and when those may be. They count from the diary's start."""

    kinds: list[str]
    is_own: bool
    opens: float
    hours: Bookable

    @property
    def span(self) -> float:
        """Its working time."""
        return float(np.diff(self.hours.working(np.array([self.opens, self.hours.latest]))).item())

    def by_the_clock(self, working: Array) -> Array:
        return self.hours.by_the_clock(self.hours.working(np.array(self.opens)) + working)

    def slots(self, every: float, count: int) -> Array:
        """Return the times of so many."""
        if not self.is_own:
            return self.by_the_clock(every * np.arange(count))
        spare = math.ceil(sum(end - start + every for start, end in self.hours.breaks) / every)
        times = self.opens + every * np.arange(count + spare)
        return times[~self.hours.in_a_break(times)][:count]


def _minutes(scenario: HasADiary, time: float) -> float:
    return round(to_minutes(time, scenario.unit), _DECIMALS)


def _lists(scenario: HasADiary) -> dict[str | None, _List]:
    """By whose each is."""
    sees, opens = dict[str, str | None](), 0.0
    if isinstance(scenario, Service):
        sees = {name: who.sees for who, name in scenario.booked_types.items()}
        opens = 60 * (scenario.usual_hours.opening_hour - scenario.timetable.origin)
    diary, names, found = diary_of(scenario), list(times_seen(scenario)), {}
    closes = to_minutes(diary.closes, scenario.unit)
    for whose in dict.fromkeys(map(sees.get, names)):
        kinds = [name for name in names if sees.get(name) == whose]
        breaks = bookable(scenario, kinds if diary.types else None).breaks
        in_minutes = [(_minutes(scenario, start), _minutes(scenario, end)) for start, end in breaks]
        found[whose] = _List(kinds, whose is not None, round(opens), Bookable(closes, in_minutes))
    return found


def slots_that_fit(scenario: HasADiary, layout: Layout) -> dict[str | None, int]:
    """Return how many patients each list has, by whose it is, if its slots run until closing."""
    every, each, extra = EVERY.check(layout.every), AT_A_TIME.check(layout.at_a_time), EXTRA.check(layout.extra)
    return {
        whose: int((one.slots(every, math.ceil(one.hours.latest / every)) < one.hours.latest - _ROUNDING).sum()) * each
        + extra
        for whose, one in _lists(scenario).items()
    }


def _laid_out(
    one: _List, counts: Mapping[str, int], lengths: Mapping[str, float], layout: Layout
) -> list[tuple[float, str]]:
    own = [counts[name] for name in one.kinds]
    if not any(own):
        return []
    kinds = [one.kinds[k] for k in (interleaved(own) if layout.mixed else np.repeat(np.arange(len(own)), own))]
    slot = Pattern(1, AT_A_TIME.check(layout.at_a_time), EXTRA.check(layout.extra)).times(len(kinds))
    if layout.every is not None:
        return list(zip(one.slots(EVERY.check(layout.every), slot[-1] + 1)[slot], kinds, strict=True))
    each = np.array([lengths[name] for name in kinds])
    starts = (each.cumsum() - each) * one.span / each.sum()
    return list(
        zip(one.by_the_clock(GRID * np.floor(starts[slot.searchsorted(slot)] / GRID + _ROUNDING)), kinds, strict=True)
    )


def _diary_for(scenario: HasADiary, layout: Layout, counts: Mapping[str, int] | None) -> Diary:
    diary, lengths = diary_of(scenario), times_seen(scenario)
    counts = counts or booked_counts(diary, lengths)
    if not 1 <= (total := sum(counts.values())) <= MAX_BOOKINGS:
        raise Refused(f"that books {total:,} patients, and a diary holds from 1 to {MAX_BOOKINGS:,}")
    booked = [pair for one in _lists(scenario).values() for pair in _laid_out(one, counts, lengths, layout)]
    if (last := max(time for time, _ in booked)) > to_minutes(diary.closes, scenario.unit) + _ROUNDING:
        raise Refused(
            f"at {layout.at_a_time} every {layout.every or 0:g} min, the last of {total:,} would be booked at "
            f"{clock_text(minutes_at(scenario, 0) + last)}, after closing at {hours_of(scenario)[1]}: "
            "book fewer first, or put the slots closer together"
        )
    times = [from_minutes(time, scenario.unit) for time, _ in booked]
    return with_times(diary, times, types=diary.types and [kind for _, kind in booked])


def laid_out(scenario: S, layout: Layout, counts: Mapping[str, int] | None = None) -> S:
    """Return it with so many bookings of each type, or with as many as it has."""
    return with_diary(scenario, _diary_for(scenario, layout, counts))


def _by_list(scenario: HasADiary, diary: Diary) -> list[list[tuple[float, str]]]:
    """The order between two lists makes no difference."""
    minutes = [_minutes(scenario, time) for time in diary.times]
    booked = list(zip(minutes, diary.types or [*times_seen(scenario)] * len(minutes), strict=True))
    return [[pair for pair in booked if pair[1] in one.kinds] for one in _lists(scenario).values()]


def layout_of(scenario: HasADiary) -> Layout | None:
    """Return the one that gives its diary, if any does."""
    today = _by_list(scenario, diary_of(scenario))
    first, booked = max(zip(_lists(scenario).values(), today, strict=True), key=lambda pair: len(pair[1]))
    slots, sizes = np.unique([time for time, _ in booked], return_counts=True)
    gaps = np.diff(slots if first.is_own else first.hours.working(slots))
    at_a_time = int(sizes[1] if len(sizes) > 2 else sizes[0])
    everies = [round(float(gaps.min()), _DECIMALS)] if len(gaps) else []
    for every, mixed in product([*everies, None], (False, True)):
        layout = Layout(every, at_a_time, int(sizes[0]) - at_a_time, mixed)
        with suppress(Refused):
            if _by_list(scenario, _diary_for(scenario, layout, None)) == today:
                return layout
    return None
