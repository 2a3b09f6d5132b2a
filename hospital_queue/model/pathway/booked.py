"""A pathway and its hours, ready for any diary."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..bookable import Bookable
from ..clinic import Array
from ..diary import Diary, tidy_time
from ..errors import Field, Refused
from ..inputs import quoted
from .definition import Pathway
from .demand import Demand, check_on_duty, checked_demand


@dataclass(frozen=True, eq=False)
class BookedPathway:
    """A break is a time when none of some resource is on duty, between two times when some are."""

    pathway: Pathway
    demand: Demand  # without a diary

    def demand_with(self, diary: Diary) -> Demand:
        return replace(self.demand, diary=diary)

    @cached_property
    def _on_a_break(self) -> Array:
        """[period, resource]"""
        is_on = self.demand.on_duty(self.pathway) > 0
        return ~is_on & np.logical_or.accumulate(is_on) & np.logical_or.accumulate(is_on[::-1])[::-1]

    @cached_property
    def resting(self) -> list[str]:
        """The resources that have a break."""
        return [name for name, off in zip(self.pathway.resources, self._on_a_break.T, strict=True) if off.any()]

    @cached_property
    def breaks(self) -> list[tuple[float, float]]:
        """When each starts and ends."""
        spells = self.demand.spells(np.asarray(self._on_a_break.any(axis=1)))
        return [(tidy_time(start), tidy_time(end)) for start, end in spells]

    @cached_property
    def _staff_start(self) -> float:
        is_staff = [any(name in step.workers for step in self.pathway.steps) for name in self.pathway.resources]
        return tidy_time(self.demand.edges[self.demand.on_duty(self.pathway)[:, is_staff].any(axis=1).argmax()])

    def bookable(self, closes: float) -> Bookable:
        """Nobody is booked into a break, or for before any staff have come."""
        too_early = [(0.0, self._staff_start)] if 0 < self._staff_start < closes else []
        return Bookable(min(closes, self.demand.length), [*too_early, *self.breaks])


def booked_pathway(pathway: Pathway, diary: Diary, periods: pd.DataFrame | None) -> BookedPathway:
    if not isinstance(diary, Diary):
        raise Refused(Field("diary"), " must be a Diary; got ", quoted(diary))
    demand = checked_demand(pathway, periods=periods, diary=diary)
    check_on_duty(pathway, demand)
    if limited := [step.name for step in pathway.steps if step.window is not None]:
        raise Refused(
            f"step {quoted(limited[0])} has a ", Field("window"),
            ", and a diary could shorten its waits by having patients turned away: leave it out, or use solve_pathway",
        )  # fmt: skip
    return BookedPathway(pathway, replace(demand, diary=None))
