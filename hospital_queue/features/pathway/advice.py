"""How a clinic of several steps does, and what would help."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from ...engine.budget import PATHWAY, PATHWAY_CARDS, PATHWAY_PAGE, Effort, PathwayBudget
from ...engine.pathway import assess, one_day
from ...engine.pathway_trials import Counts
from ...model.pathway.definition import MAX_COUNT, Pathway
from ...model.pathway.demand import Demand
from ...model.pathway.results import OutOfReach, PathwayResult
from ...model.pathway.workload import Overload, Overloaded, capacity, daily_work, overloaded, overloads_at, work_of
from ...runtime.allowance import Allowance
from ...runtime.progress import each, progress, quietly
from ...scenario import HOURS, Scenario, SeveralSteps
from ...scenario.pathway_file import Described
from ...scenario.step_table import with_time
from ...scenario.units import tidied
from .rota_search import find_rota
from .staff_search import StaffSearch
from .values import SWEEP_FACTORS, Answer, Fix, Lever, SuggestedRota

_COUNTS_EACH_WAY, _STRIDE = 4, 16  # a swept count moves by one, or by one part in this many


@lru_cache(256)
def _answer(scenario: SeveralSteps, effort: Effort) -> Answer:
    """A resource is overloaded by the work that comes to it, even if some of those patients then give up."""
    pathway, demand = scenario.pathway, scenario.demand
    on_duty = capacity(pathway, demand)
    try:
        result = assess(pathway, demand, scenario.targets, effort, progress=progress.get())
    except Overloaded as error:
        loads = dict(zip(pathway.resources, daily_work(pathway, demand) / on_duty, strict=True))
        return Answer(scenario, None, error.overloads, loads | {one.resource: one.load for one in error.overloads})
    visits = result.steps["visits"].to_numpy() * scenario.daily_people
    asked = work_of(pathway, visits) if result.p_leave else daily_work(pathway, demand)
    overloads = overloads_at(pathway, demand, asked)
    loads = result.resources["load"].to_dict() | {one.resource: one.load for one in overloads}
    return Answer(scenario, result, overloads, loads)


def answer(scenario: SeveralSteps, effort: Effort = PATHWAY_CARDS) -> Answer:
    """Prices and names do not change it, so it is cached without them."""
    unpriced = tuple(replace(one, price=0) for one in scenario.resources)
    bare = replace(scenario, name=Scenario.name, resources=unpriced, shift_rules=None, illustrative=False)
    return replace(_answer(bare, effort), scenario=scenario)


def _may_change(scenario: SeveralSteps) -> list[str]:
    """A rota is changed only by asking for another."""
    return [one.name for one in scenario.resources if one.shifts is None]


def _searched(now: Answer, prices: Mapping[str, float], least: Counts, budget: PathwayBudget) -> Fix:
    scenario = now.scenario

    def option(counts: Counts) -> tuple[Pathway, Demand]:
        changed = scenario.with_counts(counts)
        return changed.pathway, changed.demand

    def full_answer(counts: Counts) -> PathwayResult:
        with quietly():
            found = answer(scenario.with_counts(counts), budget.answer)
        if found.result is None:
            raise overloaded(found.overloads)
        return found.result

    allowance = Allowance(budget.staffing, progress.get())
    try:
        found = StaffSearch(option, full_answer, scenario.targets, prices, allowance, least).cheapest()
    except (OutOfReach, Overloaded) as refusal:
        return Fix(now, refusal=refusal)
    return Fix(now, answer(scenario.with_counts(found.counts), budget.answer), cut_short=found.cut_short)


def _without_cuts(now: Answer) -> Counts:
    """Today's counts, or more where it takes more to keep up."""
    return {**now.scenario.pathway.resources, **{one.resource: min(one.needed, MAX_COUNT) for one in now.overloads}}


def _leanest(now: Answer) -> Counts:
    """No cut may overload a resource. A day that closes would hide that in overtime, which has no price."""
    scenario, uncut = now.scenario, _without_cuts(now)
    at_work = daily_work(scenario.pathway, scenario.demand) / scenario.demand.length
    return {
        one.name: uncut[one.name] if one.by_hour else min(math.floor(tidied(busy)) + 1, uncut[one.name])
        for one, busy in zip(scenario.resources, at_work, strict=True)
    }


def _beyond_mending(now: Answer, names: Sequence[str]) -> list[Overload]:
    """The overloads that no allowed count of these resources would end."""
    return [one for one in now.overloads if one.resource not in names or one.needed > MAX_COUNT]


def _fewest_extra(now: Answer, names: Sequence[str], budget: PathwayBudget) -> Fix:
    found = _searched(now, dict.fromkeys(names, 1), _without_cuts(now), budget)
    if found.then is None or not found.then.overloads:
        return found
    if stuck := _beyond_mending(found.then, names):
        return Fix(now, refusal=overloaded(stuck))
    return replace(_fewest_extra(found.then, names, budget), now=now)  # with fewer giving up, more reach a later step


def _cheapest(now: Answer, budget: PathwayBudget) -> Fix | None:
    """None if the resources that have prices are not enough.

    Nobody is cut unless a target covers every patient to the end. The cut would otherwise fall on the others.
    """
    scenario = now.scenario
    prices = {one.name: one.price for one in scenario.resources if one.price and one.name in _may_change(scenario)}
    found = _searched(now, prices, _leanest(now) if scenario.has_a_target_for_all else _without_cuts(now), budget)
    if found.then is None or not found.then.is_sound:
        return None
    is_better = not now.is_sound or found.then.scenario.daily_cost < scenario.daily_cost
    return replace(found, then=found.then if is_better else None, by_price=True)


def _keeping_up(now: Answer, names: Sequence[str], budget: PathwayBudget) -> Fix:
    """More of one resource may show that another is overloaded too."""
    then = now
    while then.overloads:
        if stuck := _beyond_mending(then, names):
            return Fix(now, refusal=overloaded(stuck))
        then = answer(then.scenario.with_counts({one.resource: one.needed for one in then.overloads}), budget.answer)
    return Fix(now, None if then is now else then)


@lru_cache(32)
def fix(scenario: SeveralSteps, budget: PathwayBudget = PATHWAY_PAGE) -> Fix:
    """The cheapest counts that meet the targets; without prices, the fewest extra; without targets, enough."""
    now = answer(scenario, budget.answer)
    if now.is_far_past_full_load:
        return Fix(now)
    if not scenario.targets:
        return _keeping_up(now, _may_change(scenario), budget)
    if scenario.is_priced and (cheapest := _cheapest(now, budget)):
        return cheapest
    return Fix(now) if now.is_sound else _fewest_extra(now, _may_change(scenario), budget)


def enough(scenario: SeveralSteps, names: Sequence[str], budget: PathwayBudget = PATHWAY_PAGE) -> Answer:
    """With the fewest of these resources that meet the targets, or else that keep up."""
    now = answer(scenario, budget.answer)
    least = {name: _without_cuts(now)[name] for name in names}
    found = _searched(now, dict.fromkeys(names, 1), least, budget).then if scenario.targets else None
    return found or _keeping_up(now, names, budget).then or answer(scenario.with_counts(least), budget.answer)


@lru_cache(16)
def each_alone(scenario: SeveralSteps, budget: PathwayBudget = PATHWAY_PAGE) -> dict[str, Fix]:
    """The fewest of each resource that meet the targets, with the others as they are."""
    now = answer(scenario, budget.answer)
    names = _may_change(scenario) if scenario.targets and not now.is_far_past_full_load else []
    least = _leanest(now) if now.is_sound else _without_cuts(now)
    return dict(zip(names, each(lambda name: _searched(now, {name: 1}, least, budget), names), strict=True))


def one_more_and_fewer(scenario: SeveralSteps, budget: PathwayBudget = PATHWAY_PAGE) -> list[Answer]:
    counts = [
        {name: count}
        for name in _may_change(scenario)
        for count in (scenario.resource(name).count + 1, scenario.resource(name).count - 1)
        if 0 < count <= MAX_COUNT
    ]
    return each(partial(answer, effort=budget.answer), list(map(scenario.with_counts, counts)))


def levers(scenario: SeveralSteps) -> list[Lever]:
    counts = [Lever("count", name) for name in _may_change(scenario)]
    return [Lever("demand"), *counts, *(Lever("time", name) for name in scenario.pathway.step_names)]


def _swept(scenario: SeveralSteps, lever: Lever) -> list[SeveralSteps]:
    now = lever.value(scenario)
    if lever.what == "count":
        counts = now + max(now // _STRIDE, 1) * np.arange(-_COUNTS_EACH_WAY, _COUNTS_EACH_WAY + 1)
        return [scenario.with_counts({lever.name: int(count)}) for count in counts if 0 < count <= MAX_COUNT]
    values = [tidied(now * factor) for factor in SWEEP_FACTORS]
    if lever.what == "demand":
        return [replace(scenario, arrival_rate=value) for value in values]
    return [replace(scenario, steps=with_time(scenario.steps, lever.name, value)) for value in values]


def sweep(scenario: SeveralSteps, lever: Lever, budget: PathwayBudget = PATHWAY_PAGE) -> list[Answer]:
    """Around today's value, which has the full answer."""
    return each(lambda one: answer(one, budget.answer if one == scenario else budget.point), _swept(scenario, lever))


@lru_cache(8)
def rota(scenario: SeveralSteps, resource: str, budget: PathwayBudget = PATHWAY_PAGE) -> SuggestedRota:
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
