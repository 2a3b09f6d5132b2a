"""One pathway tried with many counts of staff, with no more simulation than it takes to rule each out."""

from collections.abc import Callable, Mapping, Sequence

from ..model.clinic import Array
from ..model.inputs import Named
from ..model.pathway.definition import Pathway, TimeTarget
from ..model.pathway.demand import Demand
from ..model.pathway.results import Attained, PathwayResult
from ..model.pathway.workload import Overloaded
from ..runtime.allowance import Allowance
from ..simulation.pathway.estimate import Sample
from .budget import PATHWAY_TRIAL, SECONDS_PER_VISIT
from .pathway import first_sample

Counts = Mapping[str, int]
Option = Callable[[Counts], tuple[Pathway, Demand]]
"""The clinic with these counts in place of its own."""
FullAnswer = Callable[[Counts], PathwayResult]
"""How it does, with its targets. It may raise `Overloaded`."""

_SURELY = 1.5  # half-widths by which an option must miss a target to be ruled out
_GROWTH = 3  # of a sample that is too close to call
_WORK_PER_TRIAL = 0.003


def _surely_missed(one: Attained) -> bool:
    return one.margin < -_SURELY * one.half_width


class PathwayTrials:
    """Options are screened with a `seed` that their full answer does not use, so that it confirms them afresh.

    Screening uses short runs. They flatter a clinic whose queues build slowly, so they never rule it out unfairly.
    """

    def __init__(
        self, option: Option, full_answer: FullAnswer, targets: Sequence[TimeTarget], seed: int, allowance: Allowance
    ) -> None:
        self._option, self._full_answer, self._targets, self._seed = option, full_answer, targets, seed
        self.allowance = allowance
        self._samples: dict[Named, Sample | None] = {}
        self.close_misses: list[Counts] = []  # those that were not confirmed, but are too close to call
        self._confirmed: dict[Named, PathwayResult | None] = {}

    def _sample(self, counts: Counts) -> Sample | None:
        """None if the option is overloaded."""
        key = Named(counts)
        if key not in self._samples:
            try:
                sample = first_sample(*self._option(counts), self._targets, PATHWAY_TRIAL, self._seed)
                self.allowance.spend(_WORK_PER_TRIAL + sample.visits * SECONDS_PER_VISIT)
            except Overloaded:
                sample = None
            self._samples[key] = sample
        return self._samples[key]

    def is_hopeful(self, counts: Counts, visits: int) -> bool:
        """Whether the option may meet the targets. A close call is simulated further, up to so many `visits`."""
        if (sample := self._sample(counts)) is None:
            return False
        while not any(map(_surely_missed, attained := sample.attained())):
            if all(one.is_met and not one.is_borderline for one in attained) or _GROWTH * sample.visits > visits:
                return True
            self.allowance.spend((_GROWTH - 1) * sample.visits * SECONDS_PER_VISIT)
            sample.grow_to(_GROWTH * len(sample))
        return False

    def attained(self, counts: Counts) -> list[Attained]:
        """As screened so far. Empty if the option is overloaded."""
        sample = self._sample(counts)
        return sample.attained() if sample else []

    def shortages(self, counts: Counts) -> Array | None:
        """How much each resource holds patients up, as screened so far."""
        sample = self._sample(counts)
        return sample.shortages().sum(axis=(0, 1)) if sample else None

    def confirmed(self, counts: Counts) -> PathwayResult | None:
        """The option's full answer, if that meets the targets."""
        key = Named(counts)
        if key not in self._confirmed:
            try:
                result = self._full_answer(counts)
            except Overloaded:
                result = None
            visits = result.patients * result.steps["visits"].sum() if result else PATHWAY_TRIAL.visits
            self.allowance.spend(visits * SECONDS_PER_VISIT)
            if result and not result.meets_targets and all(one.is_met or one.is_borderline for one in result.attained):
                self.close_misses.append(counts)
            self._confirmed[key] = result if result and result.meets_targets else None
        return self._confirmed[key]
