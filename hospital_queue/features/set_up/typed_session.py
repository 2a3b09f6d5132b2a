"""A booked clinic's types, breaks and further steps as they are being typed, and the session that they describe."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Any, Self

from ...model.diary import MAX_BOOKINGS
from ...model.errors import Refused
from ...model.inputs import Named
from ...model.pathway.definition import MAX_COUNT
from ...scenario import OneStep
from ...scenario.diaries import booked_counts
from ...scenario.laying_out import refitted
from ...scenario.session import PLACES, STAFF, AppointmentType, Break, FurtherStep, Session, noun_of, other_resources
from ...scenario.units import tidied, to_minutes
from .typed_numbers import TypedNumbers, new_id


@dataclass
class TypedAppointment:
    id: str = field(default_factory=new_id)
    name: str = ""
    minutes: float | None = None
    patients: float | None = None
    was: str | None = None  # its name in the clinic that is being changed


@dataclass
class TypedBreak:
    id: str = field(default_factory=new_id)
    start: dt.time | None = None
    end: dt.time | None = None


@dataclass
class TypedFurtherStep:
    id: str = field(default_factory=new_id)
    before: bool = True
    staff: str | None = "nurse"
    minutes: float | None = None
    share: float | None = None
    only_for: str | None = None  # a type's id
    in_place: bool = True


@dataclass
class TypedCount:
    id: str = field(default_factory=new_id)
    count: float | None = None


@dataclass
class TypedSession:
    id: str = field(default_factory=new_id)
    seen_by: str = STAFF[0]
    appointments: list[TypedAppointment] = field(default_factory=lambda: [TypedAppointment()])
    breaks: list[TypedBreak] = field(default_factory=list)
    further_steps: list[TypedFurtherStep] = field(default_factory=list)
    place: str | None = None
    counts: dict[str, TypedCount] = field(default_factory=dict)

    @classmethod
    def of(cls, scenario: OneStep) -> Self:
        session, unit = scenario.session, scenario.unit
        times = {kind.name: kind.mean_time for kind in session.appointments} or {"": 1 / scenario.clinic.primary_rate}
        appointments = [
            TypedAppointment(name=name, was=name, minutes=to_minutes(time, unit), patients=float(count))
            for (name, time), count in zip(times.items(), booked_counts(scenario), strict=True)
        ]
        ids = {None: None} | {kind.name: kind.id for kind in appointments}
        steps = [
            TypedFurtherStep(
                before=step.before, staff=step.staff, minutes=to_minutes(step.mean_time, unit),
                share=tidied(100 * step.share), only_for=ids[step.only_for], in_place=step.in_place,
            )
            for step in session.further_steps
        ]  # fmt: skip
        breaks = [
            TypedBreak(start=dt.time.fromisoformat(one.start), end=dt.time.fromisoformat(one.end))
            for one in session.breaks
        ]
        counts = {name: TypedCount(count=float(count)) for name, count in session.counts.items()}
        return cls(new_id(), session.seen_by, appointments, breaks, steps, session.place, counts)

    def remove_type(self, kind: TypedAppointment) -> None:
        """The steps that were only for it go too."""
        self.appointments.remove(kind)
        self.further_steps = [step for step in self.further_steps if step.only_for != kind.id]

    @property
    def type_names(self) -> dict[str, str]:
        """By id. One kind of appointment needs no type."""
        several = self.appointments if len(self.appointments) > 1 else []
        return {kind.id: kind.name.strip() or f"type {number}" for number, kind in enumerate(several, 1)}

    @property
    def own_place(self) -> str | None:
        return None if self.seen_by in PLACES else self.place

    @property
    def held_place(self) -> str | None:
        return self.seen_by if self.seen_by in PLACES else self.place

    @property
    def others(self) -> list[str]:
        return other_resources(self.seen_by, [*(step.staff for step in self.further_steps), self.own_place])


class SessionReading(TypedNumbers):
    """What a typed session says, in hours. Only one kind of appointment may leave its number of patients empty."""

    def __init__(self, typed: TypedSession, needs_counts: bool) -> None:
        super().__init__()
        self._typed, kinds = typed, dict(enumerate(typed.appointments, 1))
        where = {number: f" for type {number}" if typed.type_names else "" for number in kinds}
        self.times: list[Any] = [
            self.time(kind.minutes, f"“Minutes, on average”{where[k]}", needed=True) for k, kind in kinds.items()
        ]
        needed = needs_counts or bool(typed.type_names)
        self.counts = [
            self.number(kind.patients, f"“Patients”{where[k]}", "count", 0, MAX_BOOKINGS, needed)
            for k, kind in kinds.items()
        ]
        self._steps = [self._step(step, number) for number, step in enumerate(typed.further_steps, 1)]
        self._others = Named({name: self._count(name) for name in typed.others})
        self.problems += [
            Refused(f"break {number} needs a start and an end")
            for number, one in enumerate(typed.breaks, 1)
            if one.start is None or one.end is None
        ]

    def _count(self, name: str) -> int:
        typed = self._typed.counts.get(name, TypedCount()).count
        return self.number(typed, f"“How many {noun_of(name).many}”", "count", 1, MAX_COUNT, needed=True)

    def _step(self, step: TypedFurtherStep, number: int) -> dict[str, Any]:
        return {
            "mean_time": self.time(step.minutes, f"“Minutes” in further step {number}", needed=True),
            "share": self.share(step.share, f"“Share who need it” in further step {number}", 1),
            "only_for": self._typed.type_names.get(step.only_for or ""),
            "staff": step.staff,
            "before": step.before,
            "in_place": step.in_place,
        }

    def session(self) -> Session:
        typed, kinds = self._typed, zip(self._typed.type_names.values(), self.times, self.counts, strict=False)
        return Session(
            seen_by=typed.seen_by,
            appointments=tuple(AppointmentType(name=name, mean_time=time, count=count) for name, time, count in kinds),
            breaks=tuple(Break(start=f"{one.start:%H:%M}", end=f"{one.end:%H:%M}") for one in typed.breaks),
            further_steps=tuple(FurtherStep(**step) for step in self._steps),
            place=typed.own_place,
            counts=self._others,
        )

    def applied_to(self, scenario: OneStep) -> OneStep:
        """For a session that was made `of` it."""
        typed, hourly = self._typed, scenario.in_unit("hour").with_clinic(primary_rate=tidied(1 / self.times[0]))
        renamed = {kind.was: typed.type_names.get(kind.id, "") for kind in typed.appointments if kind.was is not None}
        return refitted(hourly, self.session(), self.counts, renamed).in_unit(scenario.unit)
