"""The staffing plan, in a report."""

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import Sheet, beside, results_sheet
from ...display.text_tables import cost_column
from ...display.words.standing import in_brief
from ...model.measures import MEANS
from ...model.results import ResultTable
from ...model.targets import SHARES_IN_TIME
from ...scenario import OneStep
from ..performance.advice import priced
from . import advice, tables
from .choosing import Choice, levers_of
from .lab_levers import lab_levers
from .screening import LEVERS
from .words import searched, staffing_recommendation


def section(scenario: OneStep, context: Context) -> Section:
    choice = advice.choice(scenario, context.levers)
    suggestion = staffing_recommendation(scenario, priced(scenario), choice)
    block = together(
        heading("Recommendation for steady demand" if scenario.day.shifts else "Recommendation"),
        paragraph(suggestion.detail, bold=suggestion.headline),
        printable.table(tables.choices(scenario, choice)),
        paragraph(searched(scenario, choice), style="small"),
    )
    return Section([block], [("Recommendation", suggestion.text)], {"Options": _options(scenario, choice)})


def _options(scenario: OneStep, choice: Choice) -> Sheet:
    """Those that the pages show, and then every other that meets the targets."""
    shown = {levers_of(result) for result in choice.shown}
    results = [*choice.shown, *(result for result in choice.met if levers_of(result) not in shown)]
    names = [*LEVERS, *lab_levers(scenario.clinic), *cost_column(scenario), *SHARES_IN_TIME, *MEANS]
    sheet = results_sheet(ResultTable.of(results), names, scenario)
    return beside("Targets", (in_brief(scenario, result) for result in results), sheet)
