"""How a clinic of several steps does, and what would help."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

import numpy as np
import pandas as pd

from ...engine.budget import PATHWAY, PATHWAY_CARDS, PATHWAY_PAGE_WORK, PATHWAY_POINT, Effort
from ...engine.pathway import assess, one_day
from ...engine.pathway_trials import Counts
from ...model.errors import NoAnswer
from ...model.pathway.definition import MAX_COUNT, Pathway
from ...model.pathway.demand import Demand
from ...model.pathway.results import PathwayResult
from ...model.pathway.workload import Overloaded, capacity, daily_work, overloads_at
from ...runtime.allowance import Allowance
from ...runtime.progress import Progress, progress
from ...scenario import Scenario, SeveralSteps
from ...scenario.pathway_file import Described
from ...scenario.step_table import with_time
from ...scenario.units import tidied
from .rota_search import find_rota
from .staff_search import StaffSearch
from .values import Answer, Fix, Lever, SuggestedRota

T = TypeVar("T")
_FACTORS = (0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5)  # of today's value, in a sweep
_COUNTS_EACH_WAY, _STRIDE = 4, 16  # a swept count moves by one, or by one part in this many


def _one_by_one(items: Sequence[T]) -> Iterator[T]:
    """Reports the share done, in place of each item's own progress."""
    report, token = progress.get(), progress.set(None)
    try:
        for done, item in enumerate(items):
            if report:
                report(done / len(items))
            yield item
    finally:
        progress.reset(token)


@lru_cache(128)
def _answer(scenario: SeveralSteps, effort: Effort) -> Answer:
    pathway, demand = scenario.pathway, scenario.demand
    on_duty = capacity(pathway, demand)
    try:
        result = assess(pathway, demand, scenario.targets, effort, progress=progress.get())
    except Overloaded as error:
        loads = dict(zip(pathway.resources, daily_work(pathway, demand) / on_duty, strict=True))
        return Answer(scenario, None, error.overloads, loads | {one.resource: one.load for one in error.overloads})
    measured = result.resources["load"]
    overloads = [] if demand.repeats else overloads_at(pathway, demand, measured.to_numpy() * on_duty)
    return Answer(scenario, result, overloads, measured.to_dict())


def answer(scenario: SeveralSteps, effort: Effort = PATHWAY_CARDS) -> Answer:
    """Prices and names do not change it, so it is cached without them."""
    unpriced = tuple(replace(one, price=0) for one in scenario.resources)
    bare = replace(scenario, name=Scenario.name, resources=unpriced, shift_rules=None, illustrative=False)
    return replace(_answer(bare, effort), scenario=scenario)


def _may_change(scenario: SeveralSteps) -> list[str]:
    """A rota is changed only by asking for another."""
    return [one.name for one in scenario.resources if one.shifts is None]


def _searched(now: Answer, prices: Mapping[str, float], least: Counts, listener: Progress | None) -> Fix:
    scenario = now.scenario

    def option(counts: Counts) -> tuple[Pathway, Demand]:
        changed = scenario.with_counts(counts)
        return changed.pathway, changed.demand

    allowance = Allowance(PATHWAY_PAGE_WORK, listener)
    try:
        found = StaffSearch(option, scenario.targets, prices, PATHWAY_CARDS, allowance, least).cheapest()
    except NoAnswer as refusal:
        return Fix(now, refusal=refusal)
    return Fix(now, answer(scenario.with_counts(found.counts)), cut_short=found.cut_short)


def _fewest_extra(now: Answer, names: Sequence[str]) -> Fix:
    return _searched(now, dict.fromkeys(names, 1), now.scenario.pathway.resources, progress.get())


def _cheapest(now: Answer) -> Fix:
    """Nobody is cut unless a target covers every patient to the end. The cut would otherwise fall on the others."""
    scenario = now.scenario
    may_cut = any(target.step is None and target.type is None for target in scenario.targets)
    if now.meets_targets and not may_cut:
        return Fix(now, by_price=True)
    priced = [one for one in scenario.resources if one.price and one.name in _may_change(scenario)]
    least = {one.name: one.count for one in priced if one.by_hour or not may_cut}
    found = _searched(now, {one.name: one.price for one in priced}, least, progress.get())
    is_better = found.then and (not now.meets_targets or found.then.scenario.daily_cost < scenario.daily_cost)
    return replace(found, then=found.then if is_better else None, by_price=True)


def _keeping_up(now: Answer, names: Sequence[str]) -> Fix:
    """More of one resource may show that another is overloaded too."""
    then = now
    while more := {one.resource: one.needed for one in then.overloads if one.resource in names}:
        if max(more.values()) > MAX_COUNT:
            return Fix(now, refusal=NoAnswer(f"it would take over {MAX_COUNT} of one kind to keep up"))
        then = answer(then.scenario.with_counts(more))
    return Fix(now, None if then is now else then)


@lru_cache(32)
def fix(scenario: SeveralSteps) -> Fix:
    """The cheapest counts that meet the targets; without prices, the fewest extra; without targets, enough."""
    now = answer(scenario)
    if not scenario.targets:
        return _keeping_up(now, _may_change(scenario))
    if scenario.is_priced and not (cheapest := _cheapest(now)).refusal:
        return cheapest
    return Fix(now) if now.meets_targets else _fewest_extra(now, _may_change(scenario))


def enough(scenario: SeveralSteps, names: Sequence[str]) -> Answer:
    """With the fewest of these resources that meet the targets, or else that keep up."""
    now = answer(scenario)
    found = _fewest_extra(now, names).then if scenario.targets else None
    return found or _keeping_up(now, names).then or now


@lru_cache(16)
def each_alone(scenario: SeveralSteps) -> dict[str, Fix]:
    """For a clinic that misses its targets: the fewest extra of each resource that would meet them by itself."""
    now = answer(scenario)
    if now.meets_targets or not scenario.targets:
        return {}
    return {name: _fewest_extra(now, [name]) for name in _one_by_one(_may_change(scenario))}


def one_more_and_fewer(scenario: SeveralSteps) -> list[Answer]:
    counts = [
        {name: count}
        for name in _may_change(scenario)
        for count in (scenario.resource(name).count + 1, scenario.resource(name).count - 1)
        if 0 < count <= MAX_COUNT
    ]
    return [answer(scenario.with_counts(changed)) for changed in _one_by_one(counts)]


def levers(scenario: SeveralSteps) -> list[Lever]:
    counts = [Lever("count", name) for name in _may_change(scenario)]
    return [Lever("demand"), *counts, *(Lever("time", name) for name in scenario.pathway.step_names)]


def _swept(scenario: SeveralSteps, lever: Lever) -> list[SeveralSteps]:
    now = lever.value(scenario)
    if lever.what == "count":
        counts = now + max(now // _STRIDE, 1) * np.arange(-_COUNTS_EACH_WAY, _COUNTS_EACH_WAY + 1)
        return [scenario.with_counts({lever.name: int(count)}) for count in counts if 0 < count <= MAX_COUNT]
    values = [tidied(now * factor) for factor in _FACTORS]
    if lever.what == "demand":
        return [replace(scenario, arrival_rate=value) for value in values]
    return [replace(scenario, steps=with_time(scenario.steps, lever.name, value)) for value in values]


def sweep(scenario: SeveralSteps, lever: Lever) -> list[Answer]:
    """Around today's value, which has the full answer."""
    return [
        answer(scenario) if one == scenario else answer(one, PATHWAY_POINT)
        for one in _one_by_one(_swept(scenario, lever))
    ]


@lru_cache(8)
def rota(scenario: SeveralSteps, resource: str) -> SuggestedRota:
    found = find_rota(scenario.in_unit("hour"), resource, progress.get())
    staffed = replace(scenario.resource(resource), count=found.peak, by_hour=None, shifts=found.shifts)
    changed = scenario.with_resources(staffed)
    if found.rules != scenario.rules:
        changed = replace(changed, shift_rules=found.rules)
    return SuggestedRota(resource, answer(changed), found.sociable, found.cut_short)


def as_described(given: Described, precision: float, seed: int) -> PathwayResult:
    """What `solve_pathway` gives, with the share in time for each target."""
    return assess(given.pathway, given.demand, given.targets, PATHWAY._replace(precision=precision), seed)


def event_log(scenario: SeveralSteps) -> pd.DataFrame:
    return one_day(scenario.pathway, scenario.demand)
