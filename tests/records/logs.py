"""A small simulated log, and fitting a table in one call."""

from dataclasses import replace

import pandas as pd

from hospital_queue.records.estimating.fit import fit
from hospital_queue.records.estimating.guess import guess
from hospital_queue.records.example import EXAMPLE, synthetic_log
from hospital_queue.records.reading.roles import MOMENTS
from hospital_queue.records.reading.table import read_table

LOG = synthetic_log(replace(EXAMPLE, arrival_rate=10), days=12, open_hours=5).assign(
    patient=lambda t: "Zoë " + t.patient
)


TIMES = list(MOMENTS)


def found(data, **corrections):
    data = data.to_csv(index=False) if isinstance(data, pd.DataFrame) else data
    table = read_table(data.encode() if isinstance(data, str) else data)
    return fit(table, replace(guess(table), **corrections))


def values(data, **corrections):
    return {name: interval.value for name, interval in found(data, **corrections).estimates.items()}


def with_a_test_time(estimates):
    """What another reading is compared with, once it is seen to hold more than the arrivals."""
    assert {"arrival_rate", "primary_rate", "servers"} <= estimates.keys()
    return estimates


def written(form, log=LOG):
    return log.assign(**{name: log[name].dt.strftime(form) for name in TIMES})
