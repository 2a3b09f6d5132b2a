"""A service's bookings, as the engine takes them."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ...model.diary import MAX_BOOKINGS, Diary
from ...model.errors import Refused
from ...model.pathway.definition import EVERYBODY, PatientType, known
from .bookings import Attendance, Who
from .days import Day, week_of
from .timetable import Timetable


def who_is_booked(days: Sequence[Day], in_order: Sequence[str] = ()) -> list[Who]:
    """Return each type on each list, in the order of these names of types and resources."""
    each, place = (
        dict.fromkeys(one.who for day in days for one in day.bookings),
        {name: k for k, name in enumerate(in_order)},
    )
    return sorted(each, key=lambda who: [place.get(name or "", -1) for name in who])


def _are_told_apart(booked: Iterable[Who]) -> bool:
    return any(who.type or who.sees for who in booked)


def check_bookings(days: Sequence[Day], types: Sequence[PatientType], resources: Iterable[str]) -> None:
    booked = who_is_booked(days)
    for kind, sees in booked:
        if kind is not None:
            known("type", kind, [one.name for one in types], "type")
        elif types and _are_told_apart(booked):
            raise Refused("say which type each booking is, or name the one type of appointment that you have")
        if sees is not None:
            known("sees", sees, resources, "resource")


def coming_in_a_week(days: Sequence[Day], types: Sequence[PatientType], attendance: Attendance) -> dict[str, float]:
    """Return how many of each type come, by its name in the pathway. A booking with no type is of each by its share."""
    week = week_of(days)
    booked = Counter(one.who.name for day in week for one in day.bookings)
    coming = {name: count * (1 - attendance.no_show) for name, count in booked.items()}
    by_share = sum(day.people for day in week) + (coming.pop(EVERYBODY.name, 0) if types else 0)
    return coming | {kind.name: coming.get(kind.name, 0) + by_share * kind.share for kind in types}


def diary_in(timetable: Timetable, attendance: Attendance) -> Diary | None:
    if not (booked := timetable.bookings()):
        return None
    if len(booked) > MAX_BOOKINGS:
        raise Refused(f"that books {len(booked):,} patients in a week, and a diary holds {MAX_BOOKINGS:,}")
    times, who = [time for time, _ in booked], [one.who for _, one in booked]
    types = [one.name for one in who] if _are_told_apart(who) else None
    return Diary(times=times, types=types, closes=max(timetable.last_closing, times[-1]), **vars(attendance))
