"""How much work each kind of question may take to answer exactly, and how much to simulate if that is not enough.

The seconds here are estimates from the size of a job, for one 2 GHz core. No clock is ever read.
A search is passed its budget. Each `advice.py` defaults to the one named `_PAGE`, which commands and reports use too.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ..exact.limits import MAX_SECONDS
from ..runtime.progress import Progress, progress
from ..simulation.station.steady import SECONDS_PER_PATIENT

_FEWEST_GROUPS = 150  # in any simulation


@dataclass(frozen=True)
class Budget:
    """`seconds` for all the exact solves of a job. Past that each is simulated with `patients`, or if none, refused."""

    seconds: float
    patients: int | None = None
    progress: Progress | None = None
    always_simulate: bool = False
    precision: float | None = None  # if set, one clinic is simulated to this instead, with at most `cap` patients
    cap: int | None = None

    @property
    def simulation_seconds(self) -> float:
        """How long one simulation takes."""
        return (self.patients or 0) * SECONDS_PER_PATIENT

    def for_groups_of(self, size: float) -> "Budget":
        """With enough patients to make a fair number of such groups."""
        return replace(self, patients=self.patients and max(self.patients, round(_FEWEST_GROUPS * size)))

    def allowance(self, count: int) -> float:
        """The longest that one of `count` exact solves may take. It is never worth simulating a quicker one."""
        if self.always_simulate:
            return 0.0
        return min(max(self.seconds / max(count, 1), self.simulation_seconds), MAX_SECONDS)

    def reporting_to(self, progress: Progress | None) -> "Budget":
        return replace(self, progress=progress)

    def part(self, begin: float, end: float) -> "Budget":
        """The same budget, for a step that takes the job's progress from `begin` to `end`."""
        outer = self.progress
        return self.reporting_to(outer and (lambda done: outer(begin + done * (end - begin))))

    def report(self, done: float) -> None:
        """Say what share of the job is done."""
        if self.progress:
            self.progress(done)


class Effort(NamedTuple):
    """For a pathway: at least so many `sections`, and then more until its wait has this `precision`, up to `visits`.

    One that is a single queue is solved instead, if that takes at most `exact_seconds`.
    """

    sections: int
    visits: int
    precision: float = 1.0
    negligible_wait: float = 0.0  # as a share of the whole stay. A shorter wait need be known no better than this.
    exact_seconds: float = 0.0


class DiaryBudget(NamedTuple):
    """For advice on a diary: what one `answer` may take, or that `of_a_service`, and the work of each search."""

    answer: Budget
    of_a_service: Effort
    by_slopes: float
    rearranging: float


class RotaBudget(NamedTuple):
    """For staffing a day: what its `answer` may take, and the work of a search for a `roster` or a `rota`."""

    answer: Budget
    roster: float = 70
    rota: float = 5
    rota_per_period: float = 0.1


class ServiceBudget(NamedTuple):
    """For advice on a service: one `answer`, one `point` of a chart, and the work of each search.

    Those are for its `counts`, for other `changes` together with them,
    for changes of `shifts`, for a `rota` and for a `diary`.
    """

    answer: Effort
    point: Effort
    counts: float
    changes: float
    shifts: float
    rota: float
    diary: DiaryBudget


SECONDS_PER_VISIT = 2e-7

# A program can wait.
EXACT = Budget(2 * MAX_SECONDS)
ESTIMATE = Budget(2 * MAX_SECONDS, 100_000)
_SEARCH_SECONDS = 90
LONGEST_SIMULATION = 300  # seconds for all the simulations of a job; more is refused
DAY = Budget(2 * MAX_SECONDS, 1_000_000)
DIARY = Budget(20, 2_000_000)
DIARY_TRIAL = Budget(0.6, 40_000)  # one of the hundreds of diaries that a search tries
DIARY_SEARCH_WORK, REARRANGING_WORK = 25, 6
ROSTER_PERIOD = Budget(0.5, 8_000)  # for each period of one trial day
ROTA_PERIOD = Budget(0.05, 8_000)
USUAL_METHOD = Budget(2)  # a steady solve for each period
ROTA_RESERVE = 0.4  # of a rota's work again: to find fewer people, or the best that too small a team can do
PATHWAY = Effort(32, 40_000_000, precision=0.02)
PATHWAY_CONFIRMING = Effort(32, 12_000_000)  # a search wants only to know whether the targets are met
PATHWAY_SEARCH_WORK = 60

# A person at a page cannot. The more clinics an answer needs, the fewer patients each gets.
CARDS = Budget(4, 200_000, precision=0.02, cap=8_000_000)  # the cap takes up to about 2 s on two cores
CLOSE_CALL = replace(CARDS, precision=0.002)  # for a clinic whose interval straddles a target
FIRST_LOOK = Budget(0.002, 3_000)  # little enough to do as plain Python, while the solver is being compiled
CURVES = Budget(1.5, 100_000)
SPEEDS = Budget(6, 20_000)
SPEED_UP = Budget(1, 200_000)
STAFFING = Budget(2, 50_000)
HEADROOM = Budget(1, 50_000)
SENSITIVITY = Budget(3, 100_000)
POOLS = Budget(6, 20_000)
FIT_CHECK = Budget(2, 50_000)
DAY_CARDS = Budget(3, 1_000_000)
DAY_PAGE = RotaBudget(DAY_CARDS)
PATHWAY_CARDS = Effort(16, 6_000_000, precision=0.02, negligible_wait=0.05, exact_seconds=1.5)
PATHWAY_POINT = Effort(16, 1_000_000, precision=0.05, negligible_wait=0.05, exact_seconds=0.3)  # of a chart
PATHWAY_CHECK = PATHWAY_CARDS._replace(exact_seconds=0)  # only a simulation shows how far chance can take a log
PATHWAY_CORRECTION = PATHWAY_POINT._replace(exact_seconds=0)
PATHWAY_TRIAL = Effort(8, 256_000, exact_seconds=0.05)  # a first look at one of a search's hundreds of options
PATHWAY_ROSTER = Effort(32, 500_000)  # one of the dozens of days that a rota's search tries
PATHWAY_SHIFT = Effort(12, 240_000, exact_seconds=0.1)  # one change of shifts
PATHWAY_GLANCE = Effort(4, 32_000, exact_seconds=0.02)  # at one of the many combinations of changes that it tries
DIARY_PAGE = DiaryBudget(Budget(2, 1_000_000), PATHWAY_CARDS, by_slopes=5, rearranging=2)
SERVICE_PAGE = ServiceBudget(PATHWAY_CARDS, PATHWAY_POINT, counts=4, changes=6, shifts=9, rota=8, diary=DIARY_PAGE)
CHART_SECONDS = 1.0  # what the points of one chart should take together
UNASKED_SECONDS = 3  # a page starts a longer search only when it is asked to


def for_library(estimate: bool) -> Budget:
    """The budget of a public function, with or without its `estimate` argument."""
    return ESTIMATE if estimate else EXACT


def for_library_search(estimate: bool) -> Budget:
    """The same, for a search of hundreds of solves."""
    return replace(for_library(estimate), seconds=_SEARCH_SECONDS)


def reporting(budget: Budget) -> Budget:
    """The budget, reporting to this thread's listener."""
    return budget.reporting_to(progress.get())
