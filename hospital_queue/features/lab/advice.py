"""A laboratory's typical runs, and its best size of pool."""

from functools import lru_cache, partial

import pandas as pd

from ...engine.budget import SERVICE_PAGE, ServiceBudget
from ...engine.pathway import typical_batches
from ...runtime.progress import each
from ...scenario import TimedLab
from ...scenario.service import MACHINE
from ..service.advice import answer
from ..service.levers.runs import pool_sizes, pooled
from ..service.trials import Trials
from ..service.values import Slip
from .values import Pools


@lru_cache(16)
def typical_runs(lab: TimedLab) -> pd.DataFrame:
    """On the machines, in one day or week."""
    log = typical_batches(lab.pathway, lab.demand)
    on_machines = [step.name for step in lab.pathway.steps if step.staff == MACHINE]
    return log[log["step"].isin(on_machines)]


def _best_pools(labs: list[TimedLab], budget: ServiceBudget) -> tuple[TimedLab, dict[int, Slip]]:
    """Return the first that is fit to recommend; or else the first that rests on a tie; or else the nearest."""
    trials, slips = Trials(labs[0], budget), {}
    for lab in filter(trials.seems_to_do, labs):
        if slip := trials.slip(lab):
            slips[lab.pool_size] = slip
        elif trials.confirms(lab):
            return lab, slips
    on_a_tie = (lab for lab in labs if lab.pool_size in slips and answer(lab, budget.answer).is_sound)
    return next(on_a_tie, None) or max(labs, key=trials.merit), slips


@lru_cache(16)
def pools(lab: TimedLab, budget: ServiceBudget = SERVICE_PAGE) -> Pools:
    """For a lab that has a prevalence. Today's size and the best have full answers."""
    labs = [pooled(lab, size) for size in pool_sizes(lab)]
    points, (chosen, slips) = each(partial(answer, effort=budget.point), labs), _best_pools(labs, budget)
    now, best = answer(lab, budget.answer), answer(chosen, budget.answer)
    by_size = {one.scenario.pool_size: one for one in (*points, now, best)}
    return Pools(now, [by_size[size] for size in sorted(by_size)], best, slips)
