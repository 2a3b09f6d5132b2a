"""Simulate until the average wait is known well enough.

Two independent runs go on side by side, one for each core. There are two however many cores there are, and they stop
by counting patients rather than seconds, so the result depends on the seed alone.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from ...model.clinic import Clinic
from ...runtime import memory
from ...runtime.progress import Progress
from ..arrivals import Arrivals
from .controls import luck
from .estimate import Estimate, estimate_from, interval_of
from .running import INDEPENDENT_SECTION, SETTLED_RUN, relaxation, warmed_up
from .tally import SUMS, Section, Tally

_RUNS = 2
_SECTIONS, _FEWEST_SECTIONS = 32, 4  # of each run; the fewer are for one too short to make the many independent
_SHORTEST_SECTION = 500  # arrivals
_MARGIN = 1.1  # each round aims a little past what seems needed, so that most runs do not stop on a lucky interval
_MOST_GROWTH = 8  # of the run in one round, because a short run says little about how long it must be
_BYTES_PER_PATIENT = 24  # a wait and a turnaround, and their copies once they are sorted


class _Run:
    """One run. It grows by pieces of one size."""

    def __init__(self, clinic: Clinic, arrivals: Arrivals, seed: np.random.SeedSequence, cap: int) -> None:
        self._clinic, self._arrivals = clinic, arrivals
        self._running, self._streams = warmed_up(clinic, arrivals, seed, cap)
        self._pieces: list[Section] = []
        self.found = np.zeros(clinic.window + 1)

    def extend(self, pieces: int, size: int) -> None:
        """Follow this many more pieces of `size` arrivals."""
        tally = Tally(pieces * size, pieces, self._clinic)
        for chunk in self._running.chunks(self._streams, pieces * size):
            tally.add(chunk, luck(self._clinic, self._arrivals, chunk.new))
        self._pieces += tally.sections()
        self.found += tally.found

    def sections(self, count: int) -> list[Section]:
        """Neighbouring pieces are joined, so a longer run has more nearly independent sections."""
        each = len(self._pieces) // count
        return [_joined(self._pieces[start : start + each]) for start in range(0, len(self._pieces), each)]


def _joined(pieces: list[Section]) -> Section:
    sums = np.array([piece.sums for piece in pieces], SUMS).view(float).reshape(len(pieces), -1).sum(axis=0)
    controls = np.sum([piece.controls for piece in pieces], axis=0)
    waits = [part for piece in pieces for part in piece.waits]
    return Section(sums.view(SUMS)[0], controls, waits, [part for piece in pieces for part in piece.turnarounds])


def _growth_needed(sections: list[Section], controlled: bool, precision: float) -> float:
    """How many times as long the run must be. An interval shrinks with the square root of that."""
    sums = np.array([section.sums for section in sections], SUMS)
    controls = np.array([section.controls for section in sections]) if controlled else None
    wait = interval_of(sums["wait"], sums["admitted"], controls)
    return (wait.half_width / wait.value / precision) ** 2 if wait.value else np.inf


def refine(
    clinic: Clinic, arrivals: Arrivals, precision: float, cap: int, seed: int, progress: Progress | None
) -> Estimate:
    """Run until the interval of `mean_wait` is within `precision` of it, or until about `cap` patients."""
    forgets_in, share = relaxation(clinic), cap // _RUNS
    size = max(int(INDEPENDENT_SECTION * forgets_in), _SHORTEST_SECTION)
    controlled = _SECTIONS * size <= share
    count = _SECTIONS if controlled else _FEWEST_SECTIONS
    size = min(size, share // count)
    most, done, rounds = share // (count * size), 0, 1  # a round gives each section one more piece
    with memory.reserved(_BYTES_PER_PATIENT * cap), ThreadPoolExecutor(_RUNS) as pool:
        seeds = np.random.SeedSequence(seed).spawn(_RUNS)
        runs = list(pool.map(lambda seed: _Run(clinic, arrivals, seed, share // _RUNS), seeds))
        while rounds > done:
            list(pool.map(partial(_Run.extend, pieces=(rounds - done) * count, size=size), runs))
            done, sections = rounds, [section for run in runs for section in run.sections(count)]
            growth = _growth_needed(sections, controlled, precision) if clinic.window else 0
            if growth > 1:
                rounds = min(math.ceil(done * min(_MARGIN * growth, _MOST_GROWTH)), most)
            if progress:
                progress(done / min(max(done * growth, done), most))
        found, patients = np.sum([run.found for run in runs], axis=0), _RUNS * done * count * size
        return estimate_from(clinic, sections, found, patients, patients > SETTLED_RUN * forgets_in, controlled)
