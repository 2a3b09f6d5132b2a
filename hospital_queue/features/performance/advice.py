"""A clinic's measures, as every page, command and report gives them."""

from functools import lru_cache

from ...engine.budget import CARDS, CLOSE_CALL, FIRST_LOOK, Budget, reporting
from ...engine.steady import assess, exact_seconds, result_of
from ...model.clinic import Clinic, points
from ...model.costs import total_cost
from ...model.measures import Within
from ...model.results import Result
from ...model.targets import Targets, borderline
from ...scenario import OneStep


@lru_cache(512)
def _summary(clinic: Clinic, within: Within, budget: Budget) -> Result:
    return result_of(assess(clinic, reporting(budget), within=within), within, q90=True)


def measured(clinic: Clinic, targets: Targets) -> Result:
    """Every measure, as the cards show it. An estimate that straddles a target is refined further."""
    result = _summary(clinic, targets.within, CARDS)
    return _summary(clinic, targets.within, CLOSE_CALL) if borderline(targets, result) else result


def priced(scenario: OneStep) -> Result:
    """The scenario's measures, and its `cost` at the prices that advice may rest on."""
    result = measured(scenario.clinic, scenario.targets)
    return result.including(cost=total_cost(scenario.advice_costs, result))


def first_look(scenario: OneStep) -> Result | None:
    """A rough estimate that needs no compiler; None if the exact answer needs none either."""
    clinic, within = scenario.clinic, scenario.targets.within
    if exact_seconds(points(clinic), within)[0] <= FIRST_LOOK.seconds:
        return None
    return _summary(clinic, within, FIRST_LOOK)
