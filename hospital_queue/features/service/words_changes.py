"""How to tell somebody to make one service into another."""

from ...display.words.amounts import counted, duration, listed, money
from ...scenario import Service, TimedLab
from ...scenario.lab_days import ALL_DAY, LabDay
from ...scenario.lab_rules import Start
from ...scenario.service import MACHINE
from ...scenario.wording import Noun
from .wording import capital, in_a_row, noun, resource_noun

_MOST_WITH_COMMAS = 2  # changes. More are set apart by semicolons, since each may have commas of its own.
_CENTS = 2  # decimals


def opening(day: LabDay) -> str:
    return "closed" if day.hours is None else "at any time" if day.hours == ALL_DAY else f"from {day.hours}"


def start_rule(lab: TimedLab) -> str:
    if lab.start is Start.ON_A_TIMER:
        return f"when it is full, or once a sample has waited {duration(lab.timer or 0, lab.unit)}"
    return "only when it is full" if lab.start is Start.WHEN_FULL else "as soon as a machine is free, however few wait"


def pool_text(lab: TimedLab) -> str:
    return "test samples singly" if lab.pool_size == 1 else f"use pools of {lab.pool_size}, one to a well"


def _more_and_fewer(now: Service, more: dict[str, int]) -> list[str]:
    def some(name: str, count: int, word: str = "") -> str:
        named, throughout = noun(name), " in every hour" if name in now.by_the_hour else ""
        return counted(count, Noun(f"{word}{named.one}", f"{word}{named.many}")) + throughout

    added = [some(name, count) for name, count in more.items() if count > 0]
    cut = [some(name, -count, "fewer ") for name, count in more.items() if count < 0]
    return [f"{verb} {listed(items)}" for verb, items in (("add", added), ("have", cut)) if items]


def _counts(now: Service, then: Service) -> list[str]:
    """People are added and cut. Machines, and those who have no name, go by how many there should be."""
    changed = {name: count for name, count in then.counts.items() if count != now.counts[name]}
    verbs = {MACHINE: "run"} | dict.fromkeys(now.known_by_their_step, "have")
    in_all = [name for name in changed if name in verbs and name not in now.by_the_hour]
    totals = [f"{verbs[name]} {counted(changed[name], resource_noun(now, name))}" for name in in_all]
    more = {name: count - now.counts[name] for name, count in changed.items() if name not in in_all}
    return [*totals, *_more_and_fewer(now, more)]


def _couriers(now: LabDay, then: LabDay) -> list[str]:
    before, after = ({one.time: one.samples for one in day.deliveries} for day in (now, then))
    gone, new = [time for time in before if time not in after], [time for time in after if time not in before]
    whose, when = (f"{now.weekday}'s", f" on {now.weekday}") if now.weekday else ("the", "")
    if len(gone) == len(new):
        return [f"have {whose} {old} courier come at {time}" for old, time in zip(gone, new, strict=True)]
    if len(new) == 1 and not gone:
        eased = next(time for time in before if after[time] != before[time])
        brings = counted(round(after[new[0]]) or after[new[0]], TimedLab.kind.people)
        return [f"add a courier at {new[0]}{when}, with {brings} that now come at {eased}"]
    return [f"have couriers at {listed(list(after))}{when}"]


def _hours(now: TimedLab, then: TimedLab) -> list[str]:
    changed = [new for day, new in zip(now.days, then.days, strict=True) if new.hours != day.hours]
    days_with: dict[str, list[str]] = {}
    for day in changed:
        hours_text = "round the clock" if day.hours == ALL_DAY else opening(day)
        days_with.setdefault(hours_text, []).append(day.weekday or "usual days")
    parts = [text if now.period == "day" else f"{text} on {listed(days)}" for text, days in days_with.items()]
    return [f"staff the lab {', and '.join(parts)}"] if parts else []


def _arrangements(now: Service, then: Service) -> list[str]:
    if not (isinstance(now, TimedLab) and isinstance(then, TimedLab)):
        return []
    return [
        *([pool_text(then)] if then.pool_size != now.pool_size else []),
        *_hours(now, then),
        *(part for days in zip(now.days, then.days, strict=True) for part in _couriers(*days)),
        *([f"start a run {start_rule(then)}"] if start_rule(then) != start_rule(now) else []),
    ]


def change(now: Service, then: Service) -> str:
    """Add 1 nurse, and have 2 fewer chairs."""
    parts = [*_counts(now, then), *_arrangements(now, then)] or ["as it is"]
    return capital(in_a_row(parts, between="; " if len(parts) > _MOST_WITH_COMMAS else ", "))


def _in_each_period(service: Service, daily: float) -> str:
    return money(round(daily * service.days_in_period, _CENTS))


def cost_change(now: Service, then: Service) -> str | None:
    """None if a price for it is missing."""
    if (extra := now.extra_cost(then)) is None:
        return None
    if not extra:
        return "no extra cost"
    return f"{_in_each_period(now, abs(extra))} {'more' if extra > 0 else 'less'} a {now.period}"


def cost(service: Service) -> str:
    """At the prices that are given."""
    return f"{_in_each_period(service, service.daily_cost)} a {service.period}"
