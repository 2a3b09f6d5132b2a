"""The forms that the answers about a service take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.pathway.definition import Pathway, Step
from ...model.pathway.results import OutOfReach, PathwayResult
from ...model.pathway.targets import Attained
from ...model.pathway.workload import Overload, Overloaded
from ...model.targets import FAR_PAST_FULL_LOAD
from ...scenario import Service
from ...scenario.service.bill import DECIMALS_OF_MONEY
from ...scenario.service.steps import Part

_NOTICEABLE_TIME, _NOTICEABLE_SHARE = 0.05, 0.003  # as a share of the average time, and of those who come
_NOTICEABLE_PART = 0.1  # of the way to a target that is missed
_FAR_MORE = 3  # times a count, and one more. Nobody would consider an option past that.


def _alternatives(pathway: Pathway) -> Array:
    """[step, resource]: how many alternatives share the blame for a wait, if this is among them."""

    def among(step: Step, name: str) -> int:
        return len(step.places if name in step.places else step.teams)

    return np.array([[among(step, name) for name in pathway.resources] for step in pathway.steps])


class Bottleneck(NamedTuple):
    """The resource that patients of a `type`, or all of them, wait for longest; mostly at this `step`."""

    resource: str
    step: str
    type: str | None
    wait: float  # at each visit to that step


class TooFew(NamedTuple):
    """What a team lacks, to work the hours that it is given: whole-time `people`, or a day's `shifts` by length."""

    people: int
    shifts: Mapping[float, int]


@dataclass(frozen=True)
class Answer:
    """There is no `result` if a queue grows without end. Closing, or giving up, ends it even with `overloads`."""

    scenario: Service
    result: PathwayResult | None
    overloads: Sequence[Overload]
    loads: Mapping[str, float]
    too_few: Mapping[str, TooFew] = field(default_factory=dict)  # by resource. The figures take its shifts as worked.

    @property
    def attained(self) -> Sequence[Attained]:
        return self.result.attained if self.result else ()

    @property
    def worst(self) -> Attained | None:
        """The target that is furthest from being met."""
        return min(self.attained, key=lambda one: one.margin, default=None)

    @property
    def is_far_past_full_load(self) -> bool:
        """Whether to ask about the units, in place of any search."""
        return any(one.load > FAR_PAST_FULL_LOAD for one in self.overloads)

    @property
    def meets_targets(self) -> bool:
        return self.result is not None and self.result.meets_targets

    @property
    def needs_no_mending(self) -> bool:
        """Whether it meets its targets and keeps up. A target on an early step can be met without keeping up."""
        return self.meets_targets and not self.overloads

    @property
    def is_sound(self) -> bool:
        """Whether it is fit to recommend: it needs no mending, and no target is too close to call."""
        return self.needs_no_mending and all(one.settled and not one.is_borderline for one in self.attained)

    @property
    def cost_of_waits(self) -> float:
        """Of an average day's waiting and losses, at any prices that are given for those."""
        service, result = self.scenario, self.result
        if result is None:
            return 0.0
        waited, lost = result.mean_wait * (1 - result.p_block), result.p_block + result.p_leave
        return service.daily_people * (service.prices.waiting * waited + service.prices.lost * lost)

    @property
    def daily_cost(self) -> float:
        return self.scenario.daily_cost + self.cost_of_waits

    def extra_cost(self, then: "Answer") -> float | None:
        """Return how much more the other costs a day, or None if something that changes has no price."""
        if (extra := self.scenario.extra_cost(then.scenario)) is None:
            return None
        return (
            extra + round(then.cost_of_waits - self.cost_of_waits, DECIMALS_OF_MONEY)
            if self.result and then.result
            else extra
        )

    def improves_on(self, other: "Answer") -> bool:
        """Whether it does noticeably better, and no worse on its tightest target."""
        if self.result is None or other.result is None:
            return self.result is not None
        gain = self.worst.margin - other.worst.margin if self.worst and other.worst else 0
        is_quicker = self.result.mean_time < (1 - _NOTICEABLE_TIME) * other.result.mean_time
        mends = self.is_sound and not other.needs_no_mending
        shortfall = -other.worst.margin if other.worst else 0
        return (
            mends
            or gain > max(_NOTICEABLE_SHARE, _NOTICEABLE_PART * shortfall)
            or (is_quicker and gain > -_NOTICEABLE_SHARE)
        )

    @property
    def bottleneck(self) -> Bottleneck | None:
        """An overload comes first. If a target is missed, only its own patients' waits count, up to its own step."""
        pathway = self.scenario.pathway
        if self.result is None or self.overloads:
            resource = self.overloads[0].resource
            at_each = self.result.steps["mean_wait"].to_numpy() if self.result else 0
            its_worst = np.where(pathway.uses(resource), at_each, -1).argmax()
            return Bottleneck(resource, pathway.step_names[its_worst], None, np.inf)
        missed = self.worst.target if self.worst and not self.worst.is_met else None
        kind, step = (missed.type, missed.step) if missed else (None, None)
        kinds = pathway.types_called(kind)
        steps = np.flatnonzero(pathway.steps_called(step))[-1] + 1 if step else len(pathway.steps)
        waits = self.result.waits[kinds, :steps].sum(axis=0)
        if not waits.any():
            return None
        worst = (waits * _alternatives(pathway)[:steps]).sum(axis=0).argmax()
        where = waits[:, worst].argmax()
        wait = self.result.steps["mean_wait"].iloc[where]
        if kind:
            wait = waits[where].sum() / (self.result.types["share"].to_numpy()[kinds] @ pathway.visits[kinds, where])
        return Bottleneck(list(pathway.resources)[worst], pathway.step_names[where], kind, float(wait))


class Slip(NamedTuple):
    """Something that is five minutes off, and the target that is then missed; or None if it cannot keep up."""

    what: str
    missed: Attained | None


class OnATie(NamedTuple):
    """A service that meets its targets only while everything is on time."""

    service: Service
    slip: Slip


class Growth(NamedTuple):
    """Of the rises in demand that were tried: the largest that a service can take, and the smallest that it cannot."""

    takes: float
    fails: float | None


class Steadier(NamedTuple):
    """A service that would meet its targets if the time of this `step`, or else of every step, never varied."""

    step: str | None
    answer: Answer


@dataclass(frozen=True)
class Fix:
    """The service as it should be, if that differs; or why no change will do.

    The `slip` and `growth` are those of the service that is advised, whether or not it is changed.
    """

    now: Answer
    then: Answer | None = None
    cut_short: bool = False
    refusal: OutOfReach | Overloaded | None = None
    slip: Slip | None = None
    growth: Growth | None = None
    passed_over: OnATie | None = None
    fewer: Answer | None = None  # for a service that is left as it is: with fewer of its mainstay
    steadier: Steadier | None = None
    all_week: Answer | None = None  # what it would take with no places closed at weekends
    as_booked: Answer | None = None  # what it would take without rebooking, if that is more
    unrestricted: Answer | None = None  # what would do, if only the user's own limits are in the way

    @property
    def extra_cost(self) -> float | None:
        """For an average day. None if a price that it needs is missing."""
        if self.then:
            return self.now.extra_cost(self.then)
        return 0.0 if self.now.scenario.is_priced else None


@dataclass(frozen=True)
class Options:
    """The advice, and what each sort of change can do alone: `arrangements` by their name, and `counts` by resource."""

    best: Fix
    arrangements: Mapping[str, Answer]
    counts: Mapping[str, Fix]
    shifts: Sequence[Answer] = ()  # single changes: any move, and then additions
    spare: Answer | None = None  # without the shift that is least missed
    ideas: Sequence[Answer] = ()  # which are shown whether or not they help

    @property
    def worth_showing(self) -> list[Answer]:
        """The advice, the shifts and arrangements that help, any likely counts that are enough, and a spare shift.

        A move of a shift, which costs nothing, comes first.
        """
        now = self.best.now
        helping = [one for one in (*self.shifts, *self.arrangements.values()) if one.improves_on(now)]
        free = [one for one in self.shifts if one in helping and not now.scenario.changes_in_bill(one.scenario)]
        most = {name: _FAR_MORE * (count + 1) for name, count in now.scenario.counts.items()}
        alone = {name: one.then for name, one in self.counts.items() if one.then and one.then.is_sound}
        enough = [one for name, one in alone.items() if one.scenario.counts[name] <= most[name]]
        each = {one.scenario: one for one in (*free, self.best.then, *helping, *enough, *self.ideas, self.spare) if one}
        return [one for service, one in each.items() if service != now.scenario]


class Swept(NamedTuple):
    """What a sweep changes: demand, the count of the resource that it `name`s, or a figure of that step."""

    what: Literal["demand", "count", "time", "extra_time", "seats", "batch_size"]
    name: str = ""

    @property
    def part(self) -> Part | None:
        """None unless it is a time."""
        return Part(self.name, self.what == "extra_time") if self.what in ("time", "extra_time") else None

    def value(self, service: Service) -> float:
        if self.what == "demand":
            return service.demand_as_said
        if self.what == "count":
            return service.counts[self.name]
        return service.parts[self.part][0] if self.part else getattr(service.step(self.name), self.what)


@dataclass(frozen=True)
class SuggestedRota:
    """If the team is too small, it is the best that they can do."""

    resource: str
    now: Answer  # with the same breaks, so that the two can be compared
    answer: Answer  # with its shifts
    cut_short: bool
    extra: dict[float, int]  # the further shifts of each length that a day would need
    more_people: int = 0  # to meet the targets
    more_for_every_hour: int = 0  # and to give up no hour for the others, if one is
    with_more: Service | None = None  # a rota that meets the targets with the `more_people`
    leanest: Service | None = None  # the one with the fewest hours, whatever the team
    at_best: Answer | None = None  # with any number of these staff, if even that misses. The rota then aims near it.


@dataclass(frozen=True)
class PoolSizes:
    """The service with each size of pool. `best` has the fewest tests of those that will do, or else comes nearest.

    `slips` has each size that was found to meet the targets only while everything is on time.
    """

    now: Answer
    sizes: list[Answer]
    best: Answer
    slips: dict[int, Slip]
