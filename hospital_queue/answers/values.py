"""The forms that answers take. This is all of `answers` that `presentation` may import."""

from dataclasses import dataclass
from enum import Enum, auto

import pandas as pd

from ..model.day_result import Day
from ..model.errors import Refused
from ..model.results import Result, ResultTable
from ..planning.choosing import Choice
from ..planning.margins import Edge
from ..scenario import Scenario


class Basis(Enum):
    """What a pair of test speeds is the answer to."""

    PAPER = auto()  # the paper's optimum
    CHEAPEST = auto()  # the cheapest within what the user says is possible
    SPEED_UP = auto()  # the least that meets the targets, within what is possible
    SPEED_UP_IF_POSSIBLE = auto()  # the same, when the user has not said what is
    QUICKEST_IS_NOT_ENOUGH = auto()
    NO_SPEED_IS_ENOUGH = auto()
    SLACK = auto()  # today's, which meet the targets


@dataclass(frozen=True, kw_only=True)
class Speeds:
    """The scenario at (μ1*, μ2*), and its result. The two costs are at the prices that the speeds were weighed by."""

    basis: Basis
    proposed: Scenario
    result: Result
    tests: tuple[str, ...]  # those that any batch has
    cost_now: float
    cost_then: float
    binding: tuple[str, ...] = ()  # as in `Optimum`
    instead_of: Result | None = None  # the advised stations, if these speeds need fewer and cost less
    slack: Edge | None = None  # how many times as long the tests could take


@dataclass(frozen=True)
class SuggestedRoster:
    """The scenario with its new roster, and its day. It is `exact` only if both the search and that day were.

    `assumed_wait` is the limit on each period's average wait that stood in when no target limited the wait.
    """

    scenario: Scenario
    day: Day
    exact: bool
    assumed_wait: float | None


@dataclass(frozen=True)
class SuggestedRota:
    """The scenario with its new shifts, and its day. If the rules given left a gap, `cannot_cover` says where.

    The rota is then the nearest: it has one more length of shift. `assumed_wait` is as for a roster.
    """

    scenario: Scenario
    day: Day
    exact: bool
    assumed_wait: float | None
    cannot_cover: Refused | None
    sociable: bool  # no shift starts or ends at night


@dataclass(frozen=True)
class Compared:
    """One scenario of a comparison. Its results are in the first scenario's time unit."""

    scenario: Scenario
    result: Result
    own_result: Result  # in its own unit, as its targets are
    day: Result | None


@dataclass(frozen=True)
class LeftOut:
    """A part of a report that could not be worked out."""

    part: str
    why: Refused


@dataclass(frozen=True)
class ReportContents:
    """Everything in the printable page and the workbook. A part that is None is named in `left_out`."""

    scenario: Scenario
    link: str
    now: Result
    speeds: Speeds | Refused
    choice: Choice | None
    curves: ResultTable | None
    day: Day | None
    comparison: list[Compared] | None
    scenario_count: int  # it may be more than are compared
    left_out: list[LeftOut]


@dataclass(frozen=True)
class DiaryOption:
    """A scenario with a diary of its own. `result` has its inputs, its totals, its `bookings` and its `cost`."""

    scenario: Scenario
    result: Result
    patients: pd.DataFrame


@dataclass(frozen=True)
class BookingOptions:
    """The same patients, finishing no later. The best and the simple rule are today's if nothing is better."""

    today: DiaryOption
    best: DiaryOption
    simple: DiaryOption


@dataclass(frozen=True)
class MostBookings:
    """The fullest diaries within the targets and this much `overtime`. None if no patient can be booked."""

    overtime: float
    now: DiaryOption | None
    one_more_station: DiaryOption | None


@dataclass(frozen=True)
class BookedContents:
    """Everything in a booked clinic's report."""

    scenario: Scenario
    link: str
    booking: BookingOptions
    stations: list[DiaryOption]
    comparison: list[Compared] | None


@dataclass(frozen=True)
class PaperAgreement:
    """One figure of the paper's example, by the paper's own algorithm and by this app's."""

    theirs: float
    ours: float
