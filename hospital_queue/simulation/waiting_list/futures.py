"""A waiting list's expected course, from futures whose draws are spread far more evenly than chance would be.

This is array-RQMC: P. L'Ecuyer, C. Lécot and B. Tuffin, "A Randomized Quasi-Monte Carlo Simulation Method for Markov
Chains" (2008). Every list gets the same draws, so results change smoothly with the inputs.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...model.clinic import Array
from ...model.waiting_list import MAX_WEEKS, Projection, WaitingList, share_under, whole
from ...runtime.compiled import ready
from .week_loop import KINDS_OF_DRAW, Draws, Rules, Totals, follow

_LATTICES = {31: (12, 5, 10, 8, 3), 1021: (374, 154, 61, 352, 420), 4099: (1128, 1063, 1935, 108, 663)}
"""For each number of futures, a stride for each kind of draw. They were found one at a time, for the least P2 error."""

_ROUGH, _USUAL, _MANY = _LATTICES
_FEW_REFERRALS, _SHORT_LIST = 25, 2000  # with fewer of both, chance moves the shares so much that it takes more futures
_SEED = 0


@cache
def _draws(futures: int) -> Draws:
    """A lattice, shifted at random for each week, and folded in the middle."""
    lattice = np.outer(np.arange(futures), _LATTICES[futures]) / futures
    shifted = (lattice + np.random.default_rng(_SEED).random((MAX_WEEKS, 1, KINDS_OF_DRAW))) % 1
    points = 1 - np.abs(2 * shifted - 1)
    return Draws(points, ndtri(points))


def _futures(waiting: WaitingList) -> int:
    is_small = waiting.each_week("referrals", 1)[0] < _FEW_REFERRALS and waiting.by_weeks_waited.sum() < _SHORT_LIST
    return _MANY if is_small else _USUAL


def _groups_today(waiting: WaitingList) -> Array:
    """Oldest first, so the last is the whole list."""
    return np.cumsum(waiting.by_weeks_waited[::-1])


def _followed(waiting: WaitingList, weeks: int, today: Array, closing: Array, futures: int) -> Totals:
    referrals, slots = waiting.each_week("referrals", weeks), whole(waiting.each_week("slots", weeks))
    rules = Rules(referrals, slots, waiting.in_turn, waiting.back_on_the_list, waiting.leave)
    return ready(follow, small=False)(rules, waiting.by_weeks_waited.sum(), today, closing, _draws(futures))


def shares_within(waiting: WaitingList, weeks: Sequence[int], within: int, rough: bool = False) -> Array:
    """The projection's `p_within` in these weeks. It follows only the groups that have by then waited too long."""
    judged = np.array(weeks)
    last_to_join = judged - within
    today = np.array([waiting.by_weeks_waited[-week:].sum() for week in last_to_join[last_to_join <= 0]])
    futures = _ROUGH if rough else _futures(waiting)
    totals = _followed(waiting, weeks[-1], today, last_to_join[last_to_join > 0], futures)
    return share_under(totals.groups[judged - 1, np.arange(len(judged))], totals.sizes[judged - 1].sum(axis=1))


def _waited_at_least(groups: Array, today: Array) -> Array:
    """By week from 0, and by number of weeks."""
    table = np.zeros((len(groups) + 1, groups.shape[1] + 1))
    for week, row in enumerate([today, *groups]):
        formed = len(today) + week
        table[week, :formed] = row[:formed][::-1]
    return table


def _flows(waiting: WaitingList, flows: Array) -> dict[str, Array]:
    referred, booked, done, left = flows.T
    attending = (1 - waiting.no_show) / (1 - waiting.back_on_the_list) if waiting.no_show < 1 else 0
    unused = whole(waiting.each_week("slots", len(flows))) - booked
    return {"referred": referred, "seen": attending * done, "removed": (1 - attending) * done + left, "unused": unused}


def projected(waiting: WaitingList, weeks: int, within: int | None) -> Projection:
    today, each_week, futures = _groups_today(waiting), np.arange(1, weeks + 1), _futures(waiting)
    totals = _followed(waiting, weeks, today, each_week, futures)
    at_least, size = _waited_at_least(totals.groups, futures * today), totals.sizes.sum(axis=1)
    low, high = np.quantile(totals.sizes, [0.1, 0.9], axis=1, method="inverted_cdf")
    measures = {"size": size / futures, "size_q10": low, "size_q90": high}
    if within is not None:
        measures["p_within"] = share_under(at_least[1:, min(within, at_least.shape[1] - 1)], size)
    table = pd.DataFrame(measures | _flows(waiting, totals.flows / futures), pd.Index(each_week, name="week"))
    by_weeks_waited = pd.DataFrame((at_least[:, :-1] - at_least[:, 1:]) / futures)
    return Projection(table, by_weeks_waited.rename_axis(index="week", columns="weeks_waited"))
