"""A pathway's many options, each tried with no more simulation than it takes to rule it out."""

from collections.abc import Callable, Mapping, Sequence
from typing import Generic, TypeVar

from ..model.clinic import Array
from ..model.inputs import Named
from ..model.pathway.definition import Pathway, TimeTarget
from ..model.pathway.demand import Demand
from ..model.pathway.results import Attained, PathwayResult
from ..model.pathway.workload import Overloaded
from ..runtime.allowance import Allowance
from ..simulation.pathway.estimate import Sample
from .budget import PATHWAY_TRIAL, SECONDS_PER_VISIT, Effort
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
        self._samples: dict[T, Sample | None] = {}
        self._first_looks: dict[T, list[Attained]] = {}

    def has_tried(self, option: T) -> bool:
        return option in self._samples

    def _sample(self, option: T) -> Sample | None:
        """None if the option is overloaded."""
        if option not in self._samples:
            try:
                sample = first_sample(*self._option(option), self._targets, self._effort, self._seed)
                self.allowance.spend(_WORK_PER_TRIAL + sample.visits * SECONDS_PER_VISIT)
                self._first_looks[option] = sample.attained()
            except Overloaded:
                sample = None
            self._samples[option] = sample
        return self._samples[option]

    def first_look(self, option: T) -> list[Attained] | None:
        """Before any further simulation, so that two options have met the same patients. None if it is overloaded."""
        return self._first_looks[option] if self._sample(option) else None

    def work_of_a_look(self, option: T) -> float:
        sample = self._sample(option)
        return self._effort.sections * sample.simulation.visits_a_section * SECONDS_PER_VISIT if sample else 0

    def is_hopeful(self, option: T, visits: int, leeway: float = _SURELY) -> bool:
        """Whether the option may meet the targets. A close call is simulated further, up to so many `visits`.

        It is ruled out once it misses a target by more half-widths than the `leeway`.
        """
        if (sample := self._sample(option)) is None:
            return False
        attained = sample.attained()
        while all(one.margin >= -leeway * one.half_width for one in attained):
            if all(one.is_met and not one.is_borderline for one in attained) or _GROWTH * sample.visits > visits:
                return True
            self.allowance.spend((_GROWTH - 1) * sample.visits * SECONDS_PER_VISIT)
            sample.grow_to(_GROWTH * len(sample))
            attained = sample.attained()
        return False

    def attained(self, option: T) -> list[Attained]:
        """As screened so far. Empty if the option is overloaded."""
        sample = self._sample(option)
        return sample.attained() if sample else []

    def mean_time(self, option: T) -> float | None:
        """As screened so far. None if the option is overloaded."""
        sample = self._sample(option)
        return sample.totals()["mean_time"].value if sample else None

    def shortages(self, option: T) -> Array | None:
        """How much each resource holds patients up, as screened so far."""
        sample = self._sample(option)
        return sample.shortages().sum(axis=(0, 1)) if sample else None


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

    def _sample(self, option: Counts) -> Sample | None:
        return super()._sample(Named(option))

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
