"""The day by simulation: many independent runs, averaged."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model.clinic import MAX_SERVERS, Array, Clinic, Points, load, points
from ...model.day_result import Day, Overtime, assemble_day
from ...model.errors import Field, Refused
from ...model.inputs import MAX_RATE, MIN_RATE
from ...model.measures import Within
from ...model.periods import Periods, cycle_load
from ...runtime import memory
from ...runtime.progress import Progress
from ..arrivals import arrivals_for
from ..intervals import RULE_OF_THREE, Interval, joined_runs, ratio
from ..patients import Streams
from .day_tally import FollowedDays, Run
from .running import relaxation

MAX_ARRIVALS = 1_000_000
_FEWEST_DAYS, _MOST_DAYS = 10, 20_000
_ROWS_PER_PATIENT = 4  # following a patient takes about as long as tallying this many timeline rows
_AT_ONCE = 200_000  # patients and timeline rows that are held together
_BYTES_PER_PATIENT, _BYTES_PER_QUEUE_CELL = 300, 32
_REPEATING_RUNS = 10
_WARM_UP = 3  # relaxation times, but no longer than twice the days that count


class DaySums(NamedTuple):
    sums: Points  # expected, for each period
    overtime: Overtime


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


def _repeating_run(clinic: Clinic, periods: Periods, days: int) -> Run:
    """An overloaded cycle starts with its window full, which is where it would end up."""
    demand, daily, counted = cycle_load(clinic, periods), _patients_a_day(periods, 0), math.ceil(days / _REPEATING_RUNS)
    average = replace(clinic, servers=min(math.ceil(periods.servers.mean()), MAX_SERVERS))
    same_load = average.arrival_rate * demand / load(points(average)).item()
    memory_in_days = relaxation(replace(average, arrival_rate=np.clip(same_load, MIN_RATE, MAX_RATE))) / max(daily, 1)
    longest_wait = clinic.window * demand / max(daily, 1) if demand > 1 else 0  # in days
    before, after = (min(math.ceil(span) + 1, 2 * counted) for span in (_WARM_UP * memory_in_days, longest_wait))
    return Run(clinic.window if demand > 1 else 0, before, counted, after)


def _followed(
    clinic: Clinic, periods: Periods, backlog: int, within: Within, days: int, seed: int
) -> Iterator[tuple[FollowedDays, float]]:
    """A few runs at a time, with their share of all."""
    runs, run = (_REPEATING_RUNS, _repeating_run(clinic, periods, days)) if periods.repeats else (days, Run(backlog))
    arrivals, streams = arrivals_for(clinic), Streams(np.random.SeedSequence(seed))
    rows = len(periods.length) * periods.steps
    size = run.days * (_patients_a_day(periods, 0) + rows) + run.backlog
    at_once = max(int(_AT_ONCE / size), 1)
    with memory.reserved(_BYTES_PER_PATIENT * at_once * size + _BYTES_PER_QUEUE_CELL * rows * clinic.window):
        for done in range(0, runs, at_once):
            count = min(at_once, runs - done)
            yield FollowedDays(clinic, arrivals, streams, periods, count, run, within), count / runs


def _averages(by_run: Points) -> DaySums:
    mean = {name: table.mean(axis=0) for name, table in by_run.items()}
    after = {name: float(mean[name][-1]) for name in ("tested", "gave_up", "overrun")}
    overtime = Overtime(float(mean["overtime"]), after["tested"], after["gave_up"], work=after["overrun"])
    return DaySums({name: column[:-1] for name, column in mean.items() if column.ndim}, overtime)


def simulate_sums(clinic: Clinic, periods: Periods, backlog: int, within: Within, days: int, seed: int) -> DaySums:
    """Only what a search needs: no timeline, and no intervals."""
    parts = _followed(clinic, periods, backlog, within, days, seed)
    return _averages(joined_runs([some.by_period() | some.latest() for some, _ in parts]))


def simulate_day(
    clinic: Clinic, periods: Periods, backlog: int, within: Within, days: int, seed: int = 1,
    progress: Progress | None = None,
) -> Day:  # fmt: skip
    """The average of this many days, with 95% intervals."""
    line: Points = {}
    parts, done = [], 0.0
    for some, share in _followed(clinic, periods, backlog, within, days, seed):
        parts.append(some.by_period() | some.latest())
        line = {name: line.get(name, 0) + table * share / some.runs for name, table in some.by_timeline_row().items()}
        done += share
        if progress:
            progress(min(done, 1))
    by_run = joined_runs(parts)
    (sums, overtime), intervals = _averages(by_run), _intervals(by_run)
    day = assemble_day(
        periods,
        sums,
        line | _as_arrivals_find_it(line),
        overtime,
        backlog=backlog,
        cleared=intervals["backlog_cleared"].value,
        timed=within.wait is not None,
        half_width={name: interval.half_width for name, interval in intervals.items()},
    )
    widths = _period_half_widths(by_run, periods, days)
    return replace(day, period_half_width={name: width for name, width in widths.items() if name in day.periods})


def _intervals(by_run: Points) -> dict[str, Interval]:
    total = {name: table.sum(axis=1) if table.ndim > 1 else table for name, table in by_run.items()}
    total |= {"lost": total["turned_away"] + total["gave_up"], "paid_time": total["overrun"]}  # the shifts are certain
    each = np.ones(len(total["tested"]))
    averages = {
        name: ratio(total[name], each) for name in ("tested", "lost", "overtime", "backlog_cleared", "paid_time")
    }
    if "late_result" in total:
        averages["p_turnaround"] = ratio(total["late_result"], total["admitted"] - total["will_give_up"])
    return averages | {
        "mean_wait": ratio(total["wait"], total["admitted"]),
        "p_within": ratio(total["admitted"] - total["late"], total["admitted"]),
        "p_lost": ratio(total["lost"], total["lost"] + total["tested"]),
    }


def _period_half_widths(by_run: Points, periods: Periods, days: int) -> Points:
    """Of the measures that targets are set on."""
    on_shift = np.broadcast_to(np.append(periods.servers * periods.length, 0), by_run["busy_time"].shape)
    ratios = {
        "p_lost": (by_run["turned_away"] + by_run["will_give_up"], by_run["turned_away"] + by_run["admitted"]),
        "mean_wait": (by_run["wait"], by_run["admitted"]),
        "p_within": (by_run["late"], by_run["admitted"]),
        "utilization": (by_run["busy_time"], on_shift),
    }
    if "late_result" in by_run:
        ratios["p_turnaround"] = by_run["late_result"], by_run["admitted"] - by_run["will_give_up"]
    widths = {
        name: np.array([ratio(top[:, k], bottom[:, k]).half_width for k in range(len(periods.length))])
        for name, (top, bottom) in ratios.items()
    }
    seen = days * by_run["admitted"].mean(axis=0)[:-1]
    never_seen = RULE_OF_THREE / np.maximum(seen, RULE_OF_THREE) * (seen > 0)
    return widths | {
        name: np.maximum(widths[name], never_seen) for name in ("p_lost", "p_within", "p_turnaround") if name in widths
    }


def _as_arrivals_find_it(line: Points) -> Points:
    """Of the patients who arrived nearest to each moment, bridged over spells with no arrivals."""

    def bridged(total: Array, patients: Array) -> Array:
        seen, rows = np.flatnonzero(patients), np.arange(len(total))
        return np.interp(rows, seen, total[seen] / patients[seen]) if len(seen) else np.zeros(len(rows))

    found = {"wait": bridged(line["wait"], line["admitted"])}
    if "turned_away" in line:
        found["p_block"] = bridged(line["turned_away"], line["turned_away"] + line["admitted"])
    return found
