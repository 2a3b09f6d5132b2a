"""What a scenario holds."""

import math
import re
import unicodedata
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model.clinic import Clinic, load, points
from ..model.errors import Field, Refused
from ..model.inputs import MAX_DURATION, MAX_RATE, quoted
from ..model.periods import COLUMNS, START_QUEUE, check_periods
from ..planning.costs import Costs
from ..planning.targets import Targets

HOURS = {"minute": 1 / 60, "hour": 1.0, "day": 24.0, "week": 168.0}
"""The time units, and their lengths."""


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


def _one_of(name: str, value: object, choices: dict) -> None:
    if not isinstance(value, str) or value not in choices:
        raise Refused(Field(name), f" must be one of {', '.join(choices)}; got ", quoted(value))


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
    shape: str = "morning"
    start_queue: int = 0
    periods: tuple[tuple[float, float, int], ...] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.opens, str) or not re.fullmatch(r"([01]\d|2[0-3]):[0-5]\d", self.opens, re.ASCII):
            raise Refused(Field("opens"), f" must be a time from 00:00 to 23:59; got {quoted(self.opens)}")
        _one_of("shape", self.shape, SHAPES)
        object.__setattr__(self, "start_queue", START_QUEUE.check(self.start_queue))
        if self.periods is not None:
            checked = check_periods(pd.DataFrame(list(self.periods), columns=list(COLUMNS), dtype=object))
            object.__setattr__(self, "periods", tuple(checked.rows()))

    @property
    def opening_hour(self) -> float:
        return int(self.opens[:2]) + int(self.opens[3:]) / 60


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Everything that a user sets. Its rates, times and costs are in its `unit`."""

    name: str = "Current clinic"
    unit: str = "hour"
    clinic: Clinic = field(default_factory=Clinic)
    costs: Costs = field(default_factory=Costs)
    targets: Targets = field(default_factory=Targets)
    ordered: bool = True  # keep the primary test at least as fast as the secondary
    day: DayPlan = field(default_factory=DayPlan)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", check_name(self.name))
        _one_of("unit", self.unit, HOURS)
        if not isinstance(self.ordered, bool):
            raise Refused(Field("ordered"), f" must be true or false; got {quoted(self.ordered)}")

    def hourly_day(self, opens: int, per_hour: list[float]) -> DayPlan:
        """A day of one-hour periods with this demand, and the clinic's stations throughout."""
        unit = HOURS[self.unit]
        periods = tuple((1 / unit, float(f"{rate * unit:.3g}"), self.clinic.servers) for rate in per_hour)
        return replace(self.day, opens=f"{opens:02}:00", periods=periods)

    def periods(self) -> pd.DataFrame:
        """The day's table. A made one has ten hours, or a full day where time is counted in days or weeks.

        It averages the clinic's arrival rate, and stretches over several days if one test would fill most of it.
        """
        if self.day.periods is not None:
            return pd.DataFrame(list(self.day.periods), columns=list(COLUMNS))
        clinic, unit = self.clinic, HOURS[self.unit]
        count, hours = (10, 1.0) if unit <= 1 else (12, 2.0)
        batch_hours = load(points(clinic))[0] * clinic.servers * clinic.batch_size / clinic.arrival_rate * unit
        if batch_hours > count * hours / 2:
            hours = 24.0 * math.ceil(batch_hours / 48)
        curve = SHAPES[self.day.shape].demand
        demand = np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(curve)), curve)
        rates = [min(float(f"{rate:.4g}"), MAX_RATE) for rate in demand / demand.mean() * clinic.arrival_rate]
        return pd.DataFrame(
            {"length": min(hours / unit, MAX_DURATION), "arrival_rate": rates, "servers": clinic.servers}
        )
