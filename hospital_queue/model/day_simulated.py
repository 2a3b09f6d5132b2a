"""The day by simulation: many independent days, averaged."""

from collections import defaultdict
from typing import Any

import numpy as np

from .clinic import Array, Clinic, Points
from .day_result import Day, assemble_day
from .errors import Refused
from .periods import Periods
from .simulation import Progress, ratio
from .visits import GAVE_UP, TESTED, TURNED_AWAY, Streams, follow

MAX_ARRIVALS = 1_000_000


def days_for(periods: Periods, backlog: int, patients: float) -> int:
    """How many days hold about this many patients."""
    arrivals = float(periods.length @ periods.arrival_rate) + backlog
    if arrivals > MAX_ARRIVALS:
        raise Refused(
            f"the periods hold over {MAX_ARRIVALS:,} arrivals, too many to follow: reduce length or arrival_rate"
        )
    return int(np.clip(patients / (arrivals + len(periods.length) * periods.steps / 4), 10, 20_000))


def simulate_day(
    clinic: Clinic, periods: Periods, backlog: int, wait_within: float | None, days: int, seed: int = 1,
    progress: Progress | None = None,
) -> tuple[Day, Points]:  # fmt: skip
    """The day, and the sums for each period behind it."""
    streams, count = Streams(np.random.SeedSequence(seed)), len(periods.length)
    expected = np.append(0, (periods.length * periods.arrival_rate).cumsum())
    at_once = max(int(200_000 / (expected[-1] + backlog + count * periods.steps)), 1)
    totals: Any = defaultdict(float)
    daily = defaultdict(list)
    for done in range(0, days, at_once):
        added, by_day = _some_days(clinic, periods, backlog, wait_within, min(at_once, days - done), streams, expected)
        for name, values in added.items():
            totals[name] += values / days
        for name, values in by_day.items():
            daily[name].append(values)
        if progress:
            progress(min((done + at_once) / days, 1))
    each = {name: np.concatenate(parts) for name, parts in daily.items()}
    ones = np.ones(days)
    intervals = {name: ratio(each[name], ones) for name in ("tested", "lost", "overtime", "backlog_cleared")}
    intervals |= {
        "mean_wait": ratio(each["wait"], each["admitted"]),
        "p_within": ratio(each["late"], each["admitted"]),
        "p_lost": ratio(each["lost"], each["lost"] + each["tested"]),
    }
    sums = {name: values[:count] for name, values in totals.items() if not name.startswith("line_")}
    line = {name[5:]: values for name, values in totals.items() if name.startswith("line_")}
    # The wait at a moment is that of the patients who arrived nearest to it, bridged over spells with no arrivals.
    seen = np.flatnonzero(line["admitted"])
    rows = np.arange(len(line["wait"]))
    line["wait"] = np.interp(rows, seen, line["wait"][seen] / line["admitted"][seen]) if len(seen) else 0.0 * rows
    overtime = {"time": intervals["overtime"][0]} | {name: float(totals[name][count]) for name in ("tested", "gave_up")}
    day = assemble_day(
        periods, sums, line, overtime, backlog=backlog, cleared=intervals["backlog_cleared"][0],
        timed=wait_within is not None, half_width={name: width for name, (_, width) in intervals.items()},
    )  # fmt: skip
    return day, sums


def _some_days(
    clinic: Clinic, periods: Periods, backlog: int, wait_within: float | None, days: int, streams: Streams,
    expected: Array,
) -> tuple[Points, Points]:  # fmt: skip
    """Sums by period (the last entry is overtime) and by timeline row; and sums by day."""
    edges, count, steps = periods.edges, len(periods.length), periods.steps
    sizes = streams.arrivals.poisson(expected[-1], days) + backlog
    runs, day = np.append(0, sizes.cumsum()), np.arange(days).repeat(sizes)
    new = np.arange(len(day)) - runs[day] >= backlog
    share = np.sort(day + np.where(new, streams.arrivals.random(len(day)), 0)) - day
    people = streams.patients(clinic, np.where(new, np.interp(share * expected[-1], expected, edges), 0))
    shifts = np.column_stack([edges, np.append(periods.servers, periods.closing_servers)])
    visits = follow(clinic, people, runs, backlog, np.full(periods.servers.max(), np.inf), shifts)

    tested, gave_up, away = (visits.fate == fate for fate in (TESTED, GAVE_UP, TURNED_AWAY))
    wait, admitted = (visits.left_queue - people.arrival) * new, new & ~away
    late = admitted & (wait > (np.inf if wait_within is None else wait_within))
    came, left = (np.searchsorted(edges, time, "right") - 1 for time in (people.arrival, visits.left_queue))
    by_arrival = {"turned_away": away, "admitted": admitted, "wait": wait, "late": late, "will_give_up": gave_up & new}
    sums = {name: np.bincount(came, column, count + 1) for name, column in by_arrival.items()}
    sums |= {"tested": np.bincount(left, tested, count + 1), "gave_up": np.bincount(left, gave_up, count + 1)}

    times = np.append(0, (edges[:-1, None] + periods.length[:, None] * np.arange(1, steps + 1) / steps))
    times[steps::steps] = edges[1:]
    servers = np.append(periods.servers[0], periods.servers.repeat(steps))

    def present(who: Array, begin: Array, end: Array) -> Array:
        """How many of these spells cover each time, just before any shift change then, on each day."""
        width = len(times) + 1
        marks = [day[who] * width + np.searchsorted(times, t[who], "right") - (t[who] == 0) for t in (begin, end)]
        steps = np.bincount(marks[0], minlength=days * width) - np.bincount(marks[1], minlength=days * width)
        return steps.reshape(days, width).cumsum(axis=1)[:, :-1]

    queue = present(~away, people.arrival, visits.left_queue)
    busy = np.minimum(present(visits.leader == np.arange(len(day)), visits.left_queue, visits.finished), servers)
    can_start = (busy < servers) & (queue + 1 >= clinic.min_batch)
    nearest = np.searchsorted((times[1:] + times[:-1]) / 2, people.arrival)
    cells = np.arange(len(times)) * (clinic.window + 1) + queue
    sums |= {
        "line_queue": np.bincount(cells.ravel(), minlength=len(times) * (clinic.window + 1)).reshape(len(times), -1),
        "line_p_block": ((queue >= clinic.window) & ~can_start).sum(axis=0),
        "line_busy": busy.sum(axis=0),
        "line_wait": np.bincount(nearest, wait, len(times)),
        "line_admitted": np.bincount(nearest, admitted, len(times)),
        "busy_time": _busy_time(periods, days, day, visits.leader, visits.left_queue, visits.finished),
        "all_busy_time": (busy >= servers).sum(axis=0)[1:].reshape(count, steps).mean(axis=1) * periods.length,
    }
    by_day = {"tested": tested, "lost": away | gave_up, "wait": wait, "admitted": admitted, "late": late}
    daily: Points = {name: np.bincount(day, column, days) for name, column in by_day.items()}
    latest = {
        "overtime": np.maximum(visits.finished, visits.left_queue) - edges[-1],
        "backlog_cleared": visits.left_queue * ~new,
    }
    for name, column in latest.items():
        daily[name] = np.zeros(days)
        np.maximum.at(daily[name], day, column)
    return sums, daily


def _busy_time(periods: Periods, days: int, day: Array, leader: Array, start: Array, end: Array) -> Array:
    """Time that stations on shift spend testing in each period, over all the days laid end to end."""
    edges, leads = periods.edges, leader == np.arange(len(day))
    span = 2 * edges[-1]
    starts, ends = (day[leads] * span + np.minimum(time[leads], edges[-1]) for time in (start, end))
    boundaries = (np.arange(days)[:, None] * span + edges).ravel()
    times = np.concatenate([boundaries, starts, ends])
    order = np.argsort(times, kind="stable")
    sizes = [len(boundaries), len(starts), len(ends)]
    busy = np.repeat([0, 1, -1], sizes)[order].cumsum()[:-1]
    period = (np.repeat([1, 0, 0], sizes)[order].cumsum()[:-1] - 1) % len(edges)
    on_shift = np.minimum(busy, np.append(periods.servers, 0)[period])
    return np.bincount(period, on_shift * np.diff(times[order]), len(edges))
