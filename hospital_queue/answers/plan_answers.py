"""What a clinic should change."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..engine import budget
from ..engine.searches import chart_points
from ..engine.steady import evaluate
from ..model.clinic import Clinic, grid
from ..model.errors import Refused
from ..model.inputs import MAX_RATE, MIN_RATE
from ..model.results import Result, ResultTable
from ..planning import margins, pooling, staffing
from ..planning.best_rates import best_rates, method_for
from ..planning.costs import Costs, total_cost
from ..planning.targets import Targets
from ..scenario import Scenario
from .clinic_answers import priced
from .reporting import reporting
from .values import Speeds

_RATES = ("primary_rate", "secondary_rate")
_FIGURES = 5  # of a rate that is applied
_SURFACE_BELOW, _SURFACE_ABOVE = 0.7, 1.7  # how far the cost surface reaches past the rates that it marks


@dataclass(frozen=True)
class _BestRates:
    rates: dict[str, float]
    binding: tuple[str, ...]


def speeds_are_slow(scenario: Scenario) -> bool:
    """Whether `speeds` takes so long that a page should wait to be asked."""
    return method_for(scenario.clinic, scenario.targets, budget.SPEEDS).seconds > budget.UNASKED_SECONDS


@lru_cache(256)
def _best_rates(clinic: Clinic, costs: Costs, targets: Targets, ordered: bool) -> _BestRates | Refused:
    try:
        best = best_rates(clinic, costs, targets, ordered, reporting(budget.SPEEDS))
    except Refused as error:
        return error.with_traceback(None)
    names = ["primary_rate"] if best.notes else _RATES
    return _BestRates({name: _rounded_up(getattr(best.clinic, name)) for name in names}, best.binding)


def _rounded_up(rate: float) -> float:
    """Upwards, so that a binding target stays met."""
    step = 10.0 ** (math.floor(math.log10(rate)) + 1 - _FIGURES)
    return float(f"{math.ceil(rate / step) * step:.{_FIGURES}g}")


def speeds(scenario: Scenario) -> Speeds | Refused:
    """The cheapest test speeds, or why there are none."""
    # The optimum does not depend on the present rates, so they are left out of the key.
    neutral = replace(scenario.clinic, primary_rate=1, secondary_rate=1)
    best = _best_rates(neutral, scenario.costs, scenario.targets, scenario.ordered)
    if isinstance(best, Refused):
        return best
    then = priced(replace(scenario, clinic=replace(scenario.clinic, **best.rates)))  # type: ignore[arg-type]
    return Speeds(then, best.binding, secondary_unused="secondary_rate" not in best.rates)


def cost_surface(scenario: Scenario, other: Result) -> ResultTable:
    """The cost over a box of rates that holds the clinic's own and those of another result."""
    return _cost_surface(scenario.clinic, scenario.costs, other.clinic)


@lru_cache(16)
def _cost_surface(clinic: Clinic, costs: Costs, other: Clinic) -> ResultTable:
    count, axes = math.isqrt(chart_points(clinic, most=30**2, least=7**2)), {}
    for name in _RATES:
        low, high = sorted([getattr(other, name), getattr(clinic, name)])
        axes[name] = np.geomspace(max(_SURFACE_BELOW * low, MIN_RATE), min(_SURFACE_ABOVE * high, MAX_RATE), count)
    table = evaluate(grid(clinic, axes), reporting(budget.CURVES))
    return table.including(cost=total_cost(costs, table))


@lru_cache(32)
def choice(clinic: Clinic, costs: Costs, targets: Targets, levers: tuple[str, ...]) -> staffing.Choice:
    """The cheapest way to meet the targets by moving these levers."""
    return staffing.choose(clinic, costs, targets, levers, reporting(budget.STAFFING))


@lru_cache(64)
def headroom(clinic: Clinic, targets: Targets) -> margins.Headroom:
    """How far demand can move before a target changes between met and missed."""
    return margins.headroom(clinic, targets, reporting(budget.HEADROOM))


@lru_cache(64)
def sensitivity(clinic: Clinic, measure: str) -> margins.Sensitivity:
    """Which input matters most to a measure."""
    return margins.sensitivity(clinic, measure, reporting(budget.SENSITIVITY))


@lru_cache(32)
def pools(clinic: Clinic, costs: Costs, targets: Targets) -> pooling.Pooling:
    """The best pool size and fill rule."""
    return pooling.best_pools(clinic, costs, targets, reporting(budget.POOLS))
