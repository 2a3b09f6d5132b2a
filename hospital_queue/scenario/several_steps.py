"""A clinic of several steps or types of patient, with its staff, hours and targets."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np

from ..model.clinic import Array
from ..model.errors import Field, Refused
from ..model.inputs import MAX_RATE, Input, quoted, true_or_false
from ..model.pathway.definition import (
    MAX_RESOURCES,
    MAX_STEPS,
    MAX_TARGETS,
    Pathway,
    PatientType,
    TimeTarget,
    distinct,
    list_of,
)
from ..model.pathway.demand import RATE, Demand, check_targets, check_types
from ..model.shift_rules import ShiftRules
from .day_plan import USUAL_SHIFTS, hour_of
from .definition import Scenario
from .resources import Resource
from .schema import IN_HOURS
from .service import Item, Service
from .step_table import StepRow, pathway_of
from .units import HOURS, tidied
from .wording import Kind

_DAY = HOURS["day"]
_RELATIVE = Input("", "number", "", name="busyness", low=0, high=MAX_RATE)
_DECIMALS_OF_AN_HOUR = 6  # times that agree this far are the same


@dataclass(frozen=True, kw_only=True)
class SeveralSteps(Service):
    """`arrival_rate` is the average while it is open, and `busyness` shares that out among the hours from opening."""

    kind = Kind(
        key="steps", label="Clinic of several steps", thinks_in_minutes=True, in_sight=(), keeps_symbols=(),
        command="pathway",
    )  # fmt: skip

    arrival_rate: Annotated[float, RATE] = 1.0
    steps: tuple[StepRow, ...] = (StepRow(name="visit", staff="staff", mean_time=0.25),)
    resources: tuple[Resource, ...] = (Resource(name="staff"),)
    types: tuple[PatientType, ...] = ()
    sorted_at: str | None = None  # the step, such as triage, until which nobody knows who should go first
    targets: tuple[TimeTarget, ...] = ()
    opens: str = "08:00"
    closes: str | None = None  # None if it never does
    busyness: Sequence[Annotated[float, _RELATIVE]] | None = None
    shift_rules: Annotated[ShiftRules | None, IN_HOURS] = None  # None for the usual ones
    illustrative: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        true_or_false("illustrative", self.illustrative)
        self._set(
            arrival_rate=RATE.check(self.arrival_rate),
            steps=list_of("steps", self.steps, StepRow, 1, MAX_STEPS),
            resources=list_of("resources", self.resources, Resource, 0, MAX_RESOURCES),
            targets=list_of("targets", self.targets, TimeTarget, 0, MAX_TARGETS),
        )
        distinct("resources", [one.name for one in self.resources])
        self._set(types=self.pathway.types)
        self._check_hours()
        check_types(self.pathway, self.demand)
        check_targets(self.pathway, self.demand, self.targets)
        if self.shift_rules and self.shift_rules.available:
            raise Refused(Field("available"), " is only for a clinic of one step")
        for one in self.resources:
            if not self.pathway.uses(one.name).any():
                raise Refused(f"no step needs {quoted(one.name)}")

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _check_hours(self) -> None:
        hours = math.ceil(self.open_hours)
        if self.busyness is not None:
            relative = tuple(map(_RELATIVE.check, self.busyness))
            if len(relative) != hours or not any(relative):
                raise Refused(Field("busyness"), f" must have a number for each of the {hours} hours, and not all 0")
            self._set(busyness=relative if len(set(relative)) > 1 else None)
        for one in self.resources:
            if one.by_hour and len(one.by_hour) != hours:
                raise Refused(f"{quoted(one.name)} must have a count for each of the {hours} hours")
            if (
                not self.never_closes
                and round(max(one.changes_at, default=0) - self.open_hours, _DECIMALS_OF_AN_HOUR) > 0
            ):
                raise Refused(f"{quoted(one.name)} has a shift that ends after closing")

    @cached_property
    def pathway(self) -> Pathway:
        return pathway_of(self.steps, {one.name: one.count for one in self.resources}, self.types, self.sorted_at)

    @property
    def never_closes(self) -> bool:
        return self.closes is None

    @property
    def opening_hour(self) -> float:
        return hour_of("opens", self.opens)

    @property
    def open_hours(self) -> float:
        closing_hour = self.opening_hour if self.closes is None else hour_of("closes", self.closes)
        return round((closing_hour - self.opening_hour) % _DAY, 9) or _DAY

    @property
    def hour_edges(self) -> Array:
        """From opening. The last hour may be a short one."""
        return np.append(np.arange(math.ceil(self.open_hours)), self.open_hours)

    @property
    def hourly_rates(self) -> Array:
        lengths = np.diff(self.hour_edges)
        relative = np.array(self.busyness or np.ones(len(lengths)))
        return self.arrival_rate * relative / np.average(relative, weights=lengths)

    @property
    def daily_people(self) -> float:
        return tidied(self.arrival_rate * self.open_hours / HOURS[self.unit])

    def demand_over(self, edges: Array) -> Demand:
        """The day, in periods between these hours after opening. No count or rate may change within one."""
        middles = (edges[:-1] + edges[1:]) / 2
        counts = {one.name: one.on_duty(middles, self.open_hours) for one in self.resources}
        rates = self.hourly_rates[middles.astype(int)]
        return Demand(lengths=np.diff(edges) / HOURS[self.unit], rates=rates, counts=counts, repeats=self.never_closes)

    @cached_property
    def demand(self) -> Demand:
        changes = np.array([time for one in self.resources for time in one.changes_at]) % self.open_hours
        return self.demand_over(np.unique(np.append(self.hour_edges, changes).round(_DECIMALS_OF_AN_HOUR)))

    @property
    def rules(self) -> ShiftRules:
        """In hours. Unless others are given, they are the usual ones that fit the day."""
        fitting = [length for length in USUAL_SHIFTS.lengths if length <= self.open_hours]
        return self.shift_rules or replace(USUAL_SHIFTS, lengths=fitting or [self.open_hours])

    def resource(self, name: str) -> Resource:
        return next(one for one in self.resources if one.name == name)

    def with_resources(self, *changed: Resource) -> Self:
        by_name = {one.name: one for one in changed}
        return replace(self, resources=tuple(by_name.get(one.name, one) for one in self.resources))

    def with_counts(self, counts: Mapping[str, int]) -> Self:
        return self.with_resources(*(self.resource(name).with_count(count) for name, count in counts.items()))

    @property
    def on_a_rota(self) -> list[str]:
        return [one.name for one in self.resources if one.shifts]

    @property
    def by_the_hour(self) -> list[str]:
        return [one.name for one in self.resources if one.by_hour]

    @property
    def has_a_rush(self) -> bool:
        return self.busyness is not None

    def with_demand(self, factor: float) -> Self:
        return replace(self, arrival_rate=tidied(self.arrival_rate * factor))

    @property
    def step_times(self) -> dict[str, float]:
        return {step.name: step.mean_time for step in self.pathway.steps}

    def with_time(self, step: str, time: float) -> Self:
        return replace(
            self, steps=tuple(replace(row, mean_time=time) if row.name == step else row for row in self.steps)
        )

    def with_price(self, name: str, price: float) -> Self:
        """An illustration's other prices go, so that none is mixed in unseen."""
        others = [replace(one, price=0) for one in self.resources if self.illustrative]
        return replace(self.with_resources(*others, replace(self.resource(name), price=price)), illustrative=False)

    def with_hourly_patients(self, patients: Sequence[float]) -> Self:
        """So many in each hour of the day."""
        hourly = np.array([replace(_RELATIVE, name="patients").check(count) for count in patients])
        if not hourly.any():
            raise Refused("nobody comes in any hour")
        rate = tidied(float(hourly.sum()) / self.open_hours * HOURS[self.unit])
        return replace(self, arrival_rate=rate, busyness=(hourly / np.diff(self.hour_edges)).tolist())

    def with_hours(self, opens: str, closes: str | None) -> Self:
        """Each hour keeps the demand and counts that the nearest had by the clock. A rota ends."""
        new = replace(
            self, opens=opens, closes=closes, busyness=None,
            resources=tuple(replace(one, by_hour=None, shifts=None) for one in self.resources),
        )  # fmt: skip
        was, now = (one.opening_hour + one.hour_edges[:-1] for one in (self, new))
        nearest = np.abs((now[:, None] - was + _DAY / 2) % _DAY - _DAY / 2).argmin(axis=1)
        hourly = [replace(one, by_hour=[one.by_hour[k] for k in nearest]) for one in self.resources if one.by_hour]
        new = new.with_resources(*hourly)
        if self.busyness is None:
            return new
        return new.with_hourly_patients(list(self.hourly_rates[nearest] * np.diff(new.hour_edges) / HOURS[self.unit]))

    @property
    def is_priced(self) -> bool:
        """Whether every kind of staff has a price. Places need none."""
        staff = {row.staff for row in self.steps}
        return any(one.price for one in self.resources) and all(
            one.price for one in self.resources if one.name in staff
        )

    def paid_hours(self, name: str) -> float:
        """In a day, with any breaks."""
        if shifts := self.resource(name).shifts:
            return sum(shift.end - shift.start for shift in shifts)
        return float(self.demand.lengths @ self.demand.counts[name]) * HOURS[self.unit]

    @property
    def bill(self) -> dict[Hashable, Item]:
        """Each resource is paid by the hour."""
        return {one.name: Item(self.paid_hours(one.name), one.price / HOURS[self.unit], 1) for one in self.resources}

    def unpriced(self) -> Self:
        resources = tuple(replace(one, price=0) for one in self.resources)
        return replace(self, name=Scenario.name, resources=resources, shift_rules=None, illustrative=False)
