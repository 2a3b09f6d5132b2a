"""A pathway and its hours, ready for any diary."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from ..bookable import Bookable
from ..clinic import Array
from ..diary import Diary, tidy_time, with_times
from ..errors import Field, Refused
from ..inputs import quoted
from .definition import WHOLE, Pathway
from .demand import Demand, check_on_duty, checked_demand
from .times import mean_times


def _between_spells(is_on: Array) -> Array:
    """Return the periods in which it is off, but was on before and will be again."""
    return ~is_on & np.logical_or.accumulate(is_on) & np.logical_or.accumulate(is_on[::-1])[::-1]


@dataclass(frozen=True, eq=False)
class BookedPathway:
    """A break is a time when none of some resource is on duty, between two times when some are.

    It stops a type of patient from being booked if one of their steps cannot start during it.
    """

    pathway: Pathway
    demand: Demand  # without a diary

    def demand_with(self, diary: Diary) -> Demand:
        return replace(self.demand, diary=diary)

    def _spells(self, during: Array) -> list[tuple[float, float]]:
        return [(tidy_time(start), tidy_time(end)) for start, end in self.demand.spells(during)]

    @cached_property
    def breaks(self) -> dict[str, list[tuple[float, float]]]:
        """For each resource that has any: when they start and end."""
        each = zip(self.pathway.resources, self.demand.on_duty(self.pathway).T, strict=True)
        return {name: spells for name, counts in each if (spells := self._spells(_between_spells(counts > 0)))}

    @cached_property
    def _stopped(self) -> Array:
        """[step, period]: whether a break keeps it from starting."""
        pathway, stopped = self.pathway, np.zeros((len(self.pathway.steps), len(self.demand.lengths)), bool)
        for own, step in zip(stopped, pathway.steps, strict=True):
            for teams in filter(None, step.needs):
                own |= _between_spells(np.any([self.demand.teams_on(pathway, team) for team in teams], axis=0))
        return stopped

    def _steps_of(self, kind: str) -> Array:
        """[step]: whether this type may need it; or with no name, whether any type may."""
        visits = self.pathway.visits
        return (visits[self.pathway.type_names.index(kind)] if kind else visits.max(axis=0)) > WHOLE

    def _held_up(self, kind: str) -> Array:
        """[period]: whether a break stops one of those steps."""
        return np.logical_or.reduce(self._stopped[self._steps_of(kind)])

    @cached_property
    def _staff_start(self) -> float:
        is_staff = [any(name in step.workers for step in self.pathway.steps) for name in self.pathway.resources]
        return tidy_time(self.demand.edges[self.demand.on_duty(self.pathway)[:, is_staff].any(axis=1).argmax()])

    def bookable(self, closes: float, kinds: Iterable[str] | None) -> Bookable:
        """Return when any of these types may be booked, or with none, patients whose type is left to chance.

        Nobody is booked for before any staff have come.
        """
        too_early = [(0.0, self._staff_start)] if 0 < self._staff_start < closes else []
        all_held_up = np.all([self._held_up(kind) for kind in {*(kinds or [""])}], axis=0)
        return Bookable(min(closes, self.demand.length), [*too_early, *self._spells(all_held_up)])

    def sparing_the_breaks(self, closes: float, kind: str, overrun: float) -> Bookable:
        """Return when a type may be booked, if no step is to be due to end more than the `overrun` into its break."""
        times = mean_times(self.pathway)
        each = times[self.pathway.type_names.index(kind)] if kind else times.max(axis=0)
        too_late = [
            (start + overrun - each[step], start)
            for step in np.flatnonzero(self._steps_of(kind) & (each > overrun))
            for start, _ in self._spells(self._stopped[step])
        ]
        return self.bookable(closes, [kind]).also_avoiding(too_late)

    def _out_of_breaks(self, diary: Diary) -> Array:
        times, kinds = np.array(diary.times), np.array(diary.types or [""] * len(diary.times))
        for kind in set(kinds):
            times[kinds == kind] = self.bookable(diary.closes, kind and [kind]).out_of_breaks(times[kinds == kind])
        return times

    def in_a_break(self, diary: Diary) -> list[float]:
        """Return the times of the bookings that fall in one of their own breaks."""
        return list(compress(diary.times, self._out_of_breaks(diary) != diary.times))

    def out_of_breaks(self, diary: Diary) -> Diary:
        """Return it with each of those at its break's end."""
        times = self._out_of_breaks(diary)
        return diary if times.tolist() == list(diary.times) else with_times(diary, times)


def booked_pathway(
    pathway: Pathway, diary: Diary, periods: pd.DataFrame | None, streams: Mapping[str, Sequence[float]] | None = None
) -> BookedPathway:
    if not isinstance(diary, Diary):
        raise Refused(Field("diary"), " must be a Diary; got ", quoted(diary))
    demand = checked_demand(pathway, periods=periods, diary=diary, streams=streams)
    check_on_duty(pathway, demand)
    if limited := [step.name for step in pathway.steps if step.window is not None]:
        raise Refused(
            f"step {quoted(limited[0])} has a ", Field("window"),
            ", and a diary could shorten its waits by having patients turned away: leave it out, or use solve_pathway",
        )  # fmt: skip
    return BookedPathway(pathway, replace(demand, diary=None))
