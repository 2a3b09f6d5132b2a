"""A pathway's simulation, as independent sections. Each depends only on the seed and its own number.

More precision is more sections, so memory stays flat, and the result is the same on any number of cores.
"""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from ...model.clinic import Array
from ...model.errors import Refused
from ...model.inputs import quoted
from ...model.pathway.definition import Pathway, TimeTarget
from ...model.pathway.demand import Demand
from ...model.pathway.results import Occupancy
from ...model.pathway.targets import LOST, MEAN_WAIT, OF_THE_WHOLE_SERVICE, TIME, wait_limit
from ...model.pathway.workload import daily_visits
from ...runtime import memory
from ..sampled_times import SampledTimes
from .arrivals import arrivals, were_booked
from .batch_tally import ByDelivery, batches_by_size, sums_by_delivery
from .booking_tally import BookingTally, ByBooking
from .layout import layout_of
from .occupancy import time_in_use
from .run_length import Runs, moment_in
from .scene import SEEN, TURNED_AWAY
from .step_loop import Followed, follow
from .tally import Grid, finishes_of, queues_through_the_day, sums_of, times_to, total_waits, work_through_the_day

T = TypeVar("T")
_THREADS = 2
_BYTES_PER_VISIT = 300
_FEWEST_POINTS, _POINTS_A_PERIOD = 96, 4  # of the timeline
_ROUNDING = 8  # moments, by which a time may pass its limit and not be late


class Section(NamedTuple):
    """Sums over its measured patients and days."""

    by_step: Array  # [type, step]
    by_type: Array
    work: Array  # [resource]
    blocked: Array  # [step, resource]
    lacking: Array  # the same, of all its patients
    judged: Array  # [target, period of arrival]
    late: Array
    finish: float
    overtime: float
    days_over: float
    time_after_closing: float  # until everybody has left, which may be more than the overtime
    growth: int  # in the number present, from the start of the measured days to their end
    queues: Array  # [step, point]
    at_work: Array | float = 0.0  # [resource, gap], if the demand is for a picture
    fates: Array | float = 0.0  # [all or those turned away, type, period of arrival], likewise
    by_booking: ByBooking | None = None
    by_delivery: ByDelivery | None = None  # these two only for a simulation whose demand `is_itemised`
    batches: Array | float = 0.0  # [step, size]


class Simulation:
    def __init__(self, pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget], runs: Runs, seed: int) -> None:
        self.pathway, self.demand, self.targets, self.runs, self._seed = pathway, demand, targets, runs, seed
        self.layout, self.moment = layout_of(pathway, demand), moment_in(pathway, demand, runs)
        daily = float(daily_visits(pathway, demand).sum())
        self._visits_each = daily / demand.patients(pathway).sum()
        self.visits_a_section = runs.in_a_section * runs.days * max(daily, len(demand.lengths))
        gaps = demand.timeline_gaps or max(_FEWEST_POINTS, _POINTS_A_PERIOD * len(demand.lengths))
        has_a_timeline = demand.length > 0 and not demand.is_steady
        self.grid = Grid(gaps + (not demand.repeats), demand.length / gaps, demand.repeats) if has_a_timeline else None
        work_gaps = _POINTS_A_PERIOD * max(len(demand.lengths), _FEWEST_POINTS)
        self.work_grid = Grid(work_gaps + (not demand.repeats), demand.length / work_gaps, demand.repeats)
        within, self.bookings = wait_limit(pathway, targets), None
        if demand.diary:
            self.bookings = BookingTally(pathway, demand, self.layout, within, _ROUNDING * self.moment)

    @property
    def clumps(self) -> float:
        """Roughly how many patients are late together, when any are."""
        return max(step.batch_size for step in self.pathway.steps)

    def followed(self, number: int) -> tuple[Followed, Array]:
        """A section's patients, and which of them are measured."""
        runs, seed = self.runs, np.random.SeedSequence(self._seed, spawn_key=[number])
        patients, day = arrivals(seed, self.pathway, self.demand, runs.in_a_section, runs.days)
        key, closes = seed.generate_state(1, np.uint64)[0], runs.days * self.demand.length
        followed = follow(self.layout, patients, key, closes, self.moment, self._visits_each)
        return followed, (day >= runs.warm_up) & (day < runs.warm_up + runs.measured)

    def _each(self, work: Callable[[int], T], numbers: Iterable[int]) -> list[T]:
        with memory.reserved(_THREADS * _BYTES_PER_VISIT * self.visits_a_section), ThreadPoolExecutor(_THREADS) as pool:
            return list(pool.map(work, numbers))

    def sections(self, numbers: Iterable[int]) -> list[Section]:
        return self._each(self._section, numbers)

    def _section(self, number: int) -> Section:
        (followed, measured), steps = self.followed(number), len(self.pathway.steps)
        by_step, by_type, work, blocked = sums_of(followed, measured, self.layout)
        lateness = [self._lateness(followed, measured, target) for target in self.targets]
        in_time = np.array([self._by_period(followed, *one) for one in lateness])
        judged, late = in_time.reshape(len(self.targets), 2, len(self.demand.lengths)).swapaxes(0, 1)
        queues = queues_through_the_day(followed, measured, self.grid, steps, self.moment) if self.grid else np.zeros(0)
        finishes = np.zeros(0) if self.demand.repeats else self._finishes(followed)
        at_the_end = self._at_the_end(followed, finishes)
        section = Section(by_step, by_type, work, blocked, followed.lacking, judged, late, *at_the_end, queues)
        if self.demand.timeline_gaps:
            at_work = work_through_the_day(followed, measured, self.work_grid, self.layout)
            section = section._replace(at_work=at_work, fates=self._fates(followed, measured))
        if self.bookings:
            section = section._replace(by_booking=self.bookings.sums(followed, measured, finishes))
        return self._itemised(section, followed, measured, lateness) if self.demand.is_itemised else section

    def _finishes(self, followed: Followed) -> Array:
        return self._last_of_each_day(followed, finishes_of(followed, self.pathway, self.demand.finish))

    def _at_the_end(self, followed: Followed, finishes: Array) -> tuple[float, float, float, float, int]:
        """Return a section's figures from `finish` to `growth`."""
        if self.demand.repeats:
            return 0, 0, 0, 0, self._growth(followed)
        all_gone = self._last_of_each_day(followed, followed.left) if self.demand.finish else finishes
        overtime, late = (ends - self.demand.closings for ends in (finishes, all_gone))
        is_over = overtime > self.moment
        finish = (finishes - self.demand.openings).sum()
        return finish, overtime[is_over].sum(), is_over.sum(), late[late > self.moment].sum(), 0

    def _of_type(self, followed: Followed, measured: Array, kind: str | None) -> Array:
        return measured if kind is None else measured & self.pathway.types_called(kind)[followed.patients.type]

    def _times_to(self, followed: Followed, chosen: Array, step: str | None) -> tuple[Array, Array]:
        return times_to(followed, chosen, None if step is None else self.pathway.steps_called(step))

    def _itemised(
        self, section: Section, followed: Followed, measured: Array, lateness: list[tuple[Array, Array]]
    ) -> Section:
        first, end = (day * self.demand.length - self.moment for day in self.runs.measured_days)
        return section._replace(
            by_delivery=sums_by_delivery(followed, measured, self.demand, self.moment, lateness),
            batches=batches_by_size(followed, self.pathway, first, end if self.demand.repeats else np.inf),
        )

    def _lateness(self, followed: Followed, measured: Array, target: TimeTarget) -> tuple[Array, Array]:
        """Return the patients whom it judges, and what each counts against it: being late or lost, or their wait."""
        chosen = self._of_type(followed, measured, target.type)
        if target.of_those_admitted or target.measure == MEAN_WAIT:
            chosen = chosen & (followed.fate != TURNED_AWAY)
        if target.of_those_booked:
            chosen = chosen & were_booked(followed.patients)
        longest = target.within + _ROUNDING * self.moment
        if target.measure == TIME:
            who, times = self._times_to(followed, chosen, target.step)
            return who, times > longest
        who = np.flatnonzero(chosen & (target.measure not in OF_THE_WHOLE_SERVICE))
        waits, is_lost = total_waits(followed)[who], followed.fate[who] != SEEN
        return who, {MEAN_WAIT: waits, LOST: is_lost}.get(target.measure, is_lost | (waits > longest))

    def _by_period(self, followed: Followed, who: Array, against: Array) -> list[Array]:
        """How many are judged, and how much they count against the target."""
        if (periods := len(self.demand.lengths)) == 1:
            return [np.array([len(who)]), np.array([against.sum()])]
        period = self._period_of(followed, who)
        return [np.bincount(period, weights, periods) for weights in (None, against)]

    def _period_of(self, followed: Followed, who: Array) -> Array:
        arrival = self.demand.time_of_day(followed.patients.arrival[who] + self.moment)
        return np.searchsorted(self.demand.edges[1:-1], arrival, "right")

    def _fates(self, followed: Followed, measured: Array) -> Array | float:
        """They are left out if nobody can be turned away."""
        if not self.layout.has_a_window:
            return 0.0
        who, shape = np.flatnonzero(measured), (len(self.pathway.kinds), len(self.demand.lengths))
        cell = np.ravel_multi_index((followed.patients.type[who], self._period_of(followed, who)), shape)
        counted = (None, followed.fate[who] == TURNED_AWAY)
        return np.array([np.bincount(cell, weights, np.prod(shape)).reshape(shape) for weights in counted])

    def _last_of_each_day(self, followed: Followed, ends: Array) -> Array:
        """[run, day]: the later of its last booking and the last of these times, of which each patient has one."""
        patients, openings = followed.patients, self.demand.openings
        runs = np.arange(len(patients.run_starts) - 1)
        day = np.searchsorted(openings[1:], patients.arrival + self.moment)
        numbered = len(openings) * runs.repeat(np.diff(patients.run_starts)) + day
        starts = np.searchsorted(numbered, np.arange(len(runs) * len(openings) + 1))
        last = np.where(np.diff(starts) > 0, np.maximum.reduceat(np.append(ends, 0), starts[:-1]), 0)
        return np.maximum(last.reshape(len(runs), -1), self._last_bookings)

    @cached_property
    def _last_bookings(self) -> Array:
        """[day]: or its opening, if it has none."""
        times, openings = np.array(self.demand.diary.times if self.demand.diary else []), self.demand.openings
        return np.array([times[self.demand.opening_before(times) == one].max(initial=one) for one in openings])

    def _growth(self, followed: Followed) -> int:
        def present(day: int) -> int:
            time = day * self.demand.length - self.moment
            return int(np.count_nonzero((followed.patients.arrival < time) & (followed.left >= time)))

        first, end = self.runs.measured_days
        return present(end) - present(first)

    def sampled_times(self, sections: int, step: str | None, kind: str | None) -> SampledTimes:
        """Follows the first sections again, and keeps each patient's time to a step, or until done."""

        def times_in(number: int) -> Array:
            followed, measured = self.followed(number)
            return self._times_to(followed, self._of_type(followed, measured, kind), step)[1].astype(np.float32)

        times, rounding = self._each(times_in, range(sections)), _ROUNDING * self.moment
        patients = np.array([len(piece) for piece in times])
        if not patients.any():
            who, where = f" of type {quoted(kind)}" if kind else "", f" to step {quoted(step)}" if step else ""
            raise Refused(f"no patient{who} came{where}, so there is no share to give")
        return SampledTimes([[piece[piece > rounding]] for piece in times], patients, rounding, self.clumps)

    def occupancy(self, sections: int, resource: str) -> Occupancy:
        """Follows the first sections again. Time after closing is left out."""
        column, demand = list(self.pathway.resources).index(resource), self.demand
        counts = demand.on_duty(self.pathway)[:, column]
        numbers = np.arange(counts.max() + 1)

        def times_in(section: int) -> tuple[Array, Array]:
            times = time_in_use(self.followed(section)[0], self.layout, demand, self.runs, column, counts.max())
            times[list(demand.nights)] = 0
            return times.sum(axis=0), (times * (numbers >= counts[:, None])).sum(axis=1)

        by_number, full = (np.sum(part, axis=0) for part in zip(*self._each(times_in, range(sections)), strict=True))
        days = sections * self.runs.in_a_section * self.runs.measured
        return Occupancy(by_number / by_number.sum(), full / (days * np.where(demand.lengths, demand.lengths, 1)))
