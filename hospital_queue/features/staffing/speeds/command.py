"""The `optimize` subcommand."""

import re
from argparse import ArgumentParser, Namespace
from typing import Any

from ....display import text_tables
from ....display.terminal.command import Command
from ....display.terminal.output import advice_json
from ....display.terminal.scenario_flags import add_estimate_flag, add_scenario_flags, add_unordered_flag, scenario_from
from ....display.words import amounts
from ....engine.steady import result_of
from ....model.errors import Field, Refused
from ....model.inputs import quoted
from ....model.rate_rules import Range
from ....model.results import Result
from ....model.speed_options import TESTS
from ....scenario import OneStep, PaperClinic
from ....scenario.wording import TEST_RATES
from ...performance.advice import priced
from ...performance.command import result_text
from . import advice, best_rates
from .words import speeds_recommendation


def optimize(options: Namespace) -> str:
    """Without ranges, it leads with the dashboard's advice. If speed has no price, that is the whole answer."""
    scenario = scenario_from(options).scenario
    primary, secondary = (rate_range(options, f"{test}_range") for test in TESTS)
    priced_speed = scenario.costs.primary or scenario.costs.secondary or isinstance(scenario, PaperClinic)
    if primary or secondary or priced_speed:
        row, lines, more = _optimum(scenario, options.estimate, primary, secondary)
    elif isinstance(found := advice.speeds(scenario), Refused):
        raise found
    else:
        row, lines, more = found.result, ["At those speeds:"], {"binding": found.binding, "notes": ()}
    if not primary and not secondary:
        suggestion = speeds_recommendation(scenario, priced(scenario), advice.speeds(scenario))
        lines, more["advice"] = [f"Advice: {suggestion.text}", "", *lines], advice_json(suggestion)
    return result_text(options, scenario, row, "\n".join(lines), **more)


def _optimum(
    scenario: OneStep, estimate: bool, primary: Range | None, secondary: Range | None
) -> tuple[Result, list[str], dict[str, Any]]:
    """What the library's `optimize` gives: its result, its lines of text, and its keys for JSON."""
    best = best_rates.optimize(
        scenario.clinic, scenario.costs, scenario.targets, ordered=scenario.ordered, estimate=estimate,
        primary_range=primary, secondary_range=secondary,
    )  # fmt: skip
    names, words = TEST_RATES[:1] if best.notes else TEST_RATES, scenario.words
    lines = [
        "The lowest cost at these prices, which may need an overloaded clinic or a speed that you cannot reach:",
        *(f"{words[name].title}: {text_tables.setting(name, getattr(best.clinic, name), words)}" for name in names),
        f"Cost: {amounts.amount('cost', best.cost, words)}",
        f"Limits that bind: {', '.join(best.binding) or 'none'}",
        *best.notes,
    ]
    row = result_of(best.performance, scenario.targets.within, q90=True)
    return row, lines, {"cost": best.cost, "binding": best.binding, "notes": best.notes}


def rate_range(options: Namespace, name: str) -> Range | None:
    """A flag's two ends, given as LOW:HIGH, LOW,HIGH or LOW HIGH."""
    if (texts := getattr(options, name)) is None:
        return None
    try:
        low, high = map(float, re.split("[:,]", ":".join(texts)))
    except ValueError:
        raise Refused(Field(name), " is written LOW:HIGH; got ", quoted(" ".join(texts))) from None
    return low, high


def _flags(parser: ArgumentParser) -> None:
    add_scenario_flags(parser, ("clinic", "costs", "targets"))
    add_estimate_flag(parser)
    add_unordered_flag(parser)
    for test in TESTS:
        parser.add_argument(
            f"--{test}-range", nargs="+", metavar="LOW:HIGH", help=f"the {test} rates that are possible"
        )


OPTIMIZE = Command("optimize", "The cheapest test rates that meet the targets.", _flags, optimize)
