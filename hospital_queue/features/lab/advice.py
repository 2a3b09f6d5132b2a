"""How a laboratory by the clock does, and what would help."""

from dataclasses import replace
from functools import lru_cache, partial

import pandas as pd

from ...engine.budget import LAB_PAGE, LabBudget
from ...engine.pathway import typical_batches
from ...model.pathway.definition import MAX_COUNT
from ...runtime.progress import each
from ...scenario import TimedLab
from ...scenario.timed_lab import MACHINE
from ...scenario.units import tidied
from ..pathway.values import SWEEP_FACTORS
from .changes import changes_to, those_allowed
from .search import all_changes, best_pools, meeting_the_targets, pool_sizes, smallest_fix, with_fewer_machines
from .trials import Trials
from .trials import answer as answer
from .values import Answer, Fix, Lever, Option, Pools, Swept

_COUNTS_EACH_WAY = 4


@lru_cache(16)
def typical_runs(lab: TimedLab) -> pd.DataFrame:
    """On the machines, in one day or week."""
    log = typical_batches(lab.pathway, lab.demand)
    on_machines = [step.name for step in lab.pathway.steps if step.staff == MACHINE]
    return log[log["step"].isin(on_machines)]


@lru_cache(16)
def pools(lab: TimedLab, budget: LabBudget = LAB_PAGE) -> Pools:
    """For a lab that has a prevalence. Today's size and the best have full answers."""
    points = each(partial(answer, effort=budget.point), pool_sizes(lab))
    now, best = answer(lab, budget.answer), answer(best_pools(lab, Trials(budget)), budget.answer)
    by_size = {one.scenario.pool_size: one for one in (*points, now, best)}
    return Pools(now, [by_size[size] for size in sorted(by_size)], best)


def _keeping_up(now: Answer, budget: LabBudget) -> Answer:
    """With any pools that help, and then enough of everything, as far as the limits allow."""
    if now.scenario.prevalence is not None and now.is_short_of_machines:
        now = answer(best_pools(now.scenario, Trials(budget)), budget.answer)
    lab = now.scenario
    for one in now.overloads:
        lab = lab.with_count(one.resource, min(one.needed, MAX_COUNT))
    return answer(lab, budget.answer)


def _trimmed(now: Answer, budget: LabBudget) -> Answer:
    """Only a machine that has a price is given up to save it."""
    return with_fewer_machines(now, budget) if now.scenario.machine_price else now


def _better(now: Answer, budget: LabBudget) -> Fix:
    """A lab that no search could mend is at least made to keep up, and is searched again from there."""
    if now.meets_targets:
        return Fix(now, _trimmed(now, budget))
    if now.scenario.is_too_slow or now.is_far_past_full_load:
        return Fix(now)
    found = meeting_the_targets(now, budget)
    if found.then:
        return replace(found, then=_trimmed(found.then, budget))
    if now.overloads and (kept_up := _keeping_up(now, budget)).result:
        further = _better(kept_up, budget)
        return replace(further, now=now, then=further.then or kept_up)
    return found


def _with_fewer(now: Answer, budget: LabBudget) -> Answer | None:
    """The fewest machines that would do; or if none can be spared, one fewer."""
    lab = now.scenario
    if not now.meets_targets or lab.machines == 1:
        return None
    fewest = with_fewer_machines(now, budget)
    return answer(replace(lab, machines=lab.machines - 1), budget.answer) if fewest.scenario == lab else fewest


@lru_cache(32)
def fix(lab: TimedLab, budget: LabBudget = LAB_PAGE) -> Fix:
    """What it takes to keep up and meet the targets. Once applied, it stands."""
    found = _better(answer(lab, budget.answer), budget)
    if found.then and found.then.scenario != lab:
        return found
    return replace(found, then=None, fewer=_with_fewer(found.now, budget))


def with_enough_machines(lab: TimedLab, budget: LabBudget = LAB_PAGE) -> Answer:
    """For a lab with one: the fewest that meet the targets, or else that keep up."""
    now = answer(lab, budget.answer)
    more = changes_to(lab, now.overloads)[Lever.MACHINES]
    if now.meets_targets or not more:
        return now
    if found := smallest_fix(Lever.MACHINES, more, Trials(budget)):
        return with_fewer_machines(found, budget)
    return answer(more[0].lab, budget.answer) if now.is_short_of_machines else now


@lru_cache(16)
def options(lab: TimedLab, budget: LabBudget = LAB_PAGE) -> list[Option]:
    """For each lever, the smallest change that meets a missed target or keeps up; or else the best small one."""
    now, trials = answer(lab, budget.answer), Trials(budget)
    changes = {} if now.is_far_past_full_load else all_changes(now, trials)

    def best_of(lever: Lever) -> Answer:
        if not (now.meets_targets or lab.is_too_slow) and (fixed := smallest_fix(lever, changes[lever], trials)):
            return fixed
        keeping_up = [one.lab for one in changes[lever] if now.overloads and one.lab.keeps_up]
        small = [one.lab for one in changes[lever] if one.is_small]
        return trials.answer(trials.most_promising(keeping_up[:1] or small or [changes[lever][0].lab]))

    return [Option(lever, best_of(lever)) for lever in changes]


def _swept(lab: TimedLab, what: Swept) -> list[TimedLab]:
    if what is Swept.MACHINES:
        counts = range(lab.machines - _COUNTS_EACH_WAY, lab.machines + _COUNTS_EACH_WAY + 1)
        return those_allowed(partial(replace, lab, machines=count) for count in counts)
    values = [tidied(what.of(lab) * factor) for factor in SWEEP_FACTORS]
    if what is Swept.SAMPLES:
        return those_allowed(partial(lab.with_samples, value) for value in values)
    return those_allowed(partial(replace, lab, run_time=value) for value in values)


def sweep(lab: TimedLab, what: Swept, budget: LabBudget = LAB_PAGE) -> list[Answer]:
    """Around today's value, which has the full answer."""
    today, tried = what.of(lab), _swept(lab, what)
    return each(lambda one: answer(lab, budget.answer) if what.of(one) == today else answer(one, budget.point), tried)
