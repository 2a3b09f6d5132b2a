"""The `optimize` subcommand."""

import re
from argparse import Namespace

from ....display import text_tables
from ....display.terminal.scenario_flags import scenario_from
from ....display.words import amounts
from ....model.errors import Field, Refused
from ....model.inputs import quoted
from ...performance.command import result_text
from . import best_rates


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
        f"{scenario.words[name].title}: {text_tables.setting(name, getattr(best.clinic, name), scenario.words)}"
        for name in names
    ]
    lines += [
        f"Cost: {amounts.amount('cost', best.cost, scenario.words)}",
        f"Limits that bind: {', '.join(best.binding) or 'none'}",
        *best.notes,
    ]
    return result_text(
        options, scenario, best.performance, "\n".join(lines), cost=best.cost, binding=best.binding, notes=best.notes
    )


def rate_range(options: Namespace, name: str) -> tuple[float, float] | None:
    """A flag's two ends, given as LOW:HIGH, LOW,HIGH or LOW HIGH."""
    if (texts := getattr(options, name)) is None:
        return None
    try:
        low, high = map(float, re.split("[:,]", ":".join(texts)))
    except ValueError:
        raise Refused(Field(name), " is written LOW:HIGH; got ", quoted(" ".join(texts))) from None
    return low, high
