"""Add up a run by section. A patient counts in the section during which they leave the queue."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..model.clinic import Array
from ..runtime.compiled import compiled_in_place, compiled_step, ready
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


class Section(NamedTuple):
    sums: Any  # one record of `SUMS`
    controls: Array
    waits: list[Array]  # in pieces, and only those above 0


class Tally:
    """A run of `arrivals`, cut into `sections` of equal numbers of them."""

    def __init__(self, arrivals: int, sections: int, window: int) -> None:
        self._arrivals = arrivals
        self._sums = np.zeros(sections, SUMS)
        self._controls = np.zeros((sections, 1))
        self._waits: list[list[Array]] = [[] for _ in range(sections)]
        self.found = np.zeros(window + 1)  # how many arrivals found each number waiting

    def add(self, chunk: Chunk, luck: Sequence[Array] = ()) -> None:
        """`luck` has the controls of the chunk's new patients."""
        count = len(chunk.visits.fate)
        waited_in = np.full(count, -1)
        ready(_add_up, small=count <= _FEW_PATIENTS)(
            chunk, self._arrivals, self._sums, waited_in, self.found, np.zeros(count + 1, np.int64)
        )
        waited = np.flatnonzero(waited_in >= 0)
        waited = waited[np.argsort(waited_in[waited], kind="stable")]  # only giving up puts them out of order
        waits = chunk.visits.left_queue[waited] - chunk.patients.arrival[waited]
        edges = np.searchsorted(waited_in[waited], np.arange(len(self._sums) + 1))
        for section in np.flatnonzero(np.diff(edges)):
            self._waits[section].append(waits[edges[section] : edges[section + 1]])
        if luck:
            self._controls = self._controls + self._by_section(chunk.arrived_before, luck)

    def _by_section(self, arrived_before: int, columns: Sequence[Array]) -> Array:
        sections, new = len(self._sums), len(columns[0])
        starts = np.ceil(np.arange(sections + 1) * self._arrivals / sections).astype(int) - arrived_before
        present = np.flatnonzero(np.diff(starts.clip(0, new)))
        sums = np.zeros((sections, len(columns)))
        sums[present] = np.transpose([np.add.reduceat(column, starts[present].clip(0)) for column in columns])
        return sums

    def sections(self) -> list[Section]:
        return [Section(*parts) for parts in zip(self._sums, self._controls, self._waits, strict=True)]


@compiled_in_place
def _add_up(chunk: Chunk, arrivals: int, sums: Array, waited_in: Array, found: Array, leaving_after: Array) -> None:
    """Also writes the section of each patient who waited. `leaving_after` is zeroed working space."""
    visits, arrival = chunk.visits, chunk.patients.arrival
    offset, sections = chunk.arrived_before - chunk.carried, len(sums)
    waiting = 0
    for patient in range(len(arrival)):
        waiting -= leaving_after[patient]
        if patient >= chunk.carried:
            gap = arrival[patient] - (arrival[patient - 1] if patient > chunk.carried else 0.0)
            sums[(offset + patient) * sections // arrivals]["time"] += gap
            found[waiting] += 1
        waiting += 1
        fate = visits.fate[patient]
        if fate != WAITING:
            leaving_after[visits.arrived_by_then[patient]] += 1
            section = max(offset + visits.arrived_by_then[patient] - 1, 0) * sections // arrivals
            if _add_patient(chunk, patient, sums[section]) > 0:
                waited_in[patient] = section


@compiled_step
def _add_patient(chunk: Chunk, patient: int, total: Any) -> float:
    """Returns their wait."""
    visits = chunk.visits
    fate, wait = visits.fate[patient], visits.left_queue[patient] - chunk.patients.arrival[patient]
    total["gone"] += 1
    if fate == TURNED_AWAY:
        total["turned_away"] += 1
        return 0.0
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
    return wait
