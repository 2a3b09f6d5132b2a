"""The best booking times off any grid, by following the exact slopes of the wait and the finish (SLSQP)."""

from contextlib import suppress
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from ....engine.diary import DiaryTrials
from ....model.clinic import Array

_FREE_GAPS = 16  # at each end of a long diary. Between them the best gaps are nearly equal, and move in blocks.
_SLSQP = {"maxiter": 60, "ftol": 1e-5}
_WAIT, _FINISH = range(2)


def _blocks(gaps: int) -> Array:
    """The variable that each gap belongs to."""
    middle = gaps - 2 * _FREE_GAPS
    if middle <= _FREE_GAPS:
        return np.arange(gaps)
    ends = np.arange(_FREE_GAPS)
    return np.concatenate([ends, _FREE_GAPS + np.arange(middle) * _FREE_GAPS // middle, 2 * _FREE_GAPS + ends])


class _Gaps:
    """The variables: the gap between bookings in each block, in units of an even diary's, so that all start at 1."""

    def __init__(self, trials: DiaryTrials, patients: int, even_gap: float) -> None:
        self._trials, self._block, self._unit = trials, _blocks(patients - 1), even_gap
        self.sizes = np.bincount(self._block)
        self.even = trials.smooth_score(np.arange(patients) * even_gap)
        self._scale = np.array([self.even.mean_wait or even_gap, even_gap])
        self.reached = np.ones(len(self.sizes))  # the last point that the search took slopes at
        self.score, self.slopes = cache(self._score), cache(self._slopes)

    def times(self, gaps: ArrayLike) -> Array:
        return np.append(0, np.clip(gaps, 0, None)[self._block].cumsum()) * self._unit

    def _score(self, *gaps: float) -> Array:
        return np.array(self._trials.smooth_score(self.times(gaps))) / self._scale

    def _slopes(self, *gaps: float) -> Array:
        self.reached = np.array(gaps)
        each = self._trials.slopes(self.times(gaps)) * self._unit / self._scale
        return np.array([np.bincount(self._block, column) for column in each.T])


def smooth_optimum(trials: DiaryTrials, patients: int, even_gap: float, latest: float, finish_by: float) -> Array:
    """It starts from bookings `even_gap` apart, and makes none after `latest`."""
    gaps = _Gaps(trials, patients, even_gap)
    # A stand-in's finish differs from the true one, so it aims at what it gives for the even diary.
    limit, room = (finish_by if trials.exact else gaps.even.finish) / even_gap, latest / even_gap
    in_time = {
        "type": "ineq",
        "fun": lambda x: limit - gaps.score(*x)[_FINISH],
        "jac": lambda x: -gaps.slopes(*x)[_FINISH],
    }
    by_closing = {"type": "ineq", "fun": lambda x: room - gaps.sizes @ x, "jac": lambda _: -gaps.sizes}

    def stop_if_used_up(_: Array) -> None:
        if trials.allowance.used_up:
            raise StopIteration

    with suppress(StopIteration):  # older versions of SciPy pass it on
        minimize(
            lambda x: gaps.score(*x)[_WAIT],
            gaps.reached,
            jac=lambda x: gaps.slopes(*x)[_WAIT],
            method="SLSQP",
            bounds=[(0, room)] * len(gaps.sizes),
            constraints=[in_time, by_closing],
            callback=stop_if_used_up,
            options=_SLSQP,
        )
    return gaps.times(gaps.reached)
