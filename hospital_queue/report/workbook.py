"""The report as an Excel workbook."""

import io

import numpy as np
import xlsxwriter

from ..display import text_tables
from ..display.documents.sheets import Column, Number, Sheet, beside, results_sheet, write_sheet
from ..display.words.estimates import estimate_note
from ..display.words.standing import checks, in_brief, verdict
from ..features.appointments import tables as appointments_tables
from ..features.appointments.words import booking_advice, described, diary_sentence, stations_advice
from ..features.day import tables as day_tables
from ..features.day.words import rota_sentence
from ..features.staffing.choosing import Choice, levers_of
from ..features.staffing.lab_levers import lab_levers
from ..features.staffing.screening import LEVERS
from ..features.staffing.speeds.values import Speeds
from ..features.staffing.speeds.words import speeds_recommendation
from ..features.staffing.words import staffing_recommendation
from ..features.what_if.comparing import tables as comparing_tables
from ..features.what_if.comparing.values import Compared
from ..features.what_if.comparing.words import costs_compare
from ..features.your_data.words import source_sentence
from ..model.clinic import INPUTS
from ..model.day_result import rows_of
from ..model.diary import DIARY_TOTALS, Diary
from ..model.inputs import inputs_of
from ..model.measures import MEANS, MEASURES
from ..model.results import ResultTable
from ..model.targets import SHARES_IN_TIME
from ..scenario import Scenario
from ..scenario.diaries import clock_of, diary_of
from ..scenario.units import in_unit
from ..scenario.wording import TEST_RATES
from ..version import __version__
from .contents import BookedContents, ReportContents, gaps


def _summary(contents: ReportContents) -> Sheet:
    scenario, now, choice = contents.scenario, contents.now, contents.choice
    rows: Sheet = [("Scenario", scenario.name)]
    if contents.day and scenario.day.shifts:
        rows.append(("Rota", rota_sentence(scenario, contents.day)))
        rows.append(
            ("Below", "The rest of this sheet is without the rota: steady demand, and the same stations all day.")
        )
    rows.append(("Verdict", verdict(scenario, now)))
    for check in checks(scenario, now):
        rows.append((f"Target: {check.standing.value.lower()}", f"{check.promise} Now: {check.actual}."))
    if choice:
        rows.append(("Recommendation", staffing_recommendation(scenario, now, choice).text))
    rows.append(("On test speeds", speeds_recommendation(scenario, now, contents.speeds).text))
    if scenario.source:
        rows.append(("Data", source_sentence(scenario)))
    rows.append(("Method", estimate_note(now) or "Exact"))
    return [*rows, *(("Note", gap) for gap in gaps(contents)), ("Version", __version__), ("Link", contents.link)]


def _inputs(scenario: Scenario) -> Sheet:
    values = vars(scenario.clinic) | vars(scenario.targets)
    if scenario.booked:
        del values["arrival_rate"]
        values |= {name: getattr(diary_of(scenario), name) for name in inputs_of(Diary)}
    values |= {name: value for name, value in vars(scenario.speeds).items() if value is not None}
    rows: Sheet = [("Input", "Value", "Unit", "Meaning")]
    for name, value in values.items():
        column = Column(name, scenario)
        rows.append((column.quantity.title, column.cell(value), column.unit, column.quantity.help))
    for name, price in vars(scenario.costs).items():
        if price:
            column, whose = Column(f"cost_{name}", scenario), text_tables.whose_price(scenario, name)
            rows.append(
                (
                    column.quantity.title,
                    column.cell(price),
                    column.unit,
                    f"This price is {whose}. {column.quantity.help}",
                )
            )
    return rows


def _results(contents: ReportContents, cost: list[str]) -> Sheet:
    now, rows = contents.now, []
    for name in filter(now.__contains__, [*MEASURES, *cost]):
        column = Column(name, contents.scenario)
        title = column.label if name == "cost" else column.quantity.title
        rows.append(
            (title, column.cell(now[name]), column.unit, column.cell(now.half_width.get(name)), column.quantity.help)
        )
    return [("Measure", "Value", "Unit", "± (95%), if estimated", "Meaning"), *rows]


def _options(scenario: Scenario, choice: Choice, cost: list[str]) -> Sheet:
    """Those that the pages show, and then every other that meets the targets."""
    shown = {levers_of(result) for result in choice.shown}
    results = [*choice.shown, *(result for result in choice.met if levers_of(result) not in shown)]
    sheet = results_sheet(
        ResultTable.of(results), [*LEVERS, *lab_levers(scenario.clinic), *cost, *SHARES_IN_TIME, *MEANS], scenario
    )
    return beside("Targets", (in_brief(scenario, result) for result in results), sheet)


def _comparison(scenario: Scenario, compared: list[Compared]) -> Sheet:
    results = [one.result for one in compared]
    table = in_unit(ResultTable.of(results), compared[0].scenario.unit, scenario.unit)
    names = [
        *INPUTS,
        *comparing_tables.compared_measures(results),
        *(["cost"] if costs_compare(compared) else []),
    ]
    return beside("Scenario", (one.scenario.name for one in compared), results_sheet(table, names, scenario))


def _booked_sheets(contents: BookedContents) -> dict[str, Sheet]:
    scenario, today, ways = (
        contents.scenario,
        contents.booking.today,
        appointments_tables.ways_to_book(contents.booking),
    )
    summary: Sheet = [
        ("Scenario", scenario.name),
        ("Verdict", diary_sentence(today)),
        ("Diary", described(scenario)),
        ("On booking", booking_advice(contents.booking).text),
        ("On staff", stations_advice(contents.booking, contents.stations).text),
        ("Data", source_sentence(scenario) or "No input is from a file."),
        ("Method", estimate_note(today.result) or "Exact"),
        ("Version", __version__),
        ("Link", contents.link),
    ]
    sheets = {
        "Summary": summary,
        "Inputs": _inputs(scenario),
        "Results": beside(
            "Diary", ways, results_sheet(ResultTable.of([one.result for one in ways.values()]), DIARY_TOTALS, scenario)
        ),
        "Staff": results_sheet(
            ResultTable.of([one.result for one in contents.stations]), ["servers", *DIARY_TOTALS], scenario
        ),
    }
    for name, option in ways.items():
        waits = ResultTable(
            values={column: option.patients[column].to_numpy() for column in option.patients},
            exact=np.full(len(option.patients), option.result.exact),
        )
        clocks = (clock_of(scenario, time) for time in option.patients["time"])
        sheets[f"Slots, {name.lower()}"] = beside("Booked for", clocks, results_sheet(waits, DIARY_TOTALS, scenario))
    return sheets | ({"Comparison": _comparison(scenario, contents.comparison)} if contents.comparison else {})


def _sheets(contents: ReportContents) -> dict[str, Sheet]:
    scenario, compared = contents.scenario, contents.comparison
    cost = ["cost"] if scenario.advice_costs.server else []
    sheets = {"Summary": _summary(contents), "Inputs": _inputs(scenario), "Results": _results(contents, cost)}
    if isinstance(contents.speeds, Speeds):
        best = contents.speeds.result
        sheet = results_sheet(ResultTable.of([best]), [*TEST_RATES, *cost, "mean_wait", "p_lost"], scenario)
        sheets["Best speeds"] = beside(
            "Advice", [speeds_recommendation(scenario, contents.now, contents.speeds).text], sheet
        )
    if contents.choice:
        sheets["Options"] = _options(scenario, contents.choice, cost)
    if contents.curves:
        sheets["Curves"] = results_sheet(contents.curves, ["arrival_rate", *MEANS], scenario)
    if compared:
        sheets["Comparison"] = _comparison(scenario, compared)
    if scenario.day.shifts:
        rota = day_tables.shifts(scenario)
        sheets["Rota"] = [
            list(rota),
            *(
                [*row[:-1], Number(one.end - one.start, "0.0#")]
                for row, one in zip(rota.to_numpy(), scenario.day.shifts, strict=True)
            ),
        ]
    if day := contents.day:
        for title, frame in (("Day by period", day.periods), ("Day timeline", day.timeline)):
            sheets[title] = results_sheet(rows_of(day, frame), frame.columns, scenario)
    return sheets


def report_workbook(contents: ReportContents | BookedContents) -> bytes:
    """The whole workbook, made in memory."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheets = _booked_sheets(contents) if isinstance(contents, BookedContents) else _sheets(contents)
        for title, rows in sheets.items():
            write_sheet(book, title, rows)
    return file.getvalue()
