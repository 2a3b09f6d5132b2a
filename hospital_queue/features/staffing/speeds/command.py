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
from ....model.speed_options import TESTS
from ....scenario import OneStep, PaperClinic
from ...performance.advice import priced
from ...performance.command import result_text
from . import advice, best_rates
from .words import speeds_recommendation


def optimize(options: Namespace) -> str:
    """Without ranges, it adds the dashboard's advice. If speed has no price, that is the whole answer."""
    scenario = scenario_from(options).scenario
    primary, secondary = (rate_range(options, f"{test}_range") for test in TESTS)
    if primary or secondary or scenario.costs.primary or scenario.costs.secondary or isinstance(scenario, PaperClinic):
        return _optimum(options, scenario, primary, secondary)
    found = advice.speeds(scenario)
    if isinstance(found, Refused):
        raise found
    suggestion = speeds_recommendation(scenario, priced(scenario), found)
    more: dict[str, Any] = {"binding": found.binding, "notes": (), "advice": advice_json(suggestion)}
    return result_text(options, scenario, found.result, f"{suggestion.text}\n\nAt those speeds:", **more)


def _optimum(options: Namespace, scenario: OneStep, primary: Range | None, secondary: Range | None) -> str:
    best = best_rates.optimize(
        scenario.clinic,
        scenario.costs,
        scenario.targets,
        ordered=scenario.ordered,
        estimate=options.estimate,
        primary_range=primary,
        secondary_range=secondary,
    )
    names = ["primary_rate"] if best.notes else ["primary_rate", "secondary_rate"]
    lines = [
        f"{scenario.words[name].title}: {text_tables.setting(name, getattr(best.clinic, name), scenario.words)}"
        for name in names
    ]
    lines += [
        f"Cost: {amounts.amount('cost', best.cost, scenario.words)}",
        f"Limits that bind: {', '.join(best.binding) or 'none'}",
        *best.notes,
    ]
    more: dict[str, object] = {"cost": best.cost, "binding": best.binding, "notes": best.notes}
    if not primary and not secondary:
        suggestion = speeds_recommendation(scenario, priced(scenario), advice.speeds(scenario))
        more["advice"] = advice_json(suggestion)
        lines.append(f"Advice: {suggestion.text}")
    row = result_of(best.performance, scenario.targets.within, q90=True)
    return result_text(options, scenario, row, "\n".join(lines), **more)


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
