"""The best pools for a scenario."""

from functools import lru_cache, partial

from ...engine import budget
from ...engine.budget import reporting
from ...model.clinic import Clinic
from ...model.costs import Costs
from ...model.targets import Targets
from ...scenario import OneStep
from ..performance.advice import measured
from .pool_search import Pooling, best_pools


def pools(scenario: OneStep) -> Pooling:
    """The best pool size and fill rule."""
    return _pools(scenario.clinic, scenario.advice_costs, scenario.targets)


@lru_cache(32)
def _pools(clinic: Clinic, costs: Costs, targets: Targets) -> Pooling:
    return best_pools(clinic, costs, targets, reporting(budget.POOLS), partial(measured, targets=targets))
