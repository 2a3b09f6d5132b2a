"""How to tell somebody to make one service into another."""

from ...display.words.amounts import counted, listed, money
from ...scenario import Service
from ...scenario.service.bill import DECIMALS_OF_MONEY
from ...scenario.service.days import Day, week_of
from ...scenario.service.hours import ALL_DAY, WEEKDAYS
from ...scenario.service.nouns import noun
from ...scenario.service.steps import Start, StepRow
from ...scenario.service.time_text import time_text
from ...scenario.wording import Noun
from .levers.couriers import in_place_of
from .shifts.words_changes import shift_changes
from .values import Answer
from .wording import any_of, any_one, capital, in_a_row, resource_noun

_MOST_WITH_COMMAS = 2  # changes. More are set apart by semicolons, since each may have commas of its own.


def start_rule(row: StepRow, service: Service) -> str:
    """To follow "starts"."""
    full = f"{row.min_batch} are waiting" if row.min_batch else "it is full"
    if row.start is Start.ON_A_TIMER:
        return f"when {full}, or once {any_one(service.kind.people.one)} has waited {time_text(row.timer or 0)}"
    if row.start is Start.WHEN_FULL:
        return f"only when {full}"
    is_named = isinstance(row.staff, str) and row.staff not in service.known_by_their_step
    return f"as soon as {any_of(row.teams) + ' is free' if is_named else 'it can'}, however few wait"


def pool_text(service: Service) -> str:
    size = service.run.pool_size if service.run else 1
    return f"test {service.kind.people.many} singly" if size == 1 else f"use pools of {size}, one to a well"


def _more_and_fewer(now: Service, more: dict[str, int]) -> list[str]:
    def some(name: str, count: int, word: str = "") -> str:
        named, throughout = noun(name), " in every hour" if name in now.by_the_hour else ""
        return counted(count, Noun(f"{word}{named.one}", f"{word}{named.many}")) + throughout

    added = [some(name, count) for name, count in more.items() if count > 0]
    cut = [some(name, -count, "fewer ") for name, count in more.items() if count < 0]
    return [f"{verb} {listed(items)}" for verb, items in (("add", added), ("have", cut)) if items]


def _opened_or_closed(now: Service, name: str, count: int) -> str:
    more, named = count - now.counts[name], noun(name)
    if more > 0:
        return f"open {counted(more, Noun(f'more {named.one}', f'more {named.many}'))}, making {count:,}"
    return f"close {counted(-more, named)}, leaving {count:,}"


def _with_other_shifts(now: Service, then: Service) -> list[str]:
    names = [name for name in now.counts if name in then.counts and name in (*now.on_shifts, *then.on_shifts)]
    return [name for name in names if now.shifts_of(name) != then.shifts_of(name)]


def _counts(now: Service, then: Service) -> list[str]:
    """People are added and cut. What does a lab's run, and those who have no name, go by how many there should be."""
    changed = {name: count for name, count in then.counts.items() if count != now.counts.get(name)}
    changed = {name: count for name, count in changed.items() if name not in _with_other_shifts(now, then)}
    for_stays = [name for name in changed if now.nouns.has_stays and name in now.places]
    opened = [_opened_or_closed(now, name, changed.pop(name)) for name in for_stays]
    of_the_run = {now.run.lead: "run"} if now.run and now.kind.gives_results else {}
    verbs = of_the_run | dict.fromkeys(now.known_by_their_step, "have")
    in_all = [name for name in changed if name in verbs and name not in now.by_the_hour]
    totals = [f"{verbs[name]} {counted(changed[name], resource_noun(now, name))}" for name in in_all]
    more = {name: count - now.counts.get(name, 0) for name, count in changed.items() if name not in in_all}
    return [*opened, *totals, *_more_and_fewer(now, more)]


def _couriers(now: Day, then: Day, service: Service) -> list[str]:
    people, courier = service.kind.people, service.nouns.courier
    whose, when = (f"{now.weekday}'s", f" on {now.weekday}") if now.weekday else ("the", "")
    moved, added = {}, []
    for old in now.deliveries:
        *extras, last = in_place_of(old, now, then)
        if last.time != old.time:
            moved[old.time] = last.time
        for extra in extras:
            brings = counted(round(extra.size) or extra.size, people)
            added.append(f"add a {courier} at {extra.time}{when}, with {brings} that now come at {old.time}")
    if not moved:
        return added
    who = f"{whose} {listed(list(moved))} {courier if len(moved) == 1 else noun(courier).many}"
    return [f"have {who} come at {listed(list(moved.values()))}", *added]


def _hours(now: Service, then: Service) -> list[str]:
    changed = [new for day, new in zip(now.days, then.days, strict=True) if new.hours != day.hours]
    days_with: dict[str, list[str]] = {}
    for day in changed:
        hours_text = "round the clock" if day.hours == ALL_DAY else f"from {day.hours}"
        days_with.setdefault(hours_text, []).append(day.weekday or "usual days")
    parts = [text if now.period == "day" else f"{text} on {listed(days)}" for text, days in days_with.items()]
    return [f"staff the {now.kind.clinic} {', and '.join(parts)}"] if parts else []


def _starts(now: Service, then: Service) -> list[str]:
    changed = [
        new for old, new in zip(now.steps, then.steps, strict=True) if start_rule(old, now) != start_rule(new, now)
    ]
    batch = any_one(now.kind.batches.one)
    return [f"start {batch if row is then.run else f'“{row.name}”'} {start_rule(row, then)}" for row in changed]


def _speeds(now: Service, then: Service) -> list[str]:
    said = []
    for part, (time, _) in then.parts.items():
        what, was = f"{'the extra time at ' if part.is_extra else ''}“{part.step}”", now.parts[part][0]
        if time != was:
            verb = "shorten" if time < was else "lengthen"
            said.append(f"{verb} {what} from {time_text(was)} to {time_text(time)}")
    return said


def is_rebooked(now: Service, then: Service) -> bool:
    return [day.bookings for day in now.days] != [day.bookings for day in then.days]


def _moved_between_days(now: Service, then: Service) -> list[str]:
    """Say how many are planned on each day that has any, if that changes."""
    before, after = ([len(day.bookings) for day in week_of(one.days)] for one in (now, then))
    if before == after or not now.nouns.has_stays:
        return []
    each = [f"{new} on {day}" for day, old, new in zip(WEEKDAYS, before, after, strict=True) if old or new]
    return [f"plan the same admissions as {listed(each)}"]


def _arrangements(now: Service, then: Service) -> list[str]:
    if moved := _moved_between_days(now, then):  # which is never done with anything else
        return moved
    reopened = [name for name in now.closed_at_weekends if name in then.counts and not then.resource(name).rows]
    return [
        *(f"keep all {noun(name).many} open at weekends" for name in reopened),
        *([pool_text(then)] if pool_text(then) != pool_text(now) else []),
        *_hours(now, then),
        *(part for days in zip(now.days, then.days, strict=True) for part in _couriers(*days, now)),
        *_starts(now, then),
        *_speeds(now, then),
        *([f"rebook the same {now.kind.people.many}"] if is_rebooked(now, then) else []),
    ]


def change(now: Service, then: Service) -> str:
    """Add 1 nurse, and have 2 fewer chairs."""
    shifts = [part for name in _with_other_shifts(now, then) for part in shift_changes(now, then, name)]
    parts = [*shifts, *_counts(now, then), *_arrangements(now, then)] or ["as it is"]
    has_commas = shifts or now.nouns.has_stays
    return capital(in_a_row(parts, between="; " if has_commas or len(parts) > _MOST_WITH_COMMAS else ", "))


def _in_each_period(service: Service, daily: float) -> str:
    return money(round(daily * service.days_in_period, DECIMALS_OF_MONEY))


def cost_change(now: Answer, then: Answer) -> str | None:
    """Return None if a price for it is missing."""
    if (extra := now.extra_cost(then)) is None:
        return None
    if not extra:
        return "no extra cost"
    return f"{_in_each_period(now.scenario, abs(extra))} {'more' if extra > 0 else 'less'} a {now.scenario.period}"


def at_what_cost(now: Answer, then: Answer) -> str | None:
    """The same, to start a sentence."""
    if not (extra := now.extra_cost(then)):
        return None if extra is None else "For no extra cost"
    amount = f"{_in_each_period(now.scenario, abs(extra))} a {now.scenario.period}"
    with_waits = ", counting waits and losses" if now.cost_of_waits else ""
    return f"At {'an extra cost' if extra > 0 else 'a saving'} of {amount}{with_waits}"


def cost(now: Answer) -> str:
    """At the prices that are given."""
    return f"{_in_each_period(now.scenario, now.daily_cost)} a {now.scenario.period}"
