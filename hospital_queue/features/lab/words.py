"""A laboratory by the clock, in sentences. They hold the user's names for steps, so a page must escape them."""

import math
from dataclasses import replace

from ...display.words.amounts import counted, duration, joined, listed, number, percent, sentence
from ...display.words.estimates import UNSETTLED
from ...display.words.standing import Check, Standing
from ...model.pathway.definition import TimeTarget
from ...model.pathway.results import Attained, PathwayResult
from ...model.pathway.workload import Overload
from ...scenario import TimedLab
from ...scenario.lab_days import ALL_DAY, DAY, WEEKDAYS, LabDay
from ...scenario.lab_rules import Start
from ...scenario.timed_lab import MACHINE, LabStep
from ..pathway.words import share_in_time, standing, time_in, worst_standing
from .values import Answer

CANNOT_KEEP_UP = "cannot keep up"
RETESTS_APART = (
    "Samples are sent for a retest one by one, though really a whole pool goes together, "
    "so a lab with little room for retests may do about a point worse."
)
_NEARLY_ALL, _MOST, _HARDLY_ANY = 0.999, 0.9, 0.01
_FIVE_MINUTES = 1 / 12
_WORTH_A_DECIMAL = 0.005  # the interval of a share


def hours(time: float) -> str:
    return duration(time, "hour")


def samples(count: float) -> str:
    """In whole samples, unless there are very few."""
    return counted(round(count) if count >= 1 else count, TimedLab.kind.people)


def machines(count: int) -> str:
    return counted(count, TimedLab.kind.stations)


def share_text(share: float, half_width: float = 0, mark: str = "≈") -> str:
    if share > _NEARLY_ALL:
        return "over 99.9%"
    if share < _HARDLY_ANY:
        return "under 1%"
    has_a_decimal = share > _MOST and (half_width < _WORTH_A_DECIMAL or share > 1 - _WORTH_A_DECIMAL)
    return f"{mark} {share:.{int(has_a_decimal)}%}"


def attained_text(one: Attained, mark: str = "≈") -> str:
    return share_text(one.share, one.half_width, mark) if one.settled else share_in_time(one)


def in_time(target: TimeTarget) -> str:
    """Urgent samples have a result within 4 h."""
    return f"{'urgent ' if target.type else ''}samples have a result within {hours(target.within)}"


def how_many_in_time(one: Attained) -> str:
    return f"{attained_text(one, 'about')} of {in_time(one.target)}"


def most_it_can_do(lab: TimedLab, overload: Overload) -> str:
    """1 machine can test at most 470 samples a day, and 600 come."""
    name, most = overload.resource, samples(math.floor(lab.capacity(overload.resource)))
    who = f"{machines(overload.on_duty)} can test" if name == MACHINE else f"“{name}” can take"
    usual_day = math.floor(replace(lab, days=lab.days[:1]).capacity(name))
    daily = f" ({usual_day:,} on a usual day)" if lab.period == "week" else ""
    return f"{who} at most {most} a {lab.period}{daily}, and {lab.samples:,.0f} come"


def _against_its_target(one: Attained) -> str:
    verb = {Standing.MET: "meets", Standing.MISSED: "misses"}.get(standing(one), "is borderline on")
    return sentence(f"{how_many_in_time(one)}, which {verb} your target of {percent(one.target.share, 4)}")


def time_text(result: PathwayResult, time: float, mark: str = "≈") -> str:
    """Say one of this result's times."""
    if not (result.settled and 1 < time < DAY):
        return time_in(result, time, "hour", mark)
    return f"{mark} {hours(round(time / _FIVE_MINUTES) * _FIVE_MINUTES)}"


def average_time(now: Answer, mark: str = "≈") -> str:
    return time_text(now.result, now.result.mean_time, mark) if now.result else CANNOT_KEEP_UP


def verdict(now: Answer) -> str:
    """That it cannot keep up, or else how it stands against its tightest target."""
    if now.result is None:
        return f"The lab {CANNOT_KEEP_UP}: {most_it_can_do(now.scenario, now.overloads[0])}."
    if now.worst is None:
        return f"A sample has its result in {average_time(now, 'about')}, on average."
    return _against_its_target(now.worst)


def outcome(now: Answer) -> str:
    """To follow "Then", or "With 3 machines,"."""
    if now.result is None:
        return f"the lab {CANNOT_KEEP_UP}: {most_it_can_do(now.scenario, now.overloads[0])}"
    return listed([*map(how_many_in_time, now.attained)] or [f"a result takes {average_time(now, 'about')} on average"])


def checks(now: Answer) -> list[Check]:
    promises = [sentence(f"{percent(one.share, 4)} of {in_time(one)}") for one in now.scenario.targets]
    if now.result is None:
        return [Check(text, f"the lab {CANNOT_KEEP_UP}", Standing.MISSED) for text in promises]
    pairs = zip(promises, now.attained, strict=True)
    return [Check(text, attained_text(one, "about"), standing(one)) for text, one in pairs]


def in_brief(now: Answer) -> str:
    """How the lab stands against its targets, for a table's cell."""
    return CANNOT_KEEP_UP.capitalize() if now.result is None else worst_standing(now) or "Not set"


def whole(count: float, mark: str = "≈") -> str:
    """An average number of samples."""
    return f"{mark} {count:,.0f}" if count >= 1 else "under 1" if round(count, 6) else "none"


def overnight(now: Answer) -> str:
    """What is waiting as the lab opens."""
    left = now.left_overnight
    if not left:
        return f"The lab never closes, and the queue is longest at {whole(now.waiting.max(), 'about')} on average."
    if now.scenario.period == "day":
        return f"Samples still waiting when the lab opens: {whole(left[0], 'about')}, on average."
    first, *others = left
    most = f"On other days it is at most {whole(max(map(left.__getitem__, others)), 'about')}." if others else ""
    return joined(
        f"Samples still waiting when the lab opens on {WEEKDAYS[first]}: {whole(left[first], 'about')}.", most
    )


def arrivals(day: LabDay) -> str:
    """200 samples at 10:00, and 100 at 13:00."""
    when = "all day" if day.steady_hours == ALL_DAY else f"from {day.steady_hours}"
    parts = [(one.samples, f"at {one.time}") for one in day.deliveries]
    parts += [(day.steady_samples, f"steadily, {when}")] if day.steady_samples else []
    if not parts:
        return "no samples"
    (first, how_first), *others = parts
    return listed(
        [f"{samples(first)} {how_first}", *(f"{number(round(count) or count)} {how}" for count, how in others)]
    )


def opening(day: LabDay) -> str:
    return "closed" if day.hours is None else "at any time" if day.hours == ALL_DAY else f"from {day.hours}"


def day_text(day: LabDay) -> str:
    return f"{arrivals(day)}; {f'runs can start {opening(day)}' if day.hours else 'closed'}"


def step_text(step: LabStep) -> str:
    each = "for each sample" if step.batch_size == 1 else f"for up to {step.batch_size:,} samples"
    who = f"{each}, with {step.count} to do it" if step.count else "and is only time passing"
    return f"“{step.name}” comes {'before' if step.before else 'after'} the run, takes {hours(step.mean_time)} {who}."


def start_rule(lab: TimedLab) -> str:
    if lab.start is Start.ON_A_TIMER:
        return f"when it is full, or once a sample has waited {hours(lab.timer or 0)}"
    return "only when it is full" if lab.start is Start.WHEN_FULL else "as soon as a machine is free, however few wait"


def pool_text(lab: TimedLab) -> str:
    return "test samples singly" if lab.pool_size == 1 else f"use pools of {lab.pool_size}, one to a well"


def facts(lab: TimedLab) -> list[str]:
    """What the sidebar's boxes do not show."""
    usual = "Each day" if lab.period == "day" else "Usual days"
    days = [f"{day.weekday or usual}: {day_text(day)}." for day in lab.days]
    return [*days, *map(step_text, lab.steps), *([sentence(f"you {pool_text(lab)}")] if lab.pool_size > 1 else [])]


def method(now: Answer) -> str:
    if now.result is None:
        return "The capacity is worked out with every run full, and started as soon as the last one ends."
    return joined(
        f"≈ marks an estimate, from following {now.result.patients:,} made-up samples, {now.scenario.period} "
        f"after {now.scenario.period}. A sample's time counts from its arrival at the lab.",
        "" if now.result.settled else UNSETTLED,
    )


def assumptions(lab: TimedLab) -> list[str]:
    applying = {
        f"The same {lab.period} repeats, and whatever is not started by closing waits until the lab opens again.": True,
        "A courier is always on time, and what it brings varies by chance alone: 200 is usually 170 to 230.": bool(
            lab.demand.deliveries
        ),
        "A run always takes the same time. One that starts before closing finishes by itself, and its results count "
        "from then.": True,
        "There is ample storage, no sample spoils, and no machine breaks down.": True,
        "A sample that is repeated takes a well on a later run.": lab.repeat_share > 0,
        "Further steps keep the lab's hours, unless they are only time passing. A batch always takes the same time, "
        "and work on single samples varies by about half.": bool(lab.steps),
        "Urgent samples go first in every queue, but interrupt nothing, start no run, and are pooled like any other.": (
            lab.urgent_share > 0
        ),
        "Each sample of a positive pool is retested in its own well, on a later run that holds only retests. Samples "
        "are independent, and a positive one is found as easily in a large pool as in a small one.": lab.pool_size > 1,
        RETESTS_APART: lab.pool_size > 1,
    }
    return [line for line, applies in applying.items() if applies]
