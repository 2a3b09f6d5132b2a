"""The best size of pool, with one in each place of a run."""

from functools import lru_cache, partial

from ...engine.budget import SERVICE_PAGE, ServiceBudget
from ...runtime.progress import each
from ...scenario import Service
from .answers import answer
from .levers.runs import pool_size, pool_sizes, pooled
from .trials import Trials
from .values import PoolSizes, Slip


def _best(options: list[Service], budget: ServiceBudget) -> tuple[Service, dict[int, Slip]]:
    """Return the first that is fit to recommend; or else the first that rests on a tie; or else the nearest."""
    trials, slips = Trials(options[0], budget), {}
    for one in filter(trials.seems_to_do, options):
        if slip := trials.slip(one):
            slips[pool_size(one)] = slip
        elif trials.confirms(one):
            return one, slips
    on_a_tie = (one for one in options if pool_size(one) in slips and answer(one, budget.answer).is_sound)
    return next(on_a_tie, None) or max(options, key=trials.merit), slips


@lru_cache(16)
def pools(service: Service, budget: ServiceBudget = SERVICE_PAGE) -> PoolSizes:
    """For a service that has a prevalence. Today's size and the best have full answers."""
    options = [pooled(service, size) for size in pool_sizes(service)]
    points, (chosen, slips) = each(partial(answer, effort=budget.point), options), _best(options, budget)
    now, best = answer(service, budget.answer), answer(chosen, budget.answer)
    by_size = {pool_size(one.scenario): one for one in (*points, now, best)}
    return PoolSizes(now, [by_size[size] for size in sorted(by_size)], best, slips)
