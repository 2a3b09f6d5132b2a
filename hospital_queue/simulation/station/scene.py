"""What the event loop reads and writes."""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array, Clinic
from ..patients import Patients

WAITING, TESTED, TURNED_AWAY, GAVE_UP = range(4)
FREE = np.inf
"""When a free station finishes."""

PRESENT, AWAY = -np.inf, np.inf
"""When other duties end: if the staff are not on any, and if they are but nobody has arrived yet."""


class Visits(NamedTuple):
    """What became of each patient."""

    fate: Array
    left_queue: Array
    arrived_by_then: Array  # how many had arrived when they left it
    leader: Array  # the first patient of the same batch. This and the rest are only for those who were tested.
    station: Array
    retested: Array
    on_station: Array
    finished: Array


class Shifts(NamedTuple):
    """From each time, how many stations are on. If the clinic `closes`, the last time is closing time."""

    time: Array
    servers: Array
    closes: bool


class Floor(NamedTuple):
    """What the stations and staff are doing. It lasts from one call of `follow` to the next."""

    ends: Array  # when each station finishes
    leader: Array  # of its batch; -1 if that started in an earlier call
    calls_back: Array  # whether its batch will end the staff's other duties
    duties_end: Array  # one value

    @classmethod
    def empty(cls, clinic: Clinic, stations: int) -> "Floor":
        duties_end = np.array([PRESENT if clinic.vacation_time is None else AWAY])
        return cls(np.full(stations, FREE), np.full(stations, -1), np.zeros(stations, bool), duties_end)

    def restart_clock(self, now: float) -> None:
        self.ends[:] -= now
        self.duties_end[:] -= now
        self.leader[:] = -1


class Policy(NamedTuple):
    """The clinic's rules."""

    min_batch: int
    batch_size: int
    window: int
    retest_if_clear: float  # the chance of a secondary test for a batch with no infected patient
    retest_if_infected: float
    max_hold: float  # infinite with no timer
    has_duties: bool
    pace_meanwhile: float
    moment: float  # events this close are at one moment; negative if each is dealt with alone


class Scene(NamedTuple):
    """Everything that an event reads or writes, besides the counters of `STATE`."""

    policy: Policy
    shifts: Shifts
    patients: Patients
    by_deadline: Array  # the patients of each run, in the order that they would give up; empty if nobody does
    visits: Visits
    floor: Floor


STATE = np.dtype(
    [
        ("head", np.int64),  # nobody before this patient is still waiting
        ("coming", np.int64),  # the next patient to arrive
        ("newcomer", np.int64),  # the first arrival who may yet be turned away
        ("end", np.int64),  # one past the run's last patient
        ("waiting", np.int64),
        ("min_batch", np.int64),  # falls to 1 at closing
        ("next_shift", np.int64),
        ("next_deadline", np.int64),
        ("staffed", np.int64),
        ("busy", np.int64),
        ("soonest", np.int64),  # the station that finishes first
    ]
)
