"""Fitting a large log, against what pandas needs just to read it and parse its times."""

import io
from collections.abc import Iterator
from functools import partial

import pandas as pd

from hospital_queue.records.estimating.fit import fit
from hospital_queue.records.estimating.guess import guess
from hospital_queue.records.example import synthetic_log
from hospital_queue.records.reading.roles import MOMENTS
from hospital_queue.records.reading.table import read_table

from .timing import race, within


def ours(data: bytes) -> int:
    table = read_table(data)
    return fit(table, guess(table)).rows_used


def baseline(data: bytes, form: str) -> list[pd.Series]:
    table = pd.read_csv(io.BytesIO(data))
    return [pd.to_datetime(table[name], format=form) for name in MOMENTS]


def rows() -> Iterator[str]:
    log = synthetic_log(days=1700).head(300_000)
    for label, form in (("ISO", "%Y-%m-%d %H:%M:%S"), ("day-first", "%d/%m/%Y %H:%M:%S")):
        data = log.to_csv(index=False, date_format=form).encode()
        assert ours(data) == 300_000
        yield within(
            f"`fit` on 300,000 rows, {label} times, against pandas",
            *race(partial(ours, data), partial(baseline, data, form), 3),
            3,
        )
    whole, tenth = (log.head(count).to_csv(index=False).encode() for count in (300_000, 30_000))
    yield within("`fit` on 300,000 rows against 30,000", *race(partial(ours, whole), partial(ours, tenth), 3), 10)
