"""A laboratory's couriers, hours and further steps as they are being typed, and what they describe."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Self

from ...model.errors import Refused
from ...model.pathway.definition import MAX_BATCH, MAX_COUNT
from ...scenario import TimedLab
from ...scenario.lab_days import ALL_DAY, MAX_SAMPLES, LabDay
from ...scenario.lab_text import Arrivals, hours_in
from ...scenario.timed_lab import LabStep
from ...scenario.units import to_minutes
from .typed_numbers import TypedNumbers, new_id


@dataclass
class TypedDay:
    id: str = field(default_factory=new_id)
    samples: float | None = None
    couriers: str = ""
    sizes: str = ""
    steady: str = ""
    hours: str = ""
    closed: bool = False

    @classmethod
    def of(cls, day: LabDay) -> Self:
        hours = "" if day.hours is None or (day.hours == ALL_DAY and not day.weekday) else str(day.hours)
        return cls(new_id(), day.samples, *Arrivals.of(day), hours, day.hours is None)

    @property
    def arrivals(self) -> Arrivals:
        return Arrivals(self.couriers.strip(), self.sizes.strip(), self.steady.strip())


@dataclass
class TypedLabStep:
    id: str = field(default_factory=new_id)
    name: str = ""
    before: bool = True
    minutes: float | None = None
    at_a_time: float | None = None
    count: float | None = None


@dataclass
class TypedLab:
    id: str = field(default_factory=new_id)
    usual: TypedDay = field(default_factory=TypedDay)
    differing: list[str] = field(default_factory=list)
    others: dict[str, TypedDay] = field(default_factory=dict)  # by weekday. One that no longer differs is kept.
    steps: list[TypedLabStep] = field(default_factory=list)

    @classmethod
    def of(cls, lab: TimedLab) -> Self:
        others = {day.weekday: TypedDay.of(day) for day in lab.days if day.weekday}
        steps = [
            TypedLabStep(
                new_id(), step.name, step.before, to_minutes(step.mean_time, lab.unit), float(step.batch_size),
                step.count and float(step.count),
            )
            for step in lab.steps
        ]  # fmt: skip
        return cls(new_id(), TypedDay.of(lab.usual), list(others), others, steps)

    @property
    def is_blank(self) -> bool:
        """Whether it says nothing that a lab which is steady round the clock could not."""
        return not (any(self.usual.arrivals) or self.usual.hours.strip() or self.differing or self.steps)


class LabReading(TypedNumbers):
    """What a typed lab says, with so many `samples` on the usual day."""

    def __init__(self, typed: TypedLab, samples: float | None) -> None:
        super().__init__()
        self.days: list[LabDay] = []
        self.steps: list[LabStep] = []
        with self._noting(""):
            total = self.number(samples, "“Samples a day”", "number", 0.01, MAX_SAMPLES, needed=True)
            if not self.problems:
                self.days.append(replace(typed.usual.arrivals.day(total), hours=hours_in(typed.usual.hours)))
        for weekday in typed.differing if self.days else ():
            with self._noting(f"on {weekday}, "):
                self.days.append(self._other_day(weekday, typed.others[weekday]))
        for number, step in enumerate(typed.steps, 1):
            with self._noting(""):
                self.steps.append(self._step(step, number))

    @contextmanager
    def _noting(self, where: str) -> Iterator[None]:
        try:
            yield
        except Refused as problem:
            self.problems.append(problem.located(where))

    def _other_day(self, weekday: str, typed: TypedDay) -> LabDay:
        """Whatever is left empty is as on the usual day, but for the number of samples."""
        usual, known = self.days[0], len(self.problems)
        samples = self.number(typed.samples, f"“Samples” on {weekday}", "number", 0, MAX_SAMPLES, needed=True)
        if len(self.problems) > known or not samples:
            day = LabDay()
        else:
            day = typed.arrivals.day(samples) if any(typed.arrivals) else usual.scaled(samples / usual.samples)
        hours = None if typed.closed else hours_in(typed.hours) if typed.hours.strip() else usual.hours
        return replace(day, weekday=weekday, hours=hours)

    def _step(self, step: TypedLabStep, number: int) -> LabStep:
        where = f"in further step {number}"
        return LabStep(
            name=step.name.strip() or f"step {number}",
            before=step.before,
            mean_time=self.time(step.minutes, f"“Minutes” {where}", needed=True) or 1,
            batch_size=self.number(step.at_a_time, f"“Samples at a time” {where}", "count", 1, MAX_BATCH) or 1,
            count=self.number(step.count, f"“How many do it” {where}", "count", 1, MAX_COUNT),
        )
