"""Add up how one section's booked patients fared, and how far they kept the staff into their breaks."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.pathway.booked import BookedPathway
from ...model.pathway.definition import Pathway
from ...model.pathway.demand import Demand
from ...model.pathway.workload import daily_work
from .arrivals import booking_of, people_in, were_booked
from .layout import needs_by_way
from .scene import SEEN, TURNED_AWAY, Layout
from .step_loop import Followed
from .tally import total_waits


class ByBooking(NamedTuple):
    """Sums over a section. The first three have an entry for each booking."""

    attended: Array
    wait: Array
    in_time: Array
    walk_ins: Array
    walk_in_wait: Array
    break_lost: Array
    time_off: Array  # the breaks of one of the first resource, up to the finish


def _busiest_team(pathway: Pathway, demand: Demand, among: Collection[str]) -> list[str]:
    """Return the busiest of these resources, and any of them that can stand in for it."""
    if not among:
        return []
    work = dict(zip(pathway.resources, daily_work(pathway, demand), strict=True))
    busiest = max(among, key=lambda name: work[name] / pathway.resources[name])
    return [name for name in among if name in (busiest, *pathway.stand_ins(busiest))]


class BreaksLost:
    """It is the average for the busiest team of those that have a break. A day that repeats has no such count.

    Each of its `breaks` has a start and an end, and for each way of doing a step, the share of that team it keeps.
    """

    def __init__(self, pathway: Pathway, demand: Demand, layout: Layout) -> None:
        breaks = {} if demand.repeats or demand.nights else BookedPathway(pathway, demand).breaks
        team = _busiest_team(pathway, demand, breaks)
        size = sum(pathway.resources[name] for name in team)
        needs = dict(zip(pathway.resources, needs_by_way(layout).T, strict=True))
        self.breaks = [(start, end, needs[name] / size) for name in team for start, end in breaks[name]]

    def by_patient(self, followed: Followed) -> Array:
        """A batch's loss is counted once."""
        lost, visits = np.zeros(len(followed.left)), followed.visits
        for start, end, share in self.breaks:
            over = visits[(visits["left_queue"] < end) & (visits["ended"] > start) & visits["leads"]]
            overlap = np.minimum(over["ended"], end) - np.maximum(over["left_queue"], start)
            lost += np.bincount(over["patient"], overlap * share[over["team"]], len(lost))
        return lost


class BookingTally:
    """A patient is in time if they are seen, and all their waits together are `within` a time."""

    def __init__(self, pathway: Pathway, demand: Demand, layout: Layout, within: float | None, rounding: float) -> None:
        assert demand.diary
        self.diary, self.within, self._rounding = demand.diary, within, rounding
        self.breaks_lost, self._people = BreaksLost(pathway, demand, layout), people_in(self.diary)
        self._first_ones_breaks = BookedPathway(pathway, demand).breaks.get(next(iter(pathway.resources), ""), [])

    def sums(self, followed: Followed, measured: Array, finishes: Array) -> ByBooking:
        """`finishes` has each day's."""
        waits, admitted = total_waits(followed), measured & (followed.fate != TURNED_AWAY)
        waits[waits <= self._rounding] = 0
        in_time = (followed.fate == SEEN) & (waits <= (self.within or 0) + self._rounding)
        booked, walked_in = admitted & were_booked(followed.patients), admitted & ~were_booked(followed.patients)
        booking, count = booking_of(followed.patients, self._people)[booked], len(self.diary.times)
        return ByBooking(
            attended=np.bincount(booking, minlength=count),
            wait=np.bincount(booking, waits[booked], count),
            in_time=np.bincount(booking, in_time[booked], count),
            walk_ins=walked_in.sum(),
            walk_in_wait=waits[walked_in].sum(),
            break_lost=self.breaks_lost.by_patient(followed).sum(),
            time_off=np.sum([np.clip(finishes, start, end) - start for start, end in self._first_ones_breaks]),
        )
