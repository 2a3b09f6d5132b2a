"""The steady-state distribution of the wait.

A newcomer's wait is the time until a chain is absorbed (see `space`), so its survival function has the Laplace
transform x · (sI - T)⁻¹ · 1, where x is what the newcomer finds. T is triangular but for arrivals behind the
patient, so one value of the transform costs one pass over the transitions, however far apart the rates are.
The transform is inverted by Abate and Whitt's Euler summation, to about 1e-10.
"""

import math
from functools import cached_property

import numpy as np
from scipy.special import comb

from .clinic import Array
from .compiled import compiled, ready
from .errors import TooLarge
from .limits import SECONDS_PER_WAIT_STATE
from .rules import Rules
from .space import PATIENT, joins_queue, lay_out, transitions

MAX_STATES = 1_200_000
_DAMPING = 23.0  # aliasing error is exp(-_DAMPING); rounding error grows with exp(_DAMPING / 2)
_EULER = comb(15, np.arange(16)) / 2**15
_LANES = 8


class Newcomers:
    """Waiting patients, as they find the clinic. `found` has a row of chances over the states for each clinic.

    Clinics can share rows when they differ only in their window and `min_batch` is 1: nobody behind then matters.
    """

    def __init__(self, rules: Rules, waiting: Array, mix: Array, found: Array) -> None:
        self.p_wait = found.sum(axis=1)
        # Queues so long that no newcomer in 1e15 meets them are left out.
        tail = np.bincount(waiting, (found / (self.p_wait[:, None] + 1e-300)).max(axis=0))[::-1].cumsum()
        window = min(rules.window, max(int((tail > 1e-15).sum()) + 1, rules.min_batch))
        keep = (waiting < window) & found.any(axis=0)
        self._rules = rules._replace(window=window)
        self._found = waiting[keep], mix[keep], found[:, keep]
        self._space = lay_out(self._rules, PATIENT, rules.servers)
        self.seconds = 2e-4 + SECONDS_PER_WAIT_STATE * self._space.size  # for one time; a quantile needs about five

    @cached_property
    def _chain(self) -> tuple[Array, Array, Array, Array, Array]:
        rules, space, (waiting, mix, found) = self._rules, self._space, self._found
        if space.size > MAX_STATES:
            raise TooLarge(
                "the exact distribution of the wait would take over about 10 s: "
                "reduce window, min_batch or servers, or use simulate for an estimate"
            )
        place = space.locate(rules.first, waiting, 0, mix)
        start = np.column_stack([np.bincount(place, row, space.size) for row in found]).astype(float)
        source, target, rate, _ = transitions(rules, space)
        order = np.argsort(source, kind="stable")
        rows = np.searchsorted(source[order], np.arange(space.size + 1))
        runs = space.length.ravel().repeat(np.diff(rules.first).repeat(space.length.shape[1]))
        return start, runs[runs > 0], rows, target[order], rate[order]

    def late(self, t: float) -> tuple[Array, Array]:
        """For each clinic, the chance of waiting longer than t, and the density there."""
        if not 1e-100 < t < 1e100 or not self.p_wait.any():
            return self.p_wait * (t < 1), 0 * self.p_wait
        values, more = np.empty((len(self.p_wait), 0), complex), 40
        while True:
            done = values.shape[1]
            s = (_DAMPING / 2 + 1j * np.pi * np.arange(done + more)) / t
            values = np.hstack(
                [values, ready(_transform, self._space.size * len(self.p_wait) < 300)(s[done:], *self._chain)]
            )
            terms = np.array([values.real, (self.p_wait[:, None] - s * values).real]) * math.exp(_DAMPING / 2) / t
            terms[..., 0] /= 2
            terms[..., 1::2] *= -1
            sums = terms.cumsum(axis=-1)
            survival, density = sums[..., -16:] @ _EULER
            if (np.abs(survival - sums[0, :, -24:-8] @ _EULER) <= 2e-10 * self.p_wait).all() or done > 1200:
                return np.where(survival > 1e-10 * self.p_wait, np.minimum(survival, self.p_wait), 0), density
            more = _LANES * (len(s) // (2 * _LANES))


def as_found(rules: Rules, waiting: Array, mix: Array, pi: Array) -> Array:
    """The chance that an admitted patient finds each state and has to wait."""
    admitted, waits = joins_queue(rules, waiting, np.searchsorted(rules.first, mix, "right") - 1)
    return np.where(waits, pi, 0) / pi[admitted].sum()


class WaitDistribution(Newcomers):
    """The wait at one clinic."""

    def __init__(self, rules: Rules, waiting: Array, mix: Array, pi: Array, mean: float) -> None:
        super().__init__(rules, waiting, mix, as_found(rules, waiting, mix, pi)[None])
        self.mean = mean

    def _at(self, t: float) -> tuple[float, float]:
        survival, density = self.late(t)
        return min(float(survival[0]), 1.0), float(density[0])

    def cdf(self, times: Array) -> Array:
        distinct, back = np.unique(times, return_inverse=True)
        return np.maximum.accumulate([1 - self._at(t)[0] for t in distinct])[back] if len(times) else times

    def quantile(self, q: float) -> float:
        """Newton's method on the log of the survival function, kept inside a shrinking bracket."""
        if q == 1:
            return math.inf
        low, high = 0.0, self.mean / (1 - q)  # Markov's inequality
        by_place = np.bincount(self._found[0], self._found[2][0])  # first guess: waits in proportion to places
        place = 1 + (by_place[::-1].cumsum() > 1 - q).sum()
        t = min(self.mean * place / (by_place @ np.arange(2, len(by_place) + 2)), high / 2)
        for _ in range(200):
            survival, density = self._at(t)
            low, high = (t, high) if survival > 1 - q else (low, t)
            step = math.log(survival / (1 - q)) * survival / density if survival > 0 and density > 0 else math.inf
            if abs(step) <= 1e-7 * t:
                return float(t + step)
            if high - low <= 1e-9 * high:
                break
            t = t + step if low < t + step < high else math.sqrt(low * high) if low else high / 8
        return float(t)


@compiled
def _transform(points: Array, start: Array, runs: Array, rows: Array, target: Array, rate: Array) -> Array:
    """x · (sI - T)⁻¹ · 1 at each s. A run of states that differ only in "behind" is tridiagonal."""
    size, longest = len(start), 1
    for run in runs:
        longest = max(longest, run)
    result = np.zeros((start.shape[1], len(points)), np.complex128)
    y = np.zeros((size + 1, _LANES), np.complex128)
    carry = np.zeros((longest, _LANES), np.complex128)
    slack, total = np.zeros(_LANES, np.complex128), np.zeros(_LANES, np.complex128)
    for chunk in range(0, len(points), _LANES):
        head = 0
        for run in runs:
            for state in range(head, head + run):
                up, down, away = 0.0, 0.0, 0.0
                for lane in range(_LANES):
                    total[lane] = 1.0
                for move in range(rows[state], rows[state + 1]):
                    to, value = target[move], rate[move]
                    if head <= to < head + run:
                        up, down = (up + value, down) if to > state else (up, down + value)
                    else:
                        away += value
                        for lane in range(_LANES):
                            total[lane] += complex(value * y[to, lane].real, value * y[to, lane].imag)
                for lane in range(_LANES):
                    leaves = points[chunk + lane] + away
                    if down:
                        leaves += down * slack[lane]
                        total[lane] += down * y[state - 1, lane]
                    pivot = leaves + up
                    scale = 1 / (pivot.real**2 + pivot.imag**2)
                    inverse = complex(pivot.real * scale, -pivot.imag * scale)
                    y[state, lane] = total[lane] * inverse
                    if run > 1:
                        slack[lane], carry[state - head, lane] = leaves * inverse, up * inverse
            for state in range(head + run - 1, head - 1, -1):
                for lane in range(_LANES if state < head + run - 1 else 0):
                    y[state, lane] += carry[state - head, lane] * y[state + 1, lane]
                for clinic in range(start.shape[1]):
                    for lane in range(_LANES if start[state, clinic] else 0):
                        result[clinic, chunk + lane] += start[state, clinic] * y[state, lane]
            head += run
    return result
