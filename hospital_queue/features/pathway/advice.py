"""A rota for a clinic of several steps, and the simulations that only its command asks for."""

import math
from dataclasses import replace
from functools import lru_cache

import pandas as pd

from ...engine.budget import PATHWAY, SERVICE_PAGE, ServiceBudget
from ...engine.pathway import assess, one_day
from ...model.pathway.results import PathwayResult
from ...runtime.progress import progress
from ...scenario import HOURS, SeveralSteps
from ...scenario.pathway_file import Described
from ..service.advice import answer
from .rota_search import find_rota
from .values import SuggestedRota


@lru_cache(8)
def rota(scenario: SeveralSteps, resource: str, budget: ServiceBudget = SERVICE_PAGE) -> SuggestedRota:
    """If no target covers every patient, today's average wait stands in for one."""
    today = None if scenario.has_a_target_for_all else answer(scenario, budget.answer).result
    most_wait = today.mean_wait * HOURS[scenario.unit] if today else math.inf
    found = find_rota(scenario.in_unit("hour"), resource, most_wait, budget, progress.get())
    staffed = replace(scenario.resource(resource), count=found.peak, by_hour=None, shifts=found.shifts)
    changed = scenario.with_resources(staffed)
    if found.rules != scenario.rules:
        changed = replace(changed, shift_rules=found.rules)
    return SuggestedRota(resource, answer(changed, budget.answer), found.sociable, found.cut_short)


def as_described(given: Described, precision: float, seed: int) -> PathwayResult:
    """What `solve_pathway` gives, with the share in time for each target."""
    return assess(given.pathway, given.demand, given.targets, PATHWAY._replace(precision=precision), seed)


def event_log(scenario: SeveralSteps) -> pd.DataFrame:
    return one_day(scenario.pathway, scenario.demand)
