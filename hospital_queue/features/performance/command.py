"""The `solve` and `simulate` subcommands."""

from argparse import ArgumentParser, Namespace

from ...display import text_tables
from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text, paragraphs
from ...display.terminal.scenario_flags import add_scenario_flags, scenario_from
from ...display.words.estimates import UNSETTLED
from ...display.words.standing import verdict
from ...engine import by_name
from ...engine.steady import result_of
from ...model.results import Result
from ...scenario import OneStep


def result_text(options: Namespace, scenario: OneStep, row: Result, headline: str = "", **more: object) -> str:
    if options.json:
        intervals = {} if row.exact else {"half_width": row.half_width}
        return as_json({"unit": scenario.unit, **row.values, "exact": row.exact, **intervals, **more})
    lines = [
        headline or verdict(scenario, row),
        as_text(text_tables.measures(row, scenario.words)[["Measure", "Value"]]),
    ]
    method = "Estimated by simulation; ± gives the 95% interval." if row.settled else UNSETTLED
    return paragraphs(*lines, "" if row.exact else method)


def solve(options: Namespace) -> str:
    scenario = scenario_from(options).scenario
    return result_text(options, scenario, result_of(by_name.solve(scenario.clinic), scenario.targets.within, q90=True))


def simulate(options: Namespace) -> str:
    scenario = scenario_from(options).scenario
    run = by_name.simulate(scenario.clinic, options.patients, options.seed, precision=options.precision)
    row = result_of(run, scenario.targets.within, q90=True)
    return result_text(options, scenario, row, patients=run.patients, seed=options.seed, settled=run.settled)


def _solve_flags(parser: ArgumentParser) -> None:
    add_scenario_flags(parser, ("clinic", "targets"))


def _simulate_flags(parser: ArgumentParser) -> None:
    _solve_flags(parser)
    parser.add_argument("--patients", type=int, help="arrivals (default: 200,000); with --precision, the most to use")
    parser.add_argument("--precision", type=float, help="run until the mean wait is known to this share, such as 0.02")
    parser.add_argument("--seed", type=int, default=1)


SOLVE = Command("solve", "The exact long-run measures.", _solve_flags, solve)
SIMULATE = Command("simulate", "The measures by simulation, with 95 per cent intervals.", _simulate_flags, simulate)
