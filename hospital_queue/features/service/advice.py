"""How a service does, and what would help."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import TypeVar

from ...engine.budget import SERVICE_PAGE, ServiceBudget
from ...model.pathway.definition import MAX_COUNT
from ...runtime.progress import each
from ...scenario import Service
from ...scenario.units import tidied
from .answers import answer as answer
from .fixing import count_alone
from .fixing import fix as fix
from .levers import arrangements, counts
from .levers.lever import Lever, those_allowed
from .staffing import cheapest_counts, keeping_up
from .trials import Trials
from .values import Answer, AnyAnswer, Options, Swept

S = TypeVar("S", bound=Service)
_SWEEP_FACTORS = (0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5)  # of today's value
_MANY_PEOPLE = 20  # a day
_COUNTS_EACH_WAY, _STRIDE = 4, 16  # a swept count moves by one, or by one part in this many
_SMALL_CHANGES = 4  # of a lever's offers: those that are shown if none is enough


def enough(service: S, names: Sequence[str], budget: ServiceBudget = SERVICE_PAGE) -> Answer[S]:
    """With the fewest of these resources that meet the targets, or else that might keep up."""
    least = {name: count for name, count in keeping_up(service).items() if name in names}
    now = answer(service.with_counts(least), budget.answer)
    found = cheapest_counts(now, names, least, lambda one: answer(one, budget.answer).is_sound, budget).then
    return answer(service.with_counts(found.scenario.counts), budget.answer) if found else now


def _best_offer(now: AnyAnswer, levers: Sequence[Lever], trials: Trials) -> Service | None:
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
def _arrangements_alone(service: Service, budget: ServiceBudget) -> dict[str, AnyAnswer]:
    """For each sort of lever but the counts, by its name: the best that it can do with everything else as it is."""
    now, trials = answer(service, budget.answer), Trials(service, budget)
    levers = [] if now.is_far_past_full_load else arrangements(service)
    names = dict.fromkeys(lever.name for lever in levers)
    best = {name: _best_offer(now, [one for one in levers if one.name == name], trials) for name in names}
    return {name: answer(one, budget.answer) for name, one in best.items() if one}


def options(service: Service, budget: ServiceBudget = SERVICE_PAGE) -> Options:
    best = fix(service, budget)
    names = counts.may_change(service) if service.targets and not best.now.is_far_past_full_load else []
    by_count = each(lambda name: count_alone(service, name, budget), names)
    return Options(best, _arrangements_alone(service, budget), dict(zip(names, by_count, strict=True)))


def one_more_and_fewer(service: Service, budget: ServiceBudget = SERVICE_PAGE) -> list[AnyAnswer]:
    nearby = [
        service.with_counts({name: count})
        for name in counts.may_change(service)
        for count in (service.counts[name] + 1, service.counts[name] - 1)
        if 0 < count <= MAX_COUNT
    ]
    return each(lambda one: answer(one, budget.answer), nearby)


def things_to_sweep(service: Service) -> list[Swept]:
    by_count = [Swept("count", name) for name in counts.may_change(service)]
    return [Swept("demand"), *by_count, *(Swept("time", name) for name in service.step_times)]


def _in_whole_people(daily: float, factor: float) -> float:
    """Return the nearest factor that makes a whole number a day. Today's number, and a small one, are not rounded."""
    return factor if factor == 1 or daily < _MANY_PEOPLE else round(daily * factor) / daily


def _swept(service: Service, swept: Swept) -> list[Service]:
    now = swept.value(service)
    if swept.what == "count":
        stride = max(int(now) // _STRIDE, 1)
        tried = [int(now) + stride * k for k in range(-_COUNTS_EACH_WAY, _COUNTS_EACH_WAY + 1)]
        return [service.with_counts({swept.name: count}) for count in tried if 0 < count <= MAX_COUNT]
    if swept.what == "demand":
        return those_allowed(partial(service.with_demand, _in_whole_people(now, one)) for one in _SWEEP_FACTORS)
    return those_allowed(partial(service.with_time, swept.name, tidied(now * factor)) for factor in _SWEEP_FACTORS)


def sweep(service: Service, swept: Swept, budget: ServiceBudget = SERVICE_PAGE) -> list[AnyAnswer]:
    """Around today's value, which has the full answer."""

    def point(one: Service) -> AnyAnswer:
        is_today = swept.value(one) == swept.value(service)
        return answer(service, budget.answer) if is_today else answer(one, budget.point)

    return each(point, _swept(service, swept))
