"""A clinic of several steps, in a report."""

import pandas as pd

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import Number, Sheet, frame_sheet
from ...model.pathway.results import PathwayResult
from ...scenario import SeveralSteps
from ...scenario.units import to_minutes
from ..day.tables import shift_list
from ..service import advice
from ..service import section as service
from ..service.tables import cards
from ..service.wording import capital, noun
from . import charts, tables, words, words_day

_MINUTES, _SHARE, _NUMBER = "#,##0.0", "0.0%", "#,##0.00"
_COLUMNS = {
    "count": ("How many", "0"),
    "share": ("Share of patients", _SHARE),
    "visits": ("Visits for each patient", _NUMBER),
    "mean_time": ("Time in the clinic, min", _MINUTES),
    "mean_wait": ("Average wait, min", _MINUTES),
    "mean_seen": ("Being seen, min", _MINUTES),
    "mean_queue": ("Average queue", _NUMBER),
    "p_leave": ("Give up", _SHARE),
    "load": ("Busy, as a share of time on duty", _SHARE),
}
_WIDTH = "_half_width"


def _sheet(table: pd.DataFrame, unit: str) -> Sheet:
    """One of a result's tables, with each interval beside its figure."""
    columns: list[list[str | Number]] = [[capital(str(table.index.name)), *table.index]]
    for name in table:
        if (measure := name.removesuffix(_WIDTH)) in _COLUMNS:
            title, style = _COLUMNS[measure]
            values = [to_minutes(value, unit) if style == _MINUTES else value for value in table[name]]
            columns.append(
                [title if name == measure else f"{title}: ± (95%)", *(Number(value, style) for value in values)]
            )
    return list(zip(*columns, strict=True))


def _sheets(result: PathwayResult, unit: str) -> dict[str, Sheet]:
    parts = {"Steps": result.steps, "Types of patient": result.types, "Staff and places": result.resources}
    if not result.settled:
        parts = {title: tables.without_intervals(table) for title, table in parts.items()}
    return {title: _sheet(table, unit) for title, table in parts.items()}


def answer(scenario: SeveralSteps, _: Context) -> Section:
    now, width = advice.answer(scenario), printable.ACROSS_THE_PAGE[0]
    drawn = [charts.flow(now), *([charts.time_spent(now)] if now.result else [])]
    pictures = [together(printable.figure(one, (width, one.figure.layout.height))) for one in drawn]
    sheets = _sheets(now.result, scenario.unit) if now.result else {}
    return service.answer(now, cards(now), Section(pictures, sheets=sheets), words.method(now))


def day(scenario: SeveralSteps, _: Context) -> Section:
    now = advice.answer(scenario)
    if now.result is None or now.result.timeline is None:
        return Section()
    blocks = [
        together(heading("The day"), paragraph(words_day.day_sentence(now)), printable.figure(charts.queues(now)))
    ]
    timeline = now.result.timeline.add_prefix("Waiting for: ")
    timeline.insert(0, "Time", [words_day.clock_at(scenario, time) for time in timeline.index])
    sheets, rotas = {"Day timeline": frame_sheet(timeline)}, []
    for one in scenario.resources:
        if one.shifts:
            shifts, said = (
                shift_list(one.shifts, scenario.opening_hour),
                paragraph(words_day.rota_sentence(now, one.name)),
            )
            blocks += [together(said, printable.figure(charts.rota(now, one.name))), printable.listing(shifts)]
            rotas.append(shifts.assign(Hours=[shift.end - shift.start for shift in one.shifts], Who=noun(one.name).one))
    return Section(blocks, sheets=sheets | ({"Rota": frame_sheet(pd.concat(rotas))} if rotas else {}))


def inputs(scenario: SeveralSteps, _: Context) -> Section:
    return service.inputs(words.assumptions(scenario), tables.settings(scenario))
