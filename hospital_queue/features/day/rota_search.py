"""Search for the shifts with the least paid time. An integer program proposes, and a `Judge` reports on each period.

1. Each period gets a floor: the fewest stations that will do when its neighbours have plenty.
2. Some head-counts are covered with shifts, and raised wherever the day fails, until it does not. This is done from
   the usual method's head-counts, and then from leaner and leaner ones.
3. Cheaper covers of the floors are tried in order of their hours. One that fails rules out all that have no more
   stations near the failure. If none is left within the allowance, the best so far is the best there is, so long as
   more stations never hurt.
   If the targets are for the whole, and not for each period, single shifts are first dropped or shortened.
4. Steps 2 and 3 are repeated for rotas with fewer people, which may cost a little more.

Shifts or people that the team does not have are allowed throughout, at a price that makes them a last resort.

The first two steps follow Ingolfsson, Campello, Wu and Cabral, "Combining integer programming and the randomization
method to schedule employees".
"""

from collections.abc import Sequence
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from ...model.clinic import MAX_SERVERS, Array
from ...model.errors import NoAnswer
from ...runtime.allowance import Allowance
from .cover import MANY_SHIFTS, Either, Goal, cover
from .judge import Judge, Verdict
from .neighbours import leaner
from .programs import GaveUp
from .shifts import Choices

_MOST_FLOORS, _MOST_INTERLEAVED = 50, 10  # periods, and sets of them that are found together; past these, none
_FLOORS_UNTIL = 0.3  # a share of the allowance
_QUEUE_CARRIES_OVER = 0.5  # the share of a period with no station free, above which its stations affect later periods
_FAR_FROM_MET = 0.3  # while more than this share of the periods fail, a rough cover will do
_TRIMS_TRIED = 12  # in a row, before no more are thought possible
_SAVING = 1e-6
_WORTH_FEWER_PEOPLE = 1.02  # times the least paid time


class Found(NamedTuple):
    counts: Array  # of each possible shift
    least: Array  # the head-counts that they cover
    servers: Array
    verdict: Verdict
    people: int  # how many shifts are worked
    cost: float  # the paid time, with the breaks and the price of any extra shifts

    @property
    def cheaper(self) -> Goal:
        return Goal(under=self.cost * (1 - _SAVING))

    def beats(self, other: "Found") -> bool:
        return self.cost < other.cheaper.under and not self.verdict.fails.any()

    def with_fewer_people(self, under: float) -> Goal:
        return Goal(under, people=self.people - 1)


class RotaSearch:
    def __init__(self, judge: Judge, choices: Choices, allowance: Allowance) -> None:
        self._judge, self._choices, self._allowance = judge, choices, allowance
        self._ahead, self._back = judge.reach
        self._ample = judge.ample()
        self._verdicts: dict[bytes, Verdict] = {}
        self._failures: list[Either] = []

    def _cover(self, least: Array, goal: Goal, eithers: Sequence[Either] = (), rough: bool = True) -> Found | None:
        strain = self._judge.work / (least + 1)
        try:
            counts = cover(self._choices, least, self._allowance, goal, eithers, strain, rough)
        except GaveUp:
            if goal.under == np.inf:  # there is no rota to fall back on
                raise
            return None
        return None if counts is None else self.judged(counts)._replace(least=least)

    def judged(self, counts: Array) -> Found:
        choices, servers = self._choices, self._choices.servers(counts)
        if servers.tobytes() not in self._verdicts:
            self._verdicts[servers.tobytes()] = self._judge.tried(servers)
        verdict, extra = self._verdicts[servers.tobytes()], choices.limits.prices @ choices.limits.beyond(counts)
        cost = verdict.paid_time + choices.break_time(counts) + extra
        return Found(counts, servers, servers, verdict, int(choices.days @ counts), cost)

    def best(self, usual: Array | None, floors: Array | None = None) -> Found:
        """`usual` has the head-counts to start from, if any are known: today's rota's, or the usual method's.

        The `floors` must be given if periods do not pass or fail on their own.
        """
        is_judged_whole, work = floors is not None, self._judge.work
        floors = self._floors() if floors is None else floors
        start = np.minimum(np.ceil(work + np.sqrt(work) / 2), self._ample).astype(int) if usual is None else usual
        best = self._met(np.maximum(start, floors) * self._judge.can_staff)
        for lean in (start - 1, np.floor(work).astype(int)):
            best = self._raised(np.maximum(lean, floors) * self._judge.can_staff, best.cheaper) or best
        while better := self._raised(np.maximum(best.servers - 1, floors), best.cheaper):
            best = better
        best = self.trimmed(best) if is_judged_whole else best
        best = self._cheapest(floors, best.cheaper) or best
        return best if self._choices.limits.extra(best.counts) else self._fewest_people(floors, best)

    def trimmed(self, best: Found) -> Found:
        """Drop or shorten one shift at a time. One period may then do worse, so long as the whole passes."""
        while True:
            likeliest = islice(leaner(self._judge, self._choices, best.counts), _TRIMS_TRIED)
            tried = map(self.judged, takewhile(lambda _: not self._allowance.used_up, likeliest))
            if not (better := next((one for one in tried if one.beats(best)), None)):
                return best
            best = better

    def _fewest_people(self, floors: Array, best: Found) -> Found:
        """A leaner start takes many steps to mend, which a day that has used up its allowance cannot afford."""
        lean = [] if self._allowance.used_up else [np.maximum(best.servers - 1, floors)]
        self._allowance.draw_on_reserve()
        under = best.cost * _WORTH_FEWER_PEOPLE
        for least in (best.servers, best.least, *lean):
            best = self._raised(least, best.with_fewer_people(under)) or best
        while fewer := self._cheapest(floors, best.with_fewer_people(under)):
            best = fewer
        return best

    def confirmed(self, found: Found) -> Found:
        """Return it, with more on wherever a closer look shows it to fail. Each repair keeps the earlier ones."""
        repairs = np.zeros_like(self._ample)
        while (fails := self._judge.confirmed(found.servers)).any():
            more = self._judge.where_to_add(fails, found.servers, found.verdict)
            repairs[more] = found.servers[more] + 1
            found = self._met(np.maximum(found.least, repairs))
        return found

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
                fails = judge.tried(servers).fails if servers.any() else np.ones(count, bool)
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
            fails, late = found.verdict.fails, self._allowance.used_up
            if not fails.any():
                return found if found.cost < goal.under else None
            excess = np.where(fails, found.verdict.excess, -1)
            worst = fails & (late | (excess == maximum_filter1d(excess, 2 * self._back + 1)))
            more, least = self._judge.where_to_add(worst, found.servers, found.verdict), least.copy()
            least[more], rough = found.servers[more] + 1, not to_beat or fails.mean() > _FAR_FROM_MET
        return None

    def _cheapest(self, floors: Array, goal: Goal) -> Found | None:
        """Among those within the goal. With many shifts to choose from it would take too long, and is not tried."""
        best: Found | None = None
        passed: list[Either] = []
        is_small = len(self._choices.shifts) <= MANY_SHIFTS and not self._choices.tolerance
        while is_small and not self._allowance.used_up:
            found = self._cover(floors, goal, self._failures + passed)
            if found is None:
                break
            failed = np.flatnonzero(found.verdict.fails).tolist()
            self._failures += [_more_in(found, self._near(period, found.verdict)) for period in failed]
            if not failed:  # any with fewer stations has fewer hours, and so has been tried
                passed.append(_more_in(found, np.arange(len(floors))))
                if found.cost < goal.under:
                    best, goal = found._replace(least=found.servers), goal._replace(under=found.cheaper.under)
        return best

    def _near(self, period: int, verdict: Verdict) -> Array:
        """The periods whose stations could put this one right."""
        count, first = len(self._ample), period - self._back
        while first > period - count and verdict.all_busy[first % count] > _QUEUE_CARRIES_OVER:
            first -= 1
        near = np.arange(first, period + self._ahead + 1)
        return near % count if self._judge.periods.repeats else near[(near >= 0) & (near < count)]


def _more_in(found: Found, periods: Array) -> Either:
    return {int(k): int(found.servers[k]) + 1 for k in periods}
