"""What a scenario holds."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..model.clinic import Clinic, load, points
from ..model.diary import Diary
from ..model.errors import Field, Refused
from ..model.inputs import MAX_DURATION, MAX_RATE, quoted
from ..model.periods import COLUMNS, START_QUEUE, check_periods
from ..planning.costs import NO_PRICES, PARTS, Costs
from ..planning.speed_options import SpeedOptions
from ..planning.targets import Targets
from .kinds import BOOKED, KINDS, PAPER
from .source import DataSource
from .units import HOURS, converted, diary_in_unit
from .wording import Wording


class DayShape(NamedTuple):
    label: str
    demand: tuple[float, ...]


SHAPES = {
    "flat": DayShape("Flat", (1, 1)),
    "morning": DayShape("Morning rush", (1.0, 1.7, 1.6, 1.2, 0.9, 0.8, 0.8, 0.7, 0.7, 0.6)),
    "peaks": DayShape("Two peaks", (0.7, 1.5, 1.4, 0.8, 0.5, 0.6, 1.1, 1.5, 1.2, 0.7)),
}
"""Relative demand from opening to closing. Stored scenarios refer to these by key, so the values must not change."""

MAX_NAME = 80
_USUAL_HOURS = {"minute": 10, "hour": 10, "day": 24, "week": 24}  # of a day with no closing time, by time unit


def _one_of(name: str, value: object, choices: dict) -> None:
    if not isinstance(value, str) or value not in choices:
        raise Refused(Field(name), f" must be one of {', '.join(choices)}; got ", quoted(value))


def hour_of(name: str, clock: object) -> float:
    """A time such as 07:30, in hours since midnight."""
    if not isinstance(clock, str) or not re.fullmatch(r"([01]\d|2[0-3]):[0-5]\d", clock, re.ASCII):
        raise Refused(Field(name), f" must be a time from 00:00 to 23:59; got {quoted(clock)}")
    return int(clock[:2]) + int(clock[3:]) / 60


def check_name(name: object) -> str:
    """A scenario's name, trimmed, if it is one short line."""
    if not isinstance(name, str) or not 0 < len(name.strip()) <= MAX_NAME:
        raise Refused(Field("name"), f" must be text of 1 to {MAX_NAME} characters")
    if any(unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") for character in name):
        raise Refused(Field("name"), " must be one line of text")
    return name.strip()


@dataclass(frozen=True, kw_only=True)
class DayPlan:
    """Without `periods` of (length, arrival rate, stations), the day is made from the clinic and the `shape`."""

    opens: str = "08:00"
    closes: str | None = None  # of a made day. The same as `opens` means round the clock.
    shape: str = "morning"
    start_queue: int = 0
    periods: tuple[tuple[float, float, int], ...] | None = None

    def __post_init__(self) -> None:
        hour_of("opens", self.opens)
        if self.closes is not None:
            hour_of("closes", self.closes)
        _one_of("shape", self.shape, SHAPES)
        object.__setattr__(self, "start_queue", START_QUEUE.check(self.start_queue))
        if self.periods is not None:
            checked = check_periods(pd.DataFrame(list(self.periods), columns=list(COLUMNS), dtype=object))
            object.__setattr__(self, "periods", tuple(checked.rows()))

    @property
    def opening_hour(self) -> float:
        return hour_of("opens", self.opens)

    def open_for(self, hours: float) -> "DayPlan":
        """Closing this long after it opens."""
        minutes = round(60 * (self.opening_hour + hours)) % (24 * 60)
        return replace(self, closes=f"{minutes // 60:02}:{minutes % 60:02}")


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
        _one_of("unit", self.unit, HOURS)
        _one_of("kind", self.kind, KINDS)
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
            _one_of("example_prices", name, PARTS)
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
        _one_of("unit", unit, HOURS)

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
        return replace(self.day, opens=f"{opens:02}:00", periods=periods)

    @property
    def open_hours(self) -> float:
        """The length of a made day."""
        if self.day.closes is None:
            return _USUAL_HOURS[self.unit]
        return (hour_of("closes", self.day.closes) - self.day.opening_hour) % 24 or 24

    def periods(self) -> pd.DataFrame:
        """The day's table. A made one has periods of about an hour, or of two if it is open round the clock.

        It averages the clinic's arrival rate, and with no closing time, stretches over several days
        if one test would fill most of it.
        """
        if self.day.periods is not None:
            return pd.DataFrame(list(self.day.periods), columns=list(COLUMNS))
        clinic, unit = self.clinic, HOURS[self.unit]
        count = 12 if self.open_hours == 24 else math.ceil(self.open_hours)
        hours = self.open_hours / count
        batch_hours = load(points(clinic))[0] * clinic.servers * clinic.batch_size / clinic.arrival_rate * unit
        if batch_hours > self.open_hours / 2 and self.day.closes is None:
            hours = 24.0 * math.ceil(batch_hours / 48)
        curve = SHAPES[self.day.shape].demand
        demand = np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(curve)), curve)
        rates = [min(float(f"{rate:.4g}"), MAX_RATE) for rate in demand / demand.mean() * clinic.arrival_rate]
        return pd.DataFrame(
            {"length": min(hours / unit, MAX_DURATION), "arrival_rate": rates, "servers": clinic.servers}
        )


def blank(kind: str) -> Scenario:
    """What a file or link of this kind holds where it says nothing. Only the paper's kind starts with prices."""
    return Scenario(kind=kind) if kind == PAPER else Scenario(kind=kind, costs=NO_PRICES)
