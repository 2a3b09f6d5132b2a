"""A diary and the advice on it, in a report."""

from collections.abc import Iterable

import numpy as np
from markupsafe import Markup

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import Sheet, beside, results_sheet
from ...display.words.amounts import joined
from ...display.words.estimates import estimate_note
from ...display.words.recommending import Advice
from ...model.diary import DIARY_TOTALS
from ...model.results import ResultTable
from ...scenario import OneStep
from ...scenario.diaries import clock_of
from . import advice, charts, tables
from .values import DiaryOption
from .words import booking_advice, described, diary_checks, diary_sentence, pattern_text, search_notes, stations_advice


def section(scenario: OneStep, _: Context) -> Section:
    found, staffed = advice.better(scenario), advice.stations(scenario)
    today, booking, staffing = found.today, booking_advice(found), stations_advice(found, staffed)
    ways, method = tables.ways_to_book(found), estimate_note(today.result)
    on_staff = together(
        paragraph(staffing.detail, bold=staffing.headline),
        printable.table(tables.stations(staffed, scenario.clinic.servers)),
    )
    on_booking = _ways_to_book(booking, ways, joined(*search_notes(found)))
    slots, title = (found.best, "The suggested slots") if booking.proposed else (today, "The slots")
    blocks = [
        paragraph(diary_sentence(today), style="lead"),
        paragraph(joined(described(scenario), method)),
        printable.cards(today.result, tables.cards(scenario), scenario.words),
        printable.target_checks(diary_checks(today)),
        heading("Recommendation"),
        *([on_staff, on_booking] if staffing.proposed else [on_booking, on_staff]),
        printable.listing(tables.slot_list(slots), heading(title)),
    ]
    summary = [
        ("Verdict", diary_sentence(today)),
        ("Diary", described(scenario)),
        ("On booking", joined(booking.text, *search_notes(found))),
        ("On staff", staffing.text),
        ("Method", method or "Exact"),
    ]
    sheets = {
        "Results": beside("Diary", ways, _totals(scenario, ways.values(), DIARY_TOTALS)),
        "Staff": _totals(scenario, staffed, ["servers", *DIARY_TOTALS]),
        **{f"Slots, {name.lower()}": _each_booking(option) for name, option in ways.items()},
    }
    return Section(blocks, summary, sheets)


def _ways_to_book(booking: Advice, ways: dict[str, DiaryOption], notes: str) -> Markup:
    return together(
        paragraph(booking.detail, bold=booking.headline),
        paragraph(notes, style="small"),
        *(paragraph(f"{name}: {pattern_text(way.scenario)}.") for name, way in ways.items()),
        printable.table(tables.diaries(ways), index=True),
        printable.figure(charts.waits_by_time(ways)),
    )


def _totals(scenario: OneStep, options: Iterable[DiaryOption], names: Iterable[str]) -> Sheet:
    return results_sheet(ResultTable.of([one.result for one in options]), names, scenario)


def _each_booking(option: DiaryOption) -> Sheet:
    columns = {name: option.patients[name].to_numpy() for name in option.patients}
    waits = ResultTable(values=columns, exact=np.full(len(option.patients), option.result.exact))
    clocks = (clock_of(option.scenario, time) for time in columns["time"])
    return beside("Booked for", clocks, results_sheet(waits, DIARY_TOTALS, option.scenario))
