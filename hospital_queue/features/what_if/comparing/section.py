"""The kept scenarios beside the current one, in a report."""

from collections.abc import Sequence

import pandas as pd

from ....display.documents import printable
from ....display.documents.printable import heading, paragraph, together
from ....display.documents.section import Context, Section
from ....display.documents.sheets import Sheet, beside, frame_sheet, results_sheet
from ....display.words.refusals import plain
from ....model.clinic import INPUTS
from ....model.errors import Refused
from ....model.results import ResultTable
from ....scenario import OneStep, Scenario
from ....scenario.units import in_unit
from ...service.tables import numbers, numbers_sheet
from ...service.values import Answer
from ...waiting_list import tables as lists
from ...waiting_list.values import Answer as ListAnswer
from . import advice, tables
from .naming import side_by_side
from .values import Compared
from .words import costs_compare


def section(scenario: Scenario, context: Context) -> Section:
    scenarios, notes = side_by_side(scenario, context.kept), []
    if len(scenarios) < 2:
        return Section()
    if len(scenarios) > advice.MAX_COMPARED:
        notes.append(f"The comparison shows the first {advice.MAX_COMPARED} of {len(scenarios)} scenarios.")
    if not (isinstance(scenario, OneStep) and advice.have_one_step(scenarios)):
        entries = advice.compare_any(scenarios[: advice.MAX_COMPARED])
        table = tables.any_comparison(entries)
        block = together(heading("Scenarios compared"), printable.table(table, index=True))
        sheet = (
            _services_sheet(entries)
            or _lists_sheet(entries)
            or frame_sheet(table.reset_index(names="Figure", allow_duplicates=True))
        )
        return Section([block], sheets={"Comparison": sheet}, notes=notes)
    try:
        compared = advice.compare(scenarios[: advice.MAX_COMPARED], all(one.has_its_own_day for one in scenarios))
    except Refused as error:
        compared = advice.compare(scenarios[: advice.MAX_COMPARED], with_day=False)
        notes.append(f"The comparison leaves out the day. {plain(error, scenario.words)}")
    block = together(
        heading("Scenarios compared"),
        printable.table(tables.comparison(compared), index=True),
        paragraph("Changes are from the first column.", style="small"),
    )
    return Section([block], sheets={"Comparison": _sheet(scenario, compared)}, notes=notes)


def _lists_sheet(entries: Sequence[object]) -> Sheet | None:
    """A row of numbers for each, if all are waiting lists."""
    answers = [one for one in entries if isinstance(one, ListAnswer)]
    if len(answers) < len(entries):
        return None
    table = pd.DataFrame({"Scenario": one.scenario.name} | lists.outcome_numbers(one) for one in answers)
    return frame_sheet(table.dropna(axis=1, how="all"), lists.SHARES)


def _services_sheet(entries: Sequence[object]) -> Sheet | None:
    """A row of numbers for each, if all are services."""
    answers = [one for one in entries if isinstance(one, Answer)]
    if len(answers) < len(entries):
        return None
    table = pd.DataFrame({"Scenario": one.scenario.name} | numbers(one) for one in answers)
    return numbers_sheet(table, *(one.scenario for one in answers))


def _sheet(scenario: OneStep, compared: list[Compared]) -> Sheet:
    """In the unit of the report's own scenario."""
    results = [one.result for one in compared]
    table = in_unit(ResultTable.of(results), compared[0].scenario.unit, scenario.unit)
    names = [*INPUTS, *tables.compared_measures(results), *(["cost"] if costs_compare(compared) else [])]
    return beside("Scenario", (one.scenario.name for one in compared), results_sheet(table, names, scenario))
