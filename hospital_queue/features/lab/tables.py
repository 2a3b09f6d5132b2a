"""A laboratory's runs, deliveries and pools, and all that its user gave, as cards and tables."""

import pandas as pd

from ...display.words.amounts import Card, listed, money, number, percent
from ...model.inputs import Quantity, inputs_of
from ...scenario import TimedLab
from ...scenario.lab_days import WEEKDAYS
from ..service import tables as service
from ..service.runs import fullness, items, runs, tests
from ..service.wording import in_time, promise, title
from ..service.words import share_text, time_in
from ..service.words_changes import start_rule
from .values import LabAnswer, Pools, left_overnight
from .words import day_text, hours, step_text, whole

_TIME_TO_RESULT = "Average time to result"
_PRICES = {name: spec.label for name, spec in inputs_of(TimedLab).items() if spec.kind == "price"}


def _overnight_card(now: LabAnswer) -> list[Card]:
    if not (left := left_overnight(now)):
        return []
    day = min(left)
    label, when = ("Left overnight", "") if now.scenario.period == "day" else ("Backlog", f" on {WEEKDAYS[day]}")
    quantity = Quantity(label, "number", "Samples that are still waiting just before the lab opens, on average.")
    return [(quantity, whole(left[day]), f"at opening{when}")]


def cards(now: LabAnswer) -> list[Card]:
    if now.result is None:
        return []
    quantity = Quantity(f"Runs a {now.scenario.period}", "number", "On all the machines together.")
    runs_card = (quantity, f"≈ {number(runs(now), 2)}", f"{fullness(now):.0%} full, on average")
    return [*service.cards(now), runs_card, *_overnight_card(now)]


def delivery_numbers(now: LabAnswer) -> pd.DataFrame:
    """A row for each delivery in the day or week, and one for all that come steadily. That has no `day`."""
    lab = now.scenario
    names, steadily = ([""], "Steadily") if lab.period == "day" else (WEEKDAYS, "Steadily, all week")
    rows = [
        (k, f"{names[k]} {one.time}".strip(), one.samples) for k, day in enumerate(lab.cycle) for one in day.deliveries
    ]
    steady = sum(day.steady_samples for day in lab.cycle)
    table = pd.DataFrame([*rows, (None, steadily, steady)], columns=["day", "Delivery", "Samples"])
    table[f"{_TIME_TO_RESULT}, hours"] = items(now).mean_time
    for target, shares in zip(lab.targets, items(now).in_time, strict=True):
        table[title(target, lab)] = shares
    return table[table["Samples"] > 0]


def deliveries(now: LabAnswer, day: int | None = None) -> pd.DataFrame:
    """Of one day, or of all."""
    assert now.result
    table, lab = delivery_numbers(now), now.scenario
    table = table if day is None else table[table["day"].isna() | (table["day"] == day)]
    return pd.DataFrame({
        "Delivery": table["Delivery"].tolist(),
        "Samples": [number(count) for count in table["Samples"]],
        _TIME_TO_RESULT: [time_in(now.result, time, lab.unit) for time in table[f"{_TIME_TO_RESULT}, hours"]],
        **{title(one, lab): list(map(share_text, table[title(one, lab)])) for one in lab.targets},
    })  # fmt: skip


def worst_delivery(now: LabAnswer) -> str:
    """A sentence on any delivery that would miss the first target by itself, and by the most."""
    table, lab = delivery_numbers(now), now.scenario
    if len(table) < 2 or not lab.targets:
        return ""
    column, target = title(lab.targets[0], lab), lab.targets[0]
    worst = table.loc[table[column].idxmin()]
    if worst[column] >= target.share:
        return ""
    who = "Samples that come steadily do" if pd.isna(worst["day"]) else f"The {worst['Delivery']} delivery does"
    return f"{who} worst: {share_text(worst[column], 'about')} of {in_time(target, lab)}."


def pool_sizes(found: Pools) -> pd.DataFrame:
    period, rows = found.now.scenario.period, []
    marks = {found.best.scenario.pool_size: ["suggested"] if found.best.is_sound else []}
    marks.setdefault(found.now.scenario.pool_size, []).append("now")
    for one in found.sizes:
        size = one.scenario.pool_size
        how_many = f"≈ {number(runs(one), 2)}" if one.result else f"would need {number(runs(one), 2)}"
        label = f"{size} ({', '.join(marks[size])})" if marks.get(size) else str(size)
        own = {"Pool size": label, f"Tests a {period}": whole(tests(one)), f"Runs a {period}": how_many}
        rows.append(own | service.outcome(one))
    return pd.DataFrame(rows).drop(columns="Cost", errors="ignore")  # tests have no price, so it would not differ


def pool_numbers(found: Pools) -> pd.DataFrame:
    period = found.now.scenario.period
    return pd.DataFrame(
        {"Pool size": one.scenario.pool_size, f"Tests a {period}": tests(one), f"Runs a {period}": runs(one)}
        | service.numbers(one)
        for one in found.sizes
    )


def settings(lab: TimedLab) -> dict[str, str]:
    """Everything that the user gave."""
    pooling = {
        "Samples in a pool": str(lab.pool_size),
        "Prevalence": percent(lab.prevalence or 0, 4),
        "Sensitivity and specificity": f"{percent(lab.sensitivity, 4)} and {percent(lab.specificity, 4)}",
    }
    promises = [promise(one, lab) for one in lab.targets]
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
