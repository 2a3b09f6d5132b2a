"""The best rota for a team that is too small to meet the targets.

The best is the one that misses them by least: each period counts by how many come in it, and by the square of its
miss, so that none is sacrificed to the others. An integer program gets near to head-counts that would be enough. Then
one shift at a time is moved or added, for as long as that helps.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...model.clinic import Array
from ...model.errors import Field, NoAnswer
from ...model.targets import worst_excess
from ...runtime.allowance import Allowance
from .judge import Judge
from .programs import NODES_FOR_A_FIRST_ROTA, Rows, Variables, solve
from .shifts import Choices

_STEEPNESS = 3  # a station is taken to be missed as this power of the load on it
_LEAST_LOAD = 0.1
_PRICE_OF_HOURS = 1e-4  # breaks ties
_IMPROVEMENT = 1e-3  # a share of the shortfall; less is not worth a move


class _Tried(NamedTuple):
    counts: Array
    shortfall: float


def _worth(judge: Judge, periods: Array, station: Array) -> Array:
    """Roughly how much it helps to have the first, second or a later station in these periods."""
    return judge.periods.length[periods] * np.maximum(judge.work[periods] / station, _LEAST_LOAD) ** _STEEPNESS


def _nearest_cover(judge: Judge, choices: Choices, enough: Array, allowance: Allowance) -> Array:
    period = np.repeat(np.arange(len(enough)), enough)  # of each station that is wanted
    station = np.concatenate([np.arange(1, count + 1) for count in enough])
    unit = judge.periods.length.min()
    variables = {
        "shifts": Variables(_PRICE_OF_HOURS * choices.lengths / unit),
        "missing": Variables(_worth(judge, period, station) / unit, most=1, whole=False),
    }
    shape = (len(enough), len(period))
    missing = sparse.csr_array((np.ones(len(period)), (period, np.arange(len(period)))), shape=shape)
    rows = [
        Rows({"shifts": choices.on_duty, "missing": missing}, low=enough),
        Rows({"shifts": choices.limited}, high=choices.limits),
        Rows({"shifts": _essential(judge, choices)[None]}, low=1),
    ]
    found = solve(variables, rows, allowance, node_limit=NODES_FOR_A_FIRST_ROTA, mip_rel_gap=_IMPROVEMENT)
    if found is None:
        raise NoAnswer(Field("available"), " has nobody who could be on at the end of the day")
    return found["shifts"].round().astype(int)


def _essential(judge: Judge, choices: Choices) -> Array:
    """1 for the shifts of which a rota needs at least one: somebody must be there to close."""
    if judge.periods.repeats:
        return np.ones(len(choices.shifts))
    return choices.on_duty[np.flatnonzero(judge.can_staff)[-1:]].toarray()[0]


def _neighbours(judge: Judge, choices: Choices, counts: Array) -> Iterator[Array]:
    """The team's rotas with one shift added or changed, the most promising first."""
    servers, periods = choices.servers(counts), np.arange(len(judge.can_staff))
    gain, loss = _worth(judge, periods, servers + 1), _worth(judge, periods, np.maximum(servers, 1))
    on_duty, limited, essential = choices.on_duty.toarray(), choices.limited, _essential(judge, choices)
    moves = []
    for dropped in [None, *np.flatnonzero(counts)]:
        rest = counts - (np.arange(len(counts)) == dropped)
        change = on_duty - (servers - choices.servers(rest))[:, None]
        promise = gain @ change.clip(min=0) + loss @ change.clip(max=0)
        is_free = ~limited[limited @ rest >= choices.limits].any(axis=0)
        allowed = is_free & (essential + essential @ rest > 0) & change.any(axis=0)
        moves += [(promise[added], rest, added) for added in np.flatnonzero(allowed)]
    for _, rest, added in sorted(moves, key=lambda move: -round(move[0], 9)):
        yield rest + (np.arange(len(counts)) == added)


def _tried(judge: Judge, choices: Choices, counts: Array) -> _Tried:
    trial, limit = judge.trials.tried(choices.servers(counts)), judge.targets.max_overtime
    missed_by = np.expm1(worst_excess(judge.targets, trial.periods).clip(min=0))
    arrivals = judge.periods.arrival_rate * judge.periods.length
    overtime = 0.0 if limit is None else max(trial.overtime - limit, 0) * judge.periods.arrival_rate.mean()
    return _Tried(counts, float(arrivals @ missed_by**2) + overtime)


def best_effort(judge: Judge, choices: Choices, enough: Array, allowance: Allowance) -> Array:
    """How many of each shift. `enough` has head-counts that would meet the targets."""
    allowance.draw_on_reserve()
    best, improved = _tried(judge, choices, _nearest_cover(judge, choices, enough, allowance)), True
    while improved and best.shortfall > 0:
        improved = False
        for counts in _neighbours(judge, choices, best.counts):
            if allowance.used_up:
                break
            if (other := _tried(judge, choices, counts)).shortfall < best.shortfall * (1 - _IMPROVEMENT):
                best, improved = other, True
                break
    return best.counts
