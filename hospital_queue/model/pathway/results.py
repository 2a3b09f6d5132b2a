"""What a pathway comes to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from ..clinic import Array
from ..diary import DiaryResult
from ..errors import Figure, NoAnswer
from ..inputs import quoted
from ..results import Result
from .definition import MAX_COUNT, Pathway, TimeTarget, known
from .targets import Attained

_FIXED = f"has no price, is off duty, is filling a batch, or would need over {MAX_COUNT}"
TOTALS = ("mean_time", "mean_wait", "p_leave", "p_block", "overtime", "finish")


class Items(NamedTuple):
    """A day's deliveries and batches. After the last delivery come those who arrive otherwise."""

    mean_time: Array  # [delivery]
    in_time: Array  # [target, delivery]
    batches: Array  # [step, size]: how many in a day


class Fates(NamedTuple):
    """[type, period]: how many come in each on an average day, and how many of those are turned away."""

    coming: Array
    turned_away: Array


class Occupancy(NamedTuple):
    """Of one resource, while it is open. A place is in use while it is kept or cleaned, too."""

    in_use: Array  # [number]: the share of the time
    full: Array  # [period]: the share of it with none free


class Times(Protocol):
    """The distribution of a time."""

    def cdf(self, times: Array) -> Array: ...

    def cdf_half_width(self, t: float) -> float: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class PathwayResult:
    """Estimates, with 95% intervals in `half_width`. docs/reference.md lists the columns of the tables."""

    exact: bool = field(default=False, repr=False)  # never from `solve_pathway`

    mean_time: float
    mean_wait: float
    p_leave: float
    p_block: float
    overtime: float
    finish: float | None  # None if the clinic never closes, or the result is exact and nobody is booked
    p_overtime: float | None = field(repr=False)  # the share of days that run over. None whenever `finish` is.
    half_width: dict[str, float]
    patients: int  # how many were measured
    settled: bool  # if not, a queue changes too slowly for the runs, and the true waits may be longer
    steps: pd.DataFrame = field(repr=False)
    types: pd.DataFrame = field(repr=False)
    resources: pd.DataFrame = field(repr=False)
    timeline: pd.DataFrame | None = field(repr=False)
    attained: Sequence[Attained] = field(repr=False)  # for the targets that it was asked about
    late: Array = field(repr=False)  # [target, period]: of those who arrive then, the share who miss it, or their wait
    judged: Array = field(repr=False)  # [target, period]: how many they are
    at_work: Array | None = field(repr=False)  # [resource, period], on average; if the demand has `timeline_gaps`
    waits: Array = field(repr=False)  # [type, step, resource]: the time spent waiting, for each patient of any type
    shortages: Array = field(repr=False)  # the same, with a step's own time for each patient who is turned away from it
    blocked: Array = field(repr=False)  # [step, resource]: time in a kept place, waiting for that step's, per patient
    items: Items | None = field(repr=False)  # if the demand `is_itemised`
    diary: DiaryResult | None = field(repr=False)  # how those who are booked fare, if there are any
    fates: Fates | None = field(repr=False)  # if some can be turned away, and it has `at_work` by period
    times_to: Callable[[str | None, str | None], Times] = field(repr=False)
    occupancy_of: Callable[[str], Occupancy] | None = field(repr=False)  # a simulated result always has it

    def in_use(self, resource: str) -> pd.Series:
        """The share of the time that each number of this resource is in use, from 0 up to its count.

        A place is in use while it is kept or cleaned, too. The first call follows the same patients again.
        """
        known("resource", resource, self.resources.index, "resource")
        assert self.occupancy_of
        return pd.Series(self.occupancy_of(resource).in_use, name=resource).rename_axis("in_use")

    def share_within(self, t: float, step: str | None = None, type: str | None = None) -> float:
        """Of those who join `step`, the share who start it within t of arriving; with no step, who are done by then.

        The first call for a step and type follows the same patients again, so that a result need not hold them all.
        """
        return float(self.times_to(step, type).cdf(np.array(TimeTarget(within=t).within)))

    def share_half_width(self, t: float, step: str | None = None, type: str | None = None) -> float:
        """The 95% interval of `share_within`."""
        return self.times_to(step, type).cdf_half_width(TimeTarget(within=t).within)

    @property
    def meets_targets(self) -> bool:
        return all(one.is_met for one in self.attained)

    @property
    def is_borderline(self) -> bool:
        return any(one.is_borderline for one in self.attained)

    @property
    def totals(self) -> Result:
        values = {name: getattr(self, name) for name in TOTALS if getattr(self, name) is not None}
        return Result(values=values, exact=self.exact, half_width=self.half_width, settled=self.settled)


class OutOfReach(NoAnswer):
    """No counts meet a target. `best` is the most that any could give."""

    best: Attained
    waited_for: str | None  # None if it is missed even when nobody waits


def out_of_reach(result: PathwayResult, pathway: Pathway, steps_alone: bool) -> OutOfReach:
    best = min(result.attained, key=lambda one: one.margin)
    target = best.target
    who = "patients" if target.type is None else f"patients of type {quoted(target.type)}"
    what = "are done" if target.step is None else f"start {quoted(target.step)}"
    shortages = result.shortages[pathway.types_called(target.type)].sum(axis=(0, 1))
    waited_for = None if steps_alone else result.resources.index[shortages.argmax()]
    why = f"they wait for {quoted(waited_for)}, which {_FIXED}" if waited_for else "the steps alone take longer"
    error = OutOfReach(
        f"no counts can meet the target that {100 * target.share:.6g}% of {who} {what} within ",
        Figure(target.within),
        f": {why}, and at best {best.value:.1%} are in time",
    )
    error.best, error.waited_for = best, waited_for
    return error
