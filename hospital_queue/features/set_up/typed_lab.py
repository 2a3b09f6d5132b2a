"""A laboratory's couriers, hours and further steps as they are being typed, and what they describe."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Self

from ...model.errors import Refused
from ...model.pathway.definition import MAX_BATCH, MAX_COUNT
from ...scenario import TimedLab
from ...scenario.lab_days import ALL_DAY, MAX_SAMPLES, Hours, LabDay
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
    before: bool | None = None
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
        self.steps: list[LabStep] = []
        total = self.number(samples, "“Samples a day”", "number", 0.01, MAX_SAMPLES, needed=True)
        usual = self._arriving(typed.usual, total, "") if not self.problems else None
        usual = replace(usual or LabDay(steady_samples=1), hours=self._hours(typed.usual, "") or ALL_DAY)
        self.days = [usual, *(self._other_day(name, typed.others[name], usual) for name in typed.differing)]
        for number, step in enumerate(typed.steps, 1):
            with self._noting(""):
                self.steps.append(self._step(step, number))

    @contextmanager
    def _noting(self, where: str) -> Iterator[None]:
        try:
            yield
        except Refused as problem:
            self.problems.append(problem.located(where))

    def _arriving(self, typed: TypedDay, samples: float, when: str) -> LabDay | None:
        with self._noting(f"in when samples come{when}, "):
            return typed.arrivals.day(samples)
        return None

    def _hours(self, typed: TypedDay, when: str) -> Hours | None:
        """None if they are left empty."""
        with self._noting(f"in “Staffed hours”{when}, "):
            return hours_in(typed.hours) if typed.hours.strip() else None
        return None

    def _other_day(self, weekday: str, typed: TypedDay, usual: LabDay) -> LabDay:
        """Whatever is left empty is as on the usual day, but for the number of samples."""
        when, known = f" on {weekday}", len(self.problems)
        samples = self.number(typed.samples, f"“Samples”{when}", "number", 0, MAX_SAMPLES, needed=not typed.closed)
        day = None
        if samples and len(self.problems) == known:
            day = self._arriving(typed, samples, when) if any(typed.arrivals) else usual.scaled(samples / usual.samples)
        hours = None if typed.closed else self._hours(typed, when) or usual.hours
        return replace(day or LabDay(), weekday=weekday, hours=hours)

    def _step(self, step: TypedLabStep, number: int) -> LabStep:
        where = f"in further step {number}"
        if step.before is None:
            self.problems.append(Refused(f"“When” {where} needs an answer"))
        return LabStep(
            name=step.name.strip() or f"step {number}",
            before=bool(step.before),
            mean_time=self.time(step.minutes, f"“Minutes” {where}", needed=True) or 1,
            batch_size=self.number(step.at_a_time, f"“Samples at a time” {where}", "count", 1, MAX_BATCH) or 1,
            count=self.number(step.count, f"“How many do it” {where}", "count", 1, MAX_COUNT),
        )
