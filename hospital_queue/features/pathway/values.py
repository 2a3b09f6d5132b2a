"""The forms that the answers about a clinic of several steps take."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...model.pathway.results import Attained, OutOfReach, PathwayResult
from ...model.pathway.workload import Overload, Overloaded
from ...model.targets import FAR_PAST_FULL_LOAD
from ...scenario import SeveralSteps

SWEEP_FACTORS = (0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5)  # of today's value


class Bottleneck(NamedTuple):
    """The resource that patients of a `type`, or all of them, wait for longest; mostly at this `step`."""

    resource: str
    step: str
    type: str | None
    wait: float  # at each visit to that step


class Assessed:
    """How a clinic of several steps, or a lab, stands against its targets. With no `result` it meets none."""

    result: PathwayResult | None
    overloads: Sequence[Overload]

    @property
    def attained(self) -> Sequence[Attained]:
        return self.result.attained if self.result else ()

    @property
    def is_far_past_full_load(self) -> bool:
        """Whether to ask about the units, in place of any search."""
        return any(one.load > FAR_PAST_FULL_LOAD for one in self.overloads)

    @property
    def meets_targets(self) -> bool:
        return self.result is not None and self.result.meets_targets

    @property
    def worst(self) -> Attained | None:
        """The target that is furthest from being met."""
        return min(self.attained, key=lambda one: one.margin, default=None)


@dataclass(frozen=True)
class Answer(Assessed):
    """There is no `result` if a queue grows without end. Closing, or giving up, ends it even with `overloads`."""

    scenario: SeveralSteps
    result: PathwayResult | None
    overloads: Sequence[Overload]
    loads: dict[str, float]

    @property
    def is_sound(self) -> bool:
        """Fit to recommend. A target on some patients, or on an early step, can be met by an overloaded clinic."""
        return self.meets_targets and not self.overloads

    @property
    def bottleneck(self) -> Bottleneck | None:
        """If a target is missed, only its own patients' waits count, up to its own step."""
        pathway = self.scenario.pathway
        if self.result is None:
            resource = self.overloads[0].resource
            return Bottleneck(resource, pathway.step_names[pathway.uses(resource).argmax()], None, np.inf)
        missed = self.worst.target if self.worst and not self.worst.is_met else None
        kind, step = (missed.type, missed.step) if missed else (None, None)
        kinds = [name == (kind or name) for name in pathway.type_names]
        steps = pathway.step_names.index(step) + 1 if step else len(pathway.steps)
        waits = self.result.waits[kinds, :steps].sum(axis=0)
        if not waits.any():
            return None
        worst = waits.sum(axis=0).argmax()
        where = waits[:, worst].argmax()
        wait = self.result.steps["mean_wait"].iloc[where]
        if kind:
            wait = waits[where].sum() / (self.result.types.at[kind, "share"] * pathway.visits[kinds, where].item())
        return Bottleneck(list(pathway.resources)[worst], pathway.step_names[where], kind, float(wait))


@dataclass(frozen=True)
class Fix:
    """The clinic with other counts, if it is better; or why no counts will do."""

    now: Answer
    then: Answer | None = None
    by_price: bool = False  # or else by the fewest extra
    cut_short: bool = False
    refusal: OutOfReach | Overloaded | None = None


class Lever(NamedTuple):
    """What a sweep changes: demand, the count of the resource that it `name`s, or the time of that step."""

    what: Literal["demand", "count", "time"]
    name: str = ""

    def value(self, scenario: SeveralSteps) -> float:
        if self.what == "demand":
            return scenario.arrival_rate
        if self.what == "count":
            return scenario.resource(self.name).count
        return next(row.mean_time for row in scenario.steps if row.name == self.name)


@dataclass(frozen=True)
class SuggestedRota:
    resource: str
    answer: Answer  # with its shifts
    sociable: bool  # no shift starts or ends at night
    cut_short: bool
