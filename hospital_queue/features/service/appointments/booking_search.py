"""Search for booking times with the least waiting that finish in time.

The exact slopes give the best times off any grid. Those, and simple patterns, are stretched to the finish allowed and
put on the grid. Runs of neighbouring bookings then move a step at a time, while that helps.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ....engine.diary import DiaryTrials
from ....model.clinic import Array, Clinic
from ....model.diary import ROUNDING, Pattern, Score, Shifted
from .smooth_optimum import smooth_optimum

_HALVINGS, _HALVINGS_ON_A_GRID = 20, 9
_ROUNDINGS = (0.5, 0.2, 0.8)  # where between two steps of the grid a time goes up
_FREE_STEPS = (2, 4, 8, 16, 32)  # with no grid, bookings move by these fractions of the average gap
_MOVES_CHECKED, _MOVES_PAIRED = 12, 400
_MOST_EXTRA = 4  # different numbers of extra patients in the first slot
_STARTS, _STARTS_WITH_BATCHES = 2, 8
_WORTH_IT = 1e-6  # a smaller share of the wait is no gain


class Tried(NamedTuple):
    times: Array
    score: Score


class BookingSearch:
    """`step` is None for times off any grid. Once the trials' allowance is used up, it gives the best so far."""

    def __init__(
        self, clinic: Clinic, trials: DiaryTrials, patients: int, closes: float, finish_by: float, step: float | None
    ) -> None:
        self._clinic, self._trials, self._count, self._step = clinic, trials, patients, step
        self.finish_by, self._closes = finish_by, closes
        self._allowance = trials.allowance
        self._scores: dict[bytes, Score] = {}

    @property
    def _latest(self) -> float:
        """The last booking can be no later."""
        return min(self._closes, self.finish_by)

    def tried(self, times: Array) -> Tried | None:
        """These times, put in order and on the grid, if they finish in time."""
        times = np.sort(times if self._step is None else (times / self._step).round() * self._step)
        if times[0] < 0 or times[-1] > self._closes * (1 + ROUNDING):
            return None
        if times.tobytes() not in self._scores:
            self._scores[times.tobytes()] = self._trials.score(times)
        score = self._scores[times.tobytes()]
        return Tried(times, score) if score.finish <= self.finish_by * (1 + ROUNDING) else None

    def stretched(self, shape: Array, rounding: float = 0.5) -> Tried:
        """Times in these proportions, as far apart as finishes in time. Everybody at opening always does."""
        shape, nudge = shape / (shape[-1] or 1), (0.5 - rounding) * (self._step or 0)
        low, high, best = 0.0, self._latest, self.tried(np.maximum(shape * self._latest + nudge, 0))
        for _ in range(0 if best else _HALVINGS_ON_A_GRID if self._step else _HALVINGS):
            middle = (low + high) / 2
            found = self.tried(np.maximum(shape * middle + nudge, 0))
            low, high, best = (middle, high, found) if found else (low, middle, best)
        return best or Tried(np.zeros(self._count), self._trials.score(np.zeros(self._count)))

    def simple_rules(self) -> list[Tried]:
        """Each of the `patterns`, as far apart as it can be. The best comes first."""
        found = []
        for pattern in patterns(self._clinic, self._count):
            found.append(self._widest(pattern))
            if self._allowance.used_up:
                break
        return sorted(found, key=lambda one: one.score)

    def _widest(self, pattern: Pattern) -> Tried:
        slots = pattern.times(self._count)
        if self._step is None or not slots[-1]:
            return self.stretched(slots)
        low, high, best = 0, int(self._latest * (1 + ROUNDING) / (slots[-1] * self._step)), None
        while low < high:
            middle = (low + high + 1) // 2
            found = self.tried(slots * middle * self._step)
            low, high, best = (middle, high, found) if found else (low, middle - 1, best)
        return best or self.stretched(0 * slots)

    def starts(self) -> Iterator[Tried]:
        """Diaries worth improving. Slopes cannot see that patients with one time share a batch, but patterns can."""
        guided = self._trials.has_slopes and self._count > 1 and self._latest > 0
        if guided:
            even = self.stretched(np.arange(self._count, dtype=float))
            even_gap = (even.times[-1] or self._latest / 2) / (self._count - 1)
            shape = smooth_optimum(self._trials, self._count, even_gap, self._latest, self.finish_by)
            for rounding in _ROUNDINGS if self._step else _ROUNDINGS[:1]:
                yield self.stretched(shape, rounding)
        if not (guided and self._trials.exact and self._clinic.batch_size == 1):
            yield from self.simple_rules()

    def best_from(self, starts: list[Tried]) -> Tried:
        """Batches give the wait many local minima, so then several starts are improved, and not just the best."""
        different = sorted({one.times.tobytes(): one for one in starts}.values(), key=lambda one: one.score)
        count = _STARTS_WITH_BATCHES if self._clinic.batch_size > 1 else _STARTS
        return min(map(self._improved, different[: count if self._trials.exact else 1]), key=lambda one: one.score)

    def _improved(self, start: Tried) -> Tried:
        """Move runs of bookings until none helps."""
        if self._step is None and self._trials.exact and self._clinic.batch_size == 1:
            return start  # the slopes have said all there is
        average_gap = self._latest / self._count
        for step in [self._step] if self._step else [average_gap / parts for parts in _FREE_STEPS]:
            while not self._allowance.used_up and step and (better := self._one_better(start, step)):
                start = better
        return start

    def _one_better(self, now: Tried, step: float) -> Tried | None:
        for times in self._neighbours(now, step):
            found = self.tried(times)
            if found and found.score.mean_wait < now.score.mean_wait * (1 - _WORTH_IT):
                return found
            if self._allowance.used_up:
                break
        return None

    def _neighbours(self, now: Tried, step: float) -> Iterator[Array]:
        moves = self._trials.shifted(now.times, step)
        for pair in _promising(moves, now.score, self.finish_by * (1 + ROUNDING)):
            times = now.times.copy()
            for move in pair:
                times[moves.first[move] : moves.last[move] + 1] += moves.by[move]
            yield times
        if self._clinic.batch_size > 1 and self._trials.exact:
            yield from _regrouped(now.times, step)


def _regrouped(times: Array, step: float) -> Iterator[Array]:
    """One patient joins the slot before or after, and the later bookings stay or move a step."""
    order = np.arange(len(times))
    for k, by in product(np.flatnonzero(np.diff(times)), (0, -step, step)):
        yield np.where(order == k + 1, times[k], times + by * (order > k))
        yield np.where(order == k, times[k + 1], times) + by * (order >= k)


def _promising(moves: Shifted, now: Score, finish_by: float) -> list[tuple[int, ...]]:
    """Single moves that help, and then pairs that should: one shortens the wait, and the other makes up the time."""
    gain, delay, spare = now.mean_wait - moves.mean_wait, moves.finish - now.finish, finish_by - now.finish
    singles = [(move,) for move in np.argsort(-gain) if gain[move] > 0 and delay[move] <= spare]
    helping = np.argsort(-gain)[: min((gain > 0).sum(), _MOVES_PAIRED)]
    quicker = np.flatnonzero(delay < 0)
    quicker = quicker[np.argsort(-gain[quicker])][:_MOVES_PAIRED]
    apart = (moves.first[helping, None] > moves.last[quicker] + 1) | (
        moves.last[helping, None] + 1 < moves.first[quicker]
    )
    together = (gain[helping, None] + gain[quicker]) * (apart & (delay[helping, None] + delay[quicker] <= spare))
    best = np.argsort(-together, axis=None)[: min((together > 0).sum(), _MOVES_CHECKED)]
    pairs = [(helping[index // len(quicker)], quicker[index % len(quicker)]) for index in best]
    return [*singles[:_MOVES_CHECKED], *pairs]


def patterns(clinic: Clinic, patients: int) -> list[Pattern]:
    """Simple rules worth trying, with a gap of 1."""
    places = clinic.servers * clinic.batch_size
    sizes = sorted({size * clinic.batch_size for size in (1, 2, 3, clinic.servers)} | {1, clinic.min_batch})
    extras = sorted(set(np.linspace(0, places + 1, _MOST_EXTRA).round().astype(int).tolist()))
    return [Pattern(1.0, size, extra) for size, extra in product(sizes, extras) if size + extra <= patients]
