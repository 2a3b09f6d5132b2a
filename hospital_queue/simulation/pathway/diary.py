"""A diary's days through a pathway, drawn once so that a search can try other times on them."""

import numpy as np

from ...model.clinic import Array
from ...model.diary import Diary
from ...model.pathway.booked import BookedPathway
from ...model.pathway.workload import daily_visits
from ..diary import Outcome, days_for
from .arrivals import drawn_types, people_in, unbooked
from .booking_tally import BreaksLost
from .layout import layout_of
from .run_length import Runs, moment_in
from .scene import NONE, Patients
from .step_loop import follow
from .tally import finishes_of, total_waits


def visits_each(booked: BookedPathway, diary: Diary) -> float:
    """To steps, by one patient on average."""
    demand = booked.demand_with(diary)
    return float(daily_visits(booked.pathway, demand).sum() / demand.patients(booked.pathway).sum())


class PathwayDays:
    """The k-th patient of a type is the same person in any diary."""

    def __init__(self, booked: BookedPathway, diary: Diary, days: int, seeds: np.random.SeedSequence) -> None:
        pathway, demand, (seed,) = booked.pathway, booked.demand_with(diary), seeds.spawn(1)
        self._booked, self._diary, self._days, self._closes = booked, diary, days, demand.length
        self._layout, self._visits_each = layout_of(pathway, demand), visits_each(booked, diary)
        self._moment = moment_in(pathway, demand, Runs(1))
        self._key, rng = seed.generate_state(1, np.uint64)[0], np.random.default_rng(seed)
        shape = (days, len(diary.times))
        self._attends = rng.random(shape) >= diary.no_show
        self._lateness = diary.lateness + diary.lateness_sd * rng.standard_normal(shape)
        self._types = drawn_types(rng, pathway, diary, days).reshape(shape)
        self._person = people_in(diary)
        if diary.types:
            self._types = self._types[:, self._person.argsort()]
        self._others = unbooked(seed, pathway, demand, days)
        self._breaks_lost = BreaksLost(pathway, demand, self._layout)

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

    def outcome(self, times: Array, who: Array) -> Outcome:
        people = self._person[who]
        patients, day, booking = self._patients(times, people)
        followed = follow(self._layout, patients, self._key, self._closes, self._moment, self._visits_each)
        wait, finish = np.zeros((self._days, len(who) + 1)), np.full(self._days, times[-1], float)
        wait[day, booking] = total_waits(followed)  # those with no booking fall in the last column
        np.maximum.at(finish, day, finishes_of(followed, self._booked.pathway, self._booked.demand.finish))
        break_lost = np.bincount(day, self._breaks_lost.by_patient(followed), self._days)
        return Outcome(self._attends[:, people], wait[:, :-1], finish, break_lost)


def days_in(booked: BookedPathway, diary: Diary, visits: float) -> int:
    return days_for(diary, visits / visits_each(booked, diary), booked.demand.unbooked)
