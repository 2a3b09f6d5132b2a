"""A clinic of several steps, as cards and tables."""

from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd

from ...display.words import amounts
from ...display.words.amounts import Card, duration, joined, money, number, percent, sentence
from ...model.inputs import Quantity
from ...model.pathway.results import OutOfReach, PathwayResult
from ...scenario import HOURS, SeveralSteps
from ...scenario.step_table import StepRow, in_order
from ...scenario.units import to_minutes
from ...scenario.wording import STEADINESS
from .values import Answer, Fix, Lever
from .wording import capital, in_time, noun, patients, promise
from .words import GROWS, about, hours, in_brief, lever_name, lever_value, share_in_time, time_in
from .words_advice import change, daily_cost

_WAITING = Quantity("Average wait", "duration", "All of one patient's waits, added up.")
_LOG_DAY = pd.Timestamp("2024-01-01")  # any date would do, but process-mining tools need one


def _card(name: str, result: PathwayResult, scenario: SeveralSteps) -> Card:
    quantity = _WAITING if name == "mean_wait" else scenario.words[name]
    if quantity.kind == "duration":
        return quantity, time_in(result, result.totals[name], scenario.unit), "on average"
    return quantity, amounts.measured(name, result.totals, scenario.words), "of all patients"


def cards(now: Answer) -> list[Card]:
    if now.result is None:
        return []
    scenario, result = now.scenario, now.result
    names = [
        "mean_time",
        "mean_wait",
        *(["p_leave"] if result.p_leave else []),
        *(["overtime"] if result.finish else []),
    ]
    shown = [_card(name, result, scenario) for name in names]
    if worst := now.worst:
        quantity = Quantity("Within target", "share", sentence(f"how many {in_time(worst.target, scenario.unit)}"))
        shown.insert(0, (quantity, share_in_time(worst), f"the target is {percent(worst.target.share, 4)}"))
    return shown


def busy(now: Answer, resource: str) -> str:
    """6 nurses, 83% busy."""
    one, load = now.scenario.resource(resource), now.loads[resource]
    count = f"{'up to ' if one.by_hour or one.shifts else ''}{amounts.counted(one.count, noun(resource))}"
    return f"{count}, {percent(load)} {'loaded' if load > 1 else 'busy'}"


def who_needs(now: Answer, row: StepRow) -> str:
    """The share of all patients; or without a result, the share that the table gives."""
    if now.result is None:
        return f"{percent(row.share)} of those who get there" if row.share < 1 else ""
    share = now.result.steps.at[row.name, "share"]
    return "all patients" if share == 1 else f"{percent(share)} of patients"


def wait_at(now: Answer, row: StepRow) -> str:
    if not (row.staff or row.place):
        return "none"
    if now.result is None:
        return GROWS if {row.staff, row.place} & {one.resource for one in now.overloads} else "not known"
    return time_in(now.result, now.result.steps.at[row.name, "mean_wait"], now.scenario.unit)


def steps(now: Answer) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Step": row.name,
            "Who needs it": who_needs(now, row),
            "Wait": wait_at(now, row),
            "Staff and places": "; ".join(busy(now, name) for name in (row.staff, row.place) if name),
        }
        for row in in_order(now.scenario.steps)
    )


def outcome(one: Answer) -> dict[str, str]:
    """The cells of an option's row."""
    scenario = one.scenario
    wait = time_in(one.result, one.result.mean_wait, scenario.unit) if one.result else GROWS
    shares = [share_in_time(attained) for attained in one.attained] or ["not known"] * len(scenario.targets)
    pairs = zip(scenario.targets, shares, strict=True)
    cells = {"Targets": in_brief(one)} if scenario.targets else {}
    cells |= {_WAITING.label: wait} | {capital(in_time(target, scenario.unit)): share for target, share in pairs}
    if one.result and not scenario.never_closes:
        cells["Overtime"] = about(one.result.overtime, scenario.unit)
    return cells | ({"Cost": daily_cost(scenario)} if scenario.is_priced else {})


def options(now: Answer, listed: Sequence[Answer]) -> pd.DataFrame:
    return pd.DataFrame({"Change": change(now.scenario, one.scenario)} | outcome(one) for one in listed)


def meeting_targets(best: Fix, alone: Mapping[str, Fix]) -> list[Answer]:
    """The advice, and then the fewest of each resource that will do."""
    now = best.now.scenario
    found = {
        one.then.scenario: one.then
        for one in (best, *alone.values())
        if one.then and one.then.is_sound and one.then.scenario != now
    }
    return list(found.values()) if now.targets else []


def never_enough(alone: dict[str, Fix]) -> str:
    """The resources of which no number meets the targets. Empty if that is so of all, which the advice then says."""

    def at_best(found: Fix) -> str:
        if not isinstance(found.refusal, OutOfReach) or not found.refusal.waited_for:
            return ""
        return f" (at best {share_in_time(found.refusal.best, 'about')})"

    names = [noun(name).many + at_best(found) for name, found in alone.items() if found.refusal]
    return (
        f"It is not enough to add only {' or only '.join(names)}, however many." if 0 < len(names) < len(alone) else ""
    )


def sweep(lever: Lever, answers: Sequence[Answer]) -> pd.DataFrame:
    return pd.DataFrame({lever_name(lever): number(lever_value(lever, one.scenario))} | outcome(one) for one in answers)


def numbers(one: Answer) -> dict[str, object]:
    """The cells of a row of a CSV file. Those of an overloaded clinic are empty."""
    minutes = partial(to_minutes, unit=one.scenario.unit)
    cells: dict[str, object] = {"Targets": in_brief(one)}
    cells |= {"Cost a day": one.scenario.daily_cost} if one.scenario.is_priced else {}
    if one.result is None:
        return cells
    for name in ("mean_wait", "mean_time"):
        label = one.scenario.words[name].label
        cells[f"{label}, min"] = minutes(getattr(one.result, name))
        cells[f"{label} ± (95%), min"] = minutes(one.result.half_width[name]) if one.result.settled else None
    return cells | {capital(in_time(share.target, one.scenario.unit)): share.share for share in one.attained}


def without_intervals(table: pd.DataFrame) -> pd.DataFrame:
    """Return one of a result's tables with only its estimates."""
    return table.loc[:, ~table.columns.str.endswith("_half_width")]


def sweep_numbers(lever: Lever, answers: Sequence[Answer]) -> pd.DataFrame:
    return pd.DataFrame({lever_name(lever): lever_value(lever, one.scenario)} | numbers(one) for one in answers)


def route(row: StepRow, unit: str) -> str:
    """Whatever a row has beyond its columns."""
    return joined(
        f"Only after “{row.only_after}”." if row.only_after else "",
        f"Only for {patients(row.only_for)}." if row.only_for else "",
        f"{percent(row.back_share, 4)} go back to “{row.back_to}”." if row.back_to else "",
        f"Needs a place: {row.place}." if row.place else "",
        f"Patients give up after about {duration(row.patience, unit)}." if row.patience else "",
    )


def settings(scenario: SeveralSteps) -> dict[str, str]:
    """Everything that the user gave, by its label. Counts come first, since scenarios mostly differ in those."""
    unit, given = scenario.unit, {}
    for one in scenario.resources:
        pattern = f"{len(one.shifts)} shifts" if one.shifts else ", ".join(map(str, one.by_hour or [one.count]))
        given[capital(noun(one.name).many)] = pattern + (" by the hour" if one.by_hour else "")
    given["Patients an hour"] = ", ".join(
        number(rate / HOURS[unit]) for rate in (scenario.hourly_rates if scenario.busyness else [scenario.arrival_rate])
    )
    given["Open"] = hours(scenario)
    for row in in_order(scenario.steps):
        steadiness = STEADINESS.get(row.cv, f"variation {number(row.cv)}").lower()
        some = f"{percent(row.share, 4)} need it" if row.share < 1 else ""
        parts = [duration(row.mean_time, unit), steadiness, row.staff, some]
        given[f"Step “{row.name}”"] = joined(", ".join(filter(None, parts)) + ".", route(row, unit))
    for kind in scenario.types:
        given[capital(patients(kind.name))] = percent(kind.share, 4) + (", who go first" if kind.priority else "")
    given |= {"Nobody goes first until after": scenario.sorted_at} if scenario.sorted_at else {}
    given |= {f"Target {k}": promise(target, unit) for k, target in enumerate(scenario.targets, 1)}
    prices = {f"Price of one {noun(one.name).one}": one.price / HOURS[unit] for one in scenario.resources}
    return given | {label: f"{money(price)} an hour" for label, price in prices.items() if price}


def given(scenario: SeveralSteps) -> pd.DataFrame:
    return pd.DataFrame(settings(scenario).items(), columns=["Input", "Value"])


def dated(log: pd.DataFrame, scenario: SeveralSteps) -> pd.DataFrame:
    """An event log, with its times as dates and clock times."""
    since_midnight = pd.to_timedelta(scenario.opening_hour + log["time"] * HOURS[scenario.unit], unit="h")
    return log.assign(time=(_LOG_DAY + since_midnight).dt.round("s").dt.strftime("%Y-%m-%d %H:%M:%S"))
