"""The periods of a day, checked, and the times at which a day is reported."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from .clinic import MAX_SERVERS, MAX_WINDOW, Array, Clinic, load, points
from .errors import Field, Refused
from .inputs import MAX_DURATION, MAX_RATE, MIN_RATE, Input, as_bool

MAX_PERIODS = 336  # a week of half hours
_TIMELINE_ROWS = 96  # enough for a smooth chart
_FEWEST_STEPS, _MOST_STEPS = 3, 48  # timeline rows in one period
COLUMNS = {
    spec.name: spec
    for spec in (
        Input("Length", "duration", "How long the period lasts.", name="length", low=MIN_RATE, high=MAX_DURATION),
        Input(
            "Appointment rate",
            "rate",
            "Demand in the period.",
            unit="patients",
            name="arrival_rate",
            low=0,
            high=MAX_RATE,
        ),
        Input("Stations", "count", "Stations on shift. 0 is a break.", name="servers", low=0, high=MAX_SERVERS),
    )
}
START_QUEUE = Input(
    "Backlog at opening",
    "count",
    "Patients already waiting when the day starts.",
    name="start_queue",
    low=0,
    high=MAX_WINDOW,
)


def middles_of(edges: Array) -> Array:
    return (edges[:-1] + edges[1:]) / 2


class Periods(NamedTuple):
    """A checked day, as columns."""

    length: Array
    arrival_rate: Array
    servers: Array
    steps: int  # timeline rows for each period
    repeats: bool = False  # it never closes: the first period follows the last

    def frame(self) -> pd.DataFrame:
        """As `solve_day` takes them."""
        return pd.DataFrame({name: getattr(self, name) for name in COLUMNS})

    def rows(self) -> list[tuple[float, float, int]]:
        """The length, arrival rate and stations of each period."""
        return list(zip(self.length.tolist(), self.arrival_rate.tolist(), self.servers.tolist(), strict=True))

    def part(self, which: slice) -> "Periods":
        """Some of the periods, with one timeline row each."""
        return Periods(self.length[which], self.arrival_rate[which], self.servers[which], steps=1)

    def servers_before(self, period: int) -> int:
        return int(self.servers[period - 1]) if period or self.repeats else 0

    def tiled(self, cycles: int) -> "Periods":
        """This many in a row, as one day."""
        length, rate, servers = (np.tile(column, cycles) for column in (self.length, self.arrival_rate, self.servers))
        return Periods(length, rate, servers, self.steps)

    def reaching(self, time: float | None) -> "Periods":
        """A repeating day, with as many more cycles as reach this far past its end."""
        return self.tiled(2 + int((time or 0) / self.length.sum())) if self.repeats else self

    @property
    def edges(self) -> Array:
        """When each period starts, and when the last one ends."""
        return np.concatenate([[0], self.length.cumsum()])

    @property
    def closing_servers(self) -> int:
        """The stations that stay on to clear the queue: those of the last staffed period."""
        return int(self.servers[self.servers > 0][-1])


def check_table(table: object, columns: Iterable[str]) -> None:
    if not isinstance(table, pd.DataFrame):
        raise Refused(Field("periods"), f" must be a DataFrame with the columns {', '.join(columns)}")
    if not 1 <= len(table) <= MAX_PERIODS:
        raise Refused(Field("periods"), f" must have from 1 to {MAX_PERIODS} rows; got {len(table):,}")


def check_column(table: pd.DataFrame, spec: Input) -> Array:
    """A bad cell is named by its row, counting from 1, and its column."""
    if list(table.columns).count(spec.name) != 1:
        raise Refused(Field("periods"), f" must have one column named {spec.name}")
    values = []
    for row, value in enumerate(table[spec.name].tolist(), 1):
        is_empty = pd.isna(value) is True
        if is_empty and not spec.optional:
            raise Refused(f"row {row}: ", Field(spec.name), " is empty; it must be ", *spec.allowed)
        try:
            values.append(np.nan if is_empty else spec.check(value))
        except Refused as error:
            raise error.located(f"row {row}: ") from None
    return np.array(values)


def check_periods(table: pd.DataFrame, repeats: bool = False) -> Periods:
    check_table(table, COLUMNS)
    repeats = as_bool("repeats", repeats)
    columns = {name: check_column(table, spec) for name, spec in COLUMNS.items()}
    steps = min(max(math.ceil(_TIMELINE_ROWS / len(table)), _FEWEST_STEPS), _MOST_STEPS)
    periods = Periods(**columns, steps=steps, repeats=repeats)
    if not periods.servers.any():
        raise Refused(Field("servers"), " is 0 in every period, so nobody would ever be tested")
    return periods


def cycle_load(clinic: Clinic, periods: Periods) -> float:
    """All the day's demand, as a share of what all its shifts could test with every batch full."""
    one_each = load(points(clinic, {"arrival_rate": [1], "servers": [1]})).item()
    return float(one_each * (periods.length @ periods.arrival_rate) / (periods.length @ periods.servers))


def check_backlog(clinic: Clinic, start_queue: int, repeats: bool = False) -> int:
    """The backlog, if it fits in the window."""
    backlog: int = START_QUEUE.check(start_queue)
    if backlog and repeats:
        raise Refused(Field("start_queue"), " must be 0 in a day that repeats: its queue comes from the day before")
    if backlog > clinic.window:
        raise Refused(
            Field("start_queue"), " must be from 0 to ", Field("window"), f" ({clinic.window:,}); got {backlog:,}"
        )
    return backlog
