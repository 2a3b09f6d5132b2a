"""Several scenarios side by side, in the first one's time unit."""

from collections.abc import Sequence

from ....engine.searches import chart_points
from ....model.day_result import totals_of
from ....model.results import Result, ResultTable
from ....scenario import Scenario
from ....scenario.units import in_unit
from ...appointments.advice import option
from ...day.advice import day
from ...performance.advice import priced
from ..advice import axis, curves
from .values import Compared

MAX_COMPARED = 6


def _result(scenario: Scenario) -> Result:
    return option(scenario).result if scenario.booked else priced(scenario)


def compare(scenarios: Sequence[Scenario], with_day: bool) -> list[Compared]:
    """Each scenario's results, and if asked for, its day's."""
    unit, with_day = scenarios[0].unit, with_day and not any(scenario.booked for scenario in scenarios)
    return [
        Compared(
            scenario=scenario,
            result=in_unit(_result(scenario), scenario.unit, unit),
            own_result=_result(scenario),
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
