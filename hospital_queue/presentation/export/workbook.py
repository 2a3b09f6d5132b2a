"""The report as an Excel workbook: real numbers, with their units beside them. Text is never a formula or a link."""

import io
import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import xlsxwriter

from ...answers.values import BookedContents, Compared, ReportContents, Speeds
from ...model.clinic import INPUTS
from ...model.day_result import rows_of
from ...model.diary import DIARY_TOTALS, Diary
from ...model.inputs import Quantity, inputs_of
from ...model.measures import MEANS, MEASURES
from ...model.results import ResultTable
from ...planning.choosing import Choice, levers_of
from ...planning.staffing import LEVERS
from ...scenario import Scenario
from ...scenario.diaries import clock_of, diary_of
from ...scenario.kinds import PAPER
from ...scenario.units import in_unit
from ...scenario.wording import TEST_RATES
from ...version import __version__
from .. import diary_tables, tables
from ..text import advice, clinic_sentences, diary_sentences, verdict
from ..text.data_sentences import source_sentence
from ..text.refusals import gaps
from ..text.speed_advice import speeds_advice

_DAY_ONLY = {
    "time": Quantity("Time since opening", "duration", ""),
    "start": Quantity("Starts after", "duration", ""),
    "queue_q10": Quantity("Queue, 10th percentile", "count", ""),
    "queue_q90": Quantity("Queue, 90th percentile", "count", ""),
}
_DIGITS, _MOST_DECIMALS = 3, 6
_NARROW, _LABELS, _PROSE = 16, 34, 100  # column widths, in characters


class _Number(NamedTuple):
    value: float
    format: str


Sheet = list[Sequence[str | _Number | None]]


class _Column:
    """One quantity as a kind of clinic would write it: with test times and waits in minutes, say, rather than hours."""

    def __init__(self, name: str, scenario: Scenario) -> None:
        words, own_name = scenario.words, name in _DAY_ONLY
        self.quantity = _DAY_ONLY[name] if own_name else words[name]
        self.label = tables.cost_label(scenario) if name == "cost" else self.quantity.label
        self._as_time, self._factor = words.as_time(name), 1.0
        noun = None if own_name else words.counted(name)
        self.unit = noun.many if noun else ""
        if self.quantity.kind == "duration" or self._as_time:
            self.unit, self._factor = (f"{words.unit}s", 1) if scenario.kind == PAPER else words.typed_in
        elif self.quantity.kind == "rate":
            self.unit += f" per {words.unit}"
        elif self.quantity.kind == "money":
            self.unit = "money" if name in ("cost_lost", "cost_test") else f"money per {words.unit}"

    def heading(self, suffix: str = "") -> str:
        return self.label + suffix + (f" ({self.unit})" if self.unit else "")

    def cell(self, value: float | None) -> _Number | None:
        """The whole value, shown to about three figures."""
        if value is None or math.isnan(value):
            return None
        value = self._factor * (1 / value if self._as_time else value)
        if self.quantity.kind == "count":
            return _Number(value, "#,##0")
        if self.quantity.kind == "money":
            return _Number(value, "#,##0.00")
        percentage = self.quantity.kind == "share"
        size = abs(value) * (100 if percentage else 1)
        decimals = min(max(_DIGITS - 1 - math.floor(math.log10(size)), 0), _MOST_DECIMALS) if size else 0
        return _Number(value, "#,##0" + ("." + "0" * decimals if decimals else "") + ("%" if percentage else ""))


def _table(table: ResultTable, names: Iterable[str], scenario: Scenario) -> Sheet:
    """A header, and a row for each result. An estimated column is followed by its interval."""
    columns: list[list[Any]] = []
    for name in filter(table.__contains__, names):
        column = _Column(name, scenario)
        columns.append([column.heading(), *map(column.cell, table[name].tolist())])
        if name in table.half_width:
            columns.append([column.heading(" ± (95%)"), *map(column.cell, table.half_width[name].tolist())])
    columns.append(["Method", *("exact" if exact else "estimate" for exact in table.exact)])
    return list(zip(*columns, strict=True))


def _beside(heading: str, texts: Iterable[str], sheet: Sheet) -> Sheet:
    """With a first column of text."""
    return [[text, *row] for text, row in zip([heading, *texts], sheet, strict=True)]


def _summary(contents: ReportContents) -> Sheet:
    scenario, now, choice = contents.scenario, contents.now, contents.choice
    rows: Sheet = [("Scenario", scenario.name), ("Verdict", verdict.verdict(scenario, now))]
    for check in verdict.checks(scenario, now):
        rows.append((f"Target: {check.standing.value.lower()}", f"{check.promise} Now: {check.actual}."))
    if choice:
        rows.append(("Recommendation", advice.staffing_advice(scenario, now, choice).text))
    rows.append(("On test speeds", speeds_advice(scenario, now, contents.speeds).text))
    if scenario.source:
        rows.append(("Data", source_sentence(scenario)))
    rows.append(("Method", clinic_sentences.estimate_note(now) or "Exact"))
    return [*rows, *(("Note", gap) for gap in gaps(contents)), ("Version", __version__), ("Link", contents.link)]


def _inputs(scenario: Scenario) -> Sheet:
    values = vars(scenario.clinic) | vars(scenario.targets)
    if scenario.booked:
        del values["arrival_rate"]
        values |= {name: getattr(diary_of(scenario), name) for name in inputs_of(Diary)}
    values |= {name: value for name, value in vars(scenario.speeds).items() if value is not None}
    rows: Sheet = [("Input", "Value", "Unit", "Meaning")]
    for name, value in values.items():
        column = _Column(name, scenario)
        rows.append((column.quantity.title, column.cell(value), column.unit, column.quantity.help))
    for name, price in vars(scenario.costs).items():
        if price:
            column, whose = _Column(f"cost_{name}", scenario), tables.whose_price(scenario, name)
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
        column = _Column(name, contents.scenario)
        title = column.label if name == "cost" else column.quantity.title
        rows.append(
            (title, column.cell(now[name]), column.unit, column.cell(now.half_width.get(name)), column.quantity.help)
        )
    return [("Measure", "Value", "Unit", "± (95%), if estimated", "Meaning"), *rows]


def _options(scenario: Scenario, choice: Choice, cost: list[str]) -> Sheet:
    """Those that the pages show, and then every other that meets the targets."""
    shown = {levers_of(result) for result in choice.shown}
    results = [*choice.shown, *(result for result in choice.met if levers_of(result) not in shown)]
    sheet = _table(ResultTable.of(results), [*LEVERS, *cost, "p_within", *MEANS], scenario)
    return _beside("Targets", (verdict.in_brief(scenario, result) for result in results), sheet)


def _comparison(scenario: Scenario, compared: list[Compared]) -> Sheet:
    results = [one.result for one in compared]
    table = in_unit(ResultTable.of(results), compared[0].scenario.unit, scenario.unit)
    names = [
        *INPUTS,
        *tables.compared_measures(results),
        *(["cost"] if clinic_sentences.costs_compare(compared) else []),
    ]
    return _beside("Scenario", (one.scenario.name for one in compared), _table(table, names, scenario))


def _booked_sheets(contents: BookedContents) -> dict[str, Sheet]:
    scenario, today, ways = contents.scenario, contents.booking.today, diary_tables.ways_to_book(contents.booking)
    summary: Sheet = [
        ("Scenario", scenario.name),
        ("Verdict", diary_sentences.diary_sentence(today)),
        ("Diary", diary_sentences.described(scenario)),
        ("On booking", diary_sentences.booking_advice(contents.booking).text),
        ("On staff", diary_sentences.stations_advice(contents.booking, contents.stations).text),
        ("Data", source_sentence(scenario) or "No input is from a file."),
        ("Method", clinic_sentences.estimate_note(today.result) or "Exact"),
        ("Version", __version__),
        ("Link", contents.link),
    ]
    sheets = {
        "Summary": summary,
        "Inputs": _inputs(scenario),
        "Results": _beside(
            "Diary", ways, _table(ResultTable.of([one.result for one in ways.values()]), DIARY_TOTALS, scenario)
        ),
        "Staff": _table(
            ResultTable.of([one.result for one in contents.stations]), ["servers", *DIARY_TOTALS], scenario
        ),
    }
    for name, option in ways.items():
        waits = ResultTable(
            values={column: option.patients[column].to_numpy() for column in option.patients},
            exact=np.full(len(option.patients), option.result.exact),
        )
        clocks = (clock_of(scenario, time) for time in option.patients["time"])
        sheets[f"Slots, {name.lower()}"] = _beside("Booked for", clocks, _table(waits, DIARY_TOTALS, scenario))
    return sheets | ({"Comparison": _comparison(scenario, contents.comparison)} if contents.comparison else {})


def _sheets(contents: ReportContents) -> dict[str, Sheet]:
    scenario, compared = contents.scenario, contents.comparison
    cost = ["cost"] if scenario.advice_costs.server else []
    sheets = {"Summary": _summary(contents), "Inputs": _inputs(scenario), "Results": _results(contents, cost)}
    if isinstance(contents.speeds, Speeds):
        best = contents.speeds.result
        sheet = _table(ResultTable.of([best]), [*TEST_RATES, *cost, "mean_wait", "p_lost"], scenario)
        sheets["Best speeds"] = _beside("Advice", [speeds_advice(scenario, contents.now, contents.speeds).text], sheet)
    if contents.choice:
        sheets["Options"] = _options(scenario, contents.choice, cost)
    if contents.curves:
        sheets["Curves"] = _table(contents.curves, ["arrival_rate", *MEANS], scenario)
    if compared:
        sheets["Comparison"] = _comparison(scenario, compared)
    if day := contents.day:
        for title, frame in (("Day by period", day.periods), ("Day timeline", day.timeline)):
            sheets[title] = _table(rows_of(day, frame), frame.columns, scenario)
    return sheets


def report_workbook(contents: ReportContents | BookedContents) -> bytes:
    """The whole workbook, made in memory."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheets = _booked_sheets(contents) if isinstance(contents, BookedContents) else _sheets(contents)
        for title, rows in sheets.items():
            _write(book, title, rows)
    return file.getvalue()


def _write(book: Any, title: str, rows: Sheet) -> None:
    sheet, prose = book.add_worksheet(title), title == "Summary"
    style = cache(lambda **options: book.add_format({"text_wrap": True, "valign": "top", **options}))
    for number, cells in enumerate(zip(*rows, strict=True)):
        longest = max((len(cell) for cell in cells[0 if prose else 1 :] if isinstance(cell, str)), default=0)
        sheet.set_column(
            number, number, _NARROW if longest <= _NARROW else _LABELS if longest < 2 * _LABELS else _PROSE
        )
    sheet.freeze_panes(0 if prose else 1, 0)
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(r, c, cell, style(bold=(c if prose else r) == 0))
            elif cell is not None:
                sheet.write_number(r, c, cell.value, style(num_format=cell.format))
