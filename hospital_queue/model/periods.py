"""The periods of a day, checked, and the times at which a day is reported."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from .clinic import MAX_SERVERS, MAX_WINDOW, Array, Clinic
from .errors import Field, Refused
from .inputs import MAX_DURATION, MAX_RATE, MIN_RATE, Input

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


class Periods(NamedTuple):
    """A checked day, as columns."""

    length: Array
    arrival_rate: Array
    servers: Array
    steps: int  # timeline rows for each period

    def rows(self) -> list[tuple[float, float, int]]:
        """The length, arrival rate and stations of each period."""
        return list(zip(self.length.tolist(), self.arrival_rate.tolist(), self.servers.tolist(), strict=True))

    def part(self, which: slice) -> "Periods":
        """Some of the periods, with one timeline row each."""
        return Periods(self.length[which], self.arrival_rate[which], self.servers[which], steps=1)

    @property
    def edges(self) -> Array:
        """When each period starts, and when the last one ends."""
        return np.concatenate([[0], self.length.cumsum()])

    @property
    def closing_servers(self) -> int:
        """The stations that stay on to clear the queue: those of the last staffed period."""
        return int(self.servers[self.servers > 0][-1])


def check_periods(table: pd.DataFrame) -> Periods:
    """A bad cell is named by its row, counting from 1, and its column."""
    if not isinstance(table, pd.DataFrame):
        raise Refused(Field("periods"), f" must be a DataFrame with the columns {', '.join(COLUMNS)}")
    if not 1 <= len(table) <= MAX_PERIODS:
        raise Refused(Field("periods"), f" must have from 1 to {MAX_PERIODS} rows; got {len(table):,}")
    columns = {}
    for name, spec in COLUMNS.items():
        if list(table.columns).count(name) != 1:
            raise Refused(Field("periods"), f" must have one column named {name}")
        values = []
        for row, value in enumerate(table[name].tolist(), 1):
            if pd.isna(value) is True:
                raise Refused(f"row {row}: ", Field(name), " is empty; it must be ", *spec.allowed)
            try:
                values.append(spec.check(value))
            except Refused as error:
                raise error.located(f"row {row}: ") from None
        columns[name] = np.array(values)
    steps = min(max(math.ceil(_TIMELINE_ROWS / len(table)), _FEWEST_STEPS), _MOST_STEPS)
    periods = Periods(**columns, steps=steps)
    if not periods.servers.any():
        raise Refused(Field("servers"), " is 0 in every period, so nobody would ever be tested")
    return periods


def check_backlog(clinic: Clinic, start_queue: int) -> int:
    """The backlog, if it fits in the window."""
    backlog: int = START_QUEUE.check(start_queue)
    if backlog > clinic.window:
        raise Refused(
            Field("start_queue"), " must be from 0 to ", Field("window"), f" ({clinic.window:,}); got {backlog:,}"
        )
    return backlog
