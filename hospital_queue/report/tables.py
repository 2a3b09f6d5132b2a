"""Results as tables of text, and as CSV."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ..model.clinic import INPUTS
from ..model.day_result import Day
from ..model.inputs import inputs_of
from ..model.measures import MEASURES
from ..planning.costs import Costs
from ..planning.evaluate import Row
from ..planning.pooling import Pooling
from ..planning.sweeps import active_inputs
from ..planning.targets import missed
from ..records.findings import FITTED, Findings
from ..scenario import HOURS, Scenario
from ..scenario.files import REQUIRED
from . import answers
from .day_words import clock_at, day_row, station_hours
from .sentences import agreement
from .words import QUANTITIES, amount, difference, duration, measured, money, number

COMPARED = ("mean_wait", "wait_q90", "mean_queue", "p_lost", "utilization", "load", "cost")
MAX_COMPARED = 6


def setting(name: str, value: float | None, unit: str) -> str:
    text = amount(name, value, unit)
    return (
        f"{text} ({duration(1 / value, unit)} each)" if value and name in ("primary_rate", "secondary_rate") else text
    )


def inputs(scenario: Scenario) -> pd.DataFrame:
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


def measures(row: Row, unit: str) -> pd.DataFrame:
    rows = [
        (spec.title, measured(name, row, unit, interval=True), spec.help)
        for name, spec in MEASURES.items()
        if name in row
    ]
    return pd.DataFrame(rows, columns=["Measure", "Value", "Meaning"])


def rows_as_text(table: pd.DataFrame, names: Iterable[str], unit: str) -> pd.DataFrame:
    rows = table.to_dict("records")
    return pd.DataFrame(
        {QUANTITIES[name].label: [measured(name, row, unit) for row in rows] for name in names if name in table}
    )


def options(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    return rows_as_text(table, ("servers", "batch_size", "window", "cost", "mean_wait", "p_lost", "utilization"), unit)


def periods(scenario: Scenario, day: Day) -> pd.DataFrame:
    table, length = day.periods, day.timeline["time"].iloc[-1]
    names = ("servers", "arrivals", "tested", "lost", "mean_wait", "p_within", "utilization")
    text = rows_as_text(table.assign(exact=day.exact), names, scenario.unit)
    text = text.replace(" patients?$", "", regex=True)
    text.insert(0, "From", [clock_at(scenario, start, length) for start in table["start"]])
    return text.assign(
        Targets=["missed" if missed(scenario.targets, row) else "met" for row in table.to_dict("records")]
    )


def in_unit(row: Row, unit: str, wanted: str) -> Row:
    """A row's rates, costs and durations, converted so that scenarios with different units can be compared."""
    powers = {"duration": 1, "rate": -1, "money": -1}
    kinds = {name: QUANTITIES.get(name.removesuffix("_half_width")) for name in row}
    return {
        name: value * (HOURS[unit] / HOURS[wanted]) ** powers[kind.kind]
        if value and (kind := kinds[name]) and kind.kind in powers
        else value
        for name, value in row.items()
    }


def scenario_rows(scenarios: Sequence[Scenario], unit: str) -> pd.DataFrame:
    """Each scenario's inputs, measures and cost as numbers, in one unit."""
    return pd.DataFrame(
        [{"scenario": s.name, "unit": unit} | in_unit(answers.priced(s), s.unit, unit) for s in scenarios]
    )


def comparison(scenarios: Sequence[Scenario], with_day: bool) -> pd.DataFrame:
    """A column for each scenario: the inputs that differ, then measures with their change from the first."""
    unit = scenarios[0].unit
    rows = [in_unit(answers.priced(scenario), scenario.unit, unit) for scenario in scenarios]

    def changes(name: str, rows: list[Row]) -> list[str]:
        texts = [measured(name, row, unit, interval=True) for row in rows]
        return texts[:1] + [
            f"{text} ({difference(name, row[name], rows[0][name], unit)})"
            for text, row in zip(texts[1:], rows[1:], strict=True)
        ]

    lines = {
        INPUTS[name].label: [amount(name, row[name], unit) for row in rows]
        for name in INPUTS
        if len({row[name] for row in rows}) > 1
    }
    lines |= {QUANTITIES[name].label: changes(name, rows) for name in COMPARED}
    lines["Its own targets"] = ["missed" if missed(s.targets, answers.priced(s)) else "met" for s in scenarios]
    if with_day:
        days = [in_unit(day_row(answers.day(scenario)), scenario.unit, unit) for scenario in scenarios]
        lines["The day: station-hours"] = list(map(station_hours, scenarios))
        lines |= {
            f"The day: {QUANTITIES[name].label.lower()}": changes(name, days)
            for name in ("mean_wait", "lost", "overtime")
        }
    return pd.DataFrame.from_dict(lines, orient="index", columns=[scenario.name for scenario in scenarios])


def estimates(findings: Findings) -> pd.DataFrame:
    rows = []
    for name in FITTED:
        if name not in findings.estimates:
            rows.append((INPUTS[name].label, "not found", "", ""))
            continue
        value, low, high, count = findings.estimates[name]
        ends = [amount(name, float(f"{end:.3g}"), "hour") for end in (low, high or 0)]
        interval = (
            "the most seen; it may be more" if high is None else f"{ends[0].removesuffix(' an hour')} to {ends[1]}"
        )
        rows.append((INPUTS[name].label, setting(name, float(f"{value:.3g}"), "hour"), interval, f"{count:,}"))
    return pd.DataFrame(rows, columns=["Input", "Estimate", "95% interval", "Rows"])


def pool_choices(found: Pooling, now: Row, unit: str) -> pd.DataFrame:
    rows = {"Best for this clinic": found.best, "Textbook pools, in this clinic": found.textbook, "Now": now}
    names = ("batch_size", "min_batch", "tests_per_patient", "p_secondary", "mean_time_in_system", "cost")
    lines = {label: [measured(name, row, unit) for name in names] for label, row in rows.items() if row}
    book = amount("batch_size", found.dorfman_size, unit)
    lines["Textbook (Dorfman), no queue"] = [book, book, number(found.dorfman_tests), "–", "–", "–"]
    titles = ["Pool size", "Starts at", "Tests per patient", "Pools retested", "Time to result", "Cost"]
    return pd.DataFrame.from_dict(lines, orient="index", columns=titles)


def rosters(days: Mapping[str, tuple[Scenario, Day]]) -> pd.DataFrame:
    lines = {}
    for label, (scenario, day) in days.items():
        row, met = day_row(day), periods(scenario, day)["Targets"] == "met"
        lines[label] = {"Station-hours": station_hours(scenario), "Periods on target": f"{met.sum()} of {len(met)}"}
        names = [name for name in ("mean_wait", "p_within", "lost", "overtime") if name in row]
        lines[label] |= {QUANTITIES[name].label: measured(name, row, scenario.unit) for name in names}
    return pd.DataFrame.from_dict(lines, orient="index")


def exact_beside_simulated(now: Row, run: Row, unit: str) -> pd.DataFrame:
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
        columns=["Measure", "Exact" if now["exact"] else "First simulation", "Simulated, with 95% interval", "Agree"],
    )


def overlaid(scenarios: Sequence[Scenario], name: str, measure: str) -> tuple[dict[str, pd.DataFrame], dict[str, Row]]:
    """Each scenario's curve, and where it stands now, in the first one's unit."""
    unit, groups, marks = scenarios[0].unit, {}, {}
    for s in scenarios:
        axis = answers.axis(s.clinic, name, answers.detail(s.clinic, 25, 9, len(scenarios)))
        curve = answers.curves(s.clinic, (axis,), q90=measure == "wait_q90")
        groups[s.name] = pd.DataFrame([in_unit(row, s.unit, unit) for row in curve.to_dict("records")])
        marks[s.name] = in_unit(answers.priced(s), s.unit, unit)
    return groups, marks


def as_csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell

    return table.astype(object).map(inert).rename(columns=inert).to_csv(index=False).encode("utf-8-sig")
