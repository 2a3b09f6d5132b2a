"""One day tried with many rosters, all by the same method, so that they can be compared."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple, TypeVar

from ..exact.transient.day import run_day
from ..exact.transient.day_chain import DayChain
from ..model.clinic import Array, Clinic, Points
from ..model.day_result import Overtime, paid_time, period_measures
from ..model.errors import TooLarge
from ..model.measures import Within
from ..model.periods import Periods
from ..runtime.allowance import Allowance
from ..simulation.station.day import days_for, simulate_sums
from ..simulation.station.steady import SECONDS_PER_PATIENT
from .budget import Budget

T = TypeVar("T")

_SHORT_DAY = 12  # a day of fewer periods still gets the time of this many
_MOST_PATIENTS = 1_000_000  # in one trial
_WORK_PER_PERIOD = 1e-3  # in an exact day, however small its chain
_USUAL_SHARE = 0.3  # of a chain's `seconds`, which errs on the long side because it guards a limit
_WITH_WARM_UP = 2  # a repeating simulation's work, against that of its measured days
_SEARCH_SEED = 2  # not the seed of `solve_day`, so that a roster is confirmed on fresh random numbers
_PERIODS_AFFECTED = 4  # a station less mostly shows in the period before, its own, and the next two


def _exact_work(chain: DayChain, day: Periods) -> float:
    return _USUAL_SHARE * chain.seconds(day) + _WORK_PER_PERIOD * len(day.length)


def _simulated_work(day: Periods, backlog: int, days: int) -> float:
    followed = days * (day.length @ day.arrival_rate + backlog + len(day.length))
    return followed * SECONDS_PER_PATIENT * (_WITH_WARM_UP if day.repeats else 1)


class Preview:
    """Steps through an exact day, and looks a few periods ahead of each with another roster.

    Waits are cut short at the end of what it looks at, so a target that fails here certainly fails.
    """

    def __init__(self, clinic: Clinic, chain: DayChain, periods: Periods, backlog: int, allowance: Allowance) -> None:
        self._clinic, self._chain, self._periods, self._allowance = clinic, chain, periods, allowance
        self._period = 0
        self._start = self._earlier_start = chain.empty(backlog)

    def fails(self, servers: Array, failing: Callable[[Points], Array]) -> bool:
        """Whether this roster fails near the present period."""
        glances = ((self._period, 1, self._start), (max(self._period - 1, 0), _PERIODS_AFFECTED, self._earlier_start))
        return any(self._fails_from(servers, failing, *glance) for glance in glances)

    def advance(self, servers: Array) -> None:
        """Go on to the next period, with this roster."""
        _, (stretch,) = self._follow(servers, self._period, 1, self._start)
        self._earlier_start, self._start = self._start, stretch.seen[-1]
        self._period += 1

    def _follow(self, servers: Array, first: int, count: int, start: Array) -> tuple[Periods, list]:
        rest = self._periods._replace(servers=servers).part(slice(first, None))
        self._allowance.spend(_exact_work(self._chain, rest.part(slice(count))))
        return rest, list(islice(self._chain.forward(rest, start, int(servers[first - 1]) if first else 0), count))

    def _fails_from(
        self, servers: Array, failing: Callable[[Points], Array], first: int, count: int, start: Array
    ) -> bool:
        rest, stretches = self._follow(servers, first, count, start)
        if self._chain.rules.window < self._clinic.window and self._chain.overflows(stretches):
            return False
        sums = self._chain.tallies(rest, stretches, closes=False).sums
        return bool(failing(period_measures(rest.part(slice(count)), sums)).any())


class Trial(NamedTuple):
    """One roster's day. `periods` has `period_measures`, and `all_busy`: the share of time with no station free."""

    periods: Points
    overtime: float
    paid_time: float


def _trial(day: Periods, sums: Points, overtime: Overtime) -> Trial:
    shares = {"all_busy": sums["all_busy_time"] / day.length, "overrun": sums["overrun"] / day.length}
    return Trial(period_measures(day, sums) | shares, overtime.time, paid_time(day, sums, overtime))


class DayTrials:
    """Tries any roster on one day, and counts that against the `allowance`. The `budget` is for each period."""

    def __init__(
        self, clinic: Clinic, periods: Periods, backlog: int, within: Within, budget: Budget, allowance: Allowance,
        exact: bool,
    ) -> None:  # fmt: skip
        self.exact, self._budget, self.allowance = exact, budget, allowance
        self._clinic, self._backlog, self._within = clinic, backlog, within
        self._periods, self._size = periods._replace(steps=1), max(len(periods.length), _SHORT_DAY)
        self._chain: DayChain | None = None

    def tried(self, servers: Array) -> Trial:
        day = self._periods._replace(servers=servers)
        return self._solved(day) if self.exact else self._simulated(day)

    def preview(self) -> Preview | None:
        """For rosters with up to one station fewer than the last one tried. A simulated day has none."""
        if self._chain is None:
            return None
        return Preview(self._clinic, self._chain, self._periods, self._backlog, self.allowance)

    def _solved(self, day: Periods) -> Trial:
        seconds = self._budget.seconds * self._size
        with run_day(self._clinic, day, self._backlog, self._within.wait, seconds, spare=1) as (chain, stretches):
            self._chain = None if day.repeats else chain
            sums = chain.tallies(day, stretches, closes=True).sums
            trial = _trial(day, sums, chain.after_closing(day, stretches[-1].seen[-1]))
        self.allowance.spend(_exact_work(chain, day))
        return trial

    def _simulated(self, day: Periods) -> Trial:
        days = days_for(day, self._backlog, min((self._budget.patients or 0) * self._size, _MOST_PATIENTS))
        trial = _trial(day, *simulate_sums(self._clinic, day, self._backlog, self._within, days, _SEARCH_SEED))
        self.allowance.spend(_simulated_work(day, self._backlog, days))
        return trial


def search_rosters(
    clinic: Clinic, periods: Periods, backlog: int, within: Within, budget: Budget, allowance: Allowance,
    search: Callable[[DayTrials], T],
) -> T:  # fmt: skip
    """Run a search on the exact day. If any roster that it tries is too large for that, run it again by simulation."""
    if within.turnaround is None:
        with suppress(TooLarge):
            return search(DayTrials(clinic, periods, backlog, within, budget, allowance, exact=True))
    return search(DayTrials(clinic, periods, backlog, within, budget, allowance, exact=False))
