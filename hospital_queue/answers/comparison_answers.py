"""Several scenarios side by side, in the first one's time unit."""

from collections.abc import Sequence

from ..engine.searches import chart_points
from ..model.day_result import totals_of
from ..model.results import ResultTable
from ..scenario import Scenario
from ..scenario.units import in_unit
from .clinic_answers import axis, curves, priced
from .day_answers import day
from .values import Compared

MAX_COMPARED = 6


def compare(scenarios: Sequence[Scenario], with_day: bool) -> list[Compared]:
    """Each scenario's results, and if asked for, its day's."""
    unit = scenarios[0].unit
    return [
        Compared(
            scenario=scenario,
            result=in_unit(priced(scenario), scenario.unit, unit),
            own_result=priced(scenario),
            day=in_unit(totals_of(day(scenario)), scenario.unit, unit) if with_day else None,
        )
        for scenario in scenarios
    ]


def overlaid(scenarios: Sequence[Scenario], name: str, measure: str) -> dict[str, ResultTable]:
    """Each scenario's curve of a measure against an input, by the scenario's name."""
    tables = {}
    for scenario in scenarios:
        count = chart_points(scenario.clinic, most=25, least=9, curves=len(scenarios))
        table = curves(scenario.clinic, (axis(scenario.clinic, name, count),), q90=measure == "wait_q90")
        tables[scenario.name] = in_unit(table, scenario.unit, scenarios[0].unit)
    return tables
