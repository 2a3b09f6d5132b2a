"""The report as an Excel workbook: real numbers, with their units beside them. Text is never a formula or a link."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from ..model.clinic import INPUTS
from ..model.inputs import Quantity, inputs_of
from ..model.measures import MEANS, MEASURES
from ..planning.staffing import LEVERS
from ..version import __version__
from . import advice, sentences, tables
from .dossier import Dossier
from .words import QUANTITIES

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


def _columns(table: pd.DataFrame, names: Iterable[str], unit: str) -> list[Sequence[Any]]:
    known, header, chosen = QUANTITIES | _DAY_ONLY, [], []
    for name in names:
        for column, suffix in ((name, ""), (f"{name}_half_width", " ± (95%)")):
            if column in table:
                units = _unit(known[name], unit)
                header.append(known[name].label + suffix + (f" ({units})" if units else ""))
                chosen.append(column)
    rows = table[chosen].assign(method=table["exact"].map({True: "exact", False: "estimate"}))
    return [[*header, "Method"], *rows.astype(object).to_numpy().tolist()]


def _sheets(dossier: Dossier) -> dict[str, list[Sequence[Any]]]:
    scenario, now, choice, day, unit = dossier.scenario, dossier.now, dossier.choice, dossier.day, dossier.scenario.unit
    speeds = advice.speeds_advice(scenario, now, dossier.speeds)
    summary = [("Scenario", scenario.name), ("Verdict", sentences.verdict(scenario, now))]
    summary += [
        (f"Target {'met' if c.met else 'missed'}", f"{c.promise}. Now: {c.actual}.")
        for c in sentences.checks(scenario, now)
    ]
    summary += (
        [("At today's test speeds", " ".join(advice.staffing_advice(scenario, now, choice)[:2]))] if choice else []
    )
    summary += [
        ("If test speeds can change", " ".join(speeds[:2])),
        ("Method", "Exact" if now["exact"] else sentences.ESTIMATE),
    ]
    summary += [*(("Note", gap) for gap in dossier.gaps), ("Version", __version__), ("Link", dossier.link)]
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
                (spec.title, now[name], _unit(spec, unit), now.get(f"{name}_half_width"), spec.help)
                for name, spec in results.items()
                if name in now
            ),
        ],
    }
    if not dossier.speeds.problem:
        names = ["primary_rate", "secondary_rate", "cost", "mean_wait", "p_lost"]
        sheets["Best speeds"] = _columns(pd.DataFrame([dossier.speeds.row]), names, unit)
    if choice and len(choice.met):
        sheets["Options"] = _columns(choice.met, [*LEVERS, "cost", *MEANS], unit)
    if dossier.curves is not None:
        sheets["Curves"] = _columns(dossier.curves, ["arrival_rate", *MEANS], unit)
    if dossier.comparison is not None:
        rows = _columns(tables.scenario_rows(dossier.compared, unit), [*INPUTS, *tables.COMPARED], unit)
        labels = ["Scenario", *(other.name for other in dossier.compared)]
        sheets["Comparison"] = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    if day:
        for title, table in (("Day by period", day.periods), ("Day timeline", day.timeline)):
            sheets[title] = _columns(table.assign(exact=day.exact), table.columns, unit)
    return sheets


def report_workbook(dossier: Dossier) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold, wrapped = (
            book.add_format({"bold": heading, "text_wrap": True, "valign": "top"}) for heading in (True, False)
        )
        for title, rows in _sheets(dossier).items():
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
