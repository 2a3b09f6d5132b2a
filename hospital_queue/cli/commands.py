"""The subcommands that take a clinic. Each returns the text to print."""

from argparse import Namespace
from pathlib import Path

from ..answers.report_contents import gather
from ..engine import by_name
from ..engine.budget import ESTIMATE, for_library
from ..engine.steady import result_of
from ..model.clinic import INPUTS
from ..model.errors import Refused
from ..model.measures import Performance
from ..planning import best_rates, staffing, sweeps
from ..presentation import tables
from ..presentation.export.html_report import report_html
from ..presentation.export.workbook import report_workbook
from ..presentation.text import amounts, clinic_sentences, verdict
from ..presentation.text.refusals import gaps
from ..scenario import Scenario
from .output import as_json, as_text
from .scenario_flags import rate_range, scenario_from

_OPTIONS_PRINTED = 20


def _result(options: Namespace, scenario: Scenario, result: Performance, headline: str = "", **more: object) -> str:
    row = result_of(result, scenario.targets.within, q90=True)
    if options.json:
        intervals = {} if row.exact else {"half_width": row.half_width}
        return as_json({"unit": scenario.unit, **row.values, "exact": row.exact, **intervals, **more})
    lines = [
        headline or verdict.verdict(scenario, row),
        as_text(tables.measures(row, scenario.words)[["Measure", "Value"]]),
    ]
    lines += [] if result.exact else ["Estimated by simulation; ± gives the 95% interval."]
    return "\n\n".join(lines + ([] if row.settled else [clinic_sentences.UNSETTLED]))


def solve(options: Namespace) -> str:
    scenario = scenario_from(options).scenario
    return _result(options, scenario, by_name.solve(scenario.clinic))


def simulate(options: Namespace) -> str:
    scenario = scenario_from(options).scenario
    run = by_name.simulate(scenario.clinic, options.patients, options.seed, precision=options.precision)
    return _result(options, scenario, run, patients=run.patients, seed=options.seed, settled=run.settled)


def sweep(options: Namespace) -> str:
    scenario, _, axes = scenario_from(options, INPUTS)
    table = sweeps.sweep_table(scenario.clinic, axes, for_library(options.estimate))
    if options.json:
        return as_json({"unit": scenario.unit, "rows": table.frame()})
    return as_text(
        tables.rows_as_text(table, [*axes, "mean_wait", "mean_queue", "p_lost", "utilization", "load"], scenario.words)
    )


def optimize(options: Namespace) -> str:
    scenario = scenario_from(options).scenario
    best = best_rates.optimize(
        scenario.clinic,
        scenario.costs,
        scenario.targets,
        ordered=scenario.ordered,
        estimate=options.estimate,
        primary_range=rate_range(options, "primary_range"),
        secondary_range=rate_range(options, "secondary_range"),
    )
    names = ["primary_rate"] if best.notes else ["primary_rate", "secondary_rate"]
    lines = [
        f"{scenario.words[name].title}: {tables.setting(name, getattr(best.clinic, name), scenario.words)}"
        for name in names
    ]
    lines += [
        f"Cost: {amounts.amount('cost', best.cost, scenario.words)}",
        f"Limits that bind: {', '.join(best.binding) or 'none'}",
        *best.notes,
    ]
    return _result(
        options, scenario, best.performance, "\n".join(lines), cost=best.cost, binding=best.binding, notes=best.notes
    )


def plan(options: Namespace) -> str:
    scenario, _, axes = scenario_from(options, staffing.LEVERS)
    if not axes:
        stations = staffing.lever_values(scenario.clinic, ["servers"])["servers"].tolist()
        axes = {"servers": [scenario.clinic.servers] if options.servers else stations}
    rows = staffing.options(scenario.clinic, axes)
    table = staffing.meeting(rows, scenario.costs, scenario.targets, for_library(options.estimate))
    if options.json:
        return as_json({"unit": scenario.unit, "options": table.frame()})
    if not len(table):
        nearest = staffing.nearest(rows, scenario.costs, scenario.targets, ESTIMATE)
        misses = [
            f"Missed: {check.promise}"
            for check in verdict.checks(scenario, nearest)
            if check.standing is verdict.Standing.MISSED
        ]
        option = as_text(tables.options([nearest], scenario.words))
        return "\n\n".join(["No option meets the targets. The nearest:", option, *misses])
    heading = f"{len(table):,} of the options meet the targets. The cheapest first:"
    return f"{heading}\n\n{as_text(tables.options(table.take(slice(_OPTIONS_PRINTED)), scenario.words))}"


def report(options: Namespace) -> str:
    scenario, kept, _ = scenario_from(options, booked=True)
    paths = [Path(name) for name in options.output or ["clinic-report.html"]]
    if any(path.suffix.lower() not in (".html", ".xlsx") for path in paths):
        raise Refused("--output must end in .html or .xlsx")
    if not options.address.startswith(("http://", "https://")):
        raise Refused("--address must start with http:// or https://")
    contents = gather(scenario, kept, tuple(dict.fromkeys(options.levers or ())), options.address)
    for path in paths:
        path.write_bytes(
            report_workbook(contents) if path.suffix.lower() == ".xlsx" else report_html(contents).encode()
        )
    names = list(map(str, paths))
    return (
        as_json({"written": names, "notes": gaps(contents)})
        if options.json
        else "\n".join([f"Wrote {amounts.listed(names)}", *gaps(contents)])
    )
