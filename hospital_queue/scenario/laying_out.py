"""A diary from a few facts: how many of each type, how far apart, and in what order."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ..model.bookable import Bookable
from ..model.clinic import Array
from ..model.diary import MAX_BOOKINGS, Pattern, interleaved, pattern_of
from ..model.errors import Refused
from .diaries import AT_A_TIME, EVERY, GRID, booked_counts, diary_of
from .one_step import OneStep
from .session import Session
from .units import clock_text, from_minutes, tidied, to_minutes

ORDERS = {False: "In the order listed", True: "Mixed"}


class Layout(NamedTuple):
    """A slot `every` so many minutes, pausing for breaks. With no gap, each has a slot in proportion to its length."""

    every: float | None = None
    at_a_time: int = 1
    mixed: bool = False  # or else type by type, as they are listed


def _minutes(scenario: OneStep, session: Session) -> Bookable:
    open_for = to_minutes(diary_of(scenario).closes, scenario.unit)
    return Bookable(open_for, session.breaks_in(scenario.day.opening_hour, open_for))


def _working_minutes(scenario: OneStep, session: Session) -> float:
    hours = _minutes(scenario, session)
    return float(hours.working(np.array(hours.latest)))


def slots_that_fit(scenario: OneStep, session: Session, layout: Layout) -> int:
    """How many patients are booked, if the slots run until closing."""
    slots = np.ceil(tidied(_working_minutes(scenario, session) / EVERY.check(layout.every)))
    return int(slots) * AT_A_TIME.check(layout.at_a_time)


def _by_length(lengths: Array, at_a_time: int, span: float) -> Array:
    starts = (lengths.cumsum() - lengths) * span / lengths.sum()
    return GRID * np.floor(starts[np.arange(len(starts)) // at_a_time * at_a_time] / GRID + 1e-9)


def _with_session(scenario: OneStep, session: Session, minutes: Array, types: Sequence[str] | None) -> OneStep:
    """With types, the clinic's own visit time is their average."""
    diary = replace(diary_of(scenario), times=[from_minutes(time, scenario.unit) for time in minutes], types=types)
    clinic, times = scenario.clinic, {kind.name: kind.mean_time for kind in session.appointments}
    if types:
        clinic = replace(clinic, primary_rate=tidied(1 / float(np.mean([times[name] for name in types]))))
    return replace(scenario, clinic=clinic, diary=diary, session=session)


def _check_the_total(counts: Sequence[int]) -> None:
    if not 1 <= sum(counts) <= MAX_BOOKINGS:
        raise Refused(f"that books {sum(counts):,} patients, and a diary holds from 1 to {MAX_BOOKINGS:,}")


def _booked_minutes(scenario: OneStep) -> Array:
    return np.array([to_minutes(time, scenario.unit) for time in diary_of(scenario).times])


def laid_out(scenario: OneStep, session: Session, counts: Sequence[int], layout: Layout) -> OneStep:
    """With this session, and so many bookings of each of its types, or in all. The hours stay as they are."""
    _check_the_total(counts)
    kinds = interleaved(counts) if layout.mixed else np.repeat(np.arange(len(counts)), counts)
    at_a_time, hours = AT_A_TIME.check(layout.at_a_time), _minutes(scenario, session)
    if layout.every is None:
        lengths = np.array([kind.mean_time for kind in session.appointments] or [1.0])
        working = _by_length(lengths[kinds], at_a_time, _working_minutes(scenario, session))
    else:
        working = Pattern(EVERY.check(layout.every), at_a_time).times(len(kinds))
    minutes = hours.by_the_clock(working)
    if minutes[-1] > hours.latest:
        last, closes = (clock_text(60 * scenario.day.opening_hour + time) for time in (minutes[-1], hours.latest))
        raise Refused(
            f"at {at_a_time} every {layout.every:g} min, the last of {len(kinds):,} would be booked at {last}, "
            f"after closing at {closes}"
        )
    return _with_session(
        scenario, session, minutes, [session.type_names[kind] for kind in kinds] if session.appointments else None
    )


def layout_of(scenario: OneStep) -> Layout | None:
    """The one that gives its diary, if any does."""
    diary = diary_of(scenario)
    pattern = pattern_of(Bookable(diary.closes, scenario.breaks).working(np.array(diary.times)).tolist())
    gaps = [(to_minutes(pattern.every, scenario.unit), pattern.at_a_time)] if pattern and not pattern.extra else []
    for (every, at_a_time), mixed in product([*gaps, (None, diary.times.count(0) or 1)], (False, True)):
        layout = Layout(every, at_a_time, mixed)
        with suppress(Refused):
            if laid_out(scenario, scenario.session, booked_counts(scenario), layout).diary == diary:
                return layout
    return None


def _resampled(times: Array, count: int, span: float) -> Array:
    """So many bookings in place of these, over the same part of the session. With none to go by, they are even."""
    if len(times) == count:
        return times
    if len(set(times)) < 2:
        return _by_length(np.ones(count), 1, span) if count else times[:0]
    return GRID * np.floor(np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(times)), times) / GRID)


def _drawn_in(working: Array, latest: float) -> Array:
    """Times that were on the grid stay on it."""
    step = 1 if (working % GRID).any() else GRID
    return step * np.floor(working * latest / working.max() / step)


def _like_today(scenario: OneStep, session: Session, counts: Sequence[int], kinds: Array) -> OneStep:
    """Each type keeps its part of the session, in working time. `kinds` are today's, by their new numbers."""
    span = _working_minutes(scenario, session)
    today = _minutes(scenario, scenario.session).working(_booked_minutes(scenario))
    working = np.concatenate([_resampled(today[kinds == kind], count, span) for kind, count in enumerate(counts)])
    before_closing = _working_minutes(scenario, scenario.session) - today.max()
    if working.max() >= span:
        working = _drawn_in(working, span - np.clip(before_closing, 1, span / 2))
    types = np.repeat(session.type_names, counts).tolist() if session.appointments else None
    return _with_session(scenario, session, _minutes(scenario, session).by_the_clock(working), types)


def refitted(scenario: OneStep, session: Session, counts: Sequence[int], renamed: Mapping[str, str]) -> OneStep:
    """With another session. The times stay if the same patients are booked, and none is in a break.

    Otherwise the diary keeps its layout if it has one that fits, or else stays as like today's as it can.
    """
    _check_the_total(counts)
    minutes, names = _booked_minutes(scenario), session.type_names
    types = [renamed.get(name, "") for name in diary_of(scenario).types or [""] * len(minutes)]
    kinds = np.array([names.index(name) if name in names else -1 for name in types] if names else [0] * len(types))
    same_patients = sorted(kinds) == np.repeat(range(len(counts)), counts).tolist()
    if same_patients and not _minutes(scenario, session).in_a_break(minutes).any():
        return _with_session(scenario, session, minutes, types if names else None)
    if layout := layout_of(scenario):
        with suppress(Refused):
            return laid_out(scenario, session, counts, layout)
    return _like_today(scenario, session, counts, kinds)


def with_mix(scenario: OneStep, mix: Sequence[int]) -> OneStep:
    """With these as the proportions that the user gave."""
    types = [replace(kind, count=count) for kind, count in zip(scenario.session.appointments, mix, strict=False)]
    return replace(scenario, session=replace(scenario.session, appointments=tuple(types)))


def without_its_session(scenario: OneStep) -> OneStep:
    """The same times, for one kind of visit."""
    diary = scenario.diary and replace(scenario.diary, types=None)
    return replace(scenario, diary=diary, session=Session(seen_by=scenario.session.seen_by))
