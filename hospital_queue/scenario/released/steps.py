"""Version 3's clinic of several steps. Its numbers are in its own time unit, and its hours count from opening."""

import math
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, replace
from typing import Annotated

from ...model.costs import MOST
from ...model.errors import Field, Refused
from ...model.inputs import MAX_DURATION, MAX_RATE, MIN_RATE, Input, described, quoted
from ...model.pathway.definition import COUNT, MAX_COUNT, PatientType, TimeTarget, Titled
from ...model.pathway.demand import RATE
from ...model.pathway.targets import Target
from ...model.shift_rules import ShiftRules
from ..day_plan import Shift, checked_shifts, hour_of, usual_shifts
from ..service.days import Day
from ..service.definition import Service
from ..service.hours import ALL_DAY, Hours, Profile
from ..service.nouns import Nouns
from ..service.resources import Resource
from ..service.shifts import moved, rows_from
from ..service.steps import StepRow
from ..units import HOURS, tidied
from ..wording import Kind
from .definition import Released

_RELATIVE = Input("", "number", "", name="busyness", low=0, high=MAX_RATE)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class _Row(Titled):
    name: str
    staff: str | None = None
    mean_time: float = described(MISSING, "Time", "duration", MIN_RATE, MAX_DURATION, "")
    cv: float = 0.5
    share: float = 1.0
    only_after: str | None = None
    only_for: str | None = None
    back_to: str | None = None
    back_share: float = 0.0
    place: str | None = None
    patience: float | None = described(None, "Give up after", "duration", MIN_RATE, MAX_DURATION, "")


@dataclass(frozen=True, kw_only=True)
class _Resource(Titled):
    name: str
    count: int = described(1, "How many", "count", 1, MAX_COUNT, "")
    price: float = described(0.0, "Price", "money", 0, MOST, "")
    by_hour: Sequence[Annotated[int, COUNT]] | None = None
    shifts: tuple[Shift, ...] | None = None
    # fmt: on

    def _what(self) -> str:
        return "resource"


@dataclass(frozen=True, kw_only=True)
class Steps(Released):
    """`arrival_rate` is the average while it is open, and `busyness` shares that out among the hours from opening."""

    kind = Kind(key="steps", label="Clinic of several steps", in_sight=())

    arrival_rate: Annotated[float, RATE] = 1.0
    steps: tuple[_Row, ...] = (_Row(name="visit", staff="staff", mean_time=0.25),)
    resources: tuple[_Resource, ...] = (_Resource(name="staff"),)
    types: tuple[PatientType, ...] = ()
    sorted_at: str | None = None
    targets: tuple[TimeTarget, ...] = ()
    opens: str = "08:00"
    closes: str | None = None  # None if it never does
    busyness: Sequence[Annotated[float, _RELATIVE]] | None = None
    shift_rules: ShiftRules | None = None
    illustrative: bool = False

    def _check(self) -> None:
        RATE.check(self.arrival_rate)
        hour_of("opens", self.opens)
        hour_of("closes", self.opens if self.closes is None else self.closes)
        hours = math.ceil(self._hours.length)
        if self.busyness is not None and (len(self.busyness) != hours or not any(map(_RELATIVE.check, self.busyness))):
            raise Refused(Field("busyness"), f" must have a number for each of the {hours} hours, and not all 0")
        for one in self.resources:
            if one.by_hour is not None and len(one.by_hour) != hours:
                raise Refused(f"{quoted(one.name)} must have a count for each of the {hours} hours")

    @property
    def _hours(self) -> Hours:
        if self.closes is None:
            return ALL_DAY
        hours = Hours(start=self.opens, end=self.closes)
        return replace(hours, end="23:59") if hours == ALL_DAY else hours  # a service that is open all day never closes

    def _in_hours(self, time: float) -> float:
        return tidied(time * HOURS[self.unit])

    def _row(self, row: _Row) -> StepRow:
        patience = row.patience and self._in_hours(row.patience)
        return replace(StepRow(**vars(row)), mean_time=self._in_hours(row.mean_time), patience=patience)

    def _resource(self, one: _Resource) -> Resource:
        opens, is_staff = hour_of("opens", self.opens), any(row.staff == one.name for row in self.steps)
        shifts = () if one.shifts is None else rows_from(moved(checked_shifts(one.shifts), opens))
        rules = self.shift_rules or (usual_shifts(False, 0, self._hours.length) if shifts else None)
        return Resource(
            name=one.name, count=one.count, price=tidied(one.price / HOURS[self.unit]),
            by_hour=Profile(start=self.opens, values=one.by_hour) if one.by_hour else None,
            shifts=shifts, shift_rules=rules if is_staff else None,
        )  # fmt: skip

    def _converted(self) -> Service:
        shape = Profile(start=self.opens, values=self.busyness) if self.busyness else None
        daily = tidied(self.arrival_rate * self._hours.length / HOURS[self.unit])
        return Service(
            name=self.name, nouns=Nouns(demand_per="hour"),
            days=(Day(hours=self._hours, at_random=daily, shape=shape),),
            steps=tuple(map(self._row, self.steps)), resources=tuple(map(self._resource, self.resources)),
            types=self.types, sorted_at=self.sorted_at, illustrative=self.illustrative, command_unit=self.unit,
            targets=tuple(replace(Target(**vars(one)), within=self._in_hours(one.within)) for one in self.targets),
        )  # fmt: skip
