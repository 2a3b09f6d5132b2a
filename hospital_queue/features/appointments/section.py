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
from .words import (
    WITH_TODAYS_DIARY,
    break_sentence,
    described,
    diary_checks,
    diary_sentence,
    each_types_wait,
    made_up_times,
    pattern_text,
    search_notes,
    session_facts,
    team,
)
from .words_advice import booking_advice, stations_advice


def section(scenario: OneStep, _: Context) -> Section:
    found = advice.with_the_best_rule(advice.better(scenario))
    today, staffed = found.today, advice.staffing(found)
    booking, staffing = booking_advice(found), stations_advice(found, staffed)
    ways, method = {"Today": today} | found.suggested, estimate_note(today.result)
    ways |= {"Recommended": staffed.rebooked} if staffed.rebooked else {}
    suggested = staffed.rebooked or (found.best if booking.proposed else None)
    on_staff = together(
        paragraph(staffing.detail, bold=staffing.headline),
        printable.table(tables.stations(staffed.nearby, scenario)),
        paragraph(WITH_TODAYS_DIARY, style="small"),
    )
    on_booking = _ways_to_book(booking, ways, joined(*search_notes(found)))
    others = f"It has {team(scenario)}." if scenario.session.others else ""
    given, details = (
        joined(described(scenario), *session_facts(scenario), others),
        joined(each_types_wait(today), break_sentence(today)),
    )
    blocks = [
        paragraph(diary_sentence(today), style="lead"),
        paragraph(made_up_times(scenario)),
        paragraph(joined(given, method)),
        printable.cards(today.result, tables.cards(scenario), scenario.words),
        paragraph(details),
        printable.target_checks(diary_checks(today)),
        together(heading("Today's diary"), printable.figure(charts.diary(today))),
        heading("Recommendation"),
        *([on_staff, on_booking] if staffing.proposed else [on_booking, on_staff]),
        *(_suggested_diary(suggested, today) if suggested else [_slots(today, "Today's slots")]),
    ]
    summary = [
        ("Verdict", joined(diary_sentence(today), details)),
        ("Diary", joined(given, made_up_times(scenario))),
        ("On booking", joined(booking.text, *search_notes(found))),
        ("On staff", staffing.text),
        ("Method", method or "Exact"),
    ]
    each_team = _totals(scenario, staffed.nearby, ["servers", *DIARY_TOTALS])
    sheets = {
        "Results": beside("Diary", ways, _totals(scenario, ways.values(), DIARY_TOTALS)),
        "Staff": beside("With", (team(one.scenario) for one in staffed.nearby), each_team) if others else each_team,
        **{f"Slots, {name.lower()}": _each_booking(option) for name, option in ways.items()},
    }
    return Section(blocks, summary, sheets)


def _whose(option: DiaryOption, today: DiaryOption) -> str:
    """A diary for other staff says so wherever it is named, so that nobody hands it out for today's."""
    return "" if option.scenario.counts == today.scenario.counts else f", with {team(option.scenario)}"


def _slots(option: DiaryOption, title: str) -> Markup:
    return printable.listing(tables.slot_list(option), heading(title))


def _suggested_diary(option: DiaryOption, today: DiaryOption) -> list[Markup]:
    whose = _whose(option, today)
    picture = together(heading(f"The best diary{whose}"), printable.figure(charts.diary(option)))
    return [picture, _slots(option, f"The best diary's slots{whose}")]


def _ways_to_book(booking: Advice, ways: dict[str, DiaryOption], notes: str) -> Markup:
    today = ways["Today"]
    return together(
        paragraph(booking.detail, bold=booking.headline),
        paragraph(notes, style="small"),
        *(paragraph(f"{name}{_whose(way, today)}: {pattern_text(way.scenario)}.") for name, way in ways.items()),
        printable.table(tables.diaries(ways), index=True),
    )


def _totals(scenario: OneStep, options: Iterable[DiaryOption], names: Iterable[str]) -> Sheet:
    return results_sheet(ResultTable.of([one.result for one in options]), names, scenario)


def _each_booking(option: DiaryOption) -> Sheet:
    columns = {name: option.patients[name].to_numpy() for name in option.patients if name != "type"}
    waits = ResultTable(values=columns, exact=np.full(len(option.patients), option.result.exact))
    clocks = (clock_of(option.scenario, time) for time in columns["time"])
    sheet = results_sheet(waits, DIARY_TOTALS, option.scenario)
    return beside(
        "Booked for", clocks, beside("Type", option.patients["type"], sheet) if "type" in option.patients else sheet
    )
