"""Search for the shifts with the least paid time. An integer program proposes, and the day model judges.

1. Each period gets a floor: the fewest stations that will do when its neighbours have plenty.
2. Some head-counts are covered with shifts, and raised wherever the day fails, until it does not. This is done from
   the usual method's head-counts, and then from leaner and leaner ones.
3. Cheaper covers of the floors are tried in order of their hours. One that fails rules out all that have no more
   stations near the failure. If none is left within the allowance, the best so far is the best there is, so long as
   more stations never hurt.
4. Steps 2 and 3 are repeated for rotas with fewer people, which may cost a little more.

Shifts that the team does not have are allowed throughout, at a price that makes them a last resort.

The first two steps follow Ingolfsson, Campello, Wu and Cabral, "Combining integer programming and the randomization
method to schedule employees".
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from ...engine.day_trials import Trial
from ...model.clinic import MAX_SERVERS, Array
from ...model.errors import NoAnswer
from ...model.targets import worst_excess
from ...runtime.allowance import Allowance
from .cover import MANY_SHIFTS, Either, Goal, cover, prices_of_extra
from .judge import Judge
from .programs import GaveUp
from .shifts import Choices

_MOST_FLOORS, _MOST_INTERLEAVED = 50, 10  # periods, and sets of them that are found together; past these, none
_FLOORS_UNTIL = 0.3  # a share of the allowance
_QUEUE_CARRIES_OVER = 0.5  # the share of a period with no station free, above which its stations affect later periods
_TESTS_REMEMBERED = 2
_FAR_FROM_MET = 0.3  # while more than this share of the periods fail, a rough cover will do
_SAVING = 1e-6
_WORTH_FEWER_PEOPLE = 1.02  # times the least paid time


class Found(NamedTuple):
    counts: Array  # of each possible shift
    least: Array  # the head-counts that they cover
    servers: Array
    trial: Trial
    cost: float  # the paid time, with the breaks and the price of any extra shifts

    @property
    def cheaper(self) -> Goal:
        return Goal(under=self.cost * (1 - _SAVING))

    def with_fewer_people(self, under: float) -> Goal:
        return Goal(under, people=int(self.counts.sum()) - 1)


class RotaSearch:
    def __init__(self, judge: Judge, choices: Choices, allowance: Allowance) -> None:
        self._judge, self._choices, self._allowance = judge, choices, allowance
        clinic, targets, typical = judge.clinic, judge.targets, np.median(judge.periods.length)
        wait = max(
            targets.wait_within or 0,
            targets.turnaround_within or 0,
            2 * (targets.max_mean_wait or 0),
            clinic.patience or 0,
        )
        # How many periods after, and before, one that fails could put it right.
        self._ahead = int(np.clip(np.ceil(wait / typical), 1, len(judge.can_staff)))
        self._back = int(np.clip(np.ceil(_TESTS_REMEMBERED / clinic.primary_rate / typical), 1, len(judge.can_staff)))
        self._ample = judge.ample()
        self._repairs = np.zeros_like(self._ample)
        self._trials: dict[bytes, Trial] = {}
        self._failures: list[Either] = []

    def _cover(self, least: Array, goal: Goal, eithers: Sequence[Either] = (), rough: bool = True) -> Found | None:
        strain = self._judge.work / (least + 1)
        try:
            counts = cover(self._choices, least, self._allowance, goal, eithers, strain, rough)
        except GaveUp:
            if goal.under == np.inf:  # there is no rota to fall back on
                raise
            return None
        if counts is None:
            return None
        servers = self._choices.servers(counts)
        if servers.tobytes() not in self._trials:
            self._trials[servers.tobytes()] = self._judge.trials.tried(servers)
        trial = self._trials[servers.tobytes()]
        extra = prices_of_extra(self._choices) @ self._choices.beyond_limits(counts)
        cost = trial.paid_time + self._choices.break_time(counts) + extra
        return Found(counts, least, servers, trial, cost)

    def best(self, usual: Array | None, floors: Array | None = None) -> Found:
        """`usual` has the head-counts to start from, if any are known: today's rota's, or the usual method's.

        The `floors` must be given if periods do not pass or fail on their own.
        """
        floors, work = self._floors() if floors is None else floors, self._judge.work
        start = np.minimum(np.ceil(work + np.sqrt(work) / 2), self._ample).astype(int) if usual is None else usual
        best = self._met(np.maximum(start, floors) * self._judge.can_staff)
        for lean in (start - 1, np.floor(work).astype(int)):
            best = self._raised(np.maximum(lean, floors) * self._judge.can_staff, best.cheaper) or best
        while better := self._raised(np.maximum(best.servers - 1, floors), best.cheaper):
            best = better
        best = self._cheapest(floors, best.cheaper) or best
        return best if self._choices.extra(best.counts) else self._fewest_people(floors, best)

    def _fewest_people(self, floors: Array, best: Found) -> Found:
        """A leaner start takes many steps to mend, which a day that has used up its allowance cannot afford."""
        leaner = [] if self._allowance.used_up else [np.maximum(best.servers - 1, floors)]
        self._allowance.draw_on_reserve()
        under = best.cost * _WORTH_FEWER_PEOPLE
        for least in (best.servers, best.least, *leaner):
            best = self._raised(least, best.with_fewer_people(under)) or best
        while fewer := self._cheapest(floors, best.with_fewer_people(under)):
            best = fewer
        return best

    def repaired(self, found: Found, fails: Array) -> Found:
        """For a rota that a closer look has shown to fail in these periods. Each repair keeps the earlier ones."""
        more = self._judge.where_to_add(np.flatnonzero(fails), found.servers, found.trial)
        self._repairs[more] = found.servers[more] + 1
        return self._met(np.maximum(found.least, self._repairs))

    def _floors(self) -> Array:
        """By bisection, for periods far enough apart not to affect each other. Somebody must be there to close."""
        judge, count = self._judge, len(self._ample)
        stride, floors = min(self._ahead + self._back + 1, count), np.zeros(count, int)
        floors[np.flatnonzero(judge.can_staff)[-1]] = not judge.periods.repeats
        for first in range(stride if stride <= _MOST_INTERLEAVED and count <= _MOST_FLOORS else 0):
            tried, enough = np.arange(first, count, stride), self._ample.copy()
            while (floors < enough)[tried].any() and self._allowance.share_spent < _FLOORS_UNTIL:
                servers = self._ample.copy()
                servers[tried] = (floors + enough)[tried] // 2
                fails = judge.failing(judge.trials.tried(servers)) if servers.any() else np.ones(count, bool)
                for k in tried[(floors < enough)[tried]]:
                    if fails[max(k - self._ahead, 0) : k + 1].any():
                        floors[k] = servers[k] + 1
                    else:
                        enough[k] = servers[k]
        return floors * judge.can_staff

    def _met(self, least: Array) -> Found:
        found = self._raised(least, Goal())
        if found is None:
            raise NoAnswer(f"no rota was found: these shifts would put over {MAX_SERVERS} stations on at once")
        return found

    def _raised(self, least: Array, goal: Goal) -> Found | None:
        """One queue fails several periods in a row, so only the worst of them gets more.

        It stops on passing the goal. Once the allowance is used up, every failing period gets more, and an attempt to
        beat a rota goes on only if it is nearly there.
        """
        to_beat, rough = goal.under < np.inf, True
        while not (to_beat and rough and self._allowance.used_up) and (found := self._cover(least, goal, rough=rough)):
            fails, late = self._judge.failing(found.trial), self._allowance.used_up
            if not fails.any():
                return found if found.cost < goal.under else None
            excess = np.where(fails, np.maximum(worst_excess(self._judge.targets, found.trial.periods), 0), -1)
            worst = fails & (late | (excess == maximum_filter1d(excess, 2 * self._back + 1)))
            more, least = self._judge.where_to_add(np.flatnonzero(worst), found.servers, found.trial), least.copy()
            least[more], rough = found.servers[more] + 1, not to_beat or fails.mean() > _FAR_FROM_MET
        return None

    def _cheapest(self, floors: Array, goal: Goal) -> Found | None:
        """Among those within the goal. With many shifts to choose from it would take too long, and is not tried."""
        best: Found | None = None
        passed: list[Either] = []
        while len(self._choices.shifts) <= MANY_SHIFTS and not self._allowance.used_up:
            found = self._cover(floors, goal, self._failures + passed)
            if found is None:
                break
            failed = np.flatnonzero(self._judge.failing(found.trial)).tolist()
            self._failures += [_more_in(found, self._near(period, found.trial)) for period in failed]
            if not failed:  # any with fewer stations has fewer hours, and so has been tried
                passed.append(_more_in(found, np.arange(len(floors))))
                if found.cost < goal.under:
                    best, goal = found._replace(least=found.servers), goal._replace(under=found.cheaper.under)
        return best

    def _near(self, period: int, trial: Trial) -> Array:
        """The periods whose stations could put this one right."""
        count, first = len(self._ample), period - self._back
        while first > period - count and trial.periods["all_busy"][first % count] > _QUEUE_CARRIES_OVER:
            first -= 1
        near = np.arange(first, period + self._ahead + 1)
        return near % count if self._judge.periods.repeats else near[(near >= 0) & (near < count)]


def _more_in(found: Found, periods: Array) -> Either:
    return {int(k): int(found.servers[k]) + 1 for k in periods}
