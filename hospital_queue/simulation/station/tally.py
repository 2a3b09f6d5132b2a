"""Add up a run by section. A patient counts in the section during which they leave the queue."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.clinic import Array, Clinic, arrives_at_random
from ...runtime.compiled import compiled_in_place, compiled_step, ready
from .running import Chunk
from .scene import GAVE_UP, TESTED, TURNED_AWAY, WAITING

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
    turnarounds: list[Array]


class Tally:
    """A run of `arrivals`, cut into `sections` of equal numbers of them."""

    def __init__(self, arrivals: int, sections: int, clinic: Clinic) -> None:
        self._arrivals, self._sees_averages = arrivals, arrives_at_random(clinic)
        self._sums = np.zeros(sections, SUMS)
        self._controls = np.zeros((sections, 1))
        self._waits: list[list[Array]] = [[] for _ in range(sections)]
        self._turnarounds: list[list[Array]] = [[] for _ in range(sections)]
        self.found = np.zeros(clinic.window + 1)  # in proportion to the time with each number waiting

    def add(self, chunk: Chunk, luck: Sequence[Array] = ()) -> None:
        """`luck` has the controls of the chunk's new patients."""
        count = len(chunk.visits.fate)
        left_in, visits, arrival = np.full(count, -1), chunk.visits, chunk.patients.arrival
        found = self.found if self._sees_averages else self.found.copy()
        ready(_add_up, small=count <= _FEW_PATIENTS)(
            chunk, self._arrivals, self._sums, left_in, found, np.zeros(count + 1, np.int64)
        )
        if not self._sees_averages:
            self.found += _time_with_each_queue(chunk, len(self.found))
        _keep(self._waits, visits.left_queue - arrival, left_in, (visits.left_queue > arrival) & (left_in >= 0))
        turnarounds = (visits.left_queue - arrival + visits.on_station).astype(np.float32)  # everybody has one
        _keep(self._turnarounds, turnarounds, left_in, visits.fate == TESTED)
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
        return [
            Section(*parts) for parts in zip(self._sums, self._controls, self._waits, self._turnarounds, strict=True)
        ]


def _keep(pieces: list[list[Array]], values: Array, section: Array, which: Array) -> None:
    values, section = values[which], section[which]
    if len(section) and (section[1:] < section[:-1]).any():  # only giving up puts them out of order
        order = np.argsort(section, kind="stable")
        values, section = values[order], section[order]
    edges = np.searchsorted(section, np.arange(len(pieces) + 1))
    for number in np.flatnonzero(np.diff(edges)):
        pieces[number].append(values[edges[number] : edges[number + 1]])


def _time_with_each_queue(chunk: Chunk, lengths: int) -> Array:
    arrival, left = chunk.patients.arrival.clip(0), chunk.visits.left_queue[chunk.visits.fate != WAITING].clip(0)
    times = np.concatenate([arrival, left])
    order = np.argsort(times, kind="stable")
    waiting = np.append(0, np.where(order < len(arrival), 1, -1).cumsum()[:-1])
    return np.bincount(waiting.clip(0, lengths - 1), np.diff(times[order], prepend=0), lengths)


@compiled_in_place
def _add_up(chunk: Chunk, arrivals: int, sums: Array, left_in: Array, found: Array, leaving_after: Array) -> None:
    """Also writes the section in which each patient left the queue. `leaving_after` is zeroed working space."""
    visits, arrival = chunk.visits, chunk.patients.arrival
    offset, sections = chunk.arrived_before - chunk.carried, len(sums)
    waiting = 0
    for patient in range(len(arrival)):
        waiting -= leaving_after[patient]
        if patient >= chunk.carried:
            gap = arrival[patient] - (arrival[patient - 1] if patient > chunk.carried else 0.0)
            sums[min((offset + patient) * sections // arrivals, sections - 1)]["time"] += gap
            found[min(waiting, len(found) - 1)] += 1
        waiting += 1
        fate = visits.fate[patient]
        if fate != WAITING:
            leaving_after[visits.arrived_by_then[patient]] += 1
            last_arrival = max(offset + visits.arrived_by_then[patient] - 1, 0)
            left_in[patient] = min(last_arrival * sections // arrivals, sections - 1)
            _add_patient(chunk, patient, sums[left_in[patient]])


@compiled_step
def _add_patient(chunk: Chunk, patient: int, total: Any) -> None:
    visits = chunk.visits
    fate, wait = visits.fate[patient], visits.left_queue[patient] - chunk.patients.arrival[patient]
    total["gone"] += 1
    if fate == TURNED_AWAY:
        total["turned_away"] += 1
        return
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
