"""The steps of a clinic, and all that its user gave, as tables."""

import pandas as pd

from ...display.words.amounts import counted, duration, joined, money, number, percent
from ...scenario import HOURS, SeveralSteps
from ...scenario.step_table import StepRow, in_order
from ...scenario.wording import STEADINESS
from ..service.wording import capital, noun, patients, promise
from ..service.words import GROWS, time_in
from .values import StepsAnswer
from .words import hours

_LOG_DAY = pd.Timestamp("2024-01-01")  # any date would do, but process-mining tools need one


def busy(now: StepsAnswer, resource: str) -> str:
    """6 nurses, 83% busy."""
    one, load = now.scenario.resource(resource), now.loads[resource]
    count = f"{'up to ' if one.by_hour or one.shifts else ''}{counted(one.count, noun(resource))}"
    return f"{count}, {percent(load)} {'loaded' if load > 1 else 'busy'}"


def who_needs(now: StepsAnswer, row: StepRow) -> str:
    """The share of all patients; or without a result, the share that the table gives."""
    if now.result is None:
        return f"{percent(row.share)} of those who get there" if row.share < 1 else ""
    share = now.result.steps.at[row.name, "share"]
    return "all patients" if share == 1 else f"{percent(share)} of patients"


def wait_at(now: StepsAnswer, row: StepRow) -> str:
    if not (row.staff or row.place):
        return "none"
    if now.result is None:
        return GROWS if {row.staff, row.place} & {one.resource for one in now.overloads} else "not known"
    return time_in(now.result, now.result.steps.at[row.name, "mean_wait"], now.scenario.unit)


def steps(now: StepsAnswer) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Step": row.name,
            "Who needs it": who_needs(now, row),
            "Wait": wait_at(now, row),
            "Staff and places": "; ".join(busy(now, name) for name in (row.staff, row.place) if name),
        }
        for row in in_order(now.scenario.steps)
    )


def without_intervals(table: pd.DataFrame) -> pd.DataFrame:
    """Return one of a result's tables with only its estimates."""
    return table.loc[:, ~table.columns.str.endswith("_half_width")]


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
    given |= {f"Target {k}": promise(target, scenario) for k, target in enumerate(scenario.targets, 1)}
    prices = {f"Price of one {noun(one.name).one}": one.price / HOURS[unit] for one in scenario.resources}
    return given | {label: f"{money(price)} an hour" for label, price in prices.items() if price}


def dated(log: pd.DataFrame, scenario: SeveralSteps) -> pd.DataFrame:
    """An event log, with its times as dates and clock times."""
    since_midnight = pd.to_timedelta(scenario.opening_hour + log["time"] * HOURS[scenario.unit], unit="h")
    return log.assign(time=(_LOG_DAY + since_midnight).dt.round("s").dt.strftime("%Y-%m-%d %H:%M:%S"))
