"""The steady-state distribution of the wait.

A newcomer's wait is the time until a chain is absorbed. The Laplace transform of its survival function (see
`wait_transform`) is inverted by Abate and Whitt's Euler summation, to about 1e-10.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import comb

from ...model.clinic import Array
from ...model.errors import OR_SIMULATE, Field, TooLarge
from ...runtime import memory
from ...runtime.compiled import ready
from ..group_newcomers import places
from ..limits import SECONDS_PER_WAIT_STATE
from ..rules import Rules, busy_in
from ..state_space import PATIENT, joins_queue, lay_out, transitions
from ..steady.groups import level_blocks
from .transform import LANES, WaitingChain, transform

MAX_STATES = 1_200_000  # a quantile then takes about 4 s
_BYTES_PER_STATE = 500  # its transitions while they are sorted, and its lanes of the transform
_FEW_STATES = 300  # plain Python transforms these in well under a second
_SETTING_UP = 2e-4  # seconds

_NEVER_MET = 1e-15  # queues so long that a smaller share of newcomers meet them are left out
INSTANT, FOR_EVER = 1e-100, 1e100  # outside these times the transform's arguments would overflow
_DAMPING = 23.0  # aliasing error is exp(-_DAMPING); rounding error grows with exp(_DAMPING / 2)
_ACCURACY = 1e-10  # what that damping allows, as a share of those who wait
_AVERAGED = 16  # partial sums in Euler's binomial average
_EULER = comb(_AVERAGED - 1, np.arange(_AVERAGED)) / 2 ** (_AVERAGED - 1)
_FIRST_TERMS, _MOST_TERMS = 5 * LANES, 1200  # only a wait that is almost fixed needs more than the first

_NEWTON_STEPS, _NEWTON_TOLERANCE, _BRACKET_TOLERANCE = 200, 1e-7, 1e-9
_SHRINK = 8  # how far to step down while the bracket has no lower end


class Occupancy(NamedTuple):
    """Every state of a clinic, in order of level."""

    waiting: Array
    mix: Array
    probability: Array


class Late(NamedTuple):
    """For each clinic, the chance of waiting longer than some time, and the wait's density there."""

    chance: Array
    density: Array


class Newcomers:
    """Waiting patients, as they find the clinic. `found` has a row of chances over the states for each clinic.

    Clinics can share rows when they differ only in their window and `min_batch` is 1: nobody behind then matters.
    """

    def __init__(self, rules: Rules, waiting: Array, mix: Array, found: Array, behind: Array | None = None) -> None:
        self.p_wait = found.sum(axis=1)
        given_a_wait = found / np.maximum(self.p_wait, np.finfo(float).tiny)[:, None]
        tail = np.bincount(waiting, given_a_wait.max(axis=0), minlength=1)[::-1].cumsum()
        window = min(rules.window, max(int((tail > _NEVER_MET).sum()) + 1, rules.min_batch))
        keep = (waiting < window) & found.any(axis=0)
        self._rules = rules._replace(window=window)
        self._ahead, self._mix, self._found = waiting[keep], mix[keep], found[:, keep]
        self._behind = 0 if behind is None else behind[keep]
        self._space = lay_out(self._rules, PATIENT, rules.servers)
        self.seconds = _SETTING_UP + SECONDS_PER_WAIT_STATE * self._space.size  # for one time

    @cached_property
    def _chain(self) -> WaitingChain:
        rules, space = self._rules, self._space
        place = space.locate(rules, self._ahead, self._mix, self._behind)
        start = np.column_stack([np.bincount(place, row, space.size) for row in self._found]).astype(float)
        listed = transitions(rules, space)
        order = np.argsort(listed.source, kind="stable")
        first_move = np.searchsorted(listed.source[order], np.arange(space.size + 1))
        runs = space.length.ravel().repeat(np.diff(rules.first_mix).repeat(space.length.shape[1]))
        return WaitingChain(start, runs[runs > 0], first_move, listed.target[order], listed.rate[order])

    def late(self, t: float) -> Late:
        """Who is still waiting at time t."""
        if t >= FOR_EVER or not self.p_wait.any():
            return Late(0 * self.p_wait, 0 * self.p_wait)
        if t <= INSTANT:
            return Late(self.p_wait, 0 * self.p_wait)
        return invert(self.transformed, t, at_zero=self.p_wait)

    def transformed(self, s: Array) -> Array:
        """[clinic, s]: the Laplace transform of the chance of still waiting."""
        if self._space.size > MAX_STATES:
            raise TooLarge(
                "the exact distribution of the wait would take over about 10 s: reduce ",
                Field("window"), ", ", Field("min_batch"), " or ", Field("servers"), OR_SIMULATE,
            )  # fmt: skip
        if not self.p_wait.any():
            return np.zeros((len(self.p_wait), len(s)), complex)
        with memory.reserved(_BYTES_PER_STATE * self._space.size):
            return ready(transform, small=self._space.size * len(self.p_wait) < _FEW_STATES)(s, self._chain)


def invert(transformed: Callable[[Array], Array], t: float, at_zero: Array) -> Late:
    """Add terms of the Fourier series, half as many again each time, until their Euler average holds still."""
    values, more = np.empty((len(at_zero), 0), complex), _FIRST_TERMS
    while True:
        done = values.shape[1]
        s = (_DAMPING / 2 + 1j * np.pi * np.arange(done + more)) / t
        values = np.hstack([values, transformed(s[done:])])
        sums = _partial_sums(values, t)
        chance, earlier = sums[:, -_AVERAGED:] @ _EULER, sums[:, -_AVERAGED - LANES : -LANES] @ _EULER
        if (np.abs(chance - earlier) <= 2 * _ACCURACY * at_zero).all() or done > _MOST_TERMS:
            density = _partial_sums(at_zero[:, None] - s * values, t)[:, -_AVERAGED:] @ _EULER
            return Late(np.where(chance > _ACCURACY * at_zero, np.minimum(chance, at_zero), 0), density)
        more = LANES * (len(s) // (2 * LANES))


def _partial_sums(values: Array, t: float) -> Array:
    """Of the alternating series that inverts a transform with these values."""
    terms = values.real * math.exp(_DAMPING / 2) / t
    terms[:, 0] /= 2
    terms[:, 1::2] *= -1
    return terms.cumsum(axis=1)


def as_found(rules: Rules, states: Occupancy) -> Array:
    """The chance that an admitted patient finds each state and has to wait."""
    admitted, waits = joins_queue(rules, states.waiting, busy_in(rules, states.mix))
    return np.where(waits, states.probability, 0) / states.probability[admitted].sum()


class WaitDistribution(Newcomers):
    """The wait at one clinic."""

    def __init__(self, rules: Rules, states: Occupancy, mean: float) -> None:
        if rules.group_size == 1:
            super().__init__(rules, states.waiting, states.mix, as_found(rules, states)[None])
        else:
            blocks = level_blocks(rules)
            found = places(rules, blocks)
            admitted = np.add.reduceat(states.probability, blocks.first) @ found.admitted
            chance = states.probability[found.state] * found.chance / admitted
            super().__init__(rules, found.ahead, found.mix, chance[None], found.behind)
        self.mean = mean

    def quantile(self, q: float) -> float:
        return find_quantile(self.late, q, self.mean, self._first_guess(q))

    def _first_guess(self, q: float) -> float:
        """The quantile if waits were in proportion to places in the queue."""
        by_place = np.bincount(self._ahead, self._found[0])
        place = 1 + (by_place[::-1].cumsum() > 1 - q).sum()
        return self.mean * place / (by_place @ np.arange(2, len(by_place) + 2))


def shares_up_to(late: Callable[[float], Late], times: Array) -> Array:
    """The distribution function. Rounding is not allowed to make it fall."""
    if not len(times):
        return times
    distinct, back = np.unique(times, return_inverse=True)
    return np.maximum.accumulate([1 - min(late(t).chance.item(), 1.0) for t in distinct])[back]


def find_quantile(late_at: Callable[[float], Late], q: float, mean: float, guess: float) -> float:
    """Newton's method on the log of the survival function, kept inside a shrinking bracket."""
    if q == 1:
        return math.inf
    low, high = 0.0, mean / (1 - q)  # Markov's inequality
    t = min(guess, high / 2)
    for _ in range(_NEWTON_STEPS):
        late = late_at(t)
        chance, density = min(late.chance.item(), 1.0), late.density.item()
        low, high = (t, high) if chance > 1 - q else (low, t)
        step = math.log(chance / (1 - q)) * chance / density if chance > 0 and density > 0 else math.inf
        if abs(step) <= _NEWTON_TOLERANCE * t:
            return float(t + step)
        if high - low <= _BRACKET_TOLERANCE * high:
            break
        if low < t + step < high:
            t += step
        else:
            t = math.sqrt(low * high) if low else high / _SHRINK
    return float(t)
