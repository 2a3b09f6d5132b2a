"""What to tell a user who has changed their service, of anything that they did not ask for."""

import math

from ....display.words.amounts import counted, joined, listed, number
from ....display.words.hours import doubt_about_hours
from ....model.pathway.workload import daily_visits
from ....scenario import Service
from ....scenario.diaries import a_day_of
from ....scenario.laying_out import layout_of
from ....scenario.service.days import week_of
from ....scenario.service.hours import ALL_DAY
from ....scenario.service.nouns import is_equipment
from ....scenario.service.resources import LONGEST_SHIFT
from ....scenario.service.shift_line import when_text
from ....scenario.service.time_text import time_text
from ..appointments.words import pattern_text
from ..appointments.words_slots import badly_timed
from ..shifts.calendar import on_in_each_minute, open_minutes
from ..shifts.words_gaps import with_nobody_on
from ..wording import all_of, any_one, patients, unbooked
from ..words_reasons import cannot_be_missed

_FEW = 3
_SHORTEST_STAY = 1  # hours
_BY_THE_CLOCK = (
    "Each hour keeps its own demand, and a new hour has that of the nearest. If that is wrong, change the number."
)


def _on_the_total(before: Service, after: Service) -> str:
    pairs = zip(week_of(before.days), week_of(after.days), strict=True)
    moved = [(old, new) for old, new in pairs if old.hours and new.hours and number(old.people) != number(new.people)]
    for old, new in moved:
        if old.hours != new.hours or old.shape != new.shape:
            when = new.on_it or " in a day"
            who = unbooked(after)
            now = f"Now {number(new.people)} {who} come{when}, not {number(old.people)}."
            follows_the_clock = old.hours != new.hours and math.isclose(old.with_hours(new.hours).people, new.people)
            return joined(now, _BY_THE_CLOCK if follows_the_clock else "")
    return ""


def _on_the_hours(before: Service | None, after: Service) -> str:
    known = {ALL_DAY, None, *(day.hours for day in (before.days if before else ()))}
    return joined(
        *(
            doubt_about_hours(day.hours.start, day.hours.end)
            for day in after.days
            if day.hours and day.hours not in known
        )
    )


def _very_long_shifts(service: Service) -> list[str]:
    rows = [(one.name, row.hours) for one in service.resources for row in one.shifts if row.hours]
    return [
        f"The shift of {all_of(service, name)} from {hours} lasts {number(hours.length)} hours: check its times."
        for name, hours in rows
        if hours.length > LONGEST_SHIFT and not is_equipment(name)
    ][:1]


def _very_short_stays(service: Service) -> list[str]:
    return [
        f"“{row.name}” lasts only {time_text(row.mean_time)}: check its unit."
        for row in service.steps
        if service.nouns.has_stays and row.needs_only_a_place and row.mean_time < _SHORTEST_STAY
    ]


def _with_nobody_to_lose(service: Service) -> list[str]:
    return list(filter(None, [cannot_be_missed(service)]))


def _shifts_outside_the_hours(service: Service) -> list[str]:
    is_open, said = open_minutes(service), []
    for one in service.resources:
        outside = [row for row in one.shifts if not on_in_each_minute(service, [row])[is_open].any()]
        partly = [row for row in one.shifts if on_in_each_minute(service, [row])[~is_open].any()]
        who = all_of(service, one.name)
        said += [f"The shift of {who}, {when_text(row)}, is outside your opening hours." for row in outside[:_FEW]]
        said += [f"Some shifts of {who} pass your opening hours. That time is paid, but nobody is seen in it."] * bool(
            partly
        )
    return said


def _outside_the_hours(service: Service) -> list[str]:
    """Say which breaks, and which types' own hours, fall while it is closed."""
    open_hours = [day.hours for day in service.days if day.hours]
    return [
        f"The break of {all_of(service, one.name)} at {each.hours.start} is not in your opening hours."
        for one in service.resources
        for each in one.breaks_taken
        if not any(hours.since_opening(each.hours.opening_hour) < hours.length for hours in open_hours)
    ] + [
        f"No {patients(name, service.kind.people)} come, since their hours are outside yours."
        for name, rates in service.demand.streams.items()
        if not rates.any() and service.usual.at_random and name in [own.type for own in service.own_arrivals]
    ]


def _kept_for_nothing(service: Service) -> list[str]:
    kept_after = {hold.step.name for hold in service.pathway.holds if hold.following}
    return [
        f"Keeping a place after “{row.name}” changes nothing, since no next step needs another. If one needs a bed or "
        "a chair, name it under More, as “A place that they need”, and not under “Who or what does it”."
        for row in service.steps
        if row.keeps_place and row.name not in kept_after
    ]


def _with_nobody_to_see(service: Service) -> list[str]:
    if not service.lists:
        return []
    visits = daily_visits(service.pathway, service.demand)
    return [
        f"Nobody goes to {any_one(name)}, since all are on other lists. In Set up, write that name beside some of the "
        "booking times; or with regular slots, add it to “Who has their own list?”."
        for name in service.counts
        if service.pathway.stand_ins(name) and not visits[service.pathway.uses(name)].any()
    ]


def _with_no_break(service: Service) -> list[str]:
    resting = {name for name in service.lists if service.resource(name).breaks_taken}
    without = [name for name in service.lists if name not in resting and resting & {*service.pathway.stand_ins(name)}]
    return [f"No break is given for {listed(without)}, though the others with a list have one."] if without else []


def _on_the_lists(before: Service, after: Service) -> str:
    was, now = (sum(one.sees is None for one in service.usual.bookings) for service in (before, after))
    gone = [name for name in before.lists if name not in after.lists]
    if not (gone and after.lists and now > was):
        return ""
    moved = counted(now - was, after.kind.people)
    return f"With no list for {listed(gone)}, {moved} will see whoever is free. If they should not come, book fewer."


def _on_the_diary(before: Service, after: Service) -> str:
    if not (before.usual.bookings and after.usual.bookings and after.has_appointments):
        return ""
    is_moved = [one.time for one in before.usual.bookings] != [one.time for one in after.usual.bookings]
    if is_moved and (before.usual.hours != after.usual.hours or before.resources != after.resources):
        return f"The diary is now {pattern_text(a_day_of(after, 0))}."
    shares_slots = len(after.usual.bookings) > len(before.usual.bookings) and not layout_of(a_day_of(after, 0))
    return "The extra patients share today's slots. Appointments can find better times for them." * shares_slots


def _to_no_effect(service: Service) -> list[str]:
    sayings = (
        with_nobody_on,
        _very_long_shifts,
        _very_short_stays,
        _with_nobody_to_lose,
        _shifts_outside_the_hours,
        _outside_the_hours,
        _kept_for_nothing,
        *([badly_timed] if service.has_appointments else []),
        _with_nobody_to_see,
        _with_no_break,
    )
    return [sentence for say in sayings for sentence in say(service)]


def side_effects(before: Service | None, after: Service) -> str:
    """With nothing `before`, the service is new."""
    said_before = _to_no_effect(before) if before else []
    idle = [sentence for sentence in _to_no_effect(after) if sentence not in said_before]
    sayings = (_on_the_total, _on_the_lists, _on_the_diary)
    changes = [say(before, after) for say in sayings] if before else []
    return joined(_on_the_hours(before, after), *changes, *idle)
