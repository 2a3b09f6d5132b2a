"""Results as tables of text."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from ..answers.values import Compared
from ..model.clinic import INPUTS
from ..model.day_result import Day, rows_of, totals_of
from ..model.inputs import inputs_of
from ..model.measures import MEASURES
from ..model.results import Result, ResultTable
from ..planning.costs import Costs
from ..planning.pooling import Pooling
from ..planning.sweeps import active_inputs
from ..planning.targets import missed
from ..records.estimating.findings import FITTED, Findings
from ..scenario import Scenario
from ..scenario.files import REQUIRED
from ..scenario.quantities import QUANTITIES
from .text.amounts import amount, difference, duration, measured, money, number
from .text.clinic_sentences import agreement
from .text.day_sentences import clock_at, station_hours

COMPARED = ("mean_wait", "wait_q90", "mean_queue", "p_lost", "utilization", "load", "cost")


def setting(name: str, value: float | None, unit: str) -> str:
    """An input's value. A test's rate comes with the time that it takes."""
    text = amount(name, value, unit)
    return (
        f"{text} ({duration(1 / value, unit)} each)" if value and name in ("primary_rate", "secondary_rate") else text
    )


def inputs(scenario: Scenario) -> pd.DataFrame:
    """The main inputs, and any other that is set."""
    clinic, default = scenario.clinic, Scenario().clinic
    names = [
        name for name in active_inputs(clinic) if name in REQUIRED or getattr(clinic, name) != getattr(default, name)
    ]
    return pd.DataFrame(
        {
            "Input": [INPUTS[name].title for name in names],
            "Value": [setting(name, getattr(clinic, name), scenario.unit) for name in names],
        }
    )


def prices(scenario: Scenario) -> pd.DataFrame:
    rows = [(spec.title, money(getattr(scenario.costs, name))) for name, spec in inputs_of(Costs).items()]
    return pd.DataFrame(rows, columns=["Price", "Value"])


def measures(row: Result, unit: str) -> pd.DataFrame:
    """Every measure that a result has, with its meaning."""
    rows = [
        (spec.title, measured(name, row, unit, interval=True), spec.help)
        for name, spec in MEASURES.items()
        if name in row
    ]
    return pd.DataFrame(rows, columns=["Measure", "Value", "Meaning"])


def rows_as_text(results: Iterable[Result], names: Iterable[str], unit: str, bare: bool = False) -> pd.DataFrame:
    """A column for each name that the results have."""
    rows, wanted = list(results), list(names)
    return pd.DataFrame(
        [
            {QUANTITIES[name].label: measured(name, row, unit, bare=bare) for name in wanted if name in row}
            for row in rows
        ]
    )


def options(results: Iterable[Result], unit: str) -> pd.DataFrame:
    """Ways to run the clinic."""
    return rows_as_text(
        results, ("servers", "batch_size", "window", "cost", "mean_wait", "p_lost", "utilization"), unit
    )


def periods(scenario: Scenario, day: Day) -> pd.DataFrame:
    """Each period of the day, and whether it meets the targets."""
    rows, length = list(rows_of(day, day.periods)), day.timeline["time"].iloc[-1]
    names = ("servers", "arrivals", "tested", "lost", "mean_wait", "p_within", "utilization")
    text = rows_as_text(rows, names, scenario.unit, bare=True)
    text.insert(0, "From", [clock_at(scenario, row["start"], length) for row in rows])
    return text.assign(Targets=["missed" if missed(scenario.targets, row) else "met" for row in rows])


def scenario_numbers(compared: Sequence[Compared]) -> pd.DataFrame:
    """Each scenario's inputs, measures and cost as numbers, for a CSV file."""
    frame = ResultTable.of([one.result for one in compared]).frame()
    frame.insert(0, "scenario", [one.scenario.name for one in compared])
    frame.insert(1, "unit", compared[0].scenario.unit)
    if any("p_within" in one.result for one in compared):  # only a scenario with a target time has it
        frame["p_within"] = [one.result.values.get("p_within") for one in compared]
    return frame.assign(settled=[one.result.settled for one in compared])


def comparison(compared: Sequence[Compared]) -> pd.DataFrame:
    """A column for each scenario: the inputs that differ, then measures with their change from the first."""
    unit, rows = compared[0].scenario.unit, [one.result for one in compared]

    def changes(name: str, baseline: Result, *others: Result) -> list[str]:
        return [measured(name, baseline, unit, interval=True)] + [
            f"{measured(name, row, unit, interval=True)} ({difference(name, row[name], baseline[name], unit)})"
            for row in others
        ]

    lines = {
        INPUTS[name].label: [amount(name, row[name], unit) for row in rows]
        for name in INPUTS
        if len({row[name] for row in rows}) > 1
    }
    lines |= {QUANTITIES[name].label: changes(name, *rows) for name in COMPARED}
    lines["Its own targets"] = ["met" if one.meets_targets else "missed" for one in compared]
    if days := [one.day for one in compared if one.day]:
        lines["The day: station-hours"] = [station_hours(one.scenario) for one in compared]
        for name in ("mean_wait", "lost", "overtime"):
            lines[f"The day: {QUANTITIES[name].label.lower()}"] = changes(name, *days)
    return pd.DataFrame.from_dict(lines, orient="index", columns=[one.scenario.name for one in compared])


def estimates(findings: Findings) -> pd.DataFrame:
    """What a file gave for each input."""
    rows = []
    for name in FITTED:
        if name not in findings.estimates:
            rows.append((INPUTS[name].label, "not found", "", ""))
            continue
        value, low, high, count = findings.estimates[name]
        interval = "the most seen; it may be more" if high is None else _between(name, low, high)
        rows.append((INPUTS[name].label, setting(name, float(f"{value:.3g}"), "hour"), interval, f"{count:,}"))
    return pd.DataFrame(rows, columns=["Input", "Estimate", "95% interval", "Rows"])


def _between(name: str, low: float, high: float) -> str:
    low, high = float(f"{low:.3g}"), float(f"{high:.3g}")
    start = number(low) if INPUTS[name].kind == "rate" else amount(name, low, "hour")  # a rate's unit is said once
    return f"{start} to {amount(name, high, 'hour')}"


def pool_choices(found: Pooling, now: Result, unit: str) -> pd.DataFrame:
    """The best pools beside the textbook's and today's."""
    rows = {"Best for this clinic": found.best, "Textbook pools, in this clinic": found.textbook, "Now": now}
    names = ("batch_size", "min_batch", "tests_per_patient", "p_secondary", "mean_time_in_system", "cost")
    lines = {label: [measured(name, row, unit) for name in names] for label, row in rows.items() if row}
    book = amount("batch_size", found.dorfman_size, unit)
    lines["Textbook (Dorfman), no queue"] = [book, book, number(found.dorfman_tests), "–", "–", "–"]
    titles = ["Pool size", "Starts at", "Tests per patient", "Pools retested", "Time to result", "Cost"]
    return pd.DataFrame.from_dict(lines, orient="index", columns=titles)


def rosters(days: Mapping[str, tuple[Scenario, Day]]) -> pd.DataFrame:
    """A row for each named roster."""
    lines = {}
    for label, (scenario, day) in days.items():
        row, met = totals_of(day), periods(scenario, day)["Targets"] == "met"
        lines[label] = {"Station-hours": station_hours(scenario), "Periods on target": f"{met.sum()} of {len(met)}"}
        names = [name for name in ("mean_wait", "p_within", "lost", "overtime") if name in row]
        lines[label] |= {QUANTITIES[name].label: measured(name, row, scenario.unit) for name in names}
    return pd.DataFrame.from_dict(lines, orient="index")


def exact_beside_simulated(now: Result, run: Result, unit: str) -> pd.DataFrame:
    lines = [
        (
            MEASURES[name].title,
            measured(name, now, unit, interval=True),
            measured(name, run, unit, interval=True),
            "yes" if agrees else "no",
        )
        for name, agrees in agreement(now, run).items()
    ]
    return pd.DataFrame(
        lines,
        columns=["Measure", "Exact" if now.exact else "First simulation", "Simulated, with 95% interval", "Agree"],
    )
