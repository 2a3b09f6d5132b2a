"""A clinic of one step and one type of patient, with its prices, targets and day."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, replace
from typing import Annotated, Any, Self, TypeVar

import pandas as pd

from ..model.clinic import Clinic
from ..model.costs import MOST, NO_PRICES, PARTS, Costs
from ..model.diary import Diary
from ..model.inputs import one_of, true_or_false
from ..model.pathway.booked import BookedPathway
from ..model.pathway.definition import known
from ..model.periods import COLUMNS
from ..model.shift_rules import ShiftRules
from ..model.speed_options import SpeedOptions
from ..model.targets import Targets
from .check import DataCheck
from .day_plan import DayPlan, Period, usual_shifts
from .definition import Scenario
from .made_day import made_periods, open_hours
from .schema import IN_HOURS
from .source import DataSource
from .units import HOURS, tidied
from .wording import NEAR_THAT_TIME

S = TypeVar("S", bound="OneStep")


@dataclass(frozen=True, kw_only=True)
class OneStep(Scenario):
    """`example_prices` names the costs that are not the user's own. Left as None, they are those at the paper's prices.

    Only an `illustrative` scenario, which describes no real clinic, bases its advice on them.
    """

    clinic: Clinic = Clinic()
    costs: Costs = NO_PRICES
    targets: Targets = Targets()
    speeds: SpeedOptions = SpeedOptions()
    ordered: bool = True  # keep the primary test at least as fast as the secondary
    illustrative: bool = False
    example_prices: tuple[str, ...] | None = None
    day: DayPlan = DayPlan()
    source: DataSource | None = None
    check: Annotated[DataCheck | None, IN_HOURS] = None
    diary: Diary | None = None  # its times count from the day's opening

    def __post_init__(self) -> None:
        super().__post_init__()
        true_or_false("ordered", self.ordered)
        true_or_false("illustrative", self.illustrative)
        self._check_the_diary()
        names = self._at_the_papers_prices() if self.example_prices is None else self.example_prices
        for name in names:
            one_of("example_prices", name, PARTS)
        object.__setattr__(self, "example_prices", self._priced(names))

    def _check_the_diary(self) -> None:
        for name in (self.diary and self.diary.types) or ():
            known("types", name, (), "type of appointment")

    @property
    def diary_model(self) -> Clinic | BookedPathway:
        """What the patients of its diary go through."""
        return self.clinic

    @property
    def mix(self) -> Mapping[str, int]:
        """As for a service."""
        return {}

    @property
    def replaced_inputs(self) -> tuple[str, ...]:
        """Those of the `clinic` that this model does not use."""
        return ()

    @property
    def in_sight(self) -> list[str]:
        """The sidebar's sliders."""
        return [name for name in self.kind.in_sight if name not in self.replaced_inputs]

    def _priced(self, names: Collection[str]) -> tuple[str, ...]:
        return tuple(name for name in PARTS if name in names and getattr(self.costs, name))

    def _at_the_papers_prices(self) -> Collection[str]:
        """A user's own price may be the paper's by chance, but not all of them together."""
        return PARTS if self.costs == Costs() else ()

    def implied(self) -> dict[str, Any]:
        return {"example_prices": self._priced(self._at_the_papers_prices())}

    def as_kind(self, model: type[S], **its_own: Any) -> S:
        return model(**{field.name: getattr(self, field.name) for field in fields(OneStep)}, **its_own)

    def inputs(self) -> dict[str, float | None]:
        """The numbers that describe the clinic itself."""
        return dict(vars(self.clinic))

    @property
    def main_target(self) -> str:
        """The target that the pages ask for first."""
        return "wait_within" if self.targets.turnaround_within is None else "turnaround_within"

    @property
    def is_made_up(self) -> bool:
        """Whether this began as an example, so that an input which a file does not give is nobody's real one."""
        return self.illustrative

    @property
    def is_an_example(self) -> bool:
        """Whether it still has an example's words or prices."""
        return self.illustrative

    def is_example(self, price: str) -> bool:
        """Whether one of the `costs` is an example rather than the user's."""
        return price in (self.example_prices or ())

    @property
    def advice_costs(self) -> Costs:
        """The prices that advice may rest on."""
        return self.costs if self.illustrative else replace(self.costs, **dict.fromkeys(self.example_prices or (), 0))

    def with_prices(self, **prices: float) -> Self:
        """With these costs as the user's own. An illustration's other prices go, so that none is mixed in unseen."""
        base = self.as_users_own() if prices and self.illustrative else self
        examples = tuple(name for name in base.example_prices or () if name not in prices)
        return replace(base, costs=replace(base.costs, **prices), example_prices=examples)

    def as_users_own(self) -> Self:
        """Return it without an example's prices or rush."""
        costs = replace(self.costs, **dict.fromkeys(self.example_prices or (), 0))
        day = self.day if self.has_its_own_day else replace(self.day, shape="flat")
        return replace(self, costs=costs, example_prices=(), illustrative=False, day=day)

    @property
    def has_a_rush(self) -> bool:
        """Whether the user has said that demand changes through the day."""
        if self.day.periods is not None:
            return len({period.arrival_rate for period in self.day.periods}) > 1
        came_with_the_example = self.is_an_example and self.day.shape == DayPlan.shape
        return self.day.shape != "flat" and not came_with_the_example

    @property
    def has_an_uneven_day(self) -> bool:
        """Whether demand or stations change through the day, so that the steady state may flatter the clinic."""
        return self.has_a_rush or bool(self.day.shifts)

    @property
    def has_its_own_day(self) -> bool:
        """Whether the user has given a rush or a table; or for their own clinic, opening hours or a backlog."""
        has_hours = self.day.closes is not None and not self.day.repeats
        has_details = not self.is_an_example and (has_hours or self.day.start_queue > 0)
        return self.has_a_rush or self.day.periods is not None or has_details

    def with_clinic(self, **inputs: Any) -> Self:
        return replace(self, clinic=replace(self.clinic, **inputs))

    def edited(self, **inputs: Any) -> Self:
        """With inputs of the clinic that the user has typed, and whatever should follow them."""
        if "patience" in inputs and None in (inputs["patience"], self.clinic.patience):
            inputs.setdefault("patience_cv", NEAR_THAT_TIME if inputs["patience"] else Clinic.patience_cv)
        return self.repriced(replace(self.clinic, **inputs), self.speeds)

    def repriced(self, clinic: Clinic, speeds: SpeedOptions) -> Self:
        """With this clinic and these options. What speed then adds is part of a station's price, if it has one."""
        speeds, costs = speeds.after(self.clinic, clinic), self.costs
        extra = speeds.total_surcharge(clinic) - self.speeds.total_surcharge(self.clinic)
        if extra and costs.server:
            costs = replace(costs, server=tidied(min(max(costs.server + extra, 0), MOST)))
        return replace(self, clinic=clinic, speeds=speeds, costs=costs)

    def with_day(self, **changes: Any) -> Self:
        return replace(self, day=replace(self.day, **changes))

    def in_unit(self, unit: str) -> Self:
        """A made day's length depends on the unit. To keep it, the day gains a closing time, or else a table."""
        converted = super().in_unit(unit)
        for same in (converted, replace(converted, day=converted.day.open_for(self.open_hours))):
            if len(same.periods()) == len(self.periods()) and math.isclose(same.day_hours, self.day_hours):
                return same
        return self.with_day(periods=tuple(self.periods().itertuples(index=False))).in_unit(unit)

    def hourly_day(self, opens: int, per_hour: list[float], flat: bool = False) -> DayPlan:
        """A day of one-hour periods with this demand. A `flat` one needs no table, and so follows the clinic."""
        unit, repeats = HOURS[self.unit], len(per_hour) == HOURS["day"]
        table = tuple(Period(1 / unit, float(f"{rate * unit:.3g}"), self.clinic.servers) for rate in per_hour)
        day = replace(self.day, opens=f"{opens:02}:00", shape="flat", periods=None if flat else table, shifts=None)
        return replace(day, repeats=repeats, start_queue=0 if repeats else day.start_queue).open_for(len(per_hour))

    @property
    def open_hours(self) -> float:
        """The length of a made day."""
        return open_hours(self.day, self.unit)

    @property
    def day_hours(self) -> float:
        """The length of the day, whether it is made or has a table."""
        return tidied(float(self.periods()["length"].sum()) * HOURS[self.unit])

    @property
    def daily_people(self) -> float:
        periods = self.periods()
        return float(periods["length"] @ periods["arrival_rate"])

    @property
    def shift_rules(self) -> ShiftRules:
        """In hours. Unless others are given, they are the usual ones that fit the day."""
        period = float(self.periods()["length"].min()) * HOURS[self.unit]
        return self.day.shift_rules or usual_shifts(self.kind.gives_results, period, self.day_hours)

    def periods(self) -> pd.DataFrame:
        """The day's own table, or else a made one."""
        if self.day.periods is None:
            return made_periods(self.clinic, self.day, self.unit)
        return pd.DataFrame(list(self.day.periods), columns=list(COLUMNS))


class Unbooked(OneStep):
    """Its patients come without appointments, so it has a long run, and a day of periods."""
