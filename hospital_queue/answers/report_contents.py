"""Everything that goes into a report, gathered once for the printable page and for the workbook."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..model.errors import Refused
from ..scenario import Scenario
from ..scenario.kept import with_current
from ..scenario.links import LOCAL_ADDRESS, to_link
from . import clinic_answers, day_answers, diary_answers, plan_answers, speed_answers
from .comparison_answers import MAX_COMPARED, compare
from .values import BookedContents, LeftOut, ReportContents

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
        booking, stations = diary_answers.better(scenario), diary_answers.stations(scenario)
        return BookedContents(scenario, to_link(scenario, address), booking, stations, compared)

    def attempt(part: str, work: Callable[[], T]) -> T | None:
        try:
            return work()
        except Refused as error:
            left_out.append(LeftOut(part, error))
            return None

    day, comparison = attempt("The day", lambda: day_answers.day(scenario)), None
    if len(scenarios) > 1:
        comparison = attempt("The comparison", lambda: compare(scenarios[:MAX_COMPARED], with_day=day is not None))
    return ReportContents(
        scenario=scenario,
        link=to_link(scenario, address),
        now=clinic_answers.priced(scenario),
        speeds=speed_answers.speeds(scenario),
        choice=attempt("The staffing plan", lambda: plan_answers.choice(scenario, levers)),
        curves=attempt("The effect of demand", lambda: clinic_answers.overview_curves(clinic, "arrival_rate")),
        day=day,
        comparison=comparison,
        scenario_count=len(scenarios),
        left_out=left_out,
    )
