"""Follow several independent days, and add them up by period, by timeline row and by day."""

import numpy as np

from ..model.clinic import Array, Clinic, Points
from ..model.periods import Periods
from .arrivals import Arrivals
from .event_loop import FREE, GAVE_UP, TESTED, TURNED_AWAY, Shifts, follow
from .patients import Streams


class FollowedDays:
    """The patients of some days, and what became of them."""

    def __init__(
        self, clinic: Clinic, arrivals: Arrivals, streams: Streams, periods: Periods, days: int, backlog: int,
        wait_within: float | None,
    ) -> None:  # fmt: skip
        self.clinic, self.periods, self.days = clinic, periods, days
        self.day, self.arrival = arrivals.days(streams.arrivals, periods, days, backlog)
        runs = np.searchsorted(self.day, np.arange(days + 1))
        shifts = Shifts(periods.edges, np.append(periods.servers, periods.closing_servers), closes=True)
        ends = np.full(periods.servers.max(), FREE)
        self.visits = visits = follow(clinic, streams.patients(clinic, self.arrival), runs, backlog, ends, shifts)

        number = np.arange(len(self.day))
        self.new = number - runs[self.day] >= backlog
        self.leads = visits.leader == number
        self.tested = visits.fate == TESTED
        self.gave_up = visits.fate == GAVE_UP
        self.turned_away = visits.fate == TURNED_AWAY
        self.admitted = self.new & ~self.turned_away
        self.wait = (visits.left_queue - self.arrival) * self.new
        self.late = self.admitted & (self.wait > (np.inf if wait_within is None else wait_within))

    def by_period(self) -> Points:
        """Sums for each period, and a last one for overtime."""
        edges = self.periods.edges
        came = np.searchsorted(edges, self.arrival, "right") - 1
        left = np.searchsorted(edges, self.visits.left_queue, "right") - 1
        on_arrival = {
            "turned_away": self.turned_away,
            "admitted": self.admitted,
            "wait": self.wait,
            "late": self.late,
            "will_give_up": self.gave_up & self.new,
        }
        on_leaving = {"tested": self.tested, "gave_up": self.gave_up}
        sums = {name: np.bincount(came, column, len(edges)) for name, column in on_arrival.items()}
        sums |= {name: np.bincount(left, column, len(edges)) for name, column in on_leaving.items()}
        return sums | {"busy_time": self._busy_time()}

    def by_timeline_row(self) -> Points:
        """Sums for each row. `queue` counts the days on which each number was waiting."""
        periods, window, steps = self.periods, self.clinic.window, self.periods.steps
        times = np.append(0, (periods.edges[:-1, None] + periods.length[:, None] * np.arange(1, steps + 1) / steps))
        times[steps::steps] = periods.edges[1:]  # exactly, so that rounding cannot put a shift change before its row
        servers = np.append(periods.servers[0], periods.servers.repeat(steps))
        queue = self._present(times, ~self.turned_away, self.arrival, self.visits.left_queue)
        busy = np.minimum(self._present(times, self.leads, self.visits.left_queue, self.visits.finished), servers)
        can_start = (busy < servers) & (queue + 1 >= self.clinic.min_batch)
        nearest = np.searchsorted((times[1:] + times[:-1]) / 2, self.arrival)
        cells = np.arange(len(times)) * (window + 1) + queue
        return {
            "queue": np.bincount(cells.ravel(), minlength=len(times) * (window + 1)).reshape(len(times), -1),
            "p_block": ((queue >= window) & ~can_start).sum(axis=0),
            "busy": busy.sum(axis=0),
            "all_busy": (busy >= servers).sum(axis=0),
            "wait": np.bincount(nearest, self.wait, len(times)),
            "admitted": np.bincount(nearest, self.admitted, len(times)),
        }

    def by_day(self) -> Points:
        """Each day's totals, from which the intervals come."""
        counted = {
            "tested": self.tested,
            "lost": self.turned_away | self.gave_up,
            "wait": self.wait,
            "admitted": self.admitted,
            "late": self.late,
        }
        latest = {
            "overtime": np.maximum(self.visits.finished, self.visits.left_queue) - self.periods.edges[-1],
            "backlog_cleared": self.visits.left_queue * ~self.new,
        }
        daily: Points = {name: np.bincount(self.day, column, self.days) for name, column in counted.items()}
        for name, column in latest.items():
            daily[name] = np.zeros(self.days)
            np.maximum.at(daily[name], self.day, column)
        return daily

    def _present(self, times: Array, who: Array, begin: Array, end: Array) -> Array:
        """How many of these patients' spells cover each time, just before any shift change then, on each day."""
        width = len(times) + 1

        def marks(moments: Array) -> Array:
            row = np.searchsorted(times, moments[who], "right") - (moments[who] == 0)  # the first row is after opening
            return np.bincount(self.day[who] * width + row, minlength=self.days * width)

        return (marks(begin) - marks(end)).reshape(self.days, width).cumsum(axis=1)[:, :-1]

    def _busy_time(self) -> Array:
        """Time that stations on shift spend testing in each period. The days are laid end to end, with gaps."""
        edges, leads = self.periods.edges, self.leads
        openings = np.arange(self.days) * 2 * edges[-1]
        boundaries = (openings[:, None] + edges).ravel()
        starts = openings[self.day[leads]] + np.minimum(self.visits.left_queue[leads], edges[-1])
        ends = openings[self.day[leads]] + np.minimum(self.visits.finished[leads], edges[-1])
        times = np.concatenate([boundaries, starts, ends])
        order = np.argsort(times, kind="stable")
        change = np.concatenate([np.zeros(len(boundaries)), np.ones(len(starts)), -np.ones(len(ends))])[order]
        busy = change.cumsum()[:-1]
        period = ((change == 0).cumsum()[:-1] - 1) % len(edges)
        on_shift = np.minimum(busy, np.append(self.periods.servers, 0)[period])
        return np.bincount(period, on_shift * np.diff(times[order]), len(edges))
