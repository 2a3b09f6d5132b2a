"""The subcommands that take a clinic. Each returns the text to print."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..model import simulation, steady
from ..model.clinic import INPUTS
from ..model.day_result import TOTALS
from ..model.errors import Refused
from ..model.measures import Performance
from ..planning import best_rates, staffing, sweeps
from ..planning.evaluate import ESTIMATE, row_of
from ..report import answers, day_words, sentences, tables, words
from ..report.dossier import gather
from ..report.page import report_html
from ..report.workbook import report_workbook
from ..scenario import Scenario
from .given import as_json, as_text, scenario_from


def _result(options: Namespace, scenario: Scenario, result: Performance, headline: str = "", **more: object) -> str:
    row = row_of(result, scenario.targets.wait_within, q90=True)
    if options.json:
        widths = {name.removesuffix("_half_width"): row.pop(name) for name in list(row) if name.endswith("_half_width")}
        return as_json({"unit": scenario.unit} | row | ({"half_width": widths} if widths else {}) | more)
    lines = [
        headline or sentences.verdict(scenario, row),
        as_text(tables.measures(row, scenario.unit)[["Measure", "Value"]]),
    ]
    lines += [] if result.exact else ["Estimated by simulation; ± gives the 95% interval."]
    return "\n\n".join(lines + ([] if more.get("settled", True) else [sentences.UNSETTLED]))


def solve(options: Namespace) -> str:
    scenario = scenario_from(options)[0]
    return _result(options, scenario, steady.solve(scenario.clinic))


def simulate(options: Namespace) -> str:
    scenario = scenario_from(options)[0]
    run = simulation.simulate(scenario.clinic, options.patients, options.seed)
    return _result(options, scenario, run, patients=run.patients, seed=options.seed, settled=run.settled)


def sweep(options: Namespace) -> str:
    scenario, _, axes = scenario_from(options, INPUTS)
    table = sweeps.sweep(scenario.clinic, estimate=options.estimate, **axes)
    if options.json:
        return as_json({"unit": scenario.unit, "rows": table})
    return as_text(
        tables.rows_as_text(table, [*axes, "mean_wait", "mean_queue", "p_lost", "utilization", "load"], scenario.unit)
    )


def optimize(options: Namespace) -> str:
    scenario = scenario_from(options)[0]
    best = best_rates.optimize(
        scenario.clinic, scenario.costs, scenario.targets, ordered=scenario.ordered, estimate=options.estimate
    )
    names = ["primary_rate"] if best.notes else ["primary_rate", "secondary_rate"]
    lines = [
        f"{INPUTS[name].title}: {tables.setting(name, getattr(best.clinic, name), scenario.unit)}" for name in names
    ]
    lines += [
        f"Cost: {words.amount('cost', best.cost, scenario.unit)}",
        f"Limits that bind: {', '.join(best.binding) or 'none'}",
        *best.notes,
    ]
    return _result(
        options, scenario, best.performance, "\n".join(lines), cost=best.cost, binding=best.binding, notes=best.notes
    )


def plan(options: Namespace) -> str:
    scenario, _, axes = scenario_from(options, staffing.LEVERS)
    if not axes:
        stations = staffing.lever_values(scenario.clinic, ["servers"], 30)["servers"].tolist()
        axes = {"servers": [scenario.clinic.servers] if options.servers else stations}
    table = staffing.plan(scenario.clinic, scenario.costs, scenario.targets, estimate=options.estimate, **axes)
    if options.json:
        return as_json({"unit": scenario.unit, "options": table})
    if table.empty:
        nearest = staffing.nearest(staffing.options(scenario.clinic, axes), scenario.costs, scenario.targets, ESTIMATE)
        misses = [f"Missed: {check.promise}." for check in sentences.checks(scenario, nearest) if not check.met]
        option = as_text(tables.options(pd.DataFrame([nearest]), scenario.unit))
        return "\n\n".join(["No option meets the targets. The nearest:", option, *misses])
    heading = f"{len(table):,} of the options meet the targets. The cheapest first:"
    return f"{heading}\n\n{as_text(tables.options(table.head(20), scenario.unit))}"


def day(options: Namespace) -> str:
    scenario = scenario_from(options)[0]
    present = scenario
    if scenario.day.periods is not None and (options.servers or options.arrival_rate):
        raise Refused("the day's periods set servers and arrival_rate: edit them, or give --shape to make new ones")
    if options.roster:
        scenario = replace(scenario, day=replace(scenario.day, periods=answers.roster(scenario)))
    result, unit = answers.day(scenario), scenario.unit
    if options.json:
        return as_json(
            {"unit": unit}
            | {name: getattr(result, name) for name in ("exact", *TOTALS, "half_width", "periods", "timeline")}
        )
    row = day_words.day_row(result)
    totals = "\n".join(
        f"{words.QUANTITIES[name].label}: {words.measured(name, row, unit, interval=True)}"
        for name in TOTALS
        if name in row
    )
    lines = [day_words.day_sentence(scenario, result), totals, as_text(tables.periods(scenario, result))]
    lines += [day_words.roster_sentence(present, scenario, exact=True)] if options.roster else []
    return "\n\n".join(lines + ([] if result.exact else [sentences.ESTIMATE]))


def report(options: Namespace) -> str:
    scenario, kept, _ = scenario_from(options)
    paths = [Path(name) for name in options.output or ["clinic-report.html"]]
    if any(path.suffix.lower() not in (".html", ".xlsx") for path in paths):
        raise Refused("--output must end in .html or .xlsx")
    if not options.address.startswith(("http://", "https://")):
        raise Refused("--address must start with http:// or https://")
    dossier = gather(scenario, kept, tuple(dict.fromkeys(options.levers)), options.address)
    for path in paths:
        path.write_bytes(report_workbook(dossier) if path.suffix.lower() == ".xlsx" else report_html(dossier).encode())
    names = list(map(str, paths))
    return (
        as_json({"written": names, "notes": dossier.gaps})
        if options.json
        else "\n".join([f"Wrote {words.listed(names)}", *dossier.gaps])
    )
