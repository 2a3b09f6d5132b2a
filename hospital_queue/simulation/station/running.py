"""A clinic that keeps running, followed a chunk of arrivals at a time so that memory stays flat."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.clinic import Clinic, load, points
from ..arrivals import Arrivals
from ..patients import Patients, Streams
from .event_loop import follow
from .scene import WAITING, Floor, Shifts, Visits

_CHUNK = 1 << 15  # its columns fit in the processor's cache
_AT_FULL_LOAD = 1e-12  # keeps the divisor above zero; the window's bound then takes over
_DUTIES_NEAR_FULL_LOAD = 0.1  # busier than this, the clinic is seldom empty
_PATIENCES = 3  # after this many mean patiences, 95% of a queue has given up

# Lengths in relaxation times. After five, under 1% of the empty start is left.
_WARM_UP, INDEPENDENT_SECTION, SETTLED_RUN = 5, 10, 20
_SHORTEST_WARM_UP = 200  # arrivals
_LONGEST_WARM_UP = 5  # times the run itself


class Chunk(NamedTuple):
    """Its clock starts at zero. Its first patients were `carried` over, still waiting, from the chunk before."""

    arrived_before: int
    carried: int
    patients: Patients
    visits: Visits

    @property
    def new(self) -> Patients:
        return Patients(*(column[self.carried :] for column in self.patients))


class RunningClinic:
    """Starts empty, and keeps its queue and its stations' work from one call to the next."""

    def __init__(self, clinic: Clinic, arrivals: Arrivals) -> None:
        self._clinic, self._arrivals = clinic, arrivals
        self._shifts = Shifts(np.zeros(1), np.array([clinic.servers]), closes=False)
        self._floor = Floor.empty(clinic, clinic.servers)
        self._queue = Patients.nobody()

    def chunks(self, streams: Streams, total: int) -> Iterator[Chunk]:
        """Follow this many more arrivals, and the rest of the last one's group."""
        done = 0
        while done < total:
            times = self._arrivals.next_times(streams.arrivals, min(_CHUNK, total - done))
            new, carried = streams.patients(self._clinic, times), len(self._queue.arrival)
            patients = Patients(*map(np.concatenate, zip(self._queue, new, strict=True)))
            one_run = np.array([0, len(patients.arrival)])
            visits = follow(self._clinic, patients, one_run, carried, self._floor, self._shifts)
            self._carry_over(patients, visits, now=times[-1])
            yield Chunk(done, carried, patients, visits)
            done += len(times)

    def skip(self, streams: Streams, total: int) -> None:
        """Follow this many more arrivals, without looking at them."""
        for _ in self.chunks(streams, total):
            pass

    def _carry_over(self, patients: Patients, visits: Visits, now: float) -> None:
        waiting = np.flatnonzero(visits.fate == WAITING)
        queue = Patients(*(column[waiting] for column in patients))
        self._queue = queue._replace(arrival=queue.arrival - now, deadline=queue.deadline - now)
        self._floor.restart_clock(now)


def warmed_up(
    clinic: Clinic, arrivals: Arrivals, seed: np.random.SeedSequence, patients: int
) -> tuple[RunningClinic, Streams]:
    """A clinic ready for a run of this many patients, and the random numbers for that run.

    The warm-up has streams of its own, so that its length does not change the patients who are measured.
    """
    warming, measuring = map(Streams, seed.spawn(2))
    running = RunningClinic(clinic, arrivals)
    running.skip(warming, int(min(_WARM_UP * relaxation(clinic) + _SHORTEST_WARM_UP, _LONGEST_WARM_UP * patients)))
    return running, measuring


def relaxation(clinic: Clinic) -> float:
    """Roughly how many arrivals it takes for the clinic to forget where it started.

    The queue is taken as a random walk: it needs 2·variance / drift² steps, or at most the square of its range.
    """
    demand = float(load(points(clinic))[0])
    variance = clinic.batch_size * max(1, clinic.primary_cv, clinic.secondary_cv) ** 2
    variance += clinic.group_size * max(1, clinic.arrival_cv) ** 2 - 1
    drifting = 2 * variance / ((1 - demand) ** 2 + _AT_FULL_LOAD)
    if demand > 1:  # the window must fill, and then turn over once
        drifting += clinic.window * (demand / (demand - 1) + demand)
    queue = min(drifting, (clinic.window + 1) ** 2 * max(demand, 1))
    if clinic.patience is not None:
        queue = min(queue, _PATIENCES * clinic.arrival_rate * clinic.patience * max(1, clinic.patience_cv) ** 2)
    duties = clinic.arrival_rate * (clinic.vacation_time or 0) / max(1 - demand, _DUTIES_NEAR_FULL_LOAD)
    return queue + clinic.servers * variance * demand + clinic.group_size - 1 + duties
