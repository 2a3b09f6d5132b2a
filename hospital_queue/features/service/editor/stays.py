"""The edits to a draft whose people stay for days: its admissions by weekday, its spare beds, and a second ward."""

from collections import Counter
from typing import NamedTuple

from ....model.errors import Refused
from ....scenario.service.bookings import spread_over
from ....scenario.service.hours import ALL_DAY, WEEKDAYS
from ....scenario.service.needs_text import teams_text
from ....scenario.units import tidied
from .bookings import Slot
from .draft import Draft, lead
from .rows import Row
from .week import AS_USUAL, EVENLY

PLANNED, EMERGENCY = "planned", "emergency"
_USUAL_TIME = "08:00"  # of a planned admission
_COPIED = ("mean_time", "cv", "shortest", "longest", "turnover", "keeps_place")


class Admitted(NamedTuple):
    """On one weekday: so many `at_random`, and those who are `planned`."""

    at_random: float
    planned: tuple[Slot, ...]


def by_weekday(draft: Draft) -> dict[str, Admitted]:
    week, bookings = draft.week, draft.bookings

    def on(weekday: str) -> Admitted:
        differs, is_open = weekday in week.whole.differing, weekday in week.whole.open_on
        slots = bookings.own.get(weekday, bookings.slots) if differs else bookings.slots * is_open
        count = week.days[weekday].count if differs else (week.usual.count or 0) * is_open
        return Admitted(count or 0, tuple(slots) if bookings.whole.is_on else ())

    return {weekday: on(weekday) for weekday in WEEKDAYS}


def _has_times_of_its_own(draft: Draft, weekday: str) -> bool:
    whole, row = draft.week.whole, draft.week.days[weekday]
    return weekday not in whole.open_on or (weekday in whole.differing and (row.hours.strip() or row.way != AS_USUAL))


def is_always_open(draft: Draft) -> bool:
    has_no_hours = draft.week.usual.hours == str(ALL_DAY)
    return has_no_hours and not any(_has_times_of_its_own(draft, weekday) for weekday in WEEKDAYS)


def _take(draft: Draft, admitted: dict[str, Admitted]) -> None:
    """The commonest sort of day that has any admissions becomes the usual one."""
    week, bookings = draft.week, draft.bookings
    plain = [weekday for weekday in WEEKDAYS if not _has_times_of_its_own(draft, weekday)]
    how_often = Counter(admitted[weekday] for weekday in plain)
    usual = max(how_often, key=lambda one: (any(one), how_often[one]))
    week.usual.count, week.usual.way = usual.at_random or None, week.usual.way or EVENLY
    stay_different = [weekday for weekday in week.whole.differing if weekday not in plain]
    week.whole.differing = [*stay_different, *(weekday for weekday in plain if admitted[weekday] != usual)]
    bookings.slots = list(usual.planned)
    bookings.own = {weekday: list(admitted[weekday].planned) for weekday in week.whole.differing}
    for weekday in WEEKDAYS:
        week.days[weekday].count = admitted[weekday].at_random if weekday in week.whole.differing else None
    bookings.follows_its_pattern = False
    bookings.recount(draft.booked_types)


def average_at_random(draft: Draft) -> float:
    return tidied(sum(one.at_random for one in by_weekday(draft).values()) / len(WEEKDAYS))


def set_average_at_random(draft: Draft, count: float) -> None:
    """Days that differ change in proportion."""
    average = average_at_random(draft)
    each = {day: one.at_random / average if average else 1 for day, one in by_weekday(draft).items()}
    _take(draft, {day: one._replace(at_random=tidied(count * each[day])) for day, one in by_weekday(draft).items()})


def _set_on(draft: Draft, weekday: str, admitted: Admitted) -> None:
    if weekday not in (*draft.week.whole.open_on, *draft.week.whole.differing):
        raise Refused(f"it is closed on {weekday}: open it under “Times of day” first")
    _take(draft, by_weekday(draft) | {weekday: admitted})


def set_at_random(draft: Draft, weekday: str, count: float) -> None:
    _set_on(draft, weekday, by_weekday(draft)[weekday]._replace(at_random=count))


def _all_planned(draft: Draft) -> list[Slot]:
    return [slot for one in by_weekday(draft).values() for slot in one.planned]


def planned_time(draft: Draft) -> str:
    return next((slot.time for slot in _all_planned(draft)), _USUAL_TIME)


def set_planned(draft: Draft, weekday: str, count: int) -> None:
    """They come at that day's times, or else at the other days'."""
    today = by_weekday(draft)[weekday]
    like = today.planned or _all_planned(draft) or [Slot(_USUAL_TIME, draft.booked_types[0])]
    _set_on(draft, weekday, today._replace(planned=tuple(spread_over(like, count))))


def set_planned_time(draft: Draft, time: str) -> None:
    draft.bookings.replace_in_slots(lambda slot: slot._replace(time=time))


def start_planning(draft: Draft) -> None:
    """Planned admissions get a stay of their own, like the first, and are cancelled if no bed is free."""
    first = draft.steps[0]
    draft.bookings.whole.is_on = draft.week.may_be_empty = True
    draft.bookings.slots, draft.bookings.own = [], {}
    kind = next(iter(draft.booked_types), None) or draft.add_type(PLANNED, is_booked=True)
    draft.rest.name = draft.rest.name or EMERGENCY
    if first.only_for or not draft.is_a_stay(first):
        return
    planned = draft.add_step(above=next(iter(draft.steps[1:]), None))
    vars(planned).update({name: getattr(first, name) for name in _COPIED}, seats=0, only_for=kind)
    name, planned.place = draft.step_name(first).removeprefix(f"{EMERGENCY} "), [{lead(first, "place"): 1}]
    planned.name, first.name = f"{PLANNED} {name}", f"{EMERGENCY} {name}"
    first.instead_of, draft.steps[:2] = planned, [planned, first]


def stop_planning(draft: Draft) -> None:
    for step in [step for step in draft.steps if step.only_for in draft.booked_types]:
        for row in draft.steps:
            row.instead_of = None if row.instead_of is step else row.instead_of
        draft.notes.append(f"“{draft.step_name(step)}” was removed with the planned admissions.")
        draft.remove_step(step)
    draft.change(draft.bookings.whole, "is_on", False)
    _take(draft, by_weekday(draft))


def set_spares(draft: Draft, step: Row, has_some: bool) -> None:
    main, *spares = draft.teams(step, "place")
    if has_some != bool(spares):
        spare = [{f"spare {name}": 1} for name in main] if has_some else []
        draft.name_resources(step, "place", teams_text([main, *spare]))


def add_a_ward(draft: Draft) -> None:
    """Those who go on to it keep their bed until it has one free."""
    wards = [step for step in draft.steps if draft.is_a_stay(step)]
    number = len({lead(step, "place") for step in wards}) + 1
    for step in wards:
        step.keeps_place = True
    new = draft.add_step()
    new.name, lead(new, "place").name = f"ward {number}", f"ward {number} bed"
