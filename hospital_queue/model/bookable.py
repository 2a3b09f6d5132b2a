"""The times at which patients may be booked."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .clinic import Array

_MOST_SLOTS = 100_000
_SAME = 1e-9  # of the session's length


class Bookable(NamedTuple):
    """From 0 until the `latest`, but for the `breaks`, which are in order. *Working time* stands still during those."""

    latest: float
    breaks: Sequence[tuple[float, float]] = ()

    @property
    def _rounding(self) -> float:
        return _SAME * self.latest

    def also_avoiding(self, spells: Sequence[tuple[float, float]]) -> "Bookable":
        """Return it with these as breaks too. Any that touch become one."""
        merged: list[tuple[float, float]] = []
        for start, end in sorted([*self.breaks, *spells]):
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        return self._replace(breaks=tuple(merged))

    def in_a_break(self, times: Array) -> Array:
        inside = np.zeros(len(times), bool)
        for start, end in self.breaks:
            inside |= (times >= start - self._rounding) & (times < end - self._rounding)
        return inside

    def allows(self, times: Array) -> Array:
        return (times >= 0) & (times <= self.latest + self._rounding) & ~self.in_a_break(times)

    def out_of_breaks(self, times: Array) -> Array:
        """Whatever falls in a break is at its end."""
        return np.where(self.in_a_break(times), self.by_the_clock(self.working(times)), times)

    def slots(self, step: float) -> Array:
        """The multiples of a step that may be booked; or of a tiny step, enough of them."""
        steps = int((self.latest + self._rounding) / step)
        times = step * np.arange(0, steps + 1, steps // _MOST_SLOTS + 1)
        return times[self.allows(times)]

    def working(self, times: Array) -> Array:
        """These times, as working time."""
        return times - sum(np.clip(times, start, end) - start for start, end in self.breaks)

    def by_the_clock(self, working: Array) -> Array:
        """The reverse. Whatever falls as a break starts is at its end."""
        times = np.array(working, float)
        for start, end in self.breaks:
            times[times >= start - self._rounding] += end - start
        return times
