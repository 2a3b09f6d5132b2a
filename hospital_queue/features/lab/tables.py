"""A laboratory by the clock, as cards and tables."""

from collections.abc import Sequence

import pandas as pd

from ...display.words.amounts import Card, listed, money, number, percent, sentence
from ...model.inputs import Quantity, inputs_of
from ...scenario import TimedLab
from ...scenario.lab_days import WEEKDAYS
from .values import Answer, Fix, Option, Pools, Swept
from .words import (
    attained_text,
    average_time,
    day_text,
    hours,
    in_brief,
    in_time,
    share_text,
    start_rule,
    step_text,
    time_text,
    whole,
)
from .words_advice import change, cost_change

TIME_TO_RESULT = "Average time to result"
_NOTICEABLE_TIME, _NOTICEABLE_SHARE = 0.02, 0.003  # as a share of today's time, and of samples
_PRICES = {name: spec.label for name, spec in inputs_of(TimedLab).items() if spec.kind == "price"}


def _titles(lab: TimedLab) -> list[str]:
    return [f"{'Urgent within' if one.type else 'Within'} {hours(one.within)}" for one in lab.targets]


def _overnight_card(now: Answer) -> list[Card]:
    if not (left := now.left_overnight):
        return []
    day = min(left)
    title = "Left overnight" if now.scenario.period == "day" else f"{WEEKDAYS[day]}'s backlog"
    quantity = Quantity(title, "number", "Samples that are still waiting just before the lab opens, on average.")
    return [(quantity, whole(left[day]), "waiting at opening")]


def cards(now: Answer) -> list[Card]:
    if now.result is None:
        return []
    shares = [
        (
            Quantity(title, "share", sentence(f"how many {in_time(one.target)}")),
            attained_text(one),
            f"the target is {percent(one.target.share, 4)}",
        )
        for title, one in zip(_titles(now.scenario), now.attained, strict=True)
    ]
    time = Quantity("Time to result", "duration", "From a sample's arrival at the lab until its last step ends.")
    runs = Quantity(f"Runs a {now.scenario.period}", "number", "On all the machines together.")
    return [
        *shares,
        (time, average_time(now), "on average"),
        (runs, f"≈ {number(now.runs, 2)}", f"{now.fullness:.0%} full, on average"),
        *_overnight_card(now),
    ]


def delivery_numbers(now: Answer) -> pd.DataFrame:
    """A row for each delivery in the day or week, and one for all that come steadily. That has no `day`."""
    lab = now.scenario
    names, steadily = ([""], "Steadily") if lab.period == "day" else (WEEKDAYS, "Steadily, all week")
    rows = [
        (k, f"{names[k]} {one.time}".strip(), one.samples) for k, day in enumerate(lab.cycle) for one in day.deliveries
    ]
    steady = sum(day.steady_samples for day in lab.cycle)
    table = pd.DataFrame([*rows, (None, steadily, steady)], columns=["day", "Delivery", "Samples"])
    table[f"{TIME_TO_RESULT}, hours"] = now.items.mean_time
    for title, shares in zip(_titles(lab), now.items.in_time, strict=True):
        table[title] = shares
    return table[table["Samples"] > 0]


def deliveries(now: Answer, day: int | None = None) -> pd.DataFrame:
    """Of one day, or of all."""
    assert now.result
    table = delivery_numbers(now)
    table = table if day is None else table[table["day"].isna() | (table["day"] == day)]
    return pd.DataFrame({
        "Delivery": table["Delivery"].tolist(),
        "Samples": [number(count) for count in table["Samples"]],
        TIME_TO_RESULT: [time_text(now.result, time) for time in table[f"{TIME_TO_RESULT}, hours"]],
        **{title: list(map(share_text, table[title])) for title in _titles(now.scenario)},
    })  # fmt: skip


def worst_delivery(now: Answer) -> str:
    """A sentence on any delivery that would miss the first target by itself, and by the most."""
    table, lab = delivery_numbers(now), now.scenario
    if len(table) < 2 or not lab.targets:
        return ""
    title, target = _titles(lab)[0], lab.targets[0]
    worst = table.loc[table[title].idxmin()]
    if worst[title] >= target.share:
        return ""
    who = "Samples that come steadily do" if pd.isna(worst["day"]) else f"The {worst['Delivery']} delivery does"
    return f"{who} worst: {share_text(worst[title], mark='about')} of {in_time(target)}."


def outcome(one: Answer) -> dict[str, str]:
    """The cells of an option's row."""
    shares = list(map(attained_text, one.attained)) or ["–"] * len(one.scenario.targets)
    standing = {"Targets": in_brief(one)} if one.scenario.targets else {}
    return dict(zip(_titles(one.scenario), shares, strict=True)) | {TIME_TO_RESULT: average_time(one)} | standing


def numbers(one: Answer) -> dict[str, float | None]:
    """The same, for a spreadsheet."""
    shares: Sequence[float | None] = [each.share for each in one.attained] or [None] * len(one.scenario.targets)
    time = one.result.mean_time if one.result else None
    return dict(zip(_titles(one.scenario), shares, strict=True)) | {f"{TIME_TO_RESULT}, hours": time}


def helps(now: Answer, then: Answer) -> bool:
    if now.result is None or then.result is None:
        return then.result is not None
    is_quicker = then.result.mean_time < (1 - _NOTICEABLE_TIME) * now.result.mean_time
    gain = then.merit[0] - now.merit[0]
    return gain > _NOTICEABLE_SHARE or (is_quicker and gain >= 0) or (then.is_sound and not now.meets_targets)


def options(now: Answer, others: Sequence[Answer]) -> pd.DataFrame:
    lab = now.scenario
    rows = [{"Change": "As it is"} | outcome(now) | {"Cost": "–"}]
    for one in others:
        cost = cost_change(lab, one.scenario) or "no price given"
        rows.append({"Change": sentence(change(lab, one.scenario))[:-1]} | outcome(one) | {"Cost": cost})
    return pd.DataFrame(rows)


def worth_showing(found: Fix, tried: Sequence[Option]) -> list[Answer]:
    """The advice, the changes that help, and for a lab that is told to stay as it is, fewer machines."""
    first, last = ([found.then], []) if found.then else ([], [found.fewer] if found.fewer else [])
    helping = [one.answer for one in tried if helps(found.now, one.answer)]
    return list({one.scenario: one for one in (*first, *helping, *last)}.values())


def no_help(now: Answer, tried: Sequence[Option]) -> str:
    levers = [one.lever.value for one in tried if not helps(now, one.answer)]
    lead = "Not enough to keep up, alone" if now.result is None else "Little or no help"
    return f"{lead}: {listed(levers)}." if levers else ""


def pool_sizes(found: Pools) -> pd.DataFrame:
    period, rows = found.now.scenario.period, []
    marks = {found.best.scenario.pool_size: ["suggested"] if found.best.is_sound else []}
    marks.setdefault(found.now.scenario.pool_size, []).append("now")
    for one in found.sizes:
        size = one.scenario.pool_size
        runs = f"≈ {number(one.runs, 2)}" if one.result else f"would need {number(one.runs, 2)}"
        label = f"{size} ({', '.join(marks[size])})" if marks.get(size) else str(size)
        rows.append(
            {"Pool size": label, f"Tests a {period}": whole(one.tests), f"Runs a {period}": runs} | outcome(one)
        )
    return pd.DataFrame(rows)


def pool_numbers(found: Pools) -> pd.DataFrame:
    period = found.now.scenario.period
    return pd.DataFrame(
        {"Pool size": one.scenario.pool_size, f"Tests a {period}": one.tests, f"Runs a {period}": one.runs}
        | numbers(one)
        for one in found.sizes
    )


def sweep(what: Swept, answers: Sequence[Answer]) -> pd.DataFrame:
    return pd.DataFrame({what.value: number(what.of(one.scenario), 4)} | outcome(one) for one in answers)


def sweep_numbers(what: Swept, answers: Sequence[Answer]) -> pd.DataFrame:
    return pd.DataFrame({what.value: what.of(one.scenario)} | numbers(one) for one in answers)


def sweep_sentence(what: Swept, answers: Sequence[Answer]) -> str:
    """The furthest value at which all is well."""
    lab, good = answers[0].scenario, [what.of(one.scenario) for one in answers if one.meets_targets]
    does = "meets your targets" if lab.targets else "keeps up"
    if not good:
        return f"At none of these values {'are your targets met' if lab.targets else 'does the lab keep up'}."
    if len(good) == len(answers):
        return f"The lab {does} at all of these values."
    furthest = {
        Swept.SAMPLES: f"up to {number(max(good), 4)} samples a day",
        Swept.MACHINES: f"{number(min(good))} machines or more",
        Swept.RUN_TIME: f"runs of up to {hours(max(good))}",
    }
    return f"Of the values tried, the lab {does} with {furthest[what]}."


def settings(lab: TimedLab) -> dict[str, str]:
    """Everything that the user gave."""
    pooling = {
        "Samples in a pool": str(lab.pool_size),
        "Prevalence": percent(lab.prevalence or 0, 4),
        "Sensitivity and specificity": f"{percent(lab.sensitivity, 4)} and {percent(lab.specificity, 4)}",
    }
    promises = [f"{percent(one.share, 4)} of {in_time(one)}" for one in lab.targets]
    return {
        "Machines": str(lab.machines),
        **{day.weekday or "The usual day": day_text(day) for day in lab.days},
        "A run": f"{lab.wells:,} wells, and {hours(lab.run_time)}",
        "A run starts": start_rule(lab),
        "Samples repeated": percent(lab.repeat_share, 4),
        "Urgent samples": percent(lab.urgent_share, 4),
        **{f"Further step {k}": step_text(step) for k, step in enumerate(lab.steps, 1)},
        **(pooling if lab.prevalence is not None else {}),
        "Target": listed(promises) if promises else "not set",
        **{label: money(getattr(lab, name)) for name, label in _PRICES.items() if getattr(lab, name)},
    }


def given(lab: TimedLab) -> pd.DataFrame:
    return pd.DataFrame(settings(lab).items(), columns=["Input", "Value"])
