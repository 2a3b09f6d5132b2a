"""The whole of a booked clinic, from one booking to the next. It scores diaries, and many changes to one at once."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from ...model.clinic import Array, Clinic, points
from ...model.diary import ROUNDING, Score, Shifted
from ..rules import rules_for
from ..state_space import CLINIC
from . import day_limits
from .diary_steps import Stations, Step, booking
from .evolution import Evolution, Shift

WAITED, WORKED, OVERFLOWED = -3, -2, -1
"""The totals at the end of a vector: patients' waiting, stations' work, and patients past the depth followed."""

_TOTALS = 3
_OVERFLOW_COST = 1000  # in waits of the whole diary's work; it keeps a search away from queues that are not followed
_SECONDS_PER_MOVE, _TAIL_JUMPS, _SECONDS_PER_BOOKING = 1.5e-9, 30, 5e-5  # measured on a 2 GHz core


class DiaryChain:
    """For diaries of `patients` punctual bookings, following queues up to `depth`."""

    def __init__(self, clinic: Clinic, patients: int, attends: float, depth: int) -> None:
        self.depth, self.attends, self.servers = depth, attends, clinic.servers
        clinic = replace(clinic, window=max(depth, clinic.min_batch))
        day_limits.check_stations(points(clinic))
        self.rules = rules_for(clinic)
        view = Evolution(self.rules, CLINIC, fewest_servers=0)
        day_limits.check_states(view.size)
        self.states, self.size = view.states(), view.size + _TOTALS
        waiting, busy = self.states.behind, self.states.busy
        gains = np.column_stack([waiting, busy, np.zeros(view.size)])
        self.open = Stations(view, Shift(self.servers), gains)
        self.closing = self.open if clinic.min_batch == 1 else Stations(view, Shift(self.servers, closing=True), gains)
        self.booking = Step(self._booking(full=waiting == clinic.window))
        self.occupied = np.append((waiting + busy) > 0, np.zeros(_TOTALS))
        self.time_to_empty = self._still_to_come(view, np.ones(view.size))
        self.work_in_all = self._still_to_come(view, busy) + self._unit(WORKED)
        whole_diary = patients * (1 / clinic.primary_rate + 1 / clinic.secondary_rate)
        waits = self._still_to_come(view, waiting) + self._unit(WAITED)
        waits += self._unit(OVERFLOWED) * _OVERFLOW_COST * whole_diary
        self._at_the_end = np.column_stack([waits / (patients * attends), self.time_to_empty])

    def _unit(self, entry: int) -> Array:
        vector = np.zeros(self.size)
        vector[entry] = 1
        return vector

    def _booking(self, full: Array) -> sparse.csr_array:
        rows = np.flatnonzero(full)
        overflow = (np.full(len(rows), self.attends), (rows, np.full(len(rows), self.size + OVERFLOWED)))
        joins = booking(np.arange(len(full)) + ~full, self.size, self.attends)
        return joins + sparse.csr_array(overflow, shape=joins.shape)

    def _still_to_come(self, view: Evolution, rate: Array) -> Array:
        """From each state just after the last booking."""
        cost = view.cost_until_empty(np.append(rate, 0), self.servers)[:-1]
        return self.closing.start.backward @ np.append(cost, np.zeros(_TOTALS))

    def seconds(self, bookings: int, span: float) -> float:
        """A rough time for one pass."""
        jumps = 2 * self.open.pace * span + _TAIL_JUMPS * bookings
        return jumps * self.open.rates.nnz * _SECONDS_PER_MOVE + bookings * _SECONDS_PER_BOOKING

    def before_each(self, times: Array) -> Iterator[Array]:
        """The distribution, as a column, that each booked patient would find."""
        vector = self._unit(0)[:, None]
        for gap in np.diff(times, prepend=times[0]):
            vector = self.open.forward(vector, gap)
            yield vector
            vector = self.booking.forward @ vector

    def _after_each(self, times: Array) -> list[Array]:
        return [self.booking.forward @ found for found in self.before_each(times)]

    def _prospects(self, times: Array) -> list[Array]:
        """Just before each booking: from each state, the mean wait and the time from the last booking to the finish."""
        prospects = [self.booking.backward @ self._at_the_end]
        for gap in np.diff(times)[::-1]:
            prospects.append(self.booking.backward @ self.open.backward(prospects[-1], gap))
        return prospects[::-1]

    def score(self, times: Array) -> Score:
        wait, rest = self._after_each(times)[-1][:, 0] @ self._at_the_end
        return Score(float(wait), float(times[-1] + rest))

    def slopes(self, times: Array) -> Array:
        """[gap, mean wait | finish]: how fast each grows with the gap between two bookings."""
        found, prospects = list(self.before_each(times)), self._prospects(times)
        rates = [
            (self.open.start.forward @ vector)[:, 0] @ (self.open.rates @ ahead)
            for vector, ahead in zip(found[1:], prospects[1:], strict=True)
        ]
        return np.array(rates) + np.array([0, 1])

    def shifted(self, times: Array, step: float, longest: int) -> Shifted:
        """Every run of up to `longest` neighbouring bookings that can move a step either way without passing another.

        The passes before and after a run are those of the unmoved diary, and the runs under way go forward together.
        """
        after, prospects, rows = self._after_each(times), self._prospects(times), []
        gaps, count = np.diff(times, prepend=0), len(times)
        under_way, runs = np.empty((self.size, 0)), np.empty((0, 2))  # a column, and (first, by), for each run
        for k in range(count):
            recent = runs[:, 0] > k - longest
            columns, runs = [self.open.forward(under_way[:, recent], gaps[k])], runs[recent]
            for by in (-step, step):
                if (gap := _moved(gaps[k], by)) >= 0:
                    columns.append(self.open.forward(after[k - 1], gap) if k else self._unit(0)[:, None])
                    runs = np.vstack([runs, [k, by]])
            under_way = self.booking.forward @ np.hstack(columns)
            for by in (-step, step):
                if k == count - 1:
                    ahead, last_time = self._at_the_end, times[-1] + by
                elif (gap := _moved(gaps[k + 1], -by)) >= 0:
                    ahead, last_time = self.open.backward(prospects[k + 1], gap), times[-1]
                else:
                    continue
                alike = runs[:, 1] == by
                scores = zip(runs[alike, 0], under_way[:, alike].T @ ahead, strict=True)
                rows += [(first, k, by, wait, last_time + rest) for first, (wait, rest) in scores]
        first, last, *others = np.array(rows).T
        return Shifted(first.astype(int), last.astype(int), *others)


def _moved(gap: float, by: float) -> float:
    """A gap that closes does so exactly, because patients with one time arrive together."""
    return 0.0 if abs(gap + by) <= np.sqrt(ROUNDING) * abs(by) else gap + by
