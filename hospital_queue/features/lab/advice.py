"""How a laboratory by the clock does, and what would help."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, partial

import pandas as pd

from ...engine.budget import LAB_CARDS, LAB_TRIAL, PATHWAY_POINT, Effort
from ...engine.pathway import assess, typical_batches
from ...model.clinic import Clinic
from ...model.pathway.definition import MAX_COUNT
from ...model.pathway.workload import Overloaded
from ...runtime.progress import each, progress, quietly
from ...scenario import Scenario, TimedLab
from ...scenario.timed_lab import MACHINE, MAX_POOL
from ...scenario.units import tidied
from ..pooling.pool_search import dorfman_size
from .changes import Change, changes_to, those_allowed
from .values import Answer, Fix, Lever, Option, Pools, Swept

_MOST_CHANGES = 4  # that one piece of advice may put together
_MOST_OVERTIME = 3  # hours a day. To stay open longer is taken to be harder than any other change.
_POOL_SIZES = (*range(1, 11), 12, 14, 16, 20, 24, 32, 48, 64, MAX_POOL)
_AT_LEAST_UP_TO, _PAST_THE_TEXTBOOK = 10, 1.5  # the sizes that are tried
_FACTORS = (0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5)  # of today's value, in a sweep
_COUNTS_EACH_WAY = 4


@lru_cache(256)
def _answer(lab: TimedLab, effort: Effort) -> Answer:
    try:
        return Answer(lab, assess(lab.pathway, lab.demand, lab.targets, effort, progress=progress.get()))
    except Overloaded as error:
        return Answer(lab, None, error.overloads)


def answer(lab: TimedLab, effort: Effort = LAB_CARDS) -> Answer:
    """Prices and names do not change it, so it is cached without them."""
    bare = replace(lab, name=Scenario.name, machine_price=0, hour_price=0, delivery_price=0)
    return replace(_answer(bare, effort), scenario=lab)


@lru_cache(16)
def typical_runs(lab: TimedLab) -> pd.DataFrame:
    """On the machines, in one day or week."""
    log = typical_batches(lab.pathway, lab.demand)
    on_machines = [step.name for step in lab.pathway.steps if step.staff == MACHINE]
    return log[log["step"].isin(on_machines)]


def _glance(lab: TimedLab) -> Answer:
    return answer(lab, LAB_TRIAL)


def _first_that_is_sound(labs: Iterable[TimedLab]) -> Answer | None:
    """Only those that pass a glance get a full answer."""
    with quietly():
        return next((found for lab in labs if _glance(lab).may_be_sound and (found := answer(lab)).is_sound), None)


def _most_promising(labs: Iterable[TimedLab]) -> TimedLab:
    with quietly():
        return max(labs, key=lambda lab: _glance(lab).merit)


def _pool_sizes(lab: TimedLab) -> list[TimedLab]:
    textbook = dorfman_size(Clinic(prevalence=lab.prevalence, sensitivity=lab.sensitivity, specificity=lab.specificity))
    sizes = {textbook, *(size for size in _POOL_SIZES if size <= max(_AT_LEAST_UP_TO, _PAST_THE_TEXTBOOK * textbook))}
    return those_allowed(partial(replace, lab, pool_size=size) for size in sorted(sizes))


def _best_pools(lab: TimedLab) -> Answer:
    """The fewest tests of the sizes that are sound, or else the nearest to that."""
    with quietly():
        sizes = sorted(_pool_sizes(lab), key=lambda one: _glance(one).tests)
        return _first_that_is_sound(sizes) or answer(_most_promising(sizes))


@lru_cache(16)
def pools(lab: TimedLab) -> Pools:
    """For a lab that has a prevalence. Today's size and the best have full answers."""
    points = each(partial(answer, effort=PATHWAY_POINT), _pool_sizes(lab))
    now, best = answer(lab), _best_pools(lab)
    by_size = {one.scenario.pool_size: one for one in (*points, now, best)}
    return Pools(now, [by_size[size] for size in sorted(by_size)], best)


def _changes(now: Answer) -> dict[Lever, list[Change]]:
    lab = now.scenario
    changes = changes_to(lab, now.overloads)
    if lab.prevalence is not None:
        best = _best_pools(lab).scenario
        changes[Lever.POOLS] = [Change(best, True)] if best.pool_size != lab.pool_size else []
    return {lever: changes[lever] for lever in Lever if changes.get(lever)}


def _smallest_fix(lever: Lever, changes: list[Change]) -> Answer | None:
    with quietly():
        if lever is Lever.MACHINES and not _glance(changes[-1].lab).may_be_sound:
            return None  # fewer would do no better than the most
    return _first_that_is_sound(one.lab for one in changes)


def _single_fixes(changes: dict[Lever, list[Change]]) -> list[Option]:
    """For each lever that can meet the targets alone, its smallest change that does. A free one ends the search."""
    fixes, report = [], progress.get()
    for done, (lever, its_changes) in enumerate(changes.items()):
        if report:
            report(done / len(changes))
        if found := _smallest_fix(lever, its_changes):
            fixes.append(Option(lever, found))
            if lever.is_free:
                break
    return fixes


def _needs_another_shift(now: TimedLab, then: TimedLab) -> bool:
    return then.staffed_hours - now.staffed_hours > _MOST_OVERTIME * len(now.cycle)


def _chosen(now: Answer, fixes: list[Option]) -> Fix:
    """The cheapest. If some have no price, it is the easiest."""
    lab = now.scenario
    unpriced = [one.lever for one in fixes if not one.lever.has_a_price(lab)]
    easiest = min(fixes, key=lambda one: _needs_another_shift(lab, one.answer.scenario))
    chosen = easiest if unpriced else min(fixes, key=lambda one: one.answer.scenario.cost)
    return Fix(now, chosen.answer, unpriced=unpriced if len(fixes) > 1 else ())


def _meeting_the_targets(now: Answer) -> Fix | None:
    """While no single change will do, the small one that helps most is made, and the search goes on from there."""
    for _ in range(_MOST_CHANGES):
        changes = _changes(now)
        if fixes := _single_fixes(changes):
            return _chosen(now, fixes)
        small = [one.lab for some in changes.values() for one in some if one.is_small]
        if (best := _most_promising([now.scenario, *small])) == now.scenario:
            break
        now = _glance(best)
    return None


def _with_fewer_machines(now: Answer) -> Answer:
    """Until no more can be spared. None is, unless a target covers every sample."""

    def with_only(machines: int) -> Answer | None:
        return _first_that_is_sound([replace(now.scenario, machines=machines)])

    while now.scenario.result_within is not None and (fewer := now.scenario.machines - 1) and with_only(fewer):
        fewest = 1 + bisect_left(range(1, fewer), True, key=lambda machines: bool(with_only(machines)))
        now = with_only(fewest) or now
    return now


def _keeping_up(now: Answer) -> Answer:
    """With enough of everything, as far as the limits allow."""
    lab = now.scenario
    for one in now.overloads:
        lab = lab.with_count(one.resource, min(one.needed, MAX_COUNT))
    return answer(lab)


def _trimmed(now: Answer) -> Answer:
    """Only a machine that has a price is given up to save it."""
    return _with_fewer_machines(now) if now.scenario.machine_price else now


def _better(now: Answer) -> Fix:
    if now.scenario.is_too_slow:
        return Fix(now, now)
    if now.meets_targets:
        return Fix(now, _trimmed(now))
    if (found := _meeting_the_targets(now)) and found.then:
        return replace(found, now=now, then=_trimmed(found.then))
    if now.overloads and (kept_up := _keeping_up(now)).result:
        return replace(_better(kept_up), now=now)
    return Fix(now, now)


def _with_fewer(now: Answer) -> Answer | None:
    """The fewest machines that would do; or if none can be spared, one fewer."""
    lab = now.scenario
    if not now.meets_targets or lab.machines == 1:
        return None
    fewest = _with_fewer_machines(now)
    return answer(replace(lab, machines=lab.machines - 1)) if fewest.scenario == lab else fewest


@lru_cache(32)
def fix(lab: TimedLab) -> Fix:
    """What it takes to keep up and meet the targets. Once applied, it stands."""
    found = _better(answer(lab))
    return found if found.then and found.then.scenario != lab else Fix(found.now, fewer=_with_fewer(found.now))


def with_enough_machines(lab: TimedLab) -> Answer:
    """For a lab with one: the fewest that meet the targets, or else that keep up."""
    now = answer(lab)
    if now.meets_targets:
        return now
    more = changes_to(lab, now.overloads)[Lever.MACHINES]
    found = _first_that_is_sound(one.lab for one in more)
    is_short = any(one.resource == MACHINE for one in now.overloads)
    return _with_fewer_machines(found) if found else answer(more[0].lab) if is_short and more else now


@lru_cache(16)
def options(lab: TimedLab) -> list[Option]:
    """For each lever, the smallest change that meets a missed target, or else the small one that helps most."""
    now = answer(lab)
    changes = _changes(now)

    def best_of(lever: Lever) -> Option:
        small = [one.lab for one in changes[lever] if one.is_small] or [changes[lever][0].lab]
        keeping_up = [one.lab for one in changes[lever] if now.overloads and one.lab.keeps_up]
        fixed = None if now.meets_targets or lab.is_too_slow else _smallest_fix(lever, changes[lever])
        return Option(lever, fixed or answer(_most_promising(keeping_up[:1] or small)))

    return each(best_of, list(changes))


def _swept(lab: TimedLab, what: Swept) -> list[TimedLab]:
    if what is Swept.MACHINES:
        counts = range(lab.machines - _COUNTS_EACH_WAY, lab.machines + _COUNTS_EACH_WAY + 1)
        return those_allowed(partial(replace, lab, machines=count) for count in counts)
    values = [tidied(what.of(lab) * factor) for factor in _FACTORS]
    if what is Swept.SAMPLES:
        return those_allowed(partial(lab.with_samples, value) for value in values)
    return those_allowed(partial(replace, lab, run_time=value) for value in values)


def sweep(lab: TimedLab, what: Swept) -> list[Answer]:
    """Around today's value, which has the full answer."""
    today = what.of(lab)
    return each(lambda one: answer(lab) if what.of(one) == today else answer(one, PATHWAY_POINT), _swept(lab, what))
