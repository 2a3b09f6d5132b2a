"""What happens to one view of a booked clinic, as matrices: a booking, stations starting, and time passing.

A vector has an entry for each state, and then some running totals, such as the waiting done so far. Every step is
linear in it, so the same matrices take distributions forwards and, transposed, expected costs backwards.
"""

from functools import lru_cache

import numpy as np
from scipy import sparse

from ...model.clinic import Array
from ..mixes import COUNT
from ..state_space import Transitions
from .evolution import Evolution, Shift
from .uniformization import after_jumps, jump_weights

_GAPS_REMEMBERED = 256


class Step:
    """A matrix [from, to], ready to be applied to columns either way."""

    def __init__(self, matrix: sparse.sparray) -> None:
        self.backward, self.forward = sparse.csr_array(matrix), sparse.csr_array(matrix.T)
        for form in (self.backward, self.forward):  # one type, so that the loop is compiled once
            form.indptr, form.indices = form.indptr.astype(np.int32), form.indices.astype(np.int32)


class Stations:
    """A view under one shift, with nobody arriving. `gains` has what each total gains in a time unit in each state."""

    def __init__(self, view: Evolution, shift: Shift, gains: Array) -> None:
        self._states, self._size = view.size, view.size + gains.shape[1]
        moves = view.moves(shift)
        moves = Transitions(*(column[~moves.arrival] for column in moves))
        leaving = np.bincount(moves.source, moves.rate, self._size)
        state, total = np.nonzero(gains)
        gaining = sparse.coo_array((gains[state, total], (state, view.size + total)), shape=(self._size,) * 2)
        self.rates = sparse.csr_array(self._matrix(moves) + gaining - sparse.diags_array(leaving))
        self.pace = float(leaving.max()) or 1.0
        self.start = Step(self._all_free_stations_start(view.moves(shift, opening=True), shift.servers))
        self._followed = _states_that_last(view, shift, self._size)
        jump = sparse.csr_array(sparse.eye_array(self._size) + self.rates / self.pace)
        self._jump = Step(jump[self._followed][:, self._followed])
        self._into_followed = Step(self.start.backward[:, self._followed])
        self._weights = lru_cache(_GAPS_REMEMBERED)(jump_weights)

    def _matrix(self, moves: Transitions) -> sparse.csr_array:
        """Without the moves that end a patient's wait."""
        on = moves.target < self._states
        return sparse.csr_array((moves.rate[on], (moves.source[on], moves.target[on])), shape=(self._size,) * 2)

    def _all_free_stations_start(self, moves: Transitions, servers: int) -> sparse.csr_array:
        stays = np.ones(self._size)
        stays[moves.source] = 0
        one = every = sparse.csr_array(self._matrix(moves) + sparse.diags_array(stays))
        for _ in range(servers - 1):
            every = every @ one
        return every

    def forward(self, block: Array, time: float) -> Array:
        """Free stations start, and time passes. With no time, nothing starts, so that patients arrive together."""
        if time <= 0:
            return block
        later, started = np.zeros(block.shape), self._into_followed.forward @ block
        later[self._followed] = after_jumps(self._jump.forward, started, self._weights(self.pace * time))
        return later

    def backward(self, block: Array, time: float) -> Array:
        """The transpose of `forward`."""
        if time <= 0:
            return block
        earlier = after_jumps(self._jump.backward, block[self._followed], self._weights(self.pace * time))
        return self._into_followed.backward @ earlier


def _states_that_last(view: Evolution, shift: Shift, size: int) -> Array:
    """Time passes in no state where a batch is about to start, or in a secondary test that never runs."""
    rules, lasts = view.rules(shift), np.ones(size, bool)
    lasts[view.moves(shift, opening=True).source] = False
    if not rules.secondary_share and np.isnan(rules.prevalence):
        lasts[: view.size] &= rules.table[COUNT, view.states().mix, rules.second_test] == 0
    return np.flatnonzero(lasts)


def booking(one_more: Array, size: int, attends: float) -> sparse.csr_array:
    """If the patient attends, each state goes to the one with `one_more` waiting. The totals stay."""
    targets = np.append(one_more, np.arange(len(one_more), size))
    comes = sparse.csr_array((np.ones(size), (np.arange(size), targets)), shape=(size, size))
    return attends * comes + (1 - attends) * sparse.eye_array(size, format="csr")
