"""The bookings that a draft describes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import cycle

from ....model.diary import MAX_BOOKINGS
from ....model.errors import Refused
from ....model.pathway.targets import OVERTIME
from ....scenario import Service
from ....scenario.laying_out import Layout, laid_out, slots_that_fit
from ....scenario.service.bookings import Booking, those_within
from ....scenario.service.days import Day
from ....scenario.service.hours import ALL_DAY
from .bookings import Slot
from .draft import Draft
from .rows import Row


def as_bookings(draft: Draft, slots: Iterable[Slot]) -> tuple[Booking, ...]:
    """Whoever is no longer at any step has no list."""
    types = draft.type_names
    names: dict[Row | None, str] = {row: draft.resource_name(row) for row in draft.resources}
    return tuple(Booking(time=one.time, type=types.get(one.type), sees=names.get(one.sees)) for one in slots)


def _has_a_pattern(draft: Draft) -> bool:
    """Planned admissions are never laid out in slots."""
    return draft.bookings.follows_its_pattern and not draft.nouns.has_stays


def _is_to_be_laid_out(draft: Draft) -> bool:
    bookings = draft.bookings
    return _has_a_pattern(draft) and bookings.laid_out_for != draft.what_lays_out_its_diary


def unanswered(draft: Draft) -> dict[str, object]:
    """Return what must be given, by its label."""
    kinds, needed = draft.booked_types, dict[str, object]()
    if kinds and _has_a_pattern(draft):
        may_fill_every_slot = len(kinds) == 1 and draft.bookings.pattern.every
        counts = {f"“How many are booked” for type {k}": row.booked for k, row in enumerate(kinds, 1)}
        if len(kinds) == 1:
            counts = {"“How many are booked”, or else “A slot every”,": kinds[0].booked}
        needed |= {} if may_fill_every_slot else counts
    overtime = next((row for row in draft.targets if row.about == OVERTIME), None)
    if kinds and overtime and not draft.kept:
        needed["“At most”, for overtime,"] = overtime.within
    return needed


def _all_at_opening(draft: Draft, opens: str, counts: Mapping[Row, int]) -> list[Slot]:
    """The lists take the patients in turn."""
    lists = cycle([row for row in draft.bookings.lists if row in draft.resources] or [None])
    if sum(counts.values()) > MAX_BOOKINGS:
        raise Refused(f"that books {sum(counts.values()):,} patients, and a diary holds {MAX_BOOKINGS:,}")
    return [Slot(opens, kind, next(lists)) for kind, count in counts.items() for _ in range(count)]


def _laid_out(draft: Draft, service_with: Callable[[tuple[Day, ...]], Service], usual: Day) -> tuple[Booking, ...]:
    """Each list's breaks, and each type's length, are those of a service that has everybody booked for opening."""
    layout, (first, *_) = Layout(**draft.bookings.pattern.values()), draft.booked_types
    one_each = max(len(draft.bookings.lists), 1)
    counts = {row: one_each if row.booked is None else row.booked for row in draft.booked_types}
    slots = _all_at_opening(draft, (usual.hours or ALL_DAY).start, counts)
    if not slots:
        return ()
    service = service_with((replace(usual, bookings=as_bookings(draft, slots)),))
    if first.booked is not None:
        return laid_out(service, layout).usual.bookings
    fit = slots_that_fit(service, layout)
    return laid_out(service, layout, {name: fit[who.sees] for who, name in service.booked_types.items()}).usual.bookings


def with_bookings(
    draft: Draft, days: tuple[Day, ...], service_with: Callable[[tuple[Day, ...]], Service]
) -> tuple[Day, ...]:
    """Return the days with their bookings."""
    bookings, (usual, *others) = draft.bookings, days
    if not bookings.whole.is_on:
        return days
    booked = _laid_out(draft, service_with, usual) if _is_to_be_laid_out(draft) else as_bookings(draft, bookings.slots)

    def on(day: Day) -> tuple[Booking, ...]:
        has_its_own = day.weekday in bookings.own and day.weekday in draft.week.whole.differing
        return as_bookings(draft, bookings.own[str(day.weekday)]) if has_its_own else those_within(booked, day.hours)

    if not (booked or any(map(on, others))):
        if draft.nouns.has_stays:
            raise Refused("give the planned admissions on some day, or untick “Some admissions are planned”")
        raise Refused("nobody is booked: give “How many are booked”, or untick “Some have appointments” in Set up")
    return replace(usual, bookings=booked), *(replace(day, bookings=on(day)) for day in others)
