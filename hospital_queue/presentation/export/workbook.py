"""The report as an Excel workbook: real numbers, with their units beside them. Text is never a formula or a link."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from ...answers.values import ReportContents, Speeds
from ...model.clinic import INPUTS
from ...model.day_result import rows_of
from ...model.inputs import Quantity, inputs_of
from ...model.measures import MEANS, MEASURES
from ...model.results import ResultTable
from ...planning.staffing import LEVERS
from ...scenario.quantities import QUANTITIES, in_unit
from ...version import __version__
from .. import tables
from ..text import advice, clinic_sentences
from ..text.refusals import gaps

_DAY_ONLY = {
    "time": Quantity("Time since opening", "duration", ""),
    "start": Quantity("Starts after", "duration", ""),
    "queue_q10": Quantity("Queue, 10th percentile", "count", "", unit="patients"),
    "queue_q90": Quantity("Queue, 90th percentile", "count", "", unit="patients"),
}


def _unit(quantity: Quantity, unit: str) -> str:
    by_kind = {
        "duration": f"{unit}s",
        "rate": f"{quantity.unit} per {unit}",
        "share": "fraction",
        "money": f"money per {unit}",
    }
    return by_kind.get(quantity.kind, quantity.unit)


def _columns(table: ResultTable, names: Iterable[str], unit: str) -> list[Sequence[Any]]:
    """A header, and a row for each result. An estimated column is followed by its interval."""
    known, columns = QUANTITIES | _DAY_ONLY, []
    for name in filter(table.__contains__, names):
        label, units = known[name].label, _unit(known[name], unit)
        units = f" ({units})" if units else ""
        columns.append([label + units, *table[name].tolist()])
        if name in table.half_width:
            columns.append([f"{label} ± (95%){units}", *table.half_width[name].tolist()])
    columns.append(["Method", *("exact" if exact else "estimate" for exact in table.exact)])
    return list(zip(*columns, strict=True))


def _sheets(contents: ReportContents) -> dict[str, list[Sequence[Any]]]:
    scenario, now, choice, day, unit = (
        contents.scenario,
        contents.now,
        contents.choice,
        contents.day,
        contents.scenario.unit,
    )
    speeds = advice.speeds_advice(scenario, now, contents.speeds)
    summary = [("Scenario", scenario.name), ("Verdict", clinic_sentences.verdict(scenario, now))]
    summary += [
        (f"Target {'met' if c.met else 'missed'}", f"{c.promise}. Now: {c.actual}.")
        for c in clinic_sentences.checks(scenario, now)
    ]
    summary += [("At today's test speeds", advice.staffing_advice(scenario, now, choice).text)] if choice else []
    summary += [
        ("If test speeds can change", speeds.text),
        ("Method", "Exact" if now.exact else clinic_sentences.ESTIMATE),
    ]
    summary += [*(("Note", gap) for gap in gaps(contents)), ("Version", __version__), ("Link", contents.link)]
    results = MEASURES | {"cost": QUANTITIES["cost"]}
    sheets: dict[str, list[Sequence[Any]]] = {
        "Summary": list(summary),
        "Inputs": [
            ("Input", "Value", "Unit", "Meaning"),
            *(
                (spec.title, getattr(part, name), "money" if part is scenario.costs else _unit(spec, unit), spec.help)
                for part in (scenario.clinic, scenario.targets, scenario.costs)
                for name, spec in inputs_of(part).items()
            ),
        ],
        "Results": [
            ("Measure", "Value", "Unit", "± (95%), if estimated", "Meaning"),
            *(
                (spec.title, now[name], _unit(spec, unit), now.half_width.get(name), spec.help)
                for name, spec in results.items()
                if name in now
            ),
        ],
    }
    if isinstance(contents.speeds, Speeds):
        names = ["primary_rate", "secondary_rate", "cost", "mean_wait", "p_lost"]
        sheets["Best speeds"] = _columns(ResultTable.of([contents.speeds.result]), names, unit)
    if choice and len(choice.met):
        sheets["Options"] = _columns(choice.met, [*LEVERS, "cost", *MEANS], unit)
    if contents.curves is not None:
        sheets["Curves"] = _columns(contents.curves, ["arrival_rate", *MEANS], unit)
    if contents.comparison:
        compared = ResultTable.of([one.result for one in contents.comparison])
        rows = _columns(
            in_unit(compared, contents.comparison[0].scenario.unit, unit), [*INPUTS, *tables.COMPARED], unit
        )
        labels = ["Scenario", *(one.scenario.name for one in contents.comparison)]
        sheets["Comparison"] = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    if day:
        for title, table in (("Day by period", day.periods), ("Day timeline", day.timeline)):
            sheets[title] = _columns(rows_of(day, table), table.columns, unit)
    return sheets


def report_workbook(contents: ReportContents) -> bytes:
    """The whole workbook, made in memory."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold, wrapped = (
            book.add_format({"bold": heading, "text_wrap": True, "valign": "top"}) for heading in (True, False)
        )
        for title, rows in _sheets(contents).items():
            sheet, prose = book.add_worksheet(title), title == "Summary"
            sheet.set_column(0, len(rows[0]) - 1, 16)
            if prose or title in ("Inputs", "Results", "Comparison"):
                sheet.set_column(0, 0, 34)
            if prose or title in ("Inputs", "Results"):
                sheet.set_column(len(rows[0]) - 1, len(rows[0]) - 1, 100)
            sheet.freeze_panes(0 if prose else 1, 0)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, str):
                        sheet.write_string(r, c, cell, bold if (c if prose else r) == 0 else wrapped)
                    elif not pd.isna(cell):
                        sheet.write_number(r, c, cell)
    return file.getvalue()
