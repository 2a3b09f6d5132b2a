"""A waiting list's expected course, from futures whose draws are spread far more evenly than chance would be.

This is array-RQMC: P. L'Ecuyer, C. Lécot and B. Tuffin, "A Randomized Quasi-Monte Carlo Simulation Method for Markov
Chains" (2008). Every list gets the same draws, so results change smoothly with the inputs.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...model.clinic import Array
from ...model.waiting_list import MAX_WEEKS, Outlook, Parts, Projection, WaitingList, share_under, whole
from ...runtime.compiled import ready
from .week_loop import KINDS_OF_DRAW, Draws, FollowUps, Queue, Rules, follow

_LATTICES = {31: (12, 5, 10, 8, 3), 1021: (374, 154, 61, 352, 420), 4099: (1128, 1063, 1935, 108, 663)}
"""For each number of futures, a stride for each kind of draw. They were found one at a time, for the least P2 error."""

_STEPS = {31: (1, 5, 15), 1021: (1, 25, 401), 4099: (1, 135, 1601)}
"""The strides are multiplied by these for routine patients, urgent ones and follow-ups. They were found likewise."""

_ROUGH, _USUAL, _MANY = _LATTICES
_FEW_REFERRALS, _SHORT_LIST = 25, 2000  # with fewer of both, chance moves the shares so much that it takes more futures
_SEED = 0
_FLOWS_OF_A_QUEUE, _FLOWS_OF_FOLLOW_UPS = 4, 3


class _Followed(NamedTuple):
    """A list after the loop. All but `sizes` is added up over the futures."""

    routine: Queue
    urgent: Queue
    follow_ups: FollowUps
    sizes: Array
    urgent_late: Array

    @property
    def futures(self) -> int:
        return self.sizes.shape[1]

    @property
    def urgent_booked(self) -> Array:
        return self.urgent.flows[:, 1]


@cache
def _draws(futures: int) -> Draws:
    """A lattice, shifted at random for each week, and folded in the middle."""
    lattice = np.outer(np.arange(futures), _LATTICES[futures]) / futures
    shifted = (lattice + np.random.default_rng(_SEED).random((MAX_WEEKS, 1, KINDS_OF_DRAW))) % 1
    points = 1 - np.abs(2 * shifted - 1)
    return Draws(points, ndtri(points), np.array(_STEPS[futures]))


def _futures(waiting: WaitingList) -> int:
    """Urgent patients and follow-ups each take as long again, and a list that has them makes do with the usual."""
    is_small = waiting.each_week("referrals", 1)[0] < _FEW_REFERRALS and waiting.by_weeks_waited.sum() < _SHORT_LIST
    return _MANY if is_small and not (waiting.has_follow_ups or np.any(waiting.urgent)) else _USUAL


def _groups_today(waiting: WaitingList) -> Array:
    """Oldest first, so the last is all the routine patients."""
    return np.cumsum(waiting.by_weeks_waited[::-1])


def _queue(rules: Rules, size: float, today: Array, closing: Array, futures: int) -> Queue:
    """Return one that follows the groups that there are `today`, and one more for each of the `closing` weeks."""
    weeks, count = len(rules.referrals), len(today) + len(closing)
    groups = np.zeros((futures, count))
    groups[:, : len(today)] = today
    return Queue(
        rules=rules,
        formed=len(today) + np.searchsorted(closing, np.arange(weeks + 1), side="right"),
        sizes=np.full(futures, size),
        groups=groups,
        oldest=np.zeros(futures, np.int64),
        group_totals=np.zeros((weeks, count)),
        flows=np.zeros((weeks, _FLOWS_OF_A_QUEUE)),
    )


def _follow_ups(waiting: WaitingList, weeks: int, futures: int) -> FollowUps:
    return FollowUps(
        has_any=waiting.has_follow_ups,
        slots=np.zeros(0) if waiting.follow_up_slots is None else whole(waiting.each_week("follow_up_slots", weeks)),
        due_at_first=waiting.due_at_first,
        after=waiting.follow_up_after,
        needs_another=waiting.needs_another,
        back_on_the_list=waiting.back_on_the_list,
        due=np.full(futures, whole(np.array([waiting.overdue]))[0]),
        to_come=np.zeros((futures, waiting.follow_up_after)),
        flows=np.zeros((weeks, _FLOWS_OF_FOLLOW_UPS)),
    )


def _followed(waiting: WaitingList, weeks: int, today: Array, closing: Array, futures: int) -> _Followed:
    """Follow these groups of routine patients, and every group of urgent ones."""
    referrals, kept = waiting.each_week("referrals", weeks), float(waiting.kept_for_longest)
    rules = Rules(referrals, waiting.in_turn, kept, waiting.back_on_the_list, waiting.leave)
    routine = _queue(rules, waiting.by_weeks_waited.sum(), today, closing, futures)
    rules, size = rules._replace(referrals=waiting.each_week("urgent", weeks), in_turn=1.0), waiting.urgent_today
    urgent = _queue(rules, size, np.array([size]), np.arange(1, weeks + 1), futures)
    slots, follow_ups = whole(waiting.each_week("slots", weeks)), _follow_ups(waiting, weeks, futures)
    sizes, late = ready(follow, small=False)(slots, routine, urgent, waiting.urgent_within, follow_ups, _draws(futures))
    return _Followed(routine, urgent, follow_ups, sizes, late)


def _parts(found: _Followed) -> Parts:
    falling_due, _, overdue = found.follow_ups.flows.T / found.futures
    return Parts(found.urgent_booked / found.futures, found.urgent_late / found.futures, falling_due, overdue)


def outlook(waiting: WaitingList, weeks: Sequence[int], within: int, rough: bool = False) -> Outlook:
    """Return what the projection would say of these weeks. It is quicker, because it follows fewer groups."""
    judged = np.array(weeks)
    last_to_join = judged - within
    today = np.array([waiting.by_weeks_waited[-week:].sum() for week in last_to_join[last_to_join <= 0]])
    futures = _ROUGH if rough else _futures(waiting)
    found = _followed(waiting, weeks[-1], today, last_to_join[last_to_join > 0], futures)
    routine = found.routine.group_totals[judged - 1, np.arange(len(judged))]
    urgent = found.urgent.group_totals[judged - 1, np.maximum(last_to_join, 0)] * (last_to_join >= 0)
    sizes = found.sizes[judged - 1].sum(axis=1)
    return Outlook(sizes / futures, share_under(routine + urgent, sizes), _parts(found))


def _waited_at_least(groups: Array, today: Array, columns: int) -> Array:
    """By week from 0, and by number of weeks."""
    table = np.zeros((len(groups) + 1, columns))
    for week, row in enumerate([today, *groups]):
        formed = len(today) + week
        table[week, :formed] = row[:formed][::-1]
    return table


def _by_weeks_waited(at_least: Array, futures: int) -> pd.DataFrame:
    table = pd.DataFrame((at_least[:, :-1] - at_least[:, 1:]) / futures)
    return table.rename_axis(index="week", columns="weeks_waited")


def _flows(waiting: WaitingList, found: _Followed) -> dict[str, Array]:
    referred, booked, done, left = (found.routine.flows + found.urgent.flows).T / found.futures
    _, follow_ups_booked, overdue = found.follow_ups.flows.T / found.futures
    shared = follow_ups_booked if waiting.follow_up_slots is None else 0
    return {
        "referred": referred,
        "seen": waiting.attending * done,
        "removed": (1 - waiting.attending) * done + left,
        "unused": whole(waiting.each_week("slots", len(booked))) - booked - shared,
        "overdue": overdue,
        "p_urgent": share_under(found.urgent_late, found.urgent_booked),
    }


def projected(waiting: WaitingList, weeks: int, within: int | None) -> Projection:
    today, each_week, futures = _groups_today(waiting), np.arange(1, weeks + 1), _futures(waiting)
    found, columns = _followed(waiting, weeks, today, each_week, futures), len(today) + weeks + 1
    routine = _waited_at_least(found.routine.group_totals, futures * today, columns)
    urgent = _waited_at_least(found.urgent.group_totals, np.array([futures * waiting.urgent_today]), columns)
    size, (low, high) = found.sizes.sum(axis=1), np.quantile(found.sizes, [0.1, 0.9], axis=1, method="inverted_cdf")
    measures = {"size": size / futures, "size_q10": low, "size_q90": high}
    if within is not None:
        measures["p_within"] = share_under((routine + urgent)[1:, min(within, columns - 1)], size)
    table = pd.DataFrame(measures | _flows(waiting, found), pd.Index(each_week, name="week"))
    routine_left = np.diagonal(_by_weeks_waited(routine, futures).to_numpy()[1:])
    return Projection(table, _by_weeks_waited(routine + urgent, futures), _parts(found), routine_left)
