"""The rules of a waiting list, week by week.

A *group* is everybody who had joined a queue by the end of some week. Its members have waited longer than all others,
so what happens to it depends only on its own size and on the queue's. Each group is therefore one number, and the queue
by weeks waited is the difference between neighbouring groups. Urgent and routine patients are two such queues.
Follow-ups are only counted.
"""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled, compiled_in_place, compiled_step
from .quantiles import binomial, poisson

REFERRED, IN_TURN, MISSED, LEFT, ROUNDING = range(5)
KINDS_OF_DRAW = 5
_FALLING_DUE, _NEEDS_ANOTHER = REFERRED, IN_TURN  # the same kinds of draw, as follow-ups use them
_ROUTINE, _URGENT, _FOLLOW_UPS = range(3)


class Rules(NamedTuple):
    """For one queue."""

    referrals: Array
    in_turn: float
    kept_for_longest: float
    back_on_the_list: float
    leave: float


class Queue(NamedTuple):
    """Urgent or routine patients. The loop changes its arrays, and the last two are its results."""

    rules: Rules
    formed: Array  # how many of the groups there are, at the end of each week from 0
    sizes: Array  # in each future
    groups: Array  # the size of each, oldest first, in each future
    oldest: Array  # the first group that still has somebody, in each future
    group_totals: Array  # for each week from 1: the size of each group, added up over the futures
    flows: Array  # likewise: those referred, booked, done, and who left


class FollowUps(NamedTuple):
    """The loop changes the last three arrays."""

    has_any: bool
    slots: Array  # their own, in each week. It is empty if they share the others.
    due_at_first: float  # on average, in each week before any that the loop books
    after: int
    needs_another: float  # the chance, for somebody whose slot took them off a queue
    back_on_the_list: float
    due: Array  # in each future
    to_come: Array  # by future, and by the week in which they fall due, modulo `after`
    flows: Array  # for each week from 1, over all the futures: those who fell due, were booked, and are still due


class Draws(NamedTuple):
    """By week, place among the futures, and kind of draw.

    Routine patients take them as they stand. Urgent patients and follow-ups take another week's, at a place that is
    multiplied by one of the `steps`. That is another lattice with another shift, and it needs no more memory.
    """

    points: Array
    normal: Array
    steps: Array


class Turn(NamedTuple):
    """One future in one week, and its place among the futures."""

    week: int
    future: int
    place: int


class Week(NamedTuple):
    """What happened to one queue in one week of one future."""

    size: float  # at its start
    booked: float
    in_turn: float  # of those booked
    done: float  # likewise: those who came off the list
    left: float
    referred: float


@compiled_step
def _own_draws(draws: Draws, whose: int, turn: Turn) -> tuple[int, int]:
    """Return the week and the place whose draws these patients take."""
    weeks, futures, _ = draws.points.shape
    return (turn.week + whose * (weeks // len(draws.steps))) % weeks, turn.place * draws.steps[whose] % futures


@compiled_step
def _a_week(size: float, slots: float, rules: Rules, week: int, points: Array, normal: Array) -> Week:
    booked, kept = min(slots, size), min(slots, rules.kept_for_longest)
    in_turn = min(kept + binomial(slots - kept, rules.in_turn, points[IN_TURN], normal[IN_TURN]), size)
    done = booked - binomial(booked, rules.back_on_the_list, points[MISSED], normal[MISSED])
    left = binomial(size - done, rules.leave, points[LEFT], normal[LEFT])
    referred = poisson(rules.referrals[week], points[REFERRED], normal[REFERRED])
    return Week(size, booked, in_turn, done, left, referred)


@compiled_step
def _thin(groups: Array, week: Week, rounding: float, totals: Array) -> None:
    """Each group has first call on the slots given in turn, and its share of all else, rounded up or down by chance."""
    picked = (week.booked - week.in_turn) / max(week.size - week.in_turn, 1.0)
    done = week.done / max(week.booked, 1.0)
    staying = 1 - week.left / max(week.size - week.done, 1.0)
    for k in range(len(groups)):
        in_turn = min(groups[k], week.in_turn)
        booked = in_turn + picked * (groups[k] - in_turn)
        groups[k] = np.floor((groups[k] - done * booked) * staying + rounding)
        totals[k] += groups[k]


@compiled_step
def _serve(queue: Queue, whose: int, turn: Turn, slots: float, draws: Draws) -> Week:
    """Take one future of a queue through a week in which it has so many slots."""
    (week, future, _), own = turn, _own_draws(draws, whose, turn)
    points, normal, groups, formed = draws.points[own], draws.normal[own], queue.groups[future], queue.formed[week]
    found = _a_week(queue.sizes[future], slots, queue.rules, week, points, normal)
    while queue.oldest[future] < formed and groups[queue.oldest[future]] == 0:
        queue.oldest[future] += 1
    first = queue.oldest[future]
    _thin(groups[first:formed], found, points[ROUNDING], queue.group_totals[week, first:formed])
    queue.sizes[future] += found.referred - found.done - found.left
    if queue.formed[week + 1] > formed:
        groups[formed] = queue.sizes[future]
        queue.group_totals[week, formed] += queue.sizes[future]
    for k, flow in enumerate((found.referred, found.booked, found.done, found.left)):
        queue.flows[week, k] += flow
    return found


@compiled_step
def _see_follow_ups(them: FollowUps, turn: Turn, slots: float, draws: Draws) -> tuple[float, float]:
    """Return how many were booked, and how many of those are done."""
    (week, future, _), own = turn, _own_draws(draws, _FOLLOW_UPS, turn)
    points, normal = draws.points[own], draws.normal[own]
    falling_due = them.to_come[future, week % them.after]
    if week < them.after:
        falling_due = poisson(them.due_at_first, points[_FALLING_DUE], normal[_FALLING_DUE])
    booked = min(slots, them.due[future] + falling_due)
    done = booked - binomial(booked, them.back_on_the_list, points[MISSED], normal[MISSED])
    them.due[future] += falling_due - done
    for k, flow in enumerate((falling_due, booked, them.due[future])):
        them.flows[week, k] += flow
    return booked, done


@compiled_step
def _ask_back(them: FollowUps, turn: Turn, done: float, draws: Draws) -> None:
    own = _own_draws(draws, _FOLLOW_UPS, turn)
    count = binomial(done, them.needs_another, draws.points[own][_NEEDS_ANOTHER], draws.normal[own][_NEEDS_ANOTHER])
    them.to_come[turn.future, turn.week % them.after] = count


@compiled_in_place
def _each_future(
    week: int, ranked: Array, slots: float, routine: Queue, urgent: Queue, follow_ups: FollowUps, draws: Draws
) -> None:
    """Give out one week's slots: to urgent patients, then to any follow-ups who share them, and then to the rest."""
    has_urgent, share_the_slots = urgent.rules.referrals.any(), len(follow_ups.slots) == 0
    for place, future in enumerate(ranked):
        turn, free, done = Turn(week, future, place), slots, 0.0
        if has_urgent:
            found = _serve(urgent, _URGENT, turn, free, draws)
            free, done = free - found.booked, found.done
        if follow_ups.has_any:
            booked, seen = _see_follow_ups(follow_ups, turn, free if share_the_slots else follow_ups.slots[week], draws)
            free, done = free - booked * share_the_slots, done + seen
        done += _serve(routine, _ROUTINE, turn, free, draws).done
        if follow_ups.has_any:
            _ask_back(follow_ups, turn, done, draws)


@compiled
def follow(
    slots: Array, routine: Queue, urgent: Queue, urgent_within: int, follow_ups: FollowUps, draws: Draws
) -> tuple[Array, Array]:
    """Return the list's size by week and future, and each week's total of urgent patients who were booked late.

    Each week the futures are ranked by the list's size, and take their draws by rank.
    """
    sizes, late = np.zeros((len(slots), len(routine.sizes))), np.zeros(len(slots))
    for week in range(len(slots)):
        if week >= urgent_within:
            late[week] = np.minimum(urgent.groups[:, week - urgent_within], slots[week]).sum()
        ranked = np.argsort(routine.sizes + urgent.sizes, kind="mergesort")
        _each_future(week, ranked, slots[week], routine, urgent, follow_ups, draws)
        sizes[week] = routine.sizes + urgent.sizes
    return sizes, late
