"""Scenarios side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ....display.text_tables import cost_label
from ....display.words.amounts import amount, difference, measured, number
from ....display.words.standing import in_brief
from ....model.clinic import INPUTS
from ....model.results import Result, ResultTable
from ....model.targets import SHARES_IN_TIME
from ....scenario import ReferralList, Scenario, Service
from ...day.words import station_hours
from ...service import tables as service
from ...service import words_facts
from ...service.words import GROWS, time_in
from ...waiting_list import tables as waiting_list
from ...waiting_list.values import Answer as ListAnswer
from .values import Compared, Entry, seen_a_day
from .words import costs_compare

_COMPARED = (
    "bookings",
    "mean_wait",
    "wait_q90",
    "turnaround_q90",
    "mean_queue",
    "finish",
    "overtime",
    "p_lost",
    "utilization",
    "load",
)


def scenario_numbers(compared: Sequence[Compared]) -> pd.DataFrame:
    """Each scenario's inputs, measures and cost as numbers, for a CSV file."""
    frame = ResultTable.of([one.result for one in compared]).frame()
    frame.insert(0, "scenario", [one.scenario.name for one in compared])
    frame.insert(1, "unit", compared[0].scenario.unit)
    frame["cost"] = [one.result["cost"] if one.scenario.advice_costs.server else None for one in compared]
    frame["example_prices"] = [one.scenario.illustrative for one in compared]
    for name in SHARES_IN_TIME:
        if any(name in one.result for one in compared):  # only a scenario with a target time has it
            frame[name] = [one.result.values.get(name) for one in compared]
    return frame.assign(settled=[one.result.settled for one in compared])


def compared_measures(results: Sequence[Result]) -> list[str]:
    """Those that every result has. A diary has its own."""
    return [name for name in _COMPARED if all(name in result for result in results)]


def _has_its_own_prices(one: Compared) -> bool:
    return bool(one.scenario.advice_costs.server) and not one.scenario.illustrative


def _for_its_cost(one: Compared) -> Result:
    """A simulated clinic's cost is exact, unless there is a price on something that was estimated."""
    prices = one.scenario.advice_costs
    return one.result if prices.waiting or prices.lost or prices.test else replace(one.result, exact=True)


def _seen(entries: Sequence[Entry]) -> dict[str, list[str]]:
    """Return a line for how many each sees, if that is known of any."""
    each = list(map(seen_a_day, entries))
    return {"Seen a day": [number(count) if count else "–" for count in each]} if any(each) else {}


def comparison(compared: Sequence[Compared]) -> pd.DataFrame:
    """A column for each scenario: the inputs that differ, then measures with their change from the first."""
    words, rows = compared[0].scenario.words, [one.result for one in compared]

    def changes(name: str, baseline: Result, *others: Result) -> list[str]:
        return [measured(name, baseline, words, interval=True)] + [
            f"{measured(name, row, words, interval=True)} ({difference(name, row[name], baseline[name], words)})"
            for row in others
        ]

    lines = {
        words[name].label: [amount(name, row[name], words) for row in rows]
        for name in INPUTS
        if len({row[name] for row in rows}) > 1
    }
    lines |= _seen(compared)
    lines |= {words[name].label: changes(name, *rows) for name in compared_measures(rows)}
    costed = [_for_its_cost(one) for one in compared]
    costs = [measured("cost", row, words) for row in costed]
    if costs_compare(compared) and compared[0].scenario.illustrative:
        lines[cost_label(compared[0].scenario)] = costs
    elif costs_compare(compared):
        lines["Cost"] = changes("cost", *costed)
    elif any(_has_its_own_prices(one) for one in compared):
        pairs = zip(compared, costs, strict=True)
        lines["Cost"] = [cost if _has_its_own_prices(one) else "not priced" for one, cost in pairs]
    lines["Its own targets"] = [in_brief(one.scenario, one.own_result) for one in compared]
    if days := [one.day for one in compared if one.day]:
        hours = [station_hours(one.scenario.periods(), one.scenario.unit) for one in compared]
        lines[f"The day: {compared[0].scenario.kind.station_hours}"] = hours
        for name in ("mean_wait", "lost", "overtime"):
            lines[f"The day: {words[name].label.lower()}"] = changes(name, *days)
    return pd.DataFrame.from_dict(lines, orient="index", columns=[one.scenario.name for one in compared])


def settings(scenario: Scenario) -> dict[str, str]:
    """What the user gave, for any kind but a clinic of one step."""
    by_model: dict[type, Callable[[Any], dict[str, str]]] = {
        Service: words_facts.settings,
        ReferralList: waiting_list.settings,
    }
    return scenario.pick(by_model)(scenario)


def _column(entry: Entry) -> dict[str, str]:
    words = entry.scenario.words
    if isinstance(entry, Compared):
        cost = {"Cost": measured("cost", _for_its_cost(entry), words)} if _has_its_own_prices(entry) else {}
        standing = in_brief(entry.scenario, entry.own_result)
        return {words["mean_wait"].label: measured("mean_wait", entry.result, words), "Targets": standing} | cost
    if isinstance(entry, ListAnswer):
        return waiting_list.outcome(entry)
    if entry.scenario.kind.main_average == "mean_time":
        return service.outcome(entry)
    stay = time_in(entry.result, entry.result.mean_time, words.unit) if entry.result else GROWS
    return {words["mean_time"].label: stay} | service.outcome(entry) | service.booked_cells(entry)


def any_comparison(entries: Sequence[Entry]) -> pd.DataFrame:
    """A column for each scenario: the settings in which those of several steps differ, and then how each does."""
    names = [entry.scenario.name for entry in entries]
    given = pd.DataFrame(
        {one.scenario.name: settings(one.scenario) for one in entries if not isinstance(one, Compared)}
    )
    differing = given[given.nunique(axis=1, dropna=False) > 1]
    results = pd.DataFrame(dict(zip(names, map(_column, entries), strict=True)))
    return (
        pd.concat([differing, pd.DataFrame(_seen(entries), index=names).T, results]).reindex(columns=names).fillna("–")
    )
