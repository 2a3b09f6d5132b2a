"""Several scenarios side by side, in the first one's time unit."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ....engine.searches import chart_points
from ....model.day_result import totals_of
from ....model.results import Result, ResultTable
from ....scenario import OneStep, ReferralList, Scenario, Service, Unbooked
from ....scenario.diaries import diary_of, overtime_allowed
from ....scenario.released.booked import Booked
from ....scenario.units import in_unit
from ...day.advice import day
from ...performance.advice import priced
from ...service import advice as service
from ...service.appointments.advice import option
from ...waiting_list import advice as waiting_list
from ..advice import axis, curves
from .values import Compared, Entry

MAX_COMPARED = 6


def arrive_at_random(scenarios: Sequence[Scenario]) -> bool:
    """Whether all of them have a day and curves, to be compared too."""
    return all(isinstance(scenario, Unbooked) for scenario in scenarios)


def _in_the_long_run(scenario: OneStep) -> tuple[OneStep, Result]:
    return scenario, priced(scenario)


def _as_booked(scenario: OneStep) -> tuple[OneStep, Result]:
    """Return it with closing time among its targets, and its figures with its inputs."""
    found, diary = option(scenario).result, diary_of(scenario)
    rate = len(diary.times) * (1 - diary.no_show) / (diary.closes or found["finish"]) + diary.walk_in_rate
    inputs = vars(scenario.clinic) | {
        "arrival_rate": rate,
        "cost": scenario.advice_costs.server * scenario.clinic.servers,
    }
    targets = replace(scenario.targets, turnaround_within=None, max_overtime=overtime_allowed(scenario))
    return replace(scenario, targets=targets), found.including(**inputs)


def compare(scenarios: Sequence[Any], with_day: bool) -> list[Compared]:
    """Each scenario's results, and if asked for, its day's."""
    unit, compared = scenarios[0].unit, []
    for scenario in scenarios:
        scenario, result = scenario.pick({Unbooked: _in_the_long_run, Booked: _as_booked})(scenario)
        totals = totals_of(day(scenario)) if with_day and arrive_at_random(scenarios) else None
        compared.append(
            Compared(
                scenario, in_unit(result, scenario.unit, unit), result, totals and in_unit(totals, scenario.unit, unit)
            )
        )
    return compared


def have_one_step(scenarios: Sequence[Scenario]) -> bool:
    return all(isinstance(scenario, OneStep) for scenario in scenarios)


def compare_any(scenarios: Sequence[Scenario]) -> list[Entry]:
    """Each in its own time unit."""
    by_model: dict[type, Callable[[Any], Entry]] = {
        OneStep: lambda one: compare([one], with_day=False)[0],
        Service: service.answer,
        ReferralList: waiting_list.answer,
    }
    return [one.pick(by_model)(one) for one in scenarios]


def overlaid(scenarios: Sequence[OneStep], name: str, measure: str) -> dict[str, ResultTable]:
    """Each scenario's curve of a measure against an input, by the scenario's name."""
    tables = {}
    for scenario in scenarios:
        count = chart_points(scenario.clinic, most=25, least=9, curves=len(scenarios))
        table = curves(scenario.clinic, (axis(scenario.clinic, name, count),), q90=measure == "wait_q90")
        tables[scenario.name] = in_unit(table, scenario.unit, scenarios[0].unit)
    return tables
