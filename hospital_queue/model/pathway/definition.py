"""The steps of a clinic, who does them, and the types of patient who go through them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import MISSING, dataclass, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import compress, pairwise
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ..clinic import MAX_WINDOW, Array
from ..errors import Field, Refused
from ..inputs import MAX_DURATION, MIN_RATE, Checked, Input, Named, as_bool, check_name, described, quoted
from .needs import MAX_COUNT as MAX_COUNT
from .needs import HasNeeds, Place, Staff, checked_place, checked_staff, names_in

MAX_STEPS, MAX_TYPES, MAX_RESOURCES, MAX_TARGETS = 40, 20, 20, 20
MAX_BATCH = 10_000
MAX_VISITS = 1000  # that one patient may make to the steps, on average
WHOLE = 1e-6  # shares that add up to within this of 1 leave nobody over
COUNT = Input("How many", "count", "", name="count", low=0, high=MAX_COUNT)
_CHANCE = Input("Share", "share", "", name="then", low=0, high=1)
KEPT_FOR_PERIODS = ("length", "arrival_rate")
_CV = "Standard deviation ÷ average: 0 is always the same, and 1 varies a lot."


@contextmanager
def within(what: str, name: object) -> Iterator[None]:
    """Say which step, type or resource a refusal is about."""
    try:
        yield
    except Refused as error:
        raise error.located(f"{what} {quoted(name)}: ") from None


def known(field: str, name: object, names: Iterable[str], what: str) -> None:
    if not isinstance(name, str) or name not in names:
        raise Refused(Field(field), f" names {quoted(name)}, which is not a {what}")


def by_name(field: str, given: object, spec: Input) -> Named:
    """A mapping from names to numbers, checked."""
    if isinstance(given, pd.Series):
        given = given.to_dict()
    if not isinstance(given, Mapping):
        raise Refused(Field(field), " must give a number for each name; got ", quoted(given))
    checked = Named()
    for name, value in given.items():
        with within("for", name):
            checked[check_name(name, field)] = spec.check(value)
    if len(checked) < len(given):
        raise Refused(Field(field), " has the same name twice")
    return checked


def list_of(field: str, given: Any, cls: type, fewest: int, most: int) -> tuple[Any, ...]:
    if not isinstance(given, Sequence) or not all(isinstance(item, cls) for item in given[: most + 1]):
        raise Refused(Field(field), f" must be a list of {cls.__name__}")
    if not fewest <= len(given) <= most:
        raise Refused(Field(field), f" must number from {fewest} to {most}; got {len(given):,}")
    return tuple(given)


def distinct(what: str, names: Sequence[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise Refused(f"two {what} are named {quoted(name)}")


def spelled_twice(names: Iterable[str]) -> tuple[str, str] | None:
    """Return two of these names that differ only in capitals, spaces or a plural's s, if there are any."""
    seen: dict[str, str] = {}
    for name in names:
        first = seen.setdefault("".join(name.casefold().split()).removesuffix("s"), name)
        if first != name:
            return first, name
    return None


class Titled(Checked):
    """Base of the records that have a `name`, which their refusals then give."""

    name: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", check_name(self.name))
        with within(self._what(), self.name):
            super().__post_init__()
            self._check()

    def _what(self) -> str:
        return "step"

    def _check(self) -> None:
        """Whatever the fields' ranges do not cover."""

    def _trim(self, *fields: str) -> None:
        """Check names that may be None."""
        for field in fields:
            if getattr(self, field) is not None:
                object.__setattr__(self, field, check_name(getattr(self, field), field))


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Step(Titled, HasNeeds):
    """`staff` do the work; with none it is only time passing. A `place` is had first, and kept while it is needed.

    The staff may be a team, such as {"doctor": 1, "nurse": 2}. Either may be a list, of which the first that is free
    is taken. `then` has the chance of each next step, and the rest leave.
    """

    name: str
    mean_time: float = described(MISSING, "Time", "duration", MIN_RATE, MAX_DURATION, "How long it takes, on average.")
    cv: float = described(1.0, "Variation", "number", 0, 10, _CV)
    staff: Staff = None
    place: Place = None
    then: Mapping[str, float] = Named()
    batch_size: int = described(1, "Batch size", "count", 1, MAX_BATCH, "The most patients who have it together.")
    min_batch: int = described(1, "Smallest batch", "count", 1, MAX_BATCH, "It starts only when this many wait.")
    max_hold: float | None = described(
        None, "Batch timer", "duration", 0, MAX_DURATION, "It starts with fewer once one has waited this long.")
    by_priority: bool = True
    patience: float | None = described(
        None, "Give up after", "duration", MIN_RATE, MAX_DURATION, "How long a patient will wait for it, on average.")
    patience_cv: float = described(1.0, "Variation in patience", "number", 0, 10, _CV)
    window: int | None = described(
        None, "Room to wait", "count", 0, MAX_WINDOW, "The most who may wait for it. Any more are turned away.")
    keeps_place: bool = False  # until the patient has the one that their next step needs
    turnover: float = described(
        0.0, "Turnover", "duration", 0, MAX_DURATION, "How long its place is out of use, once a patient gives it up.")
    # fmt: on

    def _check(self) -> None:
        object.__setattr__(self, "staff", checked_staff(self.staff))
        object.__setattr__(self, "place", checked_place(self.place))
        for flag in ("by_priority", "keeps_place"):
            object.__setattr__(self, flag, as_bool(flag, getattr(self, flag)))
        object.__setattr__(self, "then", by_name("then", self.then, _CHANCE))
        if (total := sum(self.then.values())) > 1 + WHOLE:
            raise Refused("the shares in ", Field("then"), f" add up to {100 * total:.10g}%, which is over 100%")
        if self.min_batch > self.batch_size:
            raise Refused(Field("min_batch"), " must be at most ", Field("batch_size"), f"; got {self.min_batch}")
        if self.batch_size > 1 and self.place:
            raise Refused("a batch cannot have a ", Field("place"))
        for name in ("keeps_place", "turnover"):
            if getattr(self, name) and not self.place:
                raise Refused(Field(name), " needs a ", Field("place"))
        if self.window is not None and self.min_batch - 1 > self.window:
            raise Refused(
                Field("min_batch"), " must be at most ", Field("window"),
                f" + 1 ({self.window + 1}), or no batch could ever fill; got {self.min_batch}",
            )  # fmt: skip

    @property
    def may_lose_patients(self) -> bool:
        """Whether some may give up or be turned away, so that its queue cannot grow for ever."""
        return self.patience is not None or self.window is not None


@dataclass(frozen=True, kw_only=True)
class PatientType(Titled):
    """A higher `priority` goes first. They start at the step named `first`, or else at the first one listed."""

    name: str
    share: float = described(0.0, "Share", "share", 0, 1, "Of the patients who have no booking.")
    priority: float = described(0.0, "Priority", "number", -1e6, 1e6, "Higher goes first.")
    first: str | None = None

    def _what(self) -> str:
        return "type"

    def _check(self) -> None:
        self._trim("first")


EVERYBODY = PatientType(name="all", share=1)


class Hold(NamedTuple):
    """A patient has a step's `place` while waiting for its staff, or for the place of the `following` step."""

    step: Step
    place: str
    wanted: str
    following: Step | None = None


def _in_a_circle(holds: Sequence[Hold]) -> Refused:
    first = holds[0]
    if not any(one.following for one in holds):
        return Refused(
            f"step {quoted(first.step.name)}: {quoted(first.place)} cannot be both its place and the staff that "
            "patients wait for, or they could block each other for ever"
        )
    each = (
        f"step {quoted(step.name)} keeps {quoted(place)} until it has {quoted(wanted)}"
        for step, place, wanted, _ in holds
    )
    return Refused(f"{', and '.join(dict.fromkeys(each))}, so patients could block each other for ever, in a circle")


@dataclass(frozen=True, kw_only=True)
class Pathway:
    """`resources` has the count of each kind of staff, machine or place. One may serve several steps."""

    resources: Mapping[str, int] = Named()
    steps: Sequence[Step]
    types: Sequence[PatientType] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "resources", by_name("resources", self.resources, COUNT))
        object.__setattr__(self, "steps", list_of("steps", self.steps, Step, 1, MAX_STEPS))
        object.__setattr__(self, "types", list_of("types", self.types, PatientType, 0, MAX_TYPES))
        if len(self.resources) > MAX_RESOURCES:
            raise Refused(Field("resources"), f" must number at most {MAX_RESOURCES}; got {len(self.resources):,}")
        if (total := sum(kind.share for kind in self.types)) > 1 + WHOLE:
            raise Refused(f"the shares of the types add up to {100 * total:.10g}%, which is over 100%")
        self._check_names()
        self._check_nobody_is_blocked_for_ever()
        self._check_ways_out()

    def _check_names(self) -> None:
        distinct("steps", self.step_names)
        distinct("types", self.type_names)
        for name in KEPT_FOR_PERIODS:
            if name in self.resources:
                raise Refused(f"a resource cannot be named {quoted(name)}, which is a column of a day's periods")
        for step in self.steps:
            with within("step", step.name):
                for role, names in (("staff", step.workers), ("place", step.places)):
                    for name in names:
                        known(role, name, self.resources, "resource")
                for name in step.then:
                    known("then", name, self.step_names, "step")
        for kind in self.types:
            with within("type", kind.name):
                known("first", kind.first or self.step_names[0], self.step_names, "step")

    def _check_ways_out(self) -> None:
        onward = self.routes[:, :-1]
        can_leave = onward.sum(axis=2) < 1 - WHOLE
        for _ in self.steps:
            can_leave |= ((onward > 0) & can_leave[:, None, :]).any(axis=2)
        if not can_leave.all():
            trapped = self.steps[np.flatnonzero(~can_leave.all(axis=0))[-1]]
            raise Refused(f"step {quoted(trapped.name)} is in a loop with no way out: some patients must leave")
        if self.visits.sum(axis=1).max() > MAX_VISITS:
            busiest = self.steps[self.visits.max(axis=0).argmax()]
            raise Refused(f"step {quoted(busiest.name)} is in a loop that takes a patient over {MAX_VISITS:,} visits")

    @property
    def step_names(self) -> list[str]:
        return [step.name for step in self.steps]

    @property
    def kinds(self) -> Sequence[PatientType]:
        """The types, of which there is always one."""
        return self.types or (EVERYBODY,)

    @property
    def type_names(self) -> list[str]:
        return [kind.name for kind in self.kinds]

    def steps_called(self, name: str) -> Array:
        """For each step, whether this name is for it. A service's pathway may have several copies of one."""
        return np.array(self.step_names) == name

    def types_called(self, name: str | None) -> Array:
        """The same for each type. No name is for them all."""
        return np.array([name in (None, kind) for kind in self.type_names])

    @cached_property
    def routes(self) -> Array:
        """[type, from, to]: the chance of going from one step to another. The last `from` is the front door."""
        names = self.step_names
        onward = [[step.then.get(name, 0.0) for name in names] for step in self.steps]
        return np.array([[*onward, [name == (kind.first or names[0]) for name in names]] for kind in self.kinds])

    @cached_property
    def visits(self) -> Array:
        """[type, step]: how often one patient comes to each step, on average, if nobody is lost."""
        return expected_visits(self.routes)

    @property
    def times_seen(self) -> dict[str, float]:
        """For each type: the time that all its steps take, on average."""
        times = self.visits @ [step.mean_time for step in self.steps]
        return dict(zip(self.type_names, times.tolist(), strict=True))

    def uses(self, resource: str) -> Array:
        """For each step, whether it may need this resource."""
        return np.array([resource in step.resources for step in self.steps])

    def stand_ins(self, resource: str) -> list[str]:
        """Return the resources that some step may take in place of this one."""
        choices = [names_in(teams) for step in self.steps for teams in step.needs if len(teams) > 1]
        others = (name for names in choices if resource in names for name in names if name != resource)
        return list(dict.fromkeys(others))

    @cached_property
    def holds(self) -> list[Hold]:
        """Each way in which a patient may have one resource while waiting for another."""
        found = [Hold(step, place, name) for step in self.steps for place in step.places for name in step.workers]
        for step, chances in zip(self.steps, self.routes.max(axis=0), strict=False):
            for following in compress(self.steps, chances) if step.keeps_place else ():
                kept = [place for place in step.places if place not in following.places]
                found += [Hold(step, place, name, following) for place in kept for name in following.places]
        return found

    def _check_nobody_is_blocked_for_ever(self) -> None:
        waits_on = {name: [one.place for one in self.holds if one.wanted == name] for name in self.resources}
        try:
            TopologicalSorter(waits_on).prepare()
        except CycleError as error:
            circle = list(pairwise(error.args[1]))
            stuck = [one for one in self.holds if (one.place, one.wanted) in circle]
            raise _in_a_circle(stuck) from None

    def with_counts(self, counts: Mapping[str, int]) -> Self:
        return replace(self, resources={**self.resources, **counts})


def expected_visits(routes: Array) -> Array:
    """[type, step], from the traffic equations: visits = those from the door + those from every step."""
    onward, door = routes[:, :-1], routes[:, -1]
    staying = np.eye(onward.shape[1]) - onward.transpose(0, 2, 1)
    return np.linalg.solve(staying, door[..., None])[..., 0].clip(min=0)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class TimeTarget(Checked):
    """A `share` of patients start a `step` within this long of arriving, or with no step, are done within it."""

    within: float = described(MISSING, "Target time", "duration", 0, MAX_DURATION, "From arriving at the clinic.")
    share: float = described(0.9, "Share in time", "share", 0, 1, "The share of patients who must be within it.")
    step: str | None = None
    type: str | None = None
    # fmt: on

    measure = "time"  # a service's `Target` may set these three
    of_those_admitted = False
    of_those_booked = False

    def check_against(self, pathway: Pathway) -> None:
        if self.step is not None:
            known("step", self.step, pathway.step_names, "step")
        if self.type is not None:
            known("type", self.type, pathway.type_names, "type")
        visits = pathway.visits[pathway.types_called(self.type)]
        if self.step is not None and visits[:, pathway.steps_called(self.step)].max() < WHOLE:
            who = "patient" if self.type is None else f"patient of type {quoted(self.type)}"
            raise Refused(f"no {who} comes to step {quoted(self.step)}, so it can have no target")
