"""Add up a run by section. A patient counts in the section during which they leave the queue."""

import numpy as np

from ..model.clinic import Array
from ..runtime.compiled import compiled_in_place, ready
from .event_loop import GAVE_UP, TESTED, TURNED_AWAY, WAITING
from .running import Chunk

SUMS = np.dtype(
    [
        (name, float)
        for name in (
            "time", "gone", "turned_away", "admitted", "gave_up", "waited", "wait", "stay", "tested", "retested",
            "batches", "retests", "busy",
        )
    ]
)  # fmt: skip

_FEW_PATIENTS = 20_000  # plain Python adds these up in about a second


class Tally:
    """A run of `arrivals`, cut into `sections` of equal numbers of them."""

    def __init__(self, arrivals: int, sections: int, window: int) -> None:
        self._arrivals = arrivals
        self.sums = np.zeros(sections, SUMS)
        self.found = np.zeros(window + 1)  # how many arrivals found each number waiting
        self._waits: list[list[Array]] = [[] for _ in range(sections)]

    def add(self, chunk: Chunk) -> None:
        visits, count = chunk.visits, len(chunk.visits.fate)
        counted_in = np.full(count, -1)
        ready(_add_up, small=count <= _FEW_PATIENTS)(chunk, self._arrivals, self.sums, counted_in)
        waits = visits.left_queue - chunk.patients.arrival
        admitted = counted_in >= 0
        for section in range(counted_in.min(initial=len(self.sums), where=admitted), counted_in.max() + 1):
            self._waits[section].append(waits[counted_in == section])
        gone_before = np.bincount(visits.arrived_by_then[visits.fate != WAITING], minlength=count + 1).cumsum()
        found = np.arange(count) - gone_before[:count]
        self.found += np.bincount(found[chunk.carried :], minlength=len(self.found))

    def take_waits(self) -> list[Array]:
        """Each section's waits, sorted. The pieces are let go as they are joined, so that memory does not double."""
        return [np.sort(np.concatenate([np.empty(0), *self._waits.pop()])) for _ in self.sums]


@compiled_in_place
def _add_up(chunk: Chunk, arrivals: int, sums: Array, counted_in: Array) -> None:
    """Also writes the section of each admitted patient who has left the queue."""
    visits, arrival = chunk.visits, chunk.patients.arrival
    offset, sections = chunk.arrived_before - chunk.carried, len(sums)
    for patient in range(chunk.carried, len(arrival)):
        gap = arrival[patient] - (arrival[patient - 1] if patient > chunk.carried else 0.0)
        sums[(offset + patient) * sections // arrivals]["time"] += gap
    for patient in range(len(arrival)):
        fate = visits.fate[patient]
        if fate == WAITING:
            continue
        section = max(offset + visits.arrived_by_then[patient] - 1, 0) * sections // arrivals
        total = sums[section]
        total["gone"] += 1
        if fate == TURNED_AWAY:
            total["turned_away"] += 1
            continue
        counted_in[patient] = section
        wait = visits.left_queue[patient] - arrival[patient]
        total["admitted"] += 1
        total["gave_up"] += fate == GAVE_UP
        total["waited"] += wait > 0
        total["wait"] += wait
        total["stay"] += wait + visits.on_station[patient]
        total["tested"] += fate == TESTED
        total["retested"] += visits.retested[patient]
        if visits.leader[patient] == patient:
            total["batches"] += 1
            total["retests"] += visits.retested[patient]
            total["busy"] += visits.on_station[patient]
