"""The `plan` subcommand."""

from argparse import Namespace

from ...display.terminal.output import as_json, as_text
from ...display.terminal.scenario_flags import scenario_from
from ...display.words.standing import Standing, checks
from ...engine.budget import ESTIMATE, for_library
from . import screening, tables

_OPTIONS_PRINTED = 20


def plan(options: Namespace) -> str:
    scenario, _, axes = scenario_from(options, screening.LEVERS)
    if not axes:
        stations = screening.lever_values(scenario.clinic, ["servers"])["servers"].tolist()
        axes = {"servers": [scenario.clinic.servers] if options.servers else stations}
    rows = screening.options(scenario.clinic, axes)
    table = screening.meeting(rows, scenario.costs, scenario.targets, for_library(options.estimate))
    if options.json:
        return as_json({"unit": scenario.unit, "options": table.frame()})
    if not len(table):
        nearest = screening.nearest(rows, scenario.costs, scenario.targets, ESTIMATE)
        misses = [
            f"Missed: {check.promise}" for check in checks(scenario, nearest) if check.standing is Standing.MISSED
        ]
        option = as_text(tables.options([nearest], scenario.words))
        return "\n\n".join(["No option meets the targets. The nearest:", option, *misses])
    heading = f"{len(table):,} of the options meet the targets. The cheapest first:"
    return f"{heading}\n\n{as_text(tables.options(table.take(slice(_OPTIONS_PRINTED)), scenario.words))}"
