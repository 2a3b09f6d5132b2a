"""One view of the clinic through time, as shifts change."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve_triangular

from ...model.clinic import Array
from ..rules import Rules
from ..state_space import CLINIC, Transitions, lay_out, transitions
from .uniformization import Course, Question, follow

_MOST_TRANSITIONS_KEPT = 10_000_000  # about 170 MB


class States(NamedTuple):
    """Every state of a view, as columns."""

    busy: Array
    ahead: Array
    mix: Array
    behind: Array


class Shift(NamedTuple):
    """Who is on. At closing, any number waiting makes a batch."""

    servers: int
    closing: bool = False


class Evolution:
    """One view of the clinic (see `state_space`) under changing shifts. Vectors have a last entry for "wait over"."""

    def __init__(self, rules: Rules, seen_by: int, fewest_servers: int) -> None:
        self._rules = rules._replace(arrival_rate=1.0)
        self.space = lay_out(rules, seen_by, fewest_servers)
        self.size = self.space.size
        self._built: dict[tuple[Shift, bool], Transitions] = {}

    def states(self) -> States:
        first, length = self._rules.first_mix, self.space.length
        block = np.arange(length.size).repeat((length * np.diff(first)[:, None]).ravel())
        busy, row = np.divmod(block, length.shape[1])
        mix, behind = np.divmod(np.arange(self.size) - self.space.base.ravel()[block], length.ravel()[block])
        return States(busy, row * self.space.stride, first[busy] + mix, behind)

    def rules(self, shift: Shift) -> Rules:
        return self._rules._replace(servers=shift.servers, min_batch=1 if shift.closing else self._rules.min_batch)

    def moves(self, shift: Shift, opening: bool = False) -> Transitions:
        """The transitions during a shift, with arrivals at rate 1."""
        if (shift, opening) not in self._built:
            if sum(len(built.rate) for built in self._built.values()) > _MOST_TRANSITIONS_KEPT:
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
    ) -> Course:
        """The vector after each time, and its integral up to the last, which must be the longest.

        The clinic's view runs forwards; a patient's runs backwards, gaining `clock` per time unit still waiting.
        States with more than `most_busy` stations busy are left out.
        """
        active = self.space.base[most_busy + 1, 0] if most_busy + 1 < len(self.space.base) else self.size
        forward = self.space.seen_by == CLINIC
        if not forward:  # nobody waits beside a free station; clearing those states lets a run see that it is over
            vector = vector.copy()
            vector[self.moves(shift, opening=True).source] = 0
        return follow(self.moves(shift), Question(float(arrival_rate), int(active), forward, clock), vector, times)

    def after(self, vector: Array, shift: Shift, arrival_rate: float, time: float, most_busy: int) -> Array:
        """`run`, for one time."""
        return self.run(vector, shift, arrival_rate, np.array([time]), most_busy).at_times[0]

    def until_empty(self, vector: Array, servers: int) -> Array:
        """After closing: the clinic's expected time in each state from `vector`, or a patient's expected wait."""
        if self.space.seen_by != CLINIC:
            return self.cost_until_empty(np.ones(len(vector)), servers)
        jumps, hold, order, rank = self._after_closing(servers)
        return spsolve_triangular(jumps.T.tocsr(), vector[order], lower=False, unit_diagonal=True)[rank] * hold

    def cost_until_empty(self, cost_rate: Array, servers: int) -> Array:
        """After closing: what is still to be paid from each state, at this cost for each time unit in each."""
        jumps, hold, order, rank = self._after_closing(servers)
        return spsolve_triangular(jumps, (hold * cost_rate)[order], lower=True, unit_diagonal=True)[rank]

    def _after_closing(self, servers: int) -> "_Emptying":
        source, target, rate, arrival = self.moves(Shift(servers, closing=True))
        source, target, rate = source[~arrival], target[~arrival], rate[~arrival]
        out = np.bincount(source, rate, self.size + 1)
        states = self.states()
        whole = self.space.seen_by == CLINIC
        order = np.append(
            self.size, np.lexsort([states.mix, states.behind, states.busy]) if whole else np.arange(self.size)
        )
        rank = np.argsort(order).astype(np.int32)  # SciPy before 1.17 takes no wider indices here
        hold = np.divide(1, out, out=np.zeros(len(out)), where=out > 0)
        jumps = sparse.csr_array((-rate * hold[source], (rank[source], rank[target])), shape=(len(out),) * 2)
        return _Emptying(jumps, hold, order, rank)


class _Emptying(NamedTuple):
    """With no arrivals, every move leads to an earlier state in this `order`, so the equations are triangular."""

    jumps: sparse.csr_array  # minus the chance of each move
    hold: Array  # the mean time in each state
    order: Array
    rank: Array
