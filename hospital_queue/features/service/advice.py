"""How a service does, and what would help."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import pandas as pd

from ...engine.budget import PATHWAY, SERVICE_PAGE, ServiceBudget
from ...engine.pathway import assess, one_day, typical_batches
from ...model.pathway.results import PathwayResult
from ...runtime.progress import each
from ...scenario import Service
from ...scenario.pathway_file import Described
from ...scenario.units import tidied
from .answers import answer as answer
from .fixing import count_alone
from .fixing import fix as fix
from .ideas import ideas
from .levers import arrangements, counts, shifts
from .levers.lever import Lever, those_allowed
from .pool_search import pools as pools
from .runs import run_steps
from .shifts.rotas import rota as rota
from .shifts.search import ShiftSearch
from .staffing import cheapest_counts, keeping_up, least_uncut
from .trials import Trials
from .values import Answer, Options, Swept

_SWEEP_FACTORS = (0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5)  # of today's value
_FURTHER = (1.1, 1.2, 1.4, 1.7, 2, 2.5, 3)  # times the last count
_MANY_PEOPLE = 20
_COUNTS_EACH_WAY, _STRIDE = 4, 16  # a swept count moves by one, or by one part in this many
_SHARE_FOR_A_LIST = 0.6  # of the work of a search for shifts
_SMALL_CHANGES = 4  # of a lever's offers: those that are shown if none is enough


def enough(service: Service, names: Sequence[str], budget: ServiceBudget = SERVICE_PAGE) -> Answer:
    """With the fewest of these resources that meet the targets, or else that might keep up."""
    least = {name: count for name, count in least_uncut(service).items() if name in names}
    now = answer(service.with_counts(least), budget.answer)
    found = cheapest_counts(now, names, least, lambda one: answer(one, budget.answer).is_sound, budget).then
    chosen = found.scenario.counts if found else {name: keeping_up(service)[name] for name in names}
    return answer(service.with_counts(chosen), budget.answer)


def _best_offer(now: Answer, levers: Sequence[Lever], trials: Trials) -> Service | None:
    """The cheapest change that mends the service; or else the least that keeps up; or else the best small one."""
    today = now.scenario
    offers = [lever.offers(today) for lever in levers]
    by_size = sorted((pair for some in offers for pair in enumerate(some)), key=lambda pair: pair[0])
    to_try = (one for _, one in by_size if trials.may_try(one))
    if not now.needs_no_mending and (mended := next(filter(trials.is_promising, to_try), None)):
        return mended
    that_keep_up = (one for _, one in by_size if keeping_up(one) == one.counts)
    if now.overloads and (kept_up := next(that_keep_up, None)):
        return kept_up
    small = [one for size, one in by_size if size < _SMALL_CHANGES and trials.may_try(one)]
    return max(small, key=trials.merit, default=None)


@lru_cache(16)
def _arrangements_alone(service: Service, budget: ServiceBudget) -> dict[str, Answer]:
    """For each sort of lever but the counts, by its name: the best that it can do with everything else as it is."""
    now, trials = answer(service, budget.answer), Trials(service, budget)
    levers = [] if now.is_far_past_full_load else arrangements(service)
    names = dict.fromkeys(lever.name for lever in levers)
    best = {name: _best_offer(now, [one for one in levers if one.name == name], trials) for name in names}
    return {name: answer(one, budget.answer) for name, one in best.items() if one}


@lru_cache(16)
def _shifts_alone(service: Service, budget: ServiceBudget) -> tuple[list[Answer], Answer | None]:
    """Return the best few single changes; and if it keeps up, the service without its least missed shift."""
    now = answer(service, budget.answer)
    if not shifts.may_change(service) or now.is_far_past_full_load:
        return [], None
    helping, spare = ShiftSearch(service, _SHARE_FOR_A_LIST * budget.shifts, budget).listed()
    found = each(lambda one: answer(one, budget.answer), helping)
    return found, answer(spare, budget.answer) if spare and not now.overloads else None


def options(service: Service, budget: ServiceBudget = SERVICE_PAGE) -> Options:
    best = fix(service, budget)
    names = counts.may_change(service) if service.targets and not best.now.is_far_past_full_load else []
    by_count = each(lambda name: count_alone(service, name, budget), names)
    return Options(
        best,
        _arrangements_alone(service, budget),
        dict(zip(names, by_count, strict=True)),
        *_shifts_alone(service, budget),
        ideas(service, budget),
    )


def one_more_and_fewer(service: Service, budget: ServiceBudget = SERVICE_PAGE) -> list[Answer]:
    nearby = [
        service.with_counts({name: count})
        for name in counts.may_change(service)
        for count in (service.counts[name] + 1, service.counts[name] - 1)
        if service.fewest_possible[name] <= count <= service.most_possible[name]
    ]
    return each(lambda one: answer(one, budget.answer), nearby)


def things_to_sweep(service: Service) -> list[Swept]:
    by_count = [Swept("count", name) for name in counts.may_change(service)]
    by_time = [Swept("extra_time" if part.is_extra else "time", part.step) for part in service.parts]
    seats = [Swept("seats", row.name) for row in service.steps if row.seats is not None]
    batches = [Swept("batch_size", row.name) for row in service.steps if row.batch_size > 1]
    return [Swept("demand"), *by_count, *by_time, *seats, *batches]


def _in_whole_people(people: float, factor: float) -> float:
    """Return the nearest factor that makes a whole number. Today's number, and a small one, are not rounded."""
    return factor if factor == 1 or people < _MANY_PEOPLE else round(people * factor) / people


def _with_number(service: Service, swept: Swept, number: int) -> Service:
    if swept.what == "count":
        return service.with_counts({swept.name: max(number, 1)})
    return service.with_step(replace(service.step(swept.name), **dict[str, Any]({swept.what: number})))


def _swept(service: Service, swept: Swept) -> list[Service]:
    now = swept.value(service)
    if swept.what == "demand":
        return those_allowed(partial(service.with_demand, _in_whole_people(now, one)) for one in _SWEEP_FACTORS)
    if swept.part:
        return those_allowed(partial(service.with_time, swept.part, tidied(now * one)) for one in _SWEEP_FACTORS)
    stride = max(int(now) // (_STRIDE if swept.what == "count" else _STRIDE // 2), 1)
    tried = [int(now) + stride * k for k in range(-_COUNTS_EACH_WAY, _COUNTS_EACH_WAY + 1)]
    return list(dict.fromkeys(those_allowed(partial(_with_number, service, swept, number) for number in tried)))


def sweep(service: Service, swept: Swept, budget: ServiceBudget = SERVICE_PAGE) -> list[Answer]:
    """Around today's value, which has the full answer."""

    def point(one: Service) -> Answer:
        is_today = swept.value(one) == swept.value(service)
        return answer(service, budget.answer) if is_today else answer(one, budget.point)

    found = each(point, _swept(service, swept))
    if swept.what == "count" and service.has_only_places:  # that curve is the main one, and must show what is enough
        further = (round(swept.value(found[-1].scenario) * factor) for factor in _FURTHER)
        for one in those_allowed([partial(_with_number, service, swept, number) for number in dict.fromkeys(further)]):
            if not any(tried.needs_no_mending for tried in found) and one != found[-1].scenario:
                found.append(point(one))
    return found


def simulated(service: Service, budget: ServiceBudget = SERVICE_PAGE) -> Answer:
    """Return its answer by simulation, even if it has an exact one."""
    return answer(service, budget.answer._replace(exact_seconds=0))


def with_its_queue(now: Answer) -> Answer:
    """Return an answer that has the queue through the day. An exact diary's has not, so that is simulated."""
    return simulated(now.scenario) if now.result and now.result.timeline is None else now


def with_its_places(now: Answer) -> Answer:
    """Return an answer that says how many places are in use. Of the exact ones, only that of Erlang's formula does."""
    return simulated(now.scenario) if now.result and now.result.occupancy_of is None else now


@lru_cache(16)
def typical_runs(service: Service) -> pd.DataFrame:
    """Those of one day or week, in hours since the first midnight."""
    log, origin = typical_batches(service.pathway, service.demand), service.timetable.origin
    log = log[log["step"].isin(run_steps(service) if service.run else [])]
    return log.assign(starts=log["starts"] + origin, ends=log["ends"] + origin)


def event_log(service: Service) -> pd.DataFrame:
    return one_day(service.pathway, service.demand)


def as_described(given: Described, precision: float, seed: int) -> PathwayResult:
    """What `solve_pathway` gives, with the share in time for each target."""
    return assess(given.pathway, given.demand, given.targets, PATHWAY._replace(precision=precision), seed)
