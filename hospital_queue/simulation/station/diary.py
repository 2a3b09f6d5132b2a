"""A diary by simulation: many independent days. The same days can be run with other booking times."""

from typing import Any, NamedTuple

import numpy as np

from ...model.clinic import Array, Clinic, Points
from ...model.diary import Diary, DiaryResult, Score, booking_table
from ...model.errors import Field, Refused
from ...runtime import memory
from ...runtime.progress import Progress
from ..intervals import RULE_OF_THREE, joined_runs, ratio
from ..patients import Patients, Streams
from .event_loop import follow, moment
from .scene import TESTED, TURNED_AWAY, Floor, Shifts

_MOST_WALK_INS = 20_000  # in one day
_FEWEST_DAYS, _MOST_DAYS = 30, 200_000
_AT_ONCE, _BYTES_PER_PATIENT = 200_000, 300
_JUST_AFTER = np.finfo(float).tiny


def days_for(diary: Diary, patients: float) -> int:
    """How many days hold about this many patients."""
    walk_ins = diary.walk_in_rate * diary.closes
    if walk_ins > _MOST_WALK_INS:
        raise Refused(Field("walk_in_rate"), f" brings over {_MOST_WALK_INS:,} patients a day, too many to follow")
    return int(np.clip(patients / (len(diary.times) + walk_ins), _FEWEST_DAYS, _MOST_DAYS))


class _Followed(NamedTuple):
    """[day, patient], with the bookings first and then the walk-ins. Those who did not come have zeros."""

    wait: Array
    work: Array
    admitted: Array
    tested: Array
    finish: Array  # for each day


class DiaryDays:
    """Everything random about some days, drawn once."""

    def __init__(self, clinic: Clinic, diary: Diary, days: int, streams: Streams) -> None:
        self._clinic, self._diary, self._booked = clinic, diary, len(diary.times)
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
            wait=np.where(wait > moment(self._clinic), wait, 0),
            work=by_day(visits.on_station * (visits.leader == np.arange(len(who)))),
            admitted=by_day(visits.fate != TURNED_AWAY),
            tested=by_day(visits.fate == TESTED),
            finish=((arrival + stay) * came).max(axis=1, initial=times[-1]),
        )

    def score(self, times: Array) -> Score:
        followed, booked = self._follow(times), slice(self._booked)
        attended = max(self._came[:, booked].sum(), 1)
        return Score(float(followed.wait[:, booked].sum() / attended), float(followed.finish.mean()))

    def sums(self, wait_within: float | None) -> tuple[Points, Points]:
        """For each day, and for each booking."""
        followed, booked, others = (
            self._follow(np.array(self._diary.times)),
            slice(self._booked),
            slice(self._booked, None),
        )
        limit = np.inf if wait_within is None else wait_within + moment(self._clinic)
        each = {"attended": self._came[:, booked], "wait": followed.wait[:, booked]}
        each["in_time"] = each["attended"] & (each["wait"] <= limit)
        by_day = {name: table.sum(axis=1) for name, table in each.items()} | {
            "finish": followed.finish,
            "work": followed.work.sum(axis=1),
            "came": self._came.sum(axis=1),
            "tested": followed.tested.sum(axis=1),
            "walk_in_wait": followed.wait[:, others].sum(axis=1),
            "walk_ins": followed.admitted[:, others].sum(axis=1),
        }
        return by_day, {name: table.sum(axis=0) for name, table in each.items()}


def simulate_diary(
    clinic: Clinic, diary: Diary, wait_within: float | None, patients: int, seed: int = 1,
    progress: Progress | None = None,
) -> DiaryResult:  # fmt: skip
    """The average of days that hold about this many patients in all, with 95% intervals."""
    days, at_once, streams = days_for(diary, patients), days_for(diary, _AT_ONCE), Streams(np.random.SeedSequence(seed))
    daily, by_booking = [], []
    with memory.reserved(_BYTES_PER_PATIENT * _AT_ONCE):
        for done in range(0, days, at_once):
            each_day, each_booking = DiaryDays(clinic, diary, min(at_once, days - done), streams).sums(wait_within)
            daily.append(each_day)
            by_booking.append(each_booking)
            if progress:
                progress(min((done + at_once) / days, 1))
    day = joined_runs(daily)
    total = {name: np.sum([part[name] for part in by_booking], axis=0) for name in by_booking[0]}
    one, overtime = np.ones(days), np.maximum(day["finish"] - diary.closes, 0)
    found = {
        "mean_wait": ratio(day["wait"], day["attended"]),
        "finish": ratio(day["finish"], one),
        "overtime": ratio(overtime, one),
        "p_overtime": ratio(overtime > moment(clinic), one),
        "idle": ratio(np.maximum(clinic.servers * day["finish"] - day["work"], 0), one),
        "utilization": ratio(day["work"], clinic.servers * day["finish"]),
        "p_lost": ratio(day["came"] - day["tested"], day["came"]),
    }
    found |= {} if wait_within is None else {"p_within": ratio(day["in_time"], day["attended"])}
    found |= {"walk_in_wait": ratio(day["walk_in_wait"], day["walk_ins"])} if diary.walk_in_rate else {}
    half_width = {name: interval.half_width for name, interval in found.items()}
    half_width |= {name: RULE_OF_THREE / days for name in ("p_overtime", "p_within") if half_width.get(name) == 0}
    attended = np.maximum(total["attended"], 1)
    values: dict[str, Any] = {"p_within": None} | {name: interval.value for name, interval in found.items()}
    table = booking_table(diary, total["wait"] / attended, None if wait_within is None else total["in_time"] / attended)
    return DiaryResult(exact=False, patients=table, half_width=half_width, **values)
