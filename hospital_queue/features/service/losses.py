"""Who is turned away, and on which weekday."""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...scenario.service.hours import WEEKDAYS
from .values import Answer
from .week import by_day

_CLEARLY_WORSE = 1.1  # times the week's share


class Losses(NamedTuple):
    """Of one `type`, or of everybody: the `share` who are turned away, and that `by_day`, with NaN where none come."""

    type: str | None
    share: float
    by_day: Array | None

    @property
    def worst_day(self) -> tuple[str, float] | None:
        """With its share. There is none if the days are much alike."""
        if self.by_day is None or np.nanmax(self.by_day) <= _CLEARLY_WORSE * self.share:
            return None
        return WEEKDAYS[int(np.nanargmax(self.by_day))], float(np.nanmax(self.by_day))


def losses(now: Answer, kind: str | None = None) -> Losses:
    assert now.result
    service, result = now.scenario, now.result
    chosen = service.pathway.types_called(kind)
    weights = result.types["share"].to_numpy() * chosen
    share = float(result.types["p_block"].to_numpy() @ weights / (weights.sum() or 1))
    if result.fates is None or service.period == "day" or not weights.any():
        return Losses(kind, share, None)
    coming, turned_away = (by_day(service, counts[chosen].sum(axis=0)) for counts in result.fates)
    return Losses(kind, share, turned_away / np.where(coming > 0, coming, np.nan))
