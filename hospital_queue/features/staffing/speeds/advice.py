"""How fast the tests should run: (μ1*, μ2*)."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ....engine import budget
from ....engine.budget import reporting
from ....engine.searches import chart_points
from ....engine.steady import evaluate
from ....model.clinic import Array, Clinic, Points, grid, points, secondary_runs
from ....model.costs import Costs, total_cost
from ....model.errors import Refused
from ....model.inputs import MAX_RATE, MIN_RATE
from ....model.rate_rules import ANY_RATE, Range, RateRules
from ....model.results import Result, ResultTable
from ....model.speed_options import TESTS
from ....model.targets import Targets, acceptable, borderline, limits_a_wait
from ....scenario import OneStep, PaperClinic
from ....scenario.wording import TEST_RATES
from ...performance.advice import measured, priced
from ..advice import choice
from ..margins import MOST_GROWTH, find_edge
from .best_rates import best_rates, method_for
from .values import Basis, Speeds

_MOST_STATIONS_SAVED = 4  # each takes a search of its own
_FIGURES = 5  # of a rate that is applied
_NUDGES = 1.01 ** np.array([0, 1, 2, 4, 8, 16])  # speed-ups tried on rates that a rough estimate found just enough
_SURFACE_BELOW, _SURFACE_ABOVE = 0.7, 1.7  # how far the cost surface reaches past the rates that it marks


class _Optimum(NamedTuple):
    rates: dict[str, float]
    binding: tuple[str, ...]


def speed_costs(scenario: OneStep) -> Costs:
    """The prices that test speeds are weighed by. The paper's kind keeps the paper's, for its optimum."""
    return (
        scenario.costs
        if isinstance(scenario, PaperClinic)
        else scenario.speeds.as_costs(scenario.clinic, scenario.advice_costs)
    )


def speeds_are_slow(scenario: OneStep) -> bool:
    """Whether `speeds` takes so long that a page should wait to be asked."""
    searches = isinstance(scenario, PaperClinic) or _priced_tests(scenario)
    return (
        bool(searches) and method_for(scenario.clinic, scenario.targets, budget.SPEEDS).seconds > budget.UNASKED_SECONDS
    )


@lru_cache(256)
def speeds(scenario: OneStep) -> Speeds | Refused:
    """The paper's optimum for its kind. For the others, the cheapest speeds if speed is priced, or else the margin."""
    if isinstance(scenario, PaperClinic):
        return _papers_optimum(scenario)
    if _priced_tests(scenario) and (cheapest := _instead_of_stations(scenario) or _cheapest(scenario, scenario)):
        return cheapest
    return _slack(scenario) if acceptable(scenario.targets, priced(scenario)) else _least_speed_up(scenario)


def _tests_run(clinic: Clinic) -> tuple[str, ...]:
    return TESTS if secondary_runs(points(clinic)).item() else ("primary",)


def _can_change(scenario: OneStep, test: str) -> bool:
    slowest, fastest = scenario.speeds.rates(scenario.clinic, test)
    return slowest < fastest


def _priced_tests(scenario: OneStep) -> list[str]:
    costs = speed_costs(scenario)
    return [test for test in _tests_run(scenario.clinic) if getattr(costs, test) and _can_change(scenario, test)]


@lru_cache(256)
def _optimum(clinic: Clinic, costs: Costs, targets: Targets, rules: RateRules) -> _Optimum | Refused:
    try:
        best = best_rates(clinic, costs, targets, rules, reporting(budget.SPEEDS))
    except Refused as error:
        return error.with_traceback(None)
    return _Optimum({test: getattr(best.clinic, f"{test}_rate") for test in _tests_run(clinic)}, best.binding)


def _neutral(clinic: Clinic) -> Clinic:
    """The optimum does not depend on the present rates, so they are left out of its cache's key."""
    return replace(clinic, primary_rate=1, secondary_rate=1)


def _papers_optimum(scenario: OneStep) -> Speeds | Refused:
    rules = RateRules(ordered=scenario.ordered, allow_overload=False)
    best = _optimum(_neutral(scenario.clinic), scenario.costs, scenario.targets, rules)
    if isinstance(best, Refused):
        return best
    clinic = _confirmed(scenario, best.rates, dict.fromkeys(best.rates, ANY_RATE))
    return _answer(Basis.PAPER, scenario, replace(scenario, clinic=clinic), binding=best.binding)


def _instead_of_stations(scenario: OneStep) -> Speeds | None:
    """Quicker tests with fewer stations than are advised, if that costs less in all."""
    advised = choice(scenario)
    if not advised.priced or advised.fewest is None or not limits_a_wait(scenario.targets):
        return None
    best, to_beat = None, advised.best["cost"]
    for servers in range(advised.best["servers"] - 1, 0, -1)[:_MOST_STATIONS_SAVED]:
        found = _cheapest(scenario, scenario.with_clinic(servers=servers))
        if found is None or found.result["cost"] >= to_beat:
            break
        best, to_beat = replace(found, instead_of=advised.best), found.result["cost"]
    return best


def _cheapest(today: OneStep, scenario: OneStep) -> Speeds | None:
    """The cheapest speeds for `scenario`, set against `today`. None if no speeds within the ranges will do.

    A test whose speed has no price stays as it is.
    """
    clinic, priced_tests = scenario.clinic, _priced_tests(scenario)
    ranges = {
        test: scenario.speeds.rates(clinic, test) if test in priced_tests else (getattr(clinic, f"{test}_rate"),) * 2
        for test in TESTS
    }
    rules = RateRules(
        ordered=False, primary_range=ranges["primary"], secondary_range=ranges["secondary"], allow_overload=False
    )
    best = _optimum(_neutral(clinic), speed_costs(scenario), scenario.targets, rules)
    if isinstance(best, Refused):
        return None
    proposed = scenario.repriced(_confirmed(scenario, best.rates, ranges), scenario.speeds)
    if not acceptable(scenario.targets, priced(proposed)):
        return None
    return _answer(Basis.CHEAPEST, today, proposed, binding=best.binding)


def _least_speed_up(scenario: OneStep) -> Speeds:
    """The tests that can be quicker speed up together. If the user has named none, all do, for information only."""
    clinic, tests = scenario.clinic, _tests_run(scenario.clinic)
    today = {test: getattr(clinic, f"{test}_rate") for test in tests}
    stated = any(getattr(scenario.speeds, f"{test}_quickest") for test in tests)
    ranges = {test: (today[test], max(scenario.speeds.rates(clinic, test)) if stated else MAX_RATE) for test in tests}
    farthest = min(max(fastest / slowest for slowest, fastest in ranges.values()), MOST_GROWTH)

    def rows_at(factors: Array) -> Points:
        return points(clinic, {f"{test}_rate": (today[test] * factors).clip(*ranges[test]) for test in tests})

    factor = find_edge(rows_at, farthest, False, scenario.targets, reporting(budget.SPEED_UP)).factor
    if factor is None and not stated:
        return _answer(Basis.NO_SPEED_IS_ENOUGH, scenario, scenario)
    faster = _confirmed(scenario, {test: today[test] * (factor or farthest) for test in tests}, ranges)
    if not acceptable(scenario.targets, measured(faster, scenario.targets)):
        basis = Basis.QUICKEST_IS_NOT_ENOUGH if stated else Basis.NO_SPEED_IS_ENOUGH
        return _answer(basis, scenario, replace(scenario, clinic=faster) if stated else scenario)
    basis = Basis.SPEED_UP if stated else Basis.SPEED_UP_IF_POSSIBLE
    return _answer(basis, scenario, scenario.repriced(faster, scenario.speeds))


def _slack(scenario: OneStep) -> Speeds:
    clinic = scenario.clinic

    def rows_at(factors: Array) -> Points:
        return points(clinic, {name: (getattr(clinic, name) / factors).clip(*ANY_RATE) for name in TEST_RATES})

    slack = find_edge(rows_at, MOST_GROWTH, True, scenario.targets, reporting(budget.SPEED_UP))
    return _answer(Basis.SLACK, scenario, scenario, slack=slack)


def _confirmed(scenario: OneStep, rates: dict[str, float], ranges: dict[str, Range]) -> Clinic:
    """The clinic at these rates, or a little faster if a closer estimate finds them short or too close to call."""
    for nudge in _NUDGES:
        changes: dict[str, Any] = {
            f"{test}_rate": _applied(rate * nudge, getattr(scenario.clinic, f"{test}_rate"), ranges[test])
            for test, rate in rates.items()
        }
        clinic = replace(scenario.clinic, **changes)
        result = measured(clinic, scenario.targets)
        if acceptable(scenario.targets, result) and not borderline(scenario.targets, result):
            break
    return clinic


def _applied(rate: float, today: float, allowed: Range) -> float:
    """Rounded upwards, so that a binding target stays met. A rate that is today's but for rounding stays as it is."""
    step = 10.0 ** (math.floor(math.log10(rate)) + 1 - _FIGURES)
    if math.isclose(rate, today):
        return today
    return float(np.clip(float(f"{math.ceil(rate / step) * step:.{_FIGURES}g}"), *allowed))


def _extra_for_a_station(today: OneStep, proposed: OneStep) -> float:
    """What the new speeds add to its cost. If it has a price, that has them in it already."""
    if today.costs.server:
        return proposed.costs.server - today.costs.server
    return proposed.speeds.total_surcharge(proposed.clinic) - today.speeds.total_surcharge(today.clinic)


def _answer(basis: Basis, scenario: OneStep, proposed: OneStep, **more: Any) -> Speeds:
    now, then = priced(scenario), priced(proposed)
    costs = scenario.costs if isinstance(scenario, PaperClinic) else scenario.advice_costs
    return Speeds(
        basis=basis,
        proposed=proposed,
        result=then,
        tests=_tests_run(scenario.clinic),
        cost_now=total_cost(costs, now),
        cost_then=total_cost(costs, then) + _extra_for_a_station(scenario, proposed) * then["servers"],
        **more,
    )


def cost_surface(scenario: OneStep, other: Result) -> ResultTable:
    """The cost at the scenario's prices, over a box of rates that holds its own and those of another result."""
    return _cost_surface(scenario.clinic, scenario.costs, other.clinic)


@lru_cache(16)
def _cost_surface(clinic: Clinic, costs: Costs, other: Clinic) -> ResultTable:
    count, axes = math.isqrt(chart_points(clinic, most=30**2, least=7**2)), {}
    for name in TEST_RATES:
        low, high = sorted([getattr(other, name), getattr(clinic, name)])
        axes[name] = np.geomspace(max(_SURFACE_BELOW * low, MIN_RATE), min(_SURFACE_ABOVE * high, MAX_RATE), count)
    table = evaluate(grid(clinic, axes), reporting(budget.CURVES))
    return table.including(cost=total_cost(costs, table))
