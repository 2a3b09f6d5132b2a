"""What a scenario holds."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..model.clinic import Clinic, load, points
from ..model.costs import NO_PRICES, PARTS, Costs
from ..model.diary import Diary
from ..model.errors import Field, Refused
from ..model.inputs import MAX_DURATION, MAX_RATE, quoted
from ..model.periods import COLUMNS
from ..model.shift_rules import ShiftRules
from ..model.speed_options import SpeedOptions
from ..model.targets import Targets
from .day_plan import SHAPES, DayPlan, hour_of, one_of
from .kinds import BOOKED, KINDS, LAB, PAPER
from .source import DataSource
from .units import HOURS, converted, diary_in_unit, tidied
from .wording import Wording

MAX_NAME = 80
_DAYTIME, _NIGHT = (
    0.55,
    0.6,
)  # the share of a repeating day that its shape spans; then demand falls to this of its least
_USUAL_HOURS = {"minute": 10, "hour": 10, "day": 24, "week": 24}  # of a day with no closing time, by time unit


def check_name(name: object) -> str:
    """A scenario's name, trimmed, if it is one short line."""
    if not isinstance(name, str) or not 0 < len(name.strip()) <= MAX_NAME:
        raise Refused(Field("name"), f" must be text of 1 to {MAX_NAME} characters")
    if any(unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") for character in name):
        raise Refused(Field("name"), " must be one line of text")
    return name.strip()


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Everything that a user sets. Its rates, times and costs are in its `unit`.

    `example_prices` names the costs that are not the user's own. Left as None, they are those at the paper's prices.
    Only an `illustrative` scenario, which describes no real clinic, bases its advice on them.
    """

    name: str = "Current clinic"
    unit: str = "hour"
    clinic: Clinic = field(default_factory=Clinic)
    costs: Costs = field(default_factory=Costs)
    targets: Targets = field(default_factory=Targets)
    ordered: bool = True  # keep the primary test at least as fast as the secondary
    day: DayPlan = field(default_factory=DayPlan)
    kind: str = PAPER
    speeds: SpeedOptions = field(default_factory=SpeedOptions)
    example_prices: tuple[str, ...] | None = None
    illustrative: bool = False
    source: DataSource | None = None
    diary: Diary | None = None  # its times count from the day's opening

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", check_name(self.name))
        one_of("unit", self.unit, HOURS)
        one_of("kind", self.kind, KINDS)
        for name in ("ordered", "illustrative"):
            if not isinstance(getattr(self, name), bool):
                raise Refused(Field(name), " must be true or false; got ", quoted(getattr(self, name)))
        object.__setattr__(self, "example_prices", self._checked_examples())

    def _checked_examples(self) -> tuple[str, ...]:
        names = self.example_prices
        if names is None:
            untouched = self.kind == PAPER or self.costs == Costs()
            names = tuple(name for name in PARTS if untouched and getattr(self.costs, name) == getattr(Costs(), name))
        if not isinstance(names, tuple | list):
            raise Refused(Field("example_prices"), " must be a list; got ", quoted(names))
        for name in names:
            one_of("example_prices", name, PARTS)
        return tuple(name for name in PARTS if name in names and getattr(self.costs, name))

    @property
    def words(self) -> Wording:
        return Wording(self.kind, self.unit)

    @property
    def booked(self) -> bool:
        """Whether every answer must come from the diary, and none from random arrivals."""
        return self.kind == BOOKED

    @property
    def is_made_up(self) -> bool:
        """Whether this began as an example, so that an input which a file does not give is nobody's real one."""
        return (self.kind == PAPER and self.source is None) or self.illustrative

    def is_example(self, price: str) -> bool:
        """Whether one of the `costs` is an example rather than the user's."""
        return price in (self.example_prices or ())

    @property
    def advice_costs(self) -> Costs:
        """The prices that advice may rest on."""
        return self.costs if self.illustrative else replace(self.costs, **dict.fromkeys(self.example_prices or (), 0))

    def with_prices(self, **prices: float) -> "Scenario":
        """With these costs as the user's own. An illustration's other prices go, so that none is mixed in unseen."""
        base = self.as_users_own() if prices else self
        examples = tuple(name for name in base.example_prices or () if name not in prices)
        return replace(base, costs=replace(base.costs, **prices), example_prices=examples)

    def as_users_own(self) -> "Scenario":
        """No longer an illustration, and so without its prices."""
        if not self.illustrative:
            return self
        costs = replace(self.costs, **dict.fromkeys(self.example_prices or (), 0))
        return replace(self, costs=costs, example_prices=(), illustrative=False)

    def with_clinic(self, **inputs: Any) -> "Scenario":
        return replace(self, clinic=replace(self.clinic, **inputs))

    def from_data(
        self, clinic: Clinic, estimated: Iterable[str], rows: int, dates: int, fits: bool | None
    ) -> "Scenario":
        """With a clinic that was fitted to the user's file, so that an illustration's prices no longer apply."""
        inputs = tuple((name, getattr(clinic, name)) for name in estimated)
        return replace(
            self.as_users_own(), clinic=clinic, source=DataSource(inputs=inputs, rows=rows, dates=dates, fits=fits)
        )

    def in_unit(self, unit: str) -> "Scenario":
        """The same clinic, with its numbers in another time unit."""
        one_of("unit", unit, HOURS)

        def part(holder: Any, prefix: str = "") -> Any:
            values = {name: converted(prefix + name, value, self.unit, unit) for name, value in vars(holder).items()}
            return replace(holder, **values)

        same_day = _USUAL_HOURS[unit] == _USUAL_HOURS[self.unit] or self.day.periods
        day = self.day if same_day else self.day.open_for(self.open_hours)
        periods = self.day.periods and tuple(
            tuple(converted(name, value, self.unit, unit) for name, value in zip(COLUMNS, row, strict=True))
            for row in self.day.periods
        )
        return replace(
            self,
            unit=unit,
            clinic=part(self.clinic),
            costs=part(self.costs, "cost_"),
            targets=part(self.targets),
            speeds=part(self.speeds),
            source=self.source
            and replace(
                self.source,
                inputs=tuple((name, converted(name, value, self.unit, unit)) for name, value in self.source.inputs),
            ),
            day=replace(day, periods=periods),
            diary=self.diary and diary_in_unit(self.diary, self.unit, unit),
        )

    def hourly_day(self, opens: int, per_hour: list[float]) -> DayPlan:
        """A day of one-hour periods with this demand, and the clinic's stations throughout."""
        unit = HOURS[self.unit]
        periods = tuple((1 / unit, float(f"{rate * unit:.3g}"), self.clinic.servers) for rate in per_hour)
        return replace(self.day, opens=f"{opens:02}:00", periods=periods, shifts=None, repeats=len(periods) == 24)

    @property
    def open_hours(self) -> float:
        """The length of a made day."""
        if self.day.closes is None:
            return _USUAL_HOURS[self.unit]
        return (hour_of("closes", self.day.closes) - self.day.opening_hour) % 24 or 24

    @property
    def day_hours(self) -> float:
        """The length of the day, whether it is made or has a table."""
        return tidied(float(self.periods()["length"].sum()) * HOURS[self.unit])

    @property
    def shift_rules(self) -> ShiftRules:
        """In hours. Unless others are given: usual shifts for people, and long ones without breaks for machines."""
        if self.day.shift_rules:
            return self.day.shift_rules
        period = float(self.periods()["length"].min()) * HOURS[self.unit]
        usual = ShiftRules(lengths=(8, 12)) if self.kind == LAB else ShiftRules(lengths=(4, 6, 8), break_after=6)
        fitting = [length for length in usual.lengths if period <= length <= self.day_hours]
        return (
            replace(usual, lengths=fitting)
            if fitting
            else ShiftRules(lengths=[tidied(period if period > 12 else self.day_hours)])
        )

    def periods(self) -> pd.DataFrame:
        """The day's table. A made one has periods of an hour, or as much less as fits; or of two in a 24-hour day.

        It averages the clinic's arrival rate, and with no closing time, stretches over several days
        if one test would fill most of it.
        """
        if self.day.periods is not None:
            return pd.DataFrame(list(self.day.periods), columns=list(COLUMNS))
        clinic, unit = self.clinic, HOURS[self.unit]
        count = _period_count(self.open_hours, self.day.repeats)
        hours = self.open_hours / count
        batch_hours = load(points(clinic))[0] * clinic.servers * clinic.batch_size / clinic.arrival_rate * unit
        if batch_hours > self.open_hours / 2 and self.day.closes is None:
            hours = 24.0 * math.ceil(batch_hours / 48)
        curve = SHAPES[self.day.shape].demand
        demand = np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(curve)), curve)
        if self.day.repeats and len(set(curve)) > 1:  # a rush belongs to the daytime
            daytime = np.linspace(0, _DAYTIME, len(curve))
            demand = np.interp(np.linspace(0, 1, count), [*daytime, 1], [*curve, _NIGHT * min(curve)])
        rates = [min(float(f"{rate:.4g}"), MAX_RATE) for rate in demand / demand.mean() * clinic.arrival_rate]
        return pd.DataFrame(
            {"length": min(hours / unit, MAX_DURATION), "arrival_rate": rates, "servers": clinic.servers}
        )


def _period_count(hours: float, repeats: bool) -> int:
    """Periods start at times that a shift could."""
    if hours == 24 and not repeats:
        return 12
    counts = (hours * parts for parts in (1, 2, 4))
    return next((round(count) for count in counts if math.isclose(count, round(count))), math.ceil(4 * hours))


def blank(kind: str) -> Scenario:
    """What a file or link of this kind holds where it says nothing. Only the paper's kind starts with prices."""
    return Scenario(kind=kind) if kind == PAPER else Scenario(kind=kind, costs=NO_PRICES)
