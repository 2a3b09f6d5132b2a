"""A diary's days, through one queue."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.clinic import Array, Clinic, Points
from ...model.diary import Diary, DiaryResult
from ...runtime.progress import Progress
from ..diary import Outcome, average_day, days_for
from ..patients import Patients, Streams
from .event_loop import follow, moment
from .scene import TESTED, TURNED_AWAY, Floor, Shifts

_JUST_AFTER = np.finfo(float).tiny


class _Followed(NamedTuple):
    """[day, patient], with the bookings first and then the walk-ins. Those who did not come have zeros."""

    wait: Array
    work: Array
    admitted: Array
    tested: Array
    finish: Array  # for each day


class DiaryDays:
    """Its patients are all alike, so it does not matter who has which time."""

    def __init__(self, clinic: Clinic, diary: Diary, days: int, streams: Streams) -> None:
        self._clinic, self._diary, self._booked = clinic, diary, len(diary.times)
        self.servers, self.moment = clinic.servers, moment(clinic)
        rng, shape = streams.arrivals, (days, self._booked)
        attends = rng.random(shape) >= diary.no_show
        self._lateness = diary.lateness + diary.lateness_sd * rng.standard_normal(shape)
        counts = rng.poisson(diary.walk_in_rate * diary.closes, days)
        self._walk_ins = rng.random((days, counts.max())) * diary.closes
        self._came = np.hstack([attends, np.arange(counts.max()) < counts[:, None]])
        is_booked = np.tile(np.arange(self._came.shape[1]) < self._booked, days)
        self._patients = streams.patients(clinic, np.zeros(self._came.size))._replace(booked=is_booked)

    def _follow(self, times: Array) -> _Followed:
        came, (days, width) = self._came, self._came.shape
        arrival = np.hstack([np.maximum(times + self._lateness, 0), self._walk_ins])
        # Each day's clock is 0 once nobody more can come, so that one closing time serves them all.
        last_call = arrival[:, : self._booked].max(axis=1, initial=self._diary.closes * bool(self._diary.walk_in_rate))
        in_order = np.argsort(np.where(came, arrival, np.inf), axis=1, kind="stable") + width * np.arange(days)[:, None]
        who = in_order[np.arange(width) < came.sum(axis=1)[:, None]]
        on_clock = (arrival - last_call[:, None]).ravel()[who]
        patients = Patients(*(column[who] for column in self._patients))
        patients = patients._replace(arrival=on_clock, deadline=patients.deadline + on_clock)
        servers = self._clinic.servers
        shifts = Shifts(np.array([-last_call.max() - 1, _JUST_AFTER]), np.array([servers, servers]), closes=True)
        runs = np.append(0, came.sum(axis=1).cumsum())
        visits = follow(self._clinic, patients, runs, 0, Floor.empty(self._clinic, servers), shifts, together=True)

        def by_day(column: Array) -> Array:
            table = np.zeros(came.size, column.dtype)
            table[who] = column
            return table.reshape(came.shape)

        early = np.zeros(came.shape)
        early[:, : self._booked] = np.maximum(times - arrival[:, : self._booked], 0)
        wait = by_day(visits.left_queue - on_clock) - early
        stay = by_day(visits.left_queue + visits.on_station - on_clock)
        return _Followed(
            wait=np.where(wait > self.moment, wait, 0),
            work=by_day(visits.on_station * (visits.leader == np.arange(len(who)))),
            admitted=by_day(visits.fate != TURNED_AWAY),
            tested=by_day(visits.fate == TESTED),
            finish=((arrival + stay) * came).max(axis=1, initial=times[-1]),
        )

    def _outcome(self, followed: _Followed) -> Outcome:
        booked = slice(self._booked)
        return Outcome(self._came[:, booked], followed.wait[:, booked], followed.finish, np.zeros(len(self._came)))

    def outcome(self, times: Array, who: Array) -> Outcome:
        return self._outcome(self._follow(times))

    def as_booked(self) -> tuple[Outcome, Points]:
        followed, others = self._follow(np.array(self._diary.times)), slice(self._booked, None)
        return self._outcome(followed), {
            "work": followed.work.sum(axis=1),
            "came": self._came.sum(axis=1),
            "tested": followed.tested.sum(axis=1),
            "walk_in_wait": followed.wait[:, others].sum(axis=1),
            "walk_ins": followed.admitted[:, others].sum(axis=1),
        }


def simulate_diary(
    clinic: Clinic, diary: Diary, wait_within: float | None, patients: int, seed: int = 1,
    progress: Progress | None = None,
) -> DiaryResult:  # fmt: skip
    """The average of days that hold about this many patients in all, with 95% intervals."""
    draw = partial(DiaryDays, clinic, diary, streams=Streams(np.random.SeedSequence(seed)))
    return average_day(draw, diary, wait_within, partial(days_for, diary), patients, progress)
