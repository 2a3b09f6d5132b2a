"""The effect of demand, in a report."""

from ...display.charts.curve_charts import Curve
from ...display.documents import printable
from ...display.documents.printable import heading, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import results_sheet
from ...model.measures import MEANS
from ...scenario import OneStep
from ..performance.advice import priced
from . import advice, charts


def section(scenario: OneStep, _: Context) -> Section:
    table, now = advice.overview_curves(scenario.clinic, "arrival_rate"), priced(scenario)
    drawn = charts.three_curves(Curve(table, now), "arrival_rate", scenario.words).values()
    figures = printable.side_by_side((printable.figure(one, printable.THIRD_OF_THE_PAGE) for one in drawn), "charts")
    return Section(
        blocks=[together(heading("If demand changes"), figures)],
        sheets={"Curves": results_sheet(table, ["arrival_rate", *MEANS], scenario)},
    )
