"""Follow several independent runs of a day, and add them up by period, by timeline row and by run."""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array, Clinic, Points, arrives_at_random
from ...model.measures import Within
from ...model.periods import Periods
from ..arrivals import Arrivals
from ..patients import Streams
from .event_loop import follow, moment
from .scene import GAVE_UP, TESTED, TURNED_AWAY, Floor, Shifts


class Run(NamedTuple):
    """Days in a row. A day that closes is run once; one that repeats has days before and after those that count."""

    backlog: int
    before: int = 0
    counted: int = 1
    after: int = 0

    @property
    def days(self) -> int:
        return self.before + self.counted + self.after


class FollowedDays:
    """The patients of some runs, and what became of them. Every sum is for one counted day of each run."""

    def __init__(
        self, clinic: Clinic, arrivals: Arrivals, streams: Streams, periods: Periods, runs: int, run: Run,
        within: Within,
    ) -> None:  # fmt: skip
        self.clinic, self.periods, self.runs, self.shape = clinic, periods, runs, run
        self.whole = whole = periods.tiled(run.days)
        self.run, self.arrival = arrivals.days(streams.arrivals, whole, runs, run.backlog)
        firsts = np.searchsorted(self.run, np.arange(runs + 1))
        shifts = Shifts(whole.edges, np.append(whole.servers, whole.closing_servers), closes=True)
        floor, patients = Floor.empty(clinic, periods.servers.max()), streams.patients(clinic, self.arrival)
        self.visits = visits = follow(clinic, patients, firsts, run.backlog, floor, shifts)

        number = np.arange(len(self.run))
        self.new = number - firsts[self.run] >= run.backlog
        self.leads = visits.leader == number
        self.tested = visits.fate == TESTED
        self.gave_up = visits.fate == GAVE_UP
        self.turned_away = visits.fate == TURNED_AWAY
        self.admitted = self.new & ~self.turned_away
        self.wait = (visits.left_queue - self.arrival) * self.new
        self.late = self.admitted & (self.wait > (np.inf if within.wait is None else within.wait + moment(clinic)))
        self.late_results: Points = {}
        if within.turnaround is not None:
            slow = visits.finished - self.arrival > within.turnaround + moment(clinic)
            self.late_results["late_result"] = self.new & self.tested & slow

    def _folded(self, table: Array) -> Array:
        """From [run, period of the whole run, and overtime] to [run, period of the day, and overtime]."""
        run = self.shape
        days = table[:, :-1].reshape(self.runs, run.days, -1)[:, run.before : run.before + run.counted]
        return np.column_stack([days.mean(axis=1), table[:, -1] * (not self.periods.repeats)])

    def by_period(self) -> Points:
        """[run, period], with a last column for overtime."""
        edges = self.whole.edges

        def counted(when: Array, columns: Points) -> Points:
            cell = self.run * len(edges) + np.searchsorted(edges, when, "right") - 1
            return {
                name: np.bincount(cell, column, self.runs * len(edges)).reshape(self.runs, -1)
                for name, column in columns.items()
            }

        on_arrival = {
            "turned_away": self.turned_away,
            "admitted": self.admitted,
            "wait": self.wait,
            "late": self.late,
            "will_give_up": self.gave_up & self.new,
            **self.late_results,
        }
        on_leaving = {"tested": self.tested, "gave_up": self.gave_up}
        sums = counted(self.arrival, on_arrival) | counted(self.visits.left_queue, on_leaving) | self._stations_time()
        return {name: self._folded(table) for name, table in sums.items()}

    def by_timeline_row(self) -> Points:
        """Sums over the runs for each row. `queue` counts the days on which each number was waiting."""
        whole, window, steps, run = self.whole, self.clinic.window, self.periods.steps, self.shape
        times = np.append(0, (whole.edges[:-1, None] + whole.length[:, None] * np.arange(1, steps + 1) / steps))
        times[steps::steps] = whole.edges[1:]  # exactly, so that rounding cannot put a shift change before its row
        a_day = len(self.periods.length) * steps
        rows = a_day * (run.before + np.arange(run.counted))[:, None] + np.arange(a_day + 1)  # [counted day, row]
        servers = np.append(whole.servers[0], self.periods.servers.repeat(steps))
        queue = self._present(times, ~self.turned_away, self.arrival, self.visits.left_queue)[:, rows]
        busy = self._present(times, self.leads, self.visits.left_queue, self.visits.finished)[:, rows]
        can_start = (busy < servers) & (queue + 1 >= self.clinic.min_batch)
        nearest = np.searchsorted((times[1:] + times[:-1]) / 2, self.arrival)
        cells = np.arange(a_day + 1) * (window + 1) + queue
        sums = {
            "queue": np.bincount(cells.ravel(), minlength=(a_day + 1) * (window + 1)).reshape(a_day + 1, -1),
            "p_block": ((queue >= window) & ~can_start).sum(axis=(0, 1)),
            "busy": np.minimum(busy, servers).sum(axis=(0, 1)),
            "wait": np.bincount(nearest, self.wait, len(times))[rows].sum(axis=0),
            "admitted": np.bincount(nearest, self.admitted, len(times))[rows].sum(axis=0),
        }
        if not arrives_at_random(self.clinic):  # then arrivals do not see the clinic as it is on average
            sums["turned_away"] = np.bincount(nearest, self.turned_away, len(times))[rows].sum(axis=0)
        return {name: table / run.counted for name, table in sums.items()}

    def latest(self) -> Points:
        """For each run: how long after closing it ends, and when its backlog is cleared."""
        moments = {
            "overtime": np.maximum(self.visits.finished, self.visits.left_queue) - self.whole.edges[-1],
            "backlog_cleared": self.visits.left_queue * ~self.new,
        }
        latest = {name: np.zeros(self.runs) for name in moments}
        if not self.periods.repeats:
            for name, column in moments.items():
                np.maximum.at(latest[name], self.run, column)
        return latest

    def _present(self, times: Array, who: Array, begin: Array, end: Array) -> Array:
        """How many of these patients' spells cover each time, just before any shift change then, in each run."""
        width = len(times) + 1

        def marks(moments: Array) -> Array:
            row = np.searchsorted(times, moments[who], "right") - (moments[who] == 0)  # the first row is after opening
            return np.bincount(self.run[who] * width + row, minlength=self.runs * width)

        return (marks(begin) - marks(end)).reshape(self.runs, width).cumsum(axis=1)[:, :-1]

    def _stations_time(self) -> Points:
        """Work on shift and off it, and the time with no station free. The runs are laid end to end."""
        edges, leads = self.whole.edges, self.leads
        openings = np.arange(self.runs) * 2 * max(edges[-1], self.visits.finished.max(initial=0))
        boundaries = (openings[:, None] + edges).ravel()
        starts, ends = (
            openings[self.run[leads]] + when[leads] for when in (self.visits.left_queue, self.visits.finished)
        )
        times = np.concatenate([boundaries, starts, ends])
        order = np.argsort(times, kind="stable")
        change = np.concatenate([np.zeros(len(boundaries)), np.ones(len(starts)), -np.ones(len(ends))])[order]
        busy, cell, lasts = change.cumsum()[:-1], (change == 0).cumsum()[:-1] - 1, np.diff(times[order])
        servers = np.append(self.whole.servers, 0)[cell % len(edges)]
        stations = {
            "busy_time": np.minimum(busy, servers),
            "overrun": np.maximum(busy - servers, 0),
            "all_busy_time": busy >= servers,
        }
        return {
            name: np.bincount(cell, count * lasts, len(boundaries)).reshape(self.runs, -1)
            for name, count in stations.items()
        }
