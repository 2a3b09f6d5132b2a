"""The opening of a report: how the clinic is doing."""

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import Column, Sheet
from ...display.text_tables import cost_column
from ...display.words.amounts import joined
from ...display.words.data_source import against_the_data, synthetic_warning
from ...display.words.estimates import estimate_note
from ...display.words.standing import checks, verdict
from ...model.measures import MEASURES
from ...model.results import Result
from ...scenario import OneStep
from ..day import section as day_section
from ..performance.advice import priced
from . import tables


def section(scenario: OneStep, _: Context) -> Section:
    """A clinic that has a rota is judged on that first."""
    now, words = priced(scenario), scenario.words
    said, checked, method = verdict(scenario, now), checks(scenario, now), estimate_note(now)
    if rota := day_section.rota_in_force(scenario):
        without = words.filled("Without the rota: the same {stations} all day, and steady demand")
        opening, summary = [*rota.blocks, heading(without), paragraph(said)], [*rota.summary, ("Below", f"{without}.")]
    else:
        opening, summary = [paragraph(said, style="lead"), day_section.caveat(scenario)], []
    cards = printable.cards(now, tables.cards(scenario, now), words)
    targets = [(f"Target: {one.standing.value.lower()}", f"{one.promise} Now: {one.actual}.") for one in checked]
    if warning := joined(synthetic_warning(scenario), against_the_data(scenario)):
        opening, summary = [paragraph("", bold=warning), *opening], [("Note", warning), *summary]
    return Section(
        blocks=[*opening, paragraph(method), cards, together(heading("Targets"), printable.target_checks(checked))],
        summary=[*summary, ("Verdict", said), *targets, ("Method", method or "Exact")],
        sheets={"Results": _results(scenario, now)},
    )


def _results(scenario: OneStep, now: Result) -> Sheet:
    rows = []
    for name in filter(now.__contains__, [*MEASURES, *cost_column(scenario)]):
        column = Column(name, scenario)
        title = column.label if name == "cost" else column.quantity.title
        width = now.half_width.get(name) if now.settled else None
        rows.append((title, column.cell(now[name]), column.unit, column.cell(width), column.quantity.help))
    return [("Measure", "Value", "Unit", "± (95%), if estimated", "Meaning"), *rows]
