"""Follow patients through the clinic one by one. This shares no rule with the exact solver, so each checks the other.

Every random number belongs to a patient and is drawn beforehand; a batch uses those of its first patient. The event
loop is then deterministic, and clinics run with one seed meet the same patients (common random numbers).
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from .clinic import Array, Clinic
from .compiled import compiled

WAITING, TESTED, TURNED_AWAY, GAVE_UP = range(4)


class Patients(NamedTuple):
    arrival: Array
    deadline: Array
    primary: Array
    secondary: Array
    coin: Array
    infected: Array


class Visits(NamedTuple):
    """What became of each patient. The last five hold for those who were tested."""

    fate: Array
    left_queue: Array
    arrived_by_then: Array
    leader: Array  # the first patient of the same batch
    station: Array
    retested: Array
    on_station: Array
    finished: Array


class Streams:
    """One independent generator for each kind of randomness."""

    def __init__(self, seed: np.random.SeedSequence) -> None:
        generators = [np.random.default_rng(child) for child in seed.spawn(6)]
        self.arrivals, self._patience, self._primary, self._secondary, self._coin, self._infected = generators

    def patients(self, clinic: Clinic, arrival: Array) -> Patients:
        n = len(arrival)
        stays = np.inf if clinic.patience is None else self._patience.exponential(clinic.patience, n)
        infected = np.zeros(n, bool) if clinic.prevalence is None else self._infected.random(n) < clinic.prevalence
        primary = durations(self._primary, clinic.primary_cv, n) / clinic.primary_rate
        secondary = durations(self._secondary, clinic.secondary_cv, n) / clinic.secondary_rate
        return Patients(arrival, arrival + stays, primary, secondary, self._coin.random(n), infected)


def durations(rng: np.random.Generator, cv: float, n: int) -> Array:
    """Times with mean 1: a mixture of two neighbouring Erlangs below cv 1, and of two exponentials above."""
    if cv < 1e-6:
        return np.ones(n)
    if cv == 1:
        return rng.standard_exponential(n)
    if cv > 1:
        common = 0.5 + 0.5 * math.sqrt((cv**2 - 1) / (cv**2 + 1))
        return rng.standard_exponential(n) / np.where(rng.random(n) < common, 2 * common, 2 - 2 * common)
    k = math.ceil(1 / cv**2)
    shorter = min(max((k * cv**2 - math.sqrt(max(k + k * cv**2 - (k * cv) ** 2, 0))) / (1 + cv**2), 0), 1)
    return rng.standard_gamma(k - (rng.random(n) < shorter)) / (k - shorter)


def follow(clinic: Clinic, patients: Patients, runs: Array, queued: int, ends: Array, shifts: Array) -> Visits:
    """Run the clinic over patients runs[0]:runs[1], then afresh over runs[1]:runs[2], and so on.

    The first `queued` of each run are waiting already. `ends` holds when each station finishes (infinite if free),
    and is updated. `shifts` has rows of (time, stations). With one row, the run stops at its last arrival. With more,
    the last row is closing time, and the run goes on until everybody has left.
    """
    n = len(patients.arrival)
    visits = Visits(
        np.zeros(n, np.int8), np.zeros(n), np.zeros(n, np.int64), np.full(n, -1), np.zeros(n, np.int16),
        np.zeros(n, bool), np.zeros(n), np.zeros(n),
    )  # fmt: skip
    pooled = clinic.prevalence is not None
    chances = (1 - clinic.specificity, clinic.sensitivity) if pooled else (clinic.secondary_share,) * 2
    _events(patients, visits, runs, queued, ends, shifts, (clinic.min_batch, clinic.batch_size, clinic.window), chances)
    return visits


@compiled
def _events(
    patients: Patients, visits: Visits, runs: Array, queued: int, ends: Array, shifts: Array, sizes: tuple,
    chances: tuple,
) -> None:  # fmt: skip
    fate, closes = visits.fate, len(shifts) > 1
    for run in range(len(runs) - 1):
        smallest, largest, window = sizes
        head, coming, waiting, shift, staffed, busy, soonest = runs[run], runs[run] + queued, queued, 0, 0, 0, 0
        deadlines = [(np.inf, head)]
        for patient in range(head, coming):
            if patients.deadline[patient] < np.inf:
                heapq.heappush(deadlines, (patients.deadline[patient], patient))
        for station in range(len(ends)):
            busy += ends[station] < np.inf
            soonest = station if ends[station] < ends[soonest] else soonest
        while closes or coming < runs[run + 1]:
            arrival = patients.arrival[coming] if coming < runs[run + 1] else np.inf
            change = shifts[shift, 0] if shift < len(shifts) else np.inf
            now = min(arrival, change, ends[soonest], deadlines[0][0])
            if now == np.inf:
                break
            stations_changed, leaver, why = False, -1, GAVE_UP
            if now == change:
                staffed, shift = int(shifts[shift, 1]), shift + 1
                smallest = 1 if closes and shift == len(shifts) else smallest
            elif now == ends[soonest]:
                ends[soonest], busy, stations_changed = np.inf, busy - 1, True
            elif now == arrival:
                coming, waiting = coming + 1, waiting + 1
                if waiting > window and not (busy < staffed and waiting >= smallest):
                    leaver, why = coming - 1, TURNED_AWAY
                elif patients.deadline[coming - 1] < np.inf:
                    heapq.heappush(deadlines, (patients.deadline[coming - 1], coming - 1))
            else:
                leaver = heapq.heappop(deadlines)[1]
            if leaver >= 0 and fate[leaver] == WAITING:
                fate[leaver], visits.left_queue[leaver], visits.arrived_by_then[leaver] = why, now, coming
                waiting -= 1

            while busy < staffed and waiting >= smallest:
                while fate[head] != WAITING:
                    head += 1
                leader, size, positive, station = head, min(waiting, largest), False, 0
                for _ in range(size):
                    while fate[head] != WAITING:
                        head += 1
                    positive |= patients.infected[head]
                    fate[head], visits.leader[head] = TESTED, leader
                while ends[station] < np.inf:
                    station += 1
                retested = patients.coin[leader] < (chances[1] if positive else chances[0])
                duration = patients.primary[leader] + (patients.secondary[leader] if retested else 0.0)
                ends[station], busy, waiting, stations_changed = now + duration, busy + 1, waiting - size, True
                for patient in range(leader, head + 1):
                    if visits.leader[patient] == leader:
                        visits.left_queue[patient], visits.arrived_by_then[patient] = now, coming
                        visits.station[patient], visits.retested[patient] = station, retested
                        visits.on_station[patient], visits.finished[patient] = duration, now + duration
            if stations_changed:
                for station in range(len(ends)):
                    soonest = station if ends[station] < ends[soonest] else soonest
