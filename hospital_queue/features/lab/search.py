"""The search for changes that meet a laboratory's targets. docs/labs.md gives its order."""

import math
from bisect import bisect_left
from dataclasses import replace
from functools import partial

from ...engine.budget import LabBudget
from ...model.clinic import Clinic
from ...scenario import TimedLab
from ...scenario.timed_lab import MACHINE, MAX_POOL
from ..pooling.pool_search import dorfman_size
from .changes import Change, changes_to, ever_longer, those_allowed
from .trials import Trials
from .values import Answer, Fix, Lever, Option

_MOST_CHANGES = 4  # that one search may put together
_MOST_OVERTIME = 3  # hours a day. To stay open longer is taken to be harder than any other change.
_MORE_MACHINES = (1, 1.1, 1.25, 1.5, 2)  # times the fewest that keep up
_POOL_SIZES = (*range(1, 11), 12, 14, 16, 20, 24, 32, 48, 64, MAX_POOL)
_AT_LEAST_UP_TO, _PAST_THE_TEXTBOOK = 10, 1.5  # the sizes that are tried

Changes = dict[Lever, list[Change]]


def pool_sizes(lab: TimedLab) -> list[TimedLab]:
    textbook = dorfman_size(Clinic(prevalence=lab.prevalence, sensitivity=lab.sensitivity, specificity=lab.specificity))
    sizes = {textbook, *(size for size in _POOL_SIZES if size <= max(_AT_LEAST_UP_TO, _PAST_THE_TEXTBOOK * textbook))}
    return those_allowed(partial(replace, lab, pool_size=size) for size in sorted(sizes))


def best_pools(lab: TimedLab, trials: Trials) -> TimedLab:
    """The fewest tests of the sizes that are sound, or else the nearest to that."""
    sizes = sorted(pool_sizes(lab), key=lambda one: trials.glance(one).tests)
    sound = trials.first_that_is_sound(sizes)
    return sound.scenario if sound else max(sizes, key=lambda one: trials.glance(one).merit)


def all_changes(now: Answer, trials: Trials) -> Changes:
    lab = now.scenario
    changes = changes_to(lab, now.overloads)
    if lab.prevalence is not None and not trials.used_up and (best := best_pools(lab, trials)) != lab:
        changes[Lever.POOLS] = [Change(best, True)]
    return {lever: changes[lever] for lever in Lever if changes.get(lever)}


def smallest_fix(lever: Lever, changes: list[Change], trials: Trials) -> Answer | None:
    """Pools and machines are tried even if the allowance is used up, since they are the likeliest to do."""
    labs = [one.lab for one in changes]
    if lever is Lever.MACHINES and not trials.glance(labs[-1]).may_be_sound:
        return None  # fewer would do no better than the most
    return trials.first_that_is_sound(labs if lever in (Lever.POOLS, Lever.MACHINES) else trials.while_allowed(labs))


def _single_fixes(changes: Changes, trials: Trials) -> list[Option]:
    """For each lever that can meet the targets alone, its smallest change that does. A free one ends the search."""
    fixes = []
    for lever, its_changes in changes.items():
        if found := smallest_fix(lever, its_changes, trials):
            fixes.append(Option(lever, found))
            if lever.is_free:
                break
    return fixes


def _needs_another_shift(now: TimedLab, then: TimedLab) -> bool:
    return then.staffed_hours - now.staffed_hours > _MOST_OVERTIME * len(now.cycle)


def _chosen(now: Answer, fixes: list[Option]) -> Fix:
    """The cheapest. If some have no price, it is the easiest."""
    lab = now.scenario
    if all(one.lever.has_a_price(lab) for one in fixes):
        return Fix(now, min((one.answer for one in fixes), key=lambda one: one.scenario.cost))
    easiest = min((one.answer for one in fixes), key=lambda one: _needs_another_shift(lab, one.scenario))
    return Fix(now, easiest, lacks_prices=len(fixes) > 1)


def _hours_and_machines(lab: TimedLab, trials: Trials) -> Answer | None:
    """The last resort: the fewest extra hours, and up to twice the machines that keep up. Pools are tried first."""
    pooled = lab if lab.prevalence is None else best_pools(lab, trials)
    for longer in dict.fromkeys([*ever_longer(pooled), *ever_longer(lab)]):
        least = max(longer.machines, math.ceil(longer.machines * longer.samples / longer.capacity(MACHINE)))
        counts = sorted({math.ceil(least * factor) for factor in _MORE_MACHINES})
        labs = those_allowed(partial(replace, longer, machines=count) for count in counts)
        if labs and trials.glance(labs[-1]).may_be_sound and (found := trials.first_that_is_sound(labs)):
            return found
    return None


def meeting_the_targets(today: Answer, budget: LabBudget) -> Fix:
    """While no single change will do, the small one that helps most is made, and the search goes on from there."""
    now, trials = today, Trials(budget)
    for _ in range(_MOST_CHANGES):
        changes = all_changes(now, trials)
        if fixes := _single_fixes(changes, trials):
            found = _chosen(now, fixes)
            return replace(found, now=today, cut_short=trials.used_up and not fixes[-1].lever.is_free)
        small = [one.lab for some in changes.values() for one in some if one.is_small]
        if (best := trials.most_promising([now.scenario, *small])) == now.scenario:
            break
        now = trials.glance(best)
    return Fix(today, _hours_and_machines(today.scenario, trials), cut_short=trials.used_up)


def with_fewer_machines(now: Answer, budget: LabBudget) -> Answer:
    """Until no more can be spared. None is, unless a target covers every sample."""
    trials = Trials(budget)

    def with_only(machines: int) -> Answer | None:
        return trials.if_sound(replace(now.scenario, machines=machines))

    while now.scenario.result_within is not None and (fewer := now.scenario.machines - 1) and with_only(fewer):
        fewest = 1 + bisect_left(range(1, fewer), True, key=lambda machines: bool(with_only(machines)))
        now = with_only(fewest) or now
    return now
