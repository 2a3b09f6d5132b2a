"""Move a distribution forwards, or an expected wait backwards, through time by uniformization.

With Λ at least every state's total rate, exp(Qt) = Σ Poisson(k; Λt) · (I + Q/Λ)^k: a sum of non-negative terms.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve_triangular

from .clinic import Array
from .compiled import compiled
from .rules import Rules
from .space import CLINIC, Transitions, lay_out, transitions


class Shift(NamedTuple):
    """Who is on. At closing, any number waiting makes a batch."""

    servers: int
    closing: bool = False


class Evolution:
    """One view of the clinic (see `space`) under changing shifts. Vectors have a last entry for "wait over"."""

    def __init__(self, rules: Rules, seen_by: int, fewest_servers: int) -> None:
        self._rules = rules._replace(arrival_rate=1.0)
        self.space = lay_out(rules, seen_by, fewest_servers)
        self.size = self.space.size
        self._built: dict[tuple[Shift, bool], Transitions] = {}

    def states(self) -> tuple[Array, Array, Array, Array]:
        """Stations busy, number ahead, mix and number behind, for every state."""
        first, length = self._rules.first, self.space.length
        block = np.arange(length.size).repeat((length * np.diff(first)[:, None]).ravel())
        busy, row = np.divmod(block, length.shape[1])
        mix, behind = np.divmod(np.arange(self.size) - self.space.base.ravel()[block], length.ravel()[block])
        return busy, row * self.space.stride, first[busy] + mix, behind

    def rules(self, shift: Shift) -> Rules:
        return self._rules._replace(servers=shift.servers, min_batch=1 if shift.closing else self._rules.min_batch)

    def moves(self, shift: Shift, opening: bool = False) -> Transitions:
        if (shift, opening) not in self._built:
            if sum(len(built.rate) for built in self._built.values()) > 10_000_000:
                self._built.clear()
            self._built[shift, opening] = transitions(self.rules(shift), self.space, opening)
        return self._built[shift, opening]

    def change_shift(self, vector: Array, before: int, shift: Shift) -> Array:
        """Let each station that comes on, or every station at closing, take a batch if it can."""
        newcomers = shift.servers - (0 if shift.closing else before)
        if newcomers <= 0:
            return vector
        source, target, chance, _ = self.moves(shift, opening=True)
        for _ in range(newcomers):
            if self.space.seen_by == CLINIC:
                moved = np.bincount(target, vector[source] * chance, self.size + 1)
            else:
                moved = np.bincount(source, vector[target] * chance, self.size + 1)
            vector = vector.copy()
            vector[source] = 0
            vector += moved
        return vector

    def run(
        self, vector: Array, shift: Shift, arrival_rate: float, times: Array, most_busy: int, clock: float = 0.0
    ) -> tuple[Array, Array]:
        """The vector after each time, and its integral up to the last, which must be the longest.

        The clinic's view runs forwards; a patient's runs backwards, gaining `clock` per time unit still waiting.
        States with more than `most_busy` stations busy are left out.
        """
        source, target, rate, arrival = self.moves(shift)
        active = self.space.base[most_busy + 1, 0] if most_busy + 1 < len(self.space.base) else self.size
        forward = self.space.seen_by == CLINIC
        if not forward:  # nobody waits beside a free station; clearing those states lets a run see that it is over
            vector = vector.copy()
            vector[self.moves(shift, opening=True).source] = 0
        return _uniformize(
            source, target, rate, arrival, float(arrival_rate), int(active), vector, times, forward, clock
        )

    def until_empty(self, vector: Array, servers: int) -> Array:
        """After closing: the clinic's expected time in each state from `vector`, or a patient's expected wait."""
        source, target, rate, arrival = self.moves(Shift(servers, closing=True))
        source, target, rate = source[~arrival], target[~arrival], rate[~arrival]
        out = np.bincount(source, rate, self.size + 1)
        busy, _, mix, behind = self.states()
        forward = self.space.seen_by == CLINIC
        # With no arrivals every move leads to an earlier state in this order, so the system is triangular.
        order = np.append(self.size, np.lexsort([mix, behind, busy]) if forward else np.arange(self.size))
        rank = np.argsort(order)
        hold = np.divide(1, out, out=np.zeros(len(out)), where=out > 0)
        jumps = sparse.csr_array((-rate * hold[source], (rank[source], rank[target])), shape=(len(out),) * 2)
        if forward:
            return spsolve_triangular(jumps.T.tocsr(), vector[order], lower=False, unit_diagonal=True)[rank] * hold
        return spsolve_triangular(jumps, hold[order], lower=True, unit_diagonal=True)[rank]


@compiled
def _uniformize(
    source: Array, target: Array, rate: Array, arrival: Array, arrival_rate: float, active: int, vector: Array,
    times: Array, forward: bool, clock: float,
) -> tuple[Array, Array]:  # fmt: skip
    chance, stay, count = np.empty(len(rate)), np.zeros(active), 0
    while count < len(rate) and source[count] < active:
        chance[count] = rate[count] * (arrival_rate if arrival[count] else 1.0)
        stay[source[count]] += chance[count]
        count += 1
    pace = 1e-3 / max(times[-1], 1e-100)
    for state in range(active):
        pace = max(pace, stay[state])
    now, then, integral = np.zeros(len(vector)), np.zeros(len(vector)), np.zeros(len(vector))
    for state in range(active):
        stay[state], now[state] = 1 - stay[state] / pace, vector[state]
    for move in range(count):
        chance[move] /= pace
    reads, writes = (source, target) if forward else (target, source)
    result, weights = np.zeros((len(times), len(vector))), np.zeros(len(times))
    longest = min(pace * times[-1], 1e15)
    for step in range(int(longest + 7.5 * math.sqrt(longest) + 16)):
        log_factorial = math.lgamma(step + 1)
        for at in range(len(times)):
            mean = max(pace * times[at], 1e-300)
            weight = math.exp(step * math.log(mean) - mean - log_factorial)
            if weight > 1e-19:
                weights[at] += weight
                for state in range(active):
                    result[at, state] += weight * now[state]
        if forward:
            remaining = max(1 - weights[-1], 0.0) / pace
            for state in range(active):
                integral[state] += remaining * now[state]
        for state in range(active):
            now[state] = now[state] if now[state] > 1e-200 else 0.0
            then[state] = stay[state] * now[state] + clock / pace
        for move in range(count):
            then[writes[move]] += chance[move] * now[reads[move]]
        now, then = then, now
        if step % 64 == 63 and not (forward or clock):
            largest = 0.0
            for state in range(active):
                largest = max(largest, now[state])
            if largest < 1e-16:  # every wait is over by now
                return result, integral
    for at in range(len(times)):
        for state in range(active):
            result[at, state] /= weights[at]
    return result, integral
