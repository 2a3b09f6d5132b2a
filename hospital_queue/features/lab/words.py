"""What only a laboratory has, in sentences. They hold the user's names for steps, so a page must escape them."""

from ...display.words.amounts import counted, duration, joined, listed, number, sentence
from ...display.words.estimates import UNSETTLED
from ...scenario import TimedLab
from ...scenario.lab_days import ALL_DAY, WEEKDAYS, LabDay
from ...scenario.timed_lab import LabStep
from ..service.words_changes import opening, pool_text
from .values import LabAnswer, left_overnight, waiting

RETESTS_APART = (
    "Samples are sent for a retest one by one, though really a whole pool goes together, "
    "so a lab with little room for retests may do about a point worse."
)


def hours(time: float) -> str:
    return duration(time, "hour")


def samples(count: float) -> str:
    """In whole samples, unless there are very few."""
    return counted(round(count) if count >= 1 else count, TimedLab.kind.people)


def whole(count: float, mark: str = "≈") -> str:
    """An average number of samples."""
    return f"{mark} {count:,.0f}" if count >= 1 else "under 1" if round(count, 6) else "none"


def overnight(now: LabAnswer) -> str:
    """What is waiting as the lab opens."""
    left = left_overnight(now)
    if not left:
        return f"The lab never closes, and the queue is longest at {whole(waiting(now).max(), 'about')} on average."
    if now.scenario.period == "day":
        return f"Samples still waiting when the lab opens: {whole(left[0], 'about')}, on average."
    first, *others = left
    most = max(map(left.__getitem__, others), default=0)
    rest = f"On other days it is at most {whole(most, 'about')}." if most >= 1 else ""
    return joined(
        f"Samples still waiting when the lab opens on {WEEKDAYS[first]}: {whole(left[first], 'about')}.", rest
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


def day_text(day: LabDay) -> str:
    return f"{arrivals(day)}; {f'runs can start {opening(day)}' if day.hours else 'closed'}"


def step_text(step: LabStep) -> str:
    each = "for each sample" if step.batch_size == 1 else f"for up to {step.batch_size:,} samples"
    who = f"{each}, with {step.count} to do it" if step.count else "and is only time passing"
    return f"“{step.name}” comes {'before' if step.before else 'after'} the run, takes {hours(step.mean_time)} {who}."


def facts(lab: TimedLab) -> list[str]:
    """What the sidebar's boxes do not show."""
    usual = "Each day" if lab.period == "day" else "Usual days"
    days = [f"{day.weekday or usual}: {day_text(day)}." for day in lab.days]
    return [*days, *map(step_text, lab.steps), *([sentence(f"you {pool_text(lab)}")] if lab.pool_size > 1 else [])]


def method(now: LabAnswer) -> str:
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
