"""The best rota for a team that is too small to meet the targets.

The best is the one with the least shortfall, as its judge reckons that. An integer program gets near to head-counts
that would be enough. Then one shift at a time is moved or added, for as long as that helps.
"""

from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...model.clinic import Array
from ...model.errors import Field, NoAnswer
from ...runtime.allowance import Allowance
from .judge import Judge
from .neighbours import essential, leaner, neighbours, worth
from .programs import NODES_FOR_A_FIRST_ROTA, Rows, Variables, solve
from .shifts import Choices

_PRICE_OF_HOURS = 1e-4  # breaks ties
_CUTS_TRIED = 3
_IMPROVEMENT = 1e-3  # a share of the shortfall; less is not worth a move


class _Tried(NamedTuple):
    counts: Array
    shortfall: float


def nearest_cover(
    judge: Judge, choices: Choices, enough: Array, allowance: Allowance, nodes: int = NODES_FOR_A_FIRST_ROTA,
    gap: float = _IMPROVEMENT,
) -> Array:  # fmt: skip
    """Return how many of each shift come nearest to these head-counts, within the team's limits."""
    period = np.repeat(np.arange(len(enough)), enough)  # of each station that is wanted
    station = np.concatenate([np.arange(1, count + 1) for count in enough])
    unit = judge.periods.length.min()
    variables = {
        "shifts": Variables(_PRICE_OF_HOURS * choices.hours / unit),
        "missing": Variables(worth(judge, period, station) / unit, most=1, whole=False),
    }
    shape = (len(enough), len(period))
    missing = sparse.csr_array((np.ones(len(period)), (period, np.arange(len(period)))), shape=shape)
    rows = [
        Rows({"shifts": choices.on_duty, "missing": missing}, low=enough),
        Rows({"shifts": choices.limits.uses}, high=choices.limits.most),
        Rows({"shifts": essential(judge, choices)[None]}, low=1),
    ]
    found = solve(variables, rows, allowance, node_limit=nodes, mip_rel_gap=gap)
    if found is None:
        raise NoAnswer(Field("available"), " has nobody who could be on at the end of the day")
    return found["shifts"].round().astype(int)


def made_workable(judge: Judge, choices: Choices, counts: Array, is_workable: Callable[[Array], bool]) -> Array:
    """Limits on sums do not show that shifts can be shared out. Until they can, the least missed are cut back."""
    while not is_workable(counts):
        allowed = (one for one in leaner(judge, choices, counts) if not choices.limits.extra(one))
        likeliest = list(islice(allowed, _CUTS_TRIED))
        counts = next(filter(is_workable, likeliest), likeliest[0])
    return counts


def improved(
    judge: Judge, choices: Choices, start: Array, allowance: Allowance, is_workable: Callable[[Array], bool]
) -> Array:
    """Return how many of each shift. A move must keep to the limits, and leave a rota that `is_workable`."""

    def tried(counts: Array) -> _Tried:
        return _Tried(counts, judge.tried(choices.servers(counts)).shortfall)

    best, is_improving = tried(start), True
    while is_improving and best.shortfall > 0:
        is_improving = False
        for counts in neighbours(judge, choices, best.counts):
            if allowance.used_up:
                break
            if (other := tried(counts)).shortfall < best.shortfall * (1 - _IMPROVEMENT) and is_workable(counts):
                best, is_improving = other, True
                break
    return best.counts


def best_effort(judge: Judge, choices: Choices, enough: Array, allowance: Allowance) -> Array:
    """Return how many of each shift. `enough` has head-counts that would meet the targets."""
    allowance.draw_on_reserve()
    return improved(judge, choices, nearest_cover(judge, choices, enough, allowance), allowance, lambda _: True)
