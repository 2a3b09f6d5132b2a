"""A diary's days, through a pathway."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.clinic import Array, Points
from ...model.diary import Diary, DiaryResult
from ...model.pathway.booked import BookedPathway
from ...model.pathway.demand import Demand
from ...model.pathway.workload import daily_visits, daily_work
from ...runtime.progress import Progress
from ..diary import Outcome, average_day, days_for
from .arrivals import drawn_types, unbooked
from .layout import layout_of, needs_by_way
from .run_length import Runs, moment_in
from .scene import NONE, SEEN, Patients
from .step_loop import Followed, follow


class _Run(NamedTuple):
    """Besides what was `followed`, each has an entry for each patient who came."""

    followed: Followed
    day: Array
    booking: Array  # its place in order of time, or NONE
    wait: Array


def visits_each(booked: BookedPathway, diary: Diary) -> float:
    """To steps, by one patient on average."""
    demand = booked.demand_with(diary)
    return float(daily_visits(booked.pathway, demand).sum() / demand.patients(booked.pathway).sum())


class PathwayDays:
    """The k-th patient of a type is the same person in any diary. The `servers` are the first resource."""

    def __init__(self, booked: BookedPathway, diary: Diary, days: int, seeds: np.random.SeedSequence) -> None:
        pathway, demand, (seed,) = booked.pathway, booked.demand_with(diary), seeds.spawn(1)
        self._booked, self._diary, self._days, self._closes = booked, diary, days, demand.length
        self._layout, self._visits_each = layout_of(pathway, demand), visits_each(booked, diary)
        self.servers, self.moment = next(iter(pathway.resources.values()), 0), moment_in(pathway, demand, Runs(1))
        self._key, rng = seed.generate_state(1, np.uint64)[0], np.random.default_rng(seed)
        shape = (days, len(diary.times))
        self._attends = rng.random(shape) >= diary.no_show
        self._lateness = diary.lateness + diary.lateness_sd * rng.standard_normal(shape)
        self._types = drawn_types(rng, pathway, diary, days).reshape(shape)
        self._person = np.arange(len(diary.times))
        if diary.types:
            self._person, self._types = self._types[0].argsort(kind="stable").argsort(), np.sort(self._types)
        self._others = unbooked(seed, pathway, demand, days)
        self._resting, self.has_a_break = self._busiest_with_a_break(demand), bool(booked.breaks)

    def _busiest_with_a_break(self, demand: Demand) -> str | None:
        pathway = self._booked.pathway
        work = dict(zip(pathway.resources, daily_work(pathway, demand), strict=True))
        return max(self._booked.breaks, key=lambda name: work[name] / max(pathway.resources[name], 1), default=None)

    def _patients(self, times: Array, who: Array) -> tuple[Patients, Array, Array]:
        """With each one's day and booking."""
        day, booking = np.nonzero(self._attends[:, who])
        number = day * len(who) + who[booking]
        arrival = due = times[booking]
        columns = [arrival, due, self._types.ravel()[number], number, day, booking]
        if not self._diary.punctual or self._others:
            arrival = np.maximum(due + self._lateness.ravel()[number], 0)
            columns = self._with_the_others([arrival, np.maximum(arrival, due), *columns[2:]])
        arrival, due, kind, number, day, booking = columns
        return Patients(arrival, due, kind, number, np.searchsorted(day, np.arange(self._days + 1))), day, booking

    def _with_the_others(self, columns: list[Array]) -> list[Array]:
        if others := self._others:
            numbers, no_booking = self._attends.size + others.number, np.full(len(others.day), NONE)
            theirs = [others.time, others.due, others.type, numbers, others.day, no_booking]
            columns = [np.concatenate(pair) for pair in zip(columns, theirs, strict=True)]
        arrival, *_, day, _ = columns
        in_order = np.lexsort([arrival, day])
        return [column[in_order] for column in columns]

    def _run(self, times: Array, who: Array) -> _Run:
        patients, day, booking = self._patients(times, who)
        followed = follow(self._layout, patients, self._key, self._closes, self.moment, self._visits_each)
        visits = followed.visits
        patient = visits["patient"].astype(np.intp)
        waits = visits["left_queue"] - np.maximum(visits["joined"], patients.due[patient])
        return _Run(followed, day, booking, np.bincount(patient, waits * (waits > self.moment), len(day)))

    def _by_day(self, day: Array, values: Array | None = None) -> Array:
        return np.bincount(day, values, self._days)

    def _at_work(self, visits: Array, resource: str) -> Array:
        """Return how many of this resource each visit has as its staff. A batch's are counted once."""
        needs = needs_by_way(self._layout)[:, list(self._booked.pathway.resources).index(resource)]
        return needs[visits["team"] * visits["leads"]] * visits["leads"]

    def _break_lost(self, run: _Run) -> Array:
        lost, visits, pathway = np.zeros(self._days), run.followed.visits, self._booked.pathway
        if self._resting:
            for start, end in self._booked.breaks[self._resting]:
                over = visits[(visits["left_queue"] < end) & (visits["ended"] > start)]
                overlap = np.minimum(over["ended"], end) - np.maximum(over["left_queue"], start)
                lost += self._by_day(run.day[over["patient"]], overlap * self._at_work(over, self._resting))
            lost /= max(pathway.resources[self._resting], 1)
        return lost

    def _outcome(self, run: _Run, times: Array, who: Array) -> Outcome:
        wait, finish = np.zeros((self._days, len(who) + 1)), np.full(self._days, times[-1], float)
        wait[run.day, run.booking] = run.wait  # those with no booking fall in the last column
        np.maximum.at(finish, run.day, run.followed.left)
        return Outcome(self._attends[:, who], wait[:, :-1], finish, self._break_lost(run))

    def outcome(self, times: Array, who: Array) -> Outcome:
        people = self._person[who]
        return self._outcome(self._run(times, people), times, people)

    def _work(self, run: _Run) -> Array:
        """Of the first resource."""
        visits, first = run.followed.visits, next(iter(self._booked.pathway.resources), None)
        if first is None:
            return np.zeros(self._days)
        work = self._at_work(visits, first) * (visits["ended"] - visits["left_queue"])
        held = np.where(visits["place"] == 0, visits["freed"], visits["placed"]) - visits["placed"]
        return self._by_day(run.day[visits["patient"]], work + held)

    def as_booked(self) -> tuple[Outcome, Points]:
        times, who = np.array(self._diary.times), self._person
        run = self._run(times, who)
        outcome, walked_in = self._outcome(run, times, who), run.booking == NONE
        breaks = self._booked.breaks.get(next(iter(self._booked.pathway.resources), ""), [])
        time_off = sum(np.clip(outcome.finish, start, end) - start for start, end in breaks)
        return outcome, {
            "work": self._work(run),
            "time_off": time_off - outcome.break_lost if breaks else np.zeros(self._days),
            "came": self._by_day(run.day),
            "tested": self._by_day(run.day, run.followed.fate == SEEN),
            "walk_ins": self._by_day(run.day, walked_in),
            "walk_in_wait": self._by_day(run.day, run.wait * walked_in),
        }


def days_in(booked: BookedPathway, diary: Diary, visits: float) -> int:
    return days_for(diary, visits / visits_each(booked, diary), booked.demand.unbooked)


def simulate_booked(
    booked: BookedPathway, diary: Diary, wait_within: float | None, visits: int, seed: int = 1,
    progress: Progress | None = None,
) -> DiaryResult:  # fmt: skip
    """A patient is within `wait_within` if all their waits together are."""
    draw = partial(PathwayDays, booked, diary, seeds=np.random.SeedSequence(seed))
    return average_day(draw, diary, wait_within, partial(days_in, booked, diary), visits, progress)
