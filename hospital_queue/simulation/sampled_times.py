"""The distribution of a time, such as the wait, from the sections of a run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.clinic import Array
from .intervals import RULE_OF_THREE, ratio


@dataclass(frozen=True)
class SampledTimes:
    """`pieces` has each section's times that are above 0, out of its `patients`.

    A time within `rounding` of a limit is not late. Patients are late together in `clumps` of about so many.
    """

    pieces: Sequence[list[Array]]
    patients: Array
    rounding: float
    clumps: float

    @cached_property
    def _sorted(self) -> Array:
        times = np.concatenate([np.empty(0, np.float32), *(piece for section in self.pieces for piece in section)])
        times.sort()
        return times

    def _limits(self, times: Array) -> Array:
        """Rounded as the stored times were, so that one at its limit stays there."""
        kind = self._sorted.dtype
        return np.minimum(times + self.rounding * (times > 0), np.finfo(kind).max).astype(kind)

    def cdf(self, times: Array) -> Array:
        late = len(self._sorted) - np.searchsorted(self._sorted, self._limits(times), "right")
        return 1 - late / max(self.patients.sum(), 1)

    def quantile(self, q: float) -> float:
        """Interpolated between the two nearest times."""
        rank = q * (self.patients.sum() - 1) - (self.patients.sum() - len(self._sorted))
        below, above = (
            float(self._sorted[k]) if 0 <= k < len(self._sorted) else 0.0 for k in (math.floor(rank), math.ceil(rank))
        )
        return float(below + (above - below) * (rank % 1))

    def cdf_half_width(self, t: float) -> float:
        limit = self._limits(np.array(t))
        late = [sum(np.count_nonzero(piece > limit) for piece in section) for section in self.pieces]
        never_seen = min(RULE_OF_THREE * self.clumps / max(self.patients.sum(), 1), 1)
        return max(ratio(np.array(late), self.patients).half_width, float(never_seen))

    def quantile_half_width(self, q: float) -> float:
        """Woodruff's method: the interval of the share at that time, read back off the distribution."""
        spread = self.cdf_half_width(self.quantile(q))
        width = (self.quantile(min(q + spread, 1)) - self.quantile(max(q - spread, 0))) / 2
        return width if width > self.rounding else 0.0
