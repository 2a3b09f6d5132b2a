"""The table of steps as it is being typed, and the clinic that it describes."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from ...model.errors import Refused
from ...model.pathway.definition import MAX_COUNT, WHOLE, PatientType
from ...scenario import SeveralSteps
from ...scenario.resources import Resource
from ...scenario.step_table import STEADY, StepRow
from ...scenario.units import tidied, to_minutes
from ..service.wording import noun
from .typed_numbers import TypedNumbers, new_id

ON_ARRIVAL = "on arrival"
THE_REST = "other"
COUNT_OF = {"staff": "count", "place": "places"}


def _plain(name: str) -> str:
    """“Nurses” and “nurse” are one team."""
    return name.strip() and noun(name.strip().casefold()).one


def _whole_team(scenario: SeveralSteps, name: str) -> float:
    """Return a resource's count, with that of any other spelling of its name, since the table makes those one."""
    return float(sum(one.count for one in scenario.resources if _plain(one.name) == _plain(name)))


@dataclass
class TypedStep:
    """Times are in minutes, and shares in per cent. Other rows are known by their `id`, so that they can be renamed."""

    id: str = field(default_factory=new_id)
    name: str = ""
    staff: str = ""
    count: float | None = None
    minutes: float | None = None
    cv: float = STEADY
    share: float | None = None
    only_after: str | None = None
    only_for: str | None = None
    back_to: str | None = None
    back_share: float | None = None
    place: str = ""
    places: float | None = None
    patience: float | None = None
    was: str | None = None  # its name in the clinic that is being changed


@dataclass
class TypedType:
    id: str = field(default_factory=new_id)
    name: str = ""
    share: float | None = None
    priority: float = 0
    was: str | None = None


@dataclass
class TypedSteps:
    steps: list[TypedStep] = field(default_factory=lambda: [TypedStep()])
    types: list[TypedType] = field(default_factory=lambda: [TypedType(name="urgent", priority=1)])
    sorted_at: str | None = None  # a step's id, or `ON_ARRIVAL`; None until the user has said

    @classmethod
    def of(cls, scenario: SeveralSteps) -> Self:
        listed = [kind for kind in scenario.types if kind.name != THE_REST or kind.priority]
        step_ids = {None: None} | {row.name: new_id() for row in scenario.steps}
        type_ids = {None: None} | {THE_REST: THE_REST} | {kind.name: new_id() for kind in listed}
        counts = {None: None} | {one.name: _whole_team(scenario, one.name) for one in scenario.resources}
        steps = [
            TypedStep(
                id=str(step_ids[row.name]), name=row.name, was=row.name, staff=row.staff or "", count=counts[row.staff],
                minutes=to_minutes(row.mean_time, scenario.unit), cv=row.cv, share=tidied(100 * row.share),
                only_after=step_ids[row.only_after], only_for=type_ids[row.only_for], back_to=step_ids[row.back_to],
                back_share=tidied(100 * row.back_share) or None, place=row.place or "", places=counts[row.place],
                patience=row.patience and to_minutes(row.patience, scenario.unit),
            )
            for row in scenario.steps
        ]  # fmt: skip
        types = [
            TypedType(str(type_ids[kind.name]), kind.name, tidied(100 * kind.share), kind.priority, was=kind.name)
            for kind in listed
        ]
        sorted_at = step_ids[scenario.sorted_at] or (ON_ARRIVAL if scenario.types else None)
        return cls(steps, types or cls().types, sorted_at)

    @property
    def step_names(self) -> dict[str, str]:
        """By id. A step with no name goes by its number."""
        return {step.id: step.name.strip() or f"step {number}" for number, step in enumerate(self.steps, 1)}

    @property
    def given_types(self) -> list[TypedType]:
        return [kind for kind in self.types if kind.share]

    @property
    def type_names(self) -> dict[str, str]:
        """By id. Any patients who are left over are a type too."""
        names = {kind.id: kind.name.strip() or f"type {number}" for number, kind in enumerate(self.given_types, 1)}
        return names | ({THE_REST: THE_REST} if names and self._share_left > WHOLE else {})

    @property
    def _share_left(self) -> float:
        return 1 - sum(kind.share or 0 for kind in self.given_types) / 100

    @property
    def is_one_step(self) -> bool:
        """Whether the exact clinic can say all of it."""
        first = self.steps[0]
        extras = first.place.strip() or first.back_to or first.patience is not None or first.share not in (None, 100)
        return len(self.steps) == 1 and not self.given_types and not extras

    @property
    def has_urgent_patients(self) -> bool:
        return any(kind.priority for kind in self.given_types)

    def uses(self, name: str) -> list[tuple[TypedStep, str]]:
        """The steps that name this resource, in any case or number, and whether as `staff` or as `place`."""
        every = [(step, role) for step in self.steps for role in COUNT_OF]
        return [use for use in every if name.strip() and _plain(getattr(*use)) == _plain(name)]

    def first_use(self, name: str) -> tuple[TypedStep, str] | None:
        return next(iter(self.uses(name)), None)

    def share_count(self, step: TypedStep, role: str) -> None:
        """Every row that names a resource holds its count, so that none is lost with a row."""
        for other, its_role in self.uses(getattr(step, role)):
            setattr(other, COUNT_OF[its_role], getattr(step, COUNT_OF[role]))

    def adopt_count(self, step: TypedStep, role: str) -> None:
        """A row that has just named a resource takes the count that it has already, if any."""
        others = [use for use in self.uses(getattr(step, role)) if use[0] is not step or use[1] != role]
        if others:
            self.share_count(*others[0])

    def resource_name(self, name: str) -> str | None:
        use = self.first_use(name)
        return getattr(*use).strip() if use else None

    def remove(self, step: TypedStep) -> None:
        self.steps.remove(step)
        self.sorted_at = None if self.sorted_at == step.id else self.sorted_at
        for other in self.steps:
            other.only_after = step.only_after if other.only_after == step.id else other.only_after
            other.back_to = None if other.back_to == step.id else other.back_to


class Reading(TypedNumbers):
    """What a typed table says, in hours."""

    def __init__(self, typed: TypedSteps) -> None:
        super().__init__()
        self._typed = typed
        self.counts: dict[str, int | None] = {}  # None for those that are to be found
        self.steps: list[dict[str, Any]] = [self._step(step, number) for number, step in enumerate(typed.steps, 1)]
        self._shares = [self.share(kind.share, "“Share, %” of each type", 0) for kind in typed.given_types]
        if sum(self._shares) > 1 + WHOLE:
            self.problems.append(Refused("the shares of the types of patient add up to over 100%"))
        if typed.has_urgent_patients and len(typed.steps) > 1 and typed.sorted_at is None:
            self.problems.append(Refused("“When do you know who goes first?” needs an answer"))

    def _resource(self, step: TypedStep, role: str, count: float | None, label: str) -> str | None:
        name = self._typed.resource_name(getattr(step, role))
        if name and name not in self.counts:
            self.counts[name] = self.number(count, label, "count", 1, MAX_COUNT)
        return name

    def _step(self, step: TypedStep, number: int) -> dict[str, Any]:
        typed, where = self._typed, f"in step {number}"
        if not step.staff.strip() and len(typed.steps) == 1 and (typed.is_one_step or step.count is not None):
            self.counts["staff"] = self.number(step.count, f"“How many” {where}", "count", 1, MAX_COUNT)
            staff: str | None = "staff"
        else:
            staff = self._resource(step, "staff", step.count, f"“How many” {where}")
        if staff is None and step.count is not None:
            self.problems.append(Refused(f"“Who or what does it” {where} needs an answer, since it has a number"))
        return {
            "name": typed.step_names[step.id],
            "staff": staff,
            "mean_time": self.time(step.minutes, f"“Minutes, on average” {where}", needed=True),
            "cv": step.cv,
            "share": self.share(step.share, f"“Share who need it” {where}", 1),
            "only_after": typed.step_names.get(step.only_after or ""),
            "only_for": typed.type_names.get(step.only_for or ""),
            "back_to": typed.step_names.get(step.back_to or ""),
            "back_share": self.share(step.back_share, f"“Share who go back” {where}", None) if step.back_to else 0,
            "place": self._resource(step, "place", step.places, f"“How many places” {where}"),
            "patience": self.time(step.patience, f"“Give up after” {where}", needed=False),
        }

    @property
    def unknown(self) -> list[str]:
        return [name for name, count in self.counts.items() if count is None]

    def fields(self) -> dict[str, Any]:
        """Those of a `SeveralSteps`. A count that is to be found starts at 1."""
        typed, names = self._typed, self._typed.type_names
        types = [
            PatientType(name=names[kind.id], share=share, priority=kind.priority)
            for kind, share in zip(typed.given_types, self._shares, strict=True)
        ]
        if THE_REST in names:
            types.append(PatientType(name=THE_REST, share=tidied(1 - sum(self._shares))))
        return {
            "steps": tuple(StepRow(**step) for step in self.steps),
            "resources": tuple(Resource(name=name, count=count or 1) for name, count in self.counts.items()),
            "types": tuple(types),
            "sorted_at": typed.step_names.get(typed.sorted_at or "") if typed.has_urgent_patients else None,
        }

    def applied_to(self, scenario: SeveralSteps) -> SeveralSteps:
        """For a table that was made `of` it. Prices, hours and targets stay, for whatever is still there."""
        hourly, typed, new = scenario.in_unit("hour"), self._typed, self.fields()
        steps = {None: None} | {step.was: typed.step_names[step.id] for step in typed.steps if step.was}
        types = {None: None} | {kind.was: typed.type_names[kind.id] for kind in typed.given_types if kind.was}
        types |= {THE_REST: THE_REST} if THE_REST in typed.type_names else {}
        targets = [
            replace(target, step=steps[target.step], type=types[target.type])
            for target in hourly.targets
            if target.step in steps and target.type in types
        ]
        new["resources"] = tuple(self._as_before(one, hourly) for one in new["resources"])
        return replace(hourly, targets=tuple(targets), **new)

    def _as_before(self, resource: Resource, scenario: SeveralSteps) -> Resource:
        """With the price and hours that it had, under this name or the one that it has replaced."""
        old_name, use = resource.name, self._typed.first_use(resource.name)
        if old_name not in scenario.pathway.resources and use:
            old_name = next((getattr(row, use[1]) for row in scenario.steps if row.name == use[0].was), "")
            old_name = "" if old_name in self.counts else old_name
        if old_name not in scenario.pathway.resources:
            return resource
        before = replace(scenario.resource(old_name), name=resource.name)
        return before if before.count == resource.count else before.with_count(resource.count)
