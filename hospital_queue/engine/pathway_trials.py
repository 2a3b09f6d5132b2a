"""A pathway's many options, each tried with no more simulation than it takes to rule it out."""

from collections.abc import Callable, Mapping, Sequence
from typing import Generic, TypeVar

import pandas as pd

from ..model.clinic import Array
from ..model.inputs import Named
from ..model.pathway.definition import Pathway, TimeTarget
from ..model.pathway.demand import Demand, NeverOn
from ..model.pathway.results import PathwayResult
from ..model.pathway.targets import Attained
from ..model.pathway.workload import Overloaded
from ..runtime.allowance import Allowance
from ..simulation.pathway.estimate import Sample
from .budget import PATHWAY_TRIAL, SECONDS_PER_VISIT, Effort
from .one_queue import exact_result
from .pathway import first_sample

T = TypeVar("T")
Counts = Mapping[str, int]
Option = Callable[[Counts], tuple[Pathway, Demand]]
"""The clinic with these counts in place of its own."""
FullAnswer = Callable[[Counts], PathwayResult]
"""How it does, with its targets. It may raise `Overloaded`."""

_SURELY = 1.5  # half-widths by which an option must miss a target to be ruled out
_GROWTH = 3  # of a sample that is too close to call
_WORK_PER_TRIAL = 0.005


def work_behind(result: PathwayResult | None) -> float:
    """Return roughly how much work a full answer took. There is no result for an option that is overloaded."""
    visits = result.patients * result.steps["visits"].sum() if result else PATHWAY_TRIAL.visits
    return visits * SECONDS_PER_VISIT


class Screening(Generic[T]):
    """Short runs of options, which all meet the same patients. A full answer uses another `seed`, and so fresh ones.

    Short runs flatter a clinic whose queues build slowly, so they never rule it out unfairly.
    """

    def __init__(
        self, option: Callable[[T], tuple[Pathway, Demand]], targets: Sequence[TimeTarget], effort: Effort, seed: int,
        allowance: Allowance,
    ) -> None:  # fmt: skip
        self._option, self._targets, self._effort, self._seed = option, targets, effort, seed
        self.allowance = allowance
        self._looks: dict[T, Sample | PathwayResult | None] = {}
        self._first_looks: dict[T, Sequence[Attained]] = {}

    def has_tried(self, option: T) -> bool:
        return option in self._looks

    def _first_try(self, pathway: Pathway, demand: Demand) -> Sample | PathwayResult | None:
        try:
            if solved := exact_result(pathway, demand, self._targets, self._effort.exact_seconds):
                self.allowance.spend(_WORK_PER_TRIAL + self._effort.exact_seconds / 2)
                return solved
            sample = first_sample(pathway, demand, self._targets, self._effort, self._seed)
        except (Overloaded, NeverOn):
            return None
        self.allowance.spend(_WORK_PER_TRIAL + sample.visits * SECONDS_PER_VISIT)
        return sample

    def _look(self, option: T) -> Sample | PathwayResult | None:
        """Return the option's exact result if that is quick, or else its sample so far; or None if it is overloaded."""
        if option not in self._looks:
            self._looks[option] = self._first_try(*self._option(option))
            self._first_looks[option] = self.attained(option)
        return self._looks[option]

    def first_look(self, option: T) -> Sequence[Attained] | None:
        """Before any further simulation, so that two options have met the same patients. None if it is overloaded."""
        return self._first_looks[option] if self._look(option) else None

    def work_of_a_look(self, option: T) -> float:
        if not isinstance(sample := self._look(option), Sample):
            return 0
        return self._effort.sections * sample.simulation.visits_a_section * SECONDS_PER_VISIT

    def is_hopeful(self, option: T, visits: int, leeway: float = _SURELY) -> bool:
        """Whether the option may meet the targets. A close call is simulated further, up to so many `visits`.

        It is ruled out once it misses a target by more half-widths than the `leeway`.
        """
        if not isinstance(sample := self._look(option), Sample):
            return sample is not None and sample.meets_targets
        attained = sample.attained()
        while all(one.margin >= -leeway * one.doubt for one in attained):
            if all(one.is_met and not one.is_borderline for one in attained) or _GROWTH * sample.visits > visits:
                return True
            self.allowance.spend((_GROWTH - 1) * sample.visits * SECONDS_PER_VISIT)
            sample.grow_to(_GROWTH * len(sample))
            attained = sample.attained()
        return False

    def attained(self, option: T) -> Sequence[Attained]:
        """As screened so far. Empty if the option is overloaded."""
        look = self._look(option)
        return look.attained() if isinstance(look, Sample) else look.attained if look else []

    def mean_time(self, option: T) -> float | None:
        """As screened so far. None if the option is overloaded."""
        look = self._look(option)
        return look.totals()["mean_time"].value if isinstance(look, Sample) else look.mean_time if look else None

    def timeline(self, option: T) -> pd.DataFrame | None:
        """Of each step's queue, as screened so far. None if the option is overloaded, or is an exact diary."""
        look = self._look(option)
        return look.timeline() if isinstance(look, Sample) else look.timeline if look else None

    def shortages(self, option: T) -> Array | None:
        """How much each resource holds patients up, as screened so far."""
        if (look := self._look(option)) is None:
            return None
        return (look.shortages() if isinstance(look, Sample) else look.shortages).sum(axis=(0, 1))


class PathwayTrials(Screening[Counts]):
    """Options that differ only in their counts, and that can be confirmed."""

    def __init__(
        self, option: Option, full_answer: FullAnswer, targets: Sequence[TimeTarget], seed: int, allowance: Allowance,
        accepts: Callable[[Counts], bool],
    ) -> None:  # fmt: skip
        super().__init__(option, targets, PATHWAY_TRIAL, seed, allowance)
        self._full_answer, self._accepts = full_answer, accepts
        self.close_misses: list[Counts] = []  # those that were not confirmed, but are too close to call
        self._confirmed: dict[Named, PathwayResult | None] = {}

    def _look(self, option: Counts) -> Sample | PathwayResult | None:
        return super()._look(Named(option))

    def confirmed(self, counts: Counts) -> PathwayResult | None:
        """The option's full answer, if that meets the targets and the option is accepted."""
        key = Named(counts)
        if key not in self._confirmed:
            try:
                result = self._full_answer(counts)
            except Overloaded:
                result = None
            self.allowance.spend(work_behind(result))
            if result and not result.meets_targets and all(one.is_met or one.is_borderline for one in result.attained):
                self.close_misses.append(counts)
            self._confirmed[key] = result if result and result.meets_targets and self._accepts(counts) else None
        return self._confirmed[key]
