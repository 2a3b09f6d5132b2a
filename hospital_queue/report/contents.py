"""The forms that answers take. This is all of `answers` that `presentation` may import."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ..display.words.refusals import plain
from ..features.appointments import advice as appointments_advice
from ..features.appointments.values import BookingOptions, DiaryOption
from ..features.day import advice as day_advice
from ..features.performance import advice as performance_advice
from ..features.staffing import advice as staffing_advice
from ..features.staffing.choosing import Choice
from ..features.staffing.speeds import advice as speeds_advice
from ..features.staffing.speeds.values import Speeds
from ..features.what_if import advice as what_if_advice
from ..features.what_if.comparing.advice import MAX_COMPARED, compare
from ..features.what_if.comparing.values import Compared
from ..model.day_result import Day
from ..model.errors import Refused
from ..model.results import Result, ResultTable
from ..scenario import Scenario
from ..scenario.kept import with_current
from ..scenario.links import LOCAL_ADDRESS, to_link


def gaps(contents: ReportContents | BookedContents) -> list[str]:
    """What a report leaves out, and why."""
    if isinstance(contents, BookedContents):
        return []
    notes = [f"{gap.part} is left out. {plain(gap.why, contents.scenario.words)}" for gap in contents.left_out]
    if contents.comparison and len(contents.comparison) < contents.scenario_count:
        notes.append(
            f"The comparison shows the first {len(contents.comparison)} of {contents.scenario_count} scenarios."
        )
    return notes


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
class BookedContents:
    """Everything in a booked clinic's report."""

    scenario: Scenario
    link: str
    booking: BookingOptions
    stations: list[DiaryOption]
    comparison: list[Compared] | None


T = TypeVar("T")


def gather(
    scenario: Scenario,
    kept: Sequence[Scenario] = (),
    levers: tuple[str, ...] | None = None,
    address: str = LOCAL_ADDRESS,
) -> ReportContents | BookedContents:
    """Ask every question. One that is refused is left out, with its reason."""
    left_out, scenarios, clinic = [], with_current(scenario, kept), scenario.clinic

    if scenario.booked:
        compared = compare(scenarios[:MAX_COMPARED], with_day=False) if len(scenarios) > 1 else None
        booking, stations = appointments_advice.better(scenario), appointments_advice.stations(scenario)
        return BookedContents(scenario, to_link(scenario, address), booking, stations, compared)

    def attempt(part: str, work: Callable[[], T]) -> T | None:
        try:
            return work()
        except Refused as error:
            left_out.append(LeftOut(part, error))
            return None

    day, comparison = attempt("The day", lambda: day_advice.day(scenario)), None
    if len(scenarios) > 1:
        comparison = attempt("The comparison", lambda: compare(scenarios[:MAX_COMPARED], with_day=day is not None))
    return ReportContents(
        scenario=scenario,
        link=to_link(scenario, address),
        now=performance_advice.priced(scenario),
        speeds=speeds_advice.speeds(scenario),
        choice=attempt("The staffing plan", lambda: staffing_advice.choice(scenario, levers)),
        curves=attempt("The effect of demand", lambda: what_if_advice.overview_curves(clinic, "arrival_rate")),
        day=day,
        comparison=comparison,
        scenario_count=len(scenarios),
        left_out=left_out,
    )
