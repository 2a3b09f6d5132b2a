"""The rules of a waiting list, week by week.

A *group* is everybody who had joined the list by the end of some week. Its members have waited longer than all others,
so what happens to it depends only on its own size and on the list's. Each group is therefore one number, and the list
by weeks waited is the difference between neighbouring groups.
"""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled, compiled_step
from .quantiles import binomial, poisson

REFERRED, IN_TURN, MISSED, LEFT, ROUNDING = range(5)
KINDS_OF_DRAW = 5


class Rules(NamedTuple):
    referrals: Array
    slots: Array
    in_turn: float
    back_on_the_list: float
    leave: float


class Draws(NamedTuple):
    """By week, place among the futures, and kind of draw."""

    points: Array
    normal: Array


class Week(NamedTuple):
    """What happened to the whole list in one week of one future."""

    size: float  # at its start
    booked: float
    in_turn: float  # of those booked
    done: float  # likewise: those who came off the list
    left: float
    referred: float


class Totals(NamedTuple):
    """Each has a row for each week from 1."""

    sizes: Array  # of the list, in each future
    groups: Array  # the size of each, added up over the futures
    flows: Array  # likewise: those referred, booked, done, and who left


@compiled_step
def _a_week(size: float, rules: Rules, week: int, points: Array, normal: Array) -> Week:
    slots = rules.slots[week]
    booked = min(slots, size)
    in_turn = min(binomial(slots, rules.in_turn, points[IN_TURN], normal[IN_TURN]), size)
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


@compiled
def follow(rules: Rules, size: float, today: Array, closing: Array, draws: Draws) -> Totals:
    """Follow some groups, oldest first: those that there are `today`, and one for each of the `closing` weeks.

    Each week the futures are ranked by the list's size, and take their draws by rank.
    """
    weeks, futures = len(rules.slots), draws.points.shape[1]
    groups, sizes = np.zeros((futures, len(today) + len(closing))), np.full(futures, size)
    groups[:, : len(today)] = today
    totals = Totals(np.zeros((weeks, futures)), np.zeros((weeks, groups.shape[1])), np.zeros((weeks, 4)))
    oldest, formed = np.zeros(futures, np.int64), len(today)
    for week in range(weeks):
        for place, future in enumerate(np.argsort(sizes, kind="mergesort")):
            points = draws.points[week, place]
            found = _a_week(sizes[future], rules, week, points, draws.normal[week, place])
            while oldest[future] < formed and groups[future, oldest[future]] == 0:
                oldest[future] += 1
            first = oldest[future]
            _thin(groups[future, first:formed], found, points[ROUNDING], totals.groups[week, first:formed])
            sizes[future] += found.referred - found.done - found.left
            for k, flow in enumerate((found.referred, found.booked, found.done, found.left)):
                totals.flows[week, k] += flow
        totals.sizes[week] = sizes
        if week + 1 in closing:
            groups[:, formed] = sizes
            totals.groups[week, formed] = sizes.sum()
            formed += 1
    return totals
