"""The day by simulation: many independent days, averaged."""

from typing import NamedTuple

import numpy as np

from ..model.clinic import Array, Clinic, Points
from ..model.day_result import Day, Overtime, assemble_day
from ..model.errors import Field, Refused
from ..model.periods import Periods
from ..runtime import memory
from ..runtime.progress import Progress
from .arrivals import arrivals_for
from .day_tally import FollowedDays
from .intervals import Interval, ratio
from .patients import Streams

MAX_ARRIVALS = 1_000_000
_FEWEST_DAYS, _MOST_DAYS = 10, 20_000
_ROWS_PER_PATIENT = 4  # following a patient takes about as long as tallying this many timeline rows
_AT_ONCE = 200_000  # patients and timeline rows that are held together
_BYTES_PER_PATIENT, _BYTES_PER_QUEUE_CELL = 300, 32


class SimulatedDay(NamedTuple):
    day: Day
    sums: Points  # the expected sums for each period that are behind it


def _patients_a_day(periods: Periods, backlog: int) -> float:
    return float(periods.length @ periods.arrival_rate) + backlog


def days_for(periods: Periods, backlog: int, patients: float) -> int:
    """How many days hold about this many patients."""
    daily = _patients_a_day(periods, backlog)
    if daily > MAX_ARRIVALS:
        raise Refused(
            "the ", Field("periods"), f" hold over {MAX_ARRIVALS:,} arrivals, too many to follow: reduce ",
            Field("length"), " or ", Field("arrival_rate"),
        )  # fmt: skip
    rows = len(periods.length) * periods.steps
    return int(np.clip(patients / (daily + rows / _ROWS_PER_PATIENT), _FEWEST_DAYS, _MOST_DAYS))


def simulate_day(
    clinic: Clinic, periods: Periods, backlog: int, wait_within: float | None, days: int, seed: int = 1,
    progress: Progress | None = None,
) -> SimulatedDay:  # fmt: skip
    """The average of this many days, with 95% intervals."""
    arrivals, streams = arrivals_for(clinic), Streams(np.random.SeedSequence(seed))
    daily, rows = _patients_a_day(periods, backlog), len(periods.length) * periods.steps
    at_once = max(int(_AT_ONCE / (daily + rows)), 1)
    by_period: Points = {}
    line: Points = {}
    by_day = []
    with memory.reserved(_BYTES_PER_PATIENT * at_once * daily + _BYTES_PER_QUEUE_CELL * rows * clinic.window):
        for done in range(0, days, at_once):
            some = FollowedDays(clinic, arrivals, streams, periods, min(at_once, days - done), backlog, wait_within)
            _add_share(by_period, some.by_period(), days)
            _add_share(line, some.by_timeline_row(), days)
            by_day.append(some.by_day())
            if progress:
                progress(min((done + at_once) / days, 1))
        intervals = _intervals({name: np.concatenate([part[name] for part in by_day]) for name in by_day[0]})
        sums = {name: column[:-1] for name, column in by_period.items()}
        sums["all_busy_time"] = line["all_busy"][1:].reshape(-1, periods.steps).mean(axis=1) * periods.length
        overtime = Overtime(
            intervals["overtime"].value, tested=float(by_period["tested"][-1]), gave_up=float(by_period["gave_up"][-1])
        )
        day = assemble_day(
            periods,
            sums,
            line | {"wait": _wait_at_each_row(line)},
            overtime,
            backlog=backlog,
            cleared=intervals["backlog_cleared"].value,
            timed=wait_within is not None,
            half_width={name: interval.half_width for name, interval in intervals.items()},
        )
    return SimulatedDay(day, sums)


def _add_share(averages: Points, sums: Points, days: int) -> None:
    for name, column in sums.items():
        averages[name] = averages.get(name, 0.0) + column / days


def _intervals(by_day: Points) -> dict[str, Interval]:
    each_day = np.ones(len(by_day["tested"]))
    averages = {name: ratio(by_day[name], each_day) for name in ("tested", "lost", "overtime", "backlog_cleared")}
    return averages | {
        "mean_wait": ratio(by_day["wait"], by_day["admitted"]),
        "p_within": ratio(by_day["admitted"] - by_day["late"], by_day["admitted"]),
        "p_lost": ratio(by_day["lost"], by_day["lost"] + by_day["tested"]),
    }


def _wait_at_each_row(line: Points) -> Array:
    """The wait of the patients who arrived nearest to each moment, bridged over spells with no arrivals."""
    seen, rows = np.flatnonzero(line["admitted"]), np.arange(len(line["wait"]))
    if not len(seen):
        return np.zeros(len(rows))
    return np.interp(rows, seen, line["wait"][seen] / line["admitted"][seen])
