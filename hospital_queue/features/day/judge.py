"""What a search for a rota or a roster asks: how does each period do with so many on, and where would one more help?"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ...model.clinic import MAX_SERVERS, Array
from ...model.errors import NoAnswer
from ...model.periods import Periods

NOBODY_ON = 0.5  # counts as this many, so that such a period is the most strained, but not infinitely
_SPARE_DEVIATIONS = 2  # of the number busy: the first guess at ample staff


class Verdict(NamedTuple):
    """How one set of head-counts does. Each array has a figure for each period."""

    fails: Array
    excess: Array  # of two that fail, the worse has more
    helps: Array  # whether one more could make any difference
    all_busy: Array  # the share of its time with nobody free
    paid_time: float
    shortfall: float  # how badly the whole misses its targets. It is 0 only if they are met.


class Reach(NamedTuple):
    """How many periods after, and before, one that fails could put it right."""

    ahead: int
    back: int


class Judge(ABC):
    """`can_staff` marks the periods that may have anybody on, and `work` is how many each would keep busy."""

    def __init__(self, periods: Periods, can_staff: Array, work: Array, wait: float, memory: float) -> None:
        """A failure depends on who is on for as long as a `wait` after it, and for as long as its `memory` before."""
        self.periods, self.can_staff, self.work = periods, can_staff, work
        counts = np.ceil(np.array([wait, memory]) / np.median(periods.length)).clip(1, len(can_staff))
        self.reach = Reach(*counts.astype(int).tolist())

    @abstractmethod
    def tried(self, servers: Array) -> Verdict:
        """Return the verdict of a quick look."""

    @abstractmethod
    def confirmed(self, servers: Array) -> Array:
        """Return which periods fail, by the figures that will be shown."""

    @abstractmethod
    def impossible(self, period: int, servers: Array) -> NoAnswer:
        """Return why nothing can be done for a period that fails with these head-counts."""

    def ample(self) -> Array:
        """Return plenty of stations, that meet the targets. Raises NoAnswer if no number does."""
        plenty = np.ceil(self.work + _SPARE_DEVIATIONS * np.sqrt(self.work)) + 1
        servers = np.minimum(plenty, MAX_SERVERS).astype(int) * self.can_staff
        while (verdict := self.tried(servers)).fails.any():
            more = self.where_to_add(verdict.fails, servers, verdict)
            servers[more] = np.minimum(servers[more] + (servers[more] + 1) // 2, MAX_SERVERS)
        return servers

    def where_to_add(self, fails: Array, servers: Array, verdict: Verdict) -> list[int]:
        """For each failing period: itself, or the next or the last staffed one; the first in which a station helps."""
        helps, staffed, found = verdict.helps & (servers < MAX_SERVERS), np.flatnonzero(self.can_staff), set()
        for period in np.flatnonzero(fails).tolist():
            at = np.searchsorted(staffed, period)
            helpful = [k for k in (*staffed[at : at + 2], *staffed[max(at - 1, 0) : at]) if helps[k]]
            if not helpful:
                raise self.impossible(period, servers)
            found.add(int(helpful[0]))
        return sorted(found)
