"""A unit of chairs and nurses, followed patient by patient, and a long search for its diary. Both share nothing with
the product's own. Every time is in minutes."""

from dataclasses import dataclass
from typing import NamedTuple

import numba
import numpy as np

from hospital_queue.scenario.laying_out import Layout
from hospital_queue.scenario.released.session import FurtherStep
from tests.support import booked_by_type

STEP, TARGET, SET_UP = 5, 15, 15  # the grid, the wait that 9 in 10 should stay within, and the nurse's time
_PHASES_OF_SET_UP = 4
_SEARCH_DAYS, _JUDGING_DAYS = 2000, 60_000
_MOVES, _ROUNDS, _HOT, _COLD = 16_000, 16, 0.01, 0.001
_FIRST_PENALTY, _PENALTY_STEP = 0.3, 1.005
_MARGIN = 0.2  # of overtime, which the search leaves for the luck of its own days


class Figures(NamedTuple):
    wait: float
    overtime: float
    in_time: float


@numba.njit
def _follow(times, people, set_ups, infusions, chairs, nurses, closes):
    """Patients take a chair in turn, then wait in it for a nurse, and then have their infusion."""
    wait = overtime = in_time = 0.0
    chair_free, nurse_free = np.empty(chairs), np.empty(nurses)
    for day in range(len(set_ups)):
        chair_free[:], nurse_free[:] = 0, 0
        for booking, person in enumerate(people):
            chair, nurse = chair_free.argmin(), nurse_free.argmin()
            start = max(times[booking], chair_free[chair], nurse_free[nurse])
            nurse_free[nurse] = start + set_ups[day, person]
            chair_free[chair] = nurse_free[nurse] + infusions[day, person]
            wait += start - times[booking]
            in_time += start - times[booking] <= TARGET
        overtime += max(chair_free.max() - closes, 0)
    patients = len(set_ups) * len(people)
    return wait / patients, overtime / len(set_ups), in_time / patients


def _moved(times, people, rng):
    """Swap two patients, or move one booking or a run of them. The result is in order of time."""
    times, people = times.copy(), people.copy()
    first, last = sorted(rng.integers(len(times), size=2))
    by = STEP * rng.choice([-3, -2, -1, -1, 1, 1, 2, 3])
    match rng.integers(4):
        case 0:
            people[[first, last]] = people[[last, first]]
        case 1:
            times[first : last + 1] += by
        case _:
            times[rng.choice([first, last])] += by
    order = np.argsort(times, kind="stable")
    return times[order].clip(0), people[order]


@dataclass(frozen=True)
class ChairUnit:
    """Each type of infusion has its minutes in `lengths`. They are Erlang, with so many `phases`."""

    chairs: int
    nurses: int
    lengths: tuple
    phases: int
    closes: int

    def scenario(self, counts, layout=None):
        types = [(str(length), length, count) for length, count in zip(self.lengths, counts, strict=True)]
        nurse = FurtherStep(staff="nurse", mean_time=SET_UP / 60)
        return booked_by_type(
            types, seen_by="chair", staff=self.chairs, counts={"nurse": self.nurses}, further_steps=(nurse,), no_show=0,
            opens=480, closes=480 + self.closes, layout=layout or Layout(), cv=self.phases**-0.5,
            wait_within=TARGET / 60,
        )  # fmt: skip

    def _days(self, lengths, days, seed):
        """Return the figures of any times and order, on these made-up days."""
        rng, shape = np.random.default_rng(seed), (days, len(lengths))
        set_ups = rng.gamma(_PHASES_OF_SET_UP, SET_UP / _PHASES_OF_SET_UP, shape)
        infusions = rng.gamma(self.phases, np.array(lengths) / self.phases, shape)
        unit = set_ups, infusions, self.chairs, self.nurses, self.closes
        return lambda times, people: Figures(*_follow(times, people, *unit))

    def figures(self, scenario):
        """Of one of the product's diaries."""
        times, lengths = _bookings(scenario)
        return self._days(lengths, _JUDGING_DAYS, seed=0)(times, np.arange(len(times)))

    def long_search(self, scenario, most_overtime):
        """Anneal this diary, and return the figures of each that it reaches within the overtime.

        Each round has new days, so that none is fitted too closely. What it reaches is judged on far more.
        """
        times, lengths = _bookings(scenario)
        judge, rng = self._days(lengths, _JUDGING_DAYS, seed=0), np.random.default_rng(1)
        people = np.arange(len(times))
        reached = [judge(times, people)]
        for number, heats in enumerate(np.array_split(np.geomspace(_HOT, _COLD, _MOVES), _ROUNDS), 1):
            sample = self._days(lengths, _SEARCH_DAYS, seed=number)
            limit = most_overtime - _MARGIN + sample(times, people).overtime - reached[-1].overtime
            times, people = _annealed(times, people, sample, limit, heats, rng)
            reached.append(judge(times, people))
        return [one for one in reached[1:] if one.overtime <= most_overtime]


def _bookings(scenario):
    return np.round(60 * np.array(scenario.diary.times)), list(map(int, scenario.diary.types))


def _annealed(times, people, sample, limit, heats, rng):
    """The penalty on overtime rises while the diary is over the limit, and falls while it is not."""

    def cost(found):
        return found.wait + penalty * max(found.overtime - limit, 0)

    now, penalty, in_time = sample(times, people), _FIRST_PENALTY, (times, people)
    for heat in heats:
        penalty *= _PENALTY_STEP if now.overtime > limit else 1 / _PENALTY_STEP
        other = _moved(times, people, rng)
        if cost(then := sample(*other)) < cost(now) * (1 + rng.exponential(heat)):
            (times, people), now = other, then
            in_time = other if now.overtime <= limit else in_time
    return in_time
