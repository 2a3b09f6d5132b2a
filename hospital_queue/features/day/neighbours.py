"""The rotas that differ from another in one shift."""

from collections.abc import Iterator

import numpy as np

from ...model.clinic import Array
from .judge import Judge
from .shifts import Choices

_STEEPNESS = 3  # a station is taken to be missed as this power of the load on it
_LEAST_LOAD = 0.1
_DECIMALS = 9  # of a promise, so that every machine finds the same order


def worth(judge: Judge, periods: Array, station: Array) -> Array:
    """Return roughly how much it helps to have the first, second or a later station in these periods."""
    return judge.periods.length[periods] * np.maximum(judge.work[periods] / station, _LEAST_LOAD) ** _STEEPNESS


def essential(judge: Judge, choices: Choices) -> Array:
    """Return 1 for the shifts of which a rota needs at least one: somebody must be there to close."""
    if judge.periods.repeats:
        return np.ones(len(choices.shifts))
    return choices.on_duty[np.flatnonzero(judge.can_staff)[-1:]].toarray()[0]


def _with_one(counts: Array, shift: int | None, change: int) -> Array:
    return counts + change * (np.arange(len(counts)) == shift)


def _in_its_place(judge: Judge, choices: Choices, counts: Array, dropped: int | None) -> tuple[Array, Array, float]:
    """Return which shifts could take the place of one that is dropped, and how promising each is, and none."""
    servers, periods = choices.servers(counts), np.arange(len(judge.can_staff))
    gain, loss = worth(judge, periods, servers + 1), worth(judge, periods, np.maximum(servers, 1))
    rest, closers = _with_one(counts, dropped, -1), essential(judge, choices)
    gap = servers - choices.servers(rest)
    promise = choices.on_duty.T @ np.where(gap, loss, gain) - loss @ gap
    differs = choices.on_duty.T @ (1 - 2 * gap) + gap.sum() > 0
    return choices.limits.room_for(rest) & (closers + closers @ rest > 0) & differs, promise, -loss @ gap


def _best_first(counts: Array, moves: list[tuple[float, int | None, int | None]]) -> Iterator[Array]:
    for _, dropped, added in sorted(moves, key=lambda move: -round(move[0], _DECIMALS)):
        yield _with_one(_with_one(counts, dropped, -1), added, 1)


def neighbours(judge: Judge, choices: Choices, counts: Array) -> Iterator[Array]:
    """Yield the team's rotas with one shift added or changed, the most promising first."""
    moves: list[tuple[float, int | None, int | None]] = []
    for dropped in [None, *np.flatnonzero(counts).tolist()]:
        allowed, promise, _ = _in_its_place(judge, choices, counts, dropped)
        moves += [(promise[added], dropped, added) for added in np.flatnonzero(allowed).tolist()]
    return _best_first(counts, moves)


def leaner(judge: Judge, choices: Choices, counts: Array) -> Iterator[Array]:
    """Yield the rotas with one shift dropped, or changed for the best of a shorter length, the least missed first."""
    moves: list[tuple[float, int | None, int | None]] = []
    for dropped in np.flatnonzero(counts).tolist():
        _, promise, of_none = _in_its_place(judge, choices, counts, dropped)
        moves.append((of_none / choices.days[dropped], dropped, None))
        for hours in np.unique(choices.hours[choices.hours < choices.hours[dropped]]):
            added = int(np.where(choices.hours == hours, promise.round(_DECIMALS), -np.inf).argmax())
            moves.append((promise[added] / choices.days[dropped], dropped, added))
    return _best_first(counts, moves)
