"""The periods of a day, checked, and the times at which a day is reported."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from .clinic import MAX_SERVERS, Array, Clinic
from .errors import Refused
from .inputs import MAX_DURATION, MAX_RATE, MIN_RATE, Input

MAX_PERIODS = 336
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
    high=10_000,
)


class Periods(NamedTuple):
    length: Array
    arrival_rate: Array
    servers: Array
    steps: int  # timeline rows for each period

    @property
    def edges(self) -> Array:
        return np.concatenate([[0], self.length.cumsum()])

    @property
    def closing_servers(self) -> int:
        return int(self.servers[self.servers > 0][-1])


def check_periods(table: pd.DataFrame) -> Periods:
    """A bad cell is named by its row, counting from 1, and its column."""
    if not isinstance(table, pd.DataFrame):
        raise Refused(f"periods must be a DataFrame with the columns {', '.join(COLUMNS)}")
    if not 1 <= len(table) <= MAX_PERIODS:
        raise Refused(f"periods must have from 1 to {MAX_PERIODS} rows; got {len(table):,}")
    columns = []
    for name, spec in COLUMNS.items():
        if list(table.columns).count(name) != 1:
            raise Refused(f"periods must have one column named {name}")
        values = []
        for row, value in enumerate(table[name].tolist(), 1):
            if pd.isna(value) is True:
                raise Refused(f"row {row}: {name} is empty; it must be {spec.allowed}")
            try:
                values.append(spec.check(value))
            except Refused as error:
                raise Refused(f"row {row}: {error}") from None
        columns.append(np.array(values))
    periods = Periods(columns[0], columns[1], columns[2], steps=min(max(math.ceil(96 / len(table)), 3), 48))
    if not periods.servers.any():
        raise Refused("servers is 0 in every period, so nobody would ever be tested")
    return periods


def check_backlog(clinic: Clinic, start_queue: int) -> int:
    backlog: int = START_QUEUE.check(start_queue)
    if backlog > clinic.window:
        raise Refused(f"start_queue must be from 0 to window ({clinic.window:,}); got {backlog:,}")
    return backlog
