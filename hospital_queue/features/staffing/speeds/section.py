"""The advice on test speeds, in a report."""

from ....display.documents.printable import paragraph
from ....display.documents.section import Context, Section
from ....display.documents.sheets import beside, results_sheet
from ....display.text_tables import cost_column
from ....model.results import ResultTable
from ....scenario import OneStep
from ....scenario.wording import TEST_RATES
from ...performance.advice import priced
from . import advice
from .values import Speeds
from .words import speeds_recommendation


def section(scenario: OneStep, _: Context) -> Section:
    best, sheets = advice.speeds(scenario), {}
    suggestion = speeds_recommendation(scenario, priced(scenario), best)
    if isinstance(best, Speeds):
        names = [*TEST_RATES, *cost_column(scenario), "mean_wait", "p_lost"]
        sheets["Best speeds"] = beside(
            "Advice", [suggestion.text], results_sheet(ResultTable.of([best.result]), names, scenario)
        )
    block = paragraph(suggestion.detail, bold=f"On test speeds: {suggestion.headline}")
    return Section([block], [("On test speeds", suggestion.text)], sheets)
