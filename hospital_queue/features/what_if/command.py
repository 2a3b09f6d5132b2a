"""The `sweep` subcommand."""

from argparse import ArgumentParser, Namespace

from ...display import text_tables
from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text
from ...display.terminal.scenario_flags import LISTS, add_estimate_flag, add_scenario_flags, scenario_from
from ...engine.budget import for_library
from ...model.clinic import INPUTS
from . import sweeps


def sweep(options: Namespace) -> str:
    scenario, _, axes = scenario_from(options, INPUTS)
    table = sweeps.sweep_table(scenario.clinic, axes, for_library(options.estimate))
    if options.json:
        return as_json({"unit": scenario.unit, "rows": table.frame()})
    return as_text(
        text_tables.rows_as_text(
            table, [*axes, "mean_wait", "mean_queue", "p_lost", "utilization", "load"], scenario.words
        )
    )


def _flags(parser: ArgumentParser) -> None:
    add_scenario_flags(parser, ("clinic",), with_lists=True)
    add_estimate_flag(parser)


SWEEP = Command("sweep", f"The measures for lists of inputs. {LISTS}", _flags, sweep)
