"""The forms that answers take. This is all of `answers` that `presentation` may import."""

from dataclasses import dataclass

from ..model.day_result import Day
from ..model.errors import Refused
from ..model.results import Result, ResultTable
from ..planning.staffing import Choice
from ..scenario import Scenario


@dataclass(frozen=True)
class Speeds:
    """The clinic at its best test speeds. `binding` is as in `Optimum`."""

    result: Result
    binding: tuple[str, ...]
    secondary_unused: bool

    @property
    def changes(self) -> dict[str, float]:
        return {name: self.result[name] for name in ("primary_rate", "secondary_rate")}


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
class Compared:
    """One scenario of a comparison. Its results are in the first scenario's time unit."""

    scenario: Scenario
    result: Result
    meets_targets: bool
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
class PaperAgreement:
    """One figure of the paper's example, by the paper's own algorithm and by this app's."""

    theirs: float
    ours: float
