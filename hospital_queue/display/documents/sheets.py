"""Workbooks and CSV files: real numbers, with their units beside them. Text is never a formula or a link."""

import math
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from ...model.inputs import Quantity
from ...model.results import ResultTable
from ...scenario import OneStep, Scenario
from .. import text_tables

_NARROW, _LABELS, _PROSE = 16, 34, 100  # column widths, in characters
_DAY_ONLY = {
    "time": Quantity("Time since opening", "duration", ""),
    "start": Quantity("Starts after", "duration", ""),
    "queue_q10": Quantity("Queue, 10th percentile", "count", ""),
    "queue_q90": Quantity("Queue, 90th percentile", "count", ""),
}
_DIGITS, _MOST_DECIMALS = 3, 6


class Number(NamedTuple):
    value: float
    format: str


Sheet = list[Sequence[str | Number | None]]


class Column:
    """One quantity as a kind of clinic would write it: with test times and waits in minutes, say, rather than hours."""

    def __init__(self, name: str, scenario: Scenario) -> None:
        words, own_name = scenario.words, name in _DAY_ONLY
        self.quantity = _DAY_ONLY[name] if own_name else words[name]
        self.label = (
            text_tables.cost_label(scenario)
            if name == "cost" and isinstance(scenario, OneStep)
            else self.quantity.label
        )
        self._as_time, self._factor = words.as_time(name), 1.0
        noun = None if own_name else words.counted(name)
        self.unit = noun.many if noun else ""
        if self.quantity.kind == "duration" or self._as_time:
            self.unit, self._factor = (f"{words.unit}s", 1) if scenario.kind.technical else words.typed_in
        elif self.quantity.kind == "rate":
            self.unit += f" per {words.unit}"
        elif self.quantity.kind == "money":
            self.unit = f"money per {words.unit}"
        elif self.quantity.kind == "price":
            self.unit = "money"

    def heading(self, suffix: str = "") -> str:
        return self.label + suffix + (f" ({self.unit})" if self.unit else "")

    def cell(self, value: float | None) -> Number | None:
        """The whole value, shown to about three figures."""
        if value is None or math.isnan(value):
            return None
        value = self._factor * (1 / value if self._as_time else value)
        if self.quantity.kind == "count":
            return Number(value, "#,##0")
        if self.quantity.kind in ("money", "price"):
            return Number(value, "#,##0.00")
        percentage = self.quantity.kind == "share"
        size = abs(value) * (100 if percentage else 1)
        decimals = min(max(_DIGITS - 1 - math.floor(math.log10(size)), 0), _MOST_DECIMALS) if size else 0
        return Number(value, "#,##0" + ("." + "0" * decimals if decimals else "") + ("%" if percentage else ""))


def results_sheet(table: ResultTable, names: Iterable[str], scenario: Scenario) -> Sheet:
    """A header, and a row for each result. An estimated column is followed by its interval."""
    columns: list[list[Any]] = []
    for name in filter(table.__contains__, names):
        column = Column(name, scenario)
        columns.append([column.heading(), *map(column.cell, table[name].tolist())])
        if name in table.half_width:
            columns.append([column.heading(" ± (95%)"), *map(column.cell, table.half_width[name].tolist())])
    columns.append(["Method", *("exact" if exact else "estimate" for exact in table.exact)])
    return list(zip(*columns, strict=True))


def _cell(value: Any, is_a_share: bool) -> str | Number | None:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return None
    return Number(value, "0.0#%" if is_a_share else "#,##0" if isinstance(value, int) else "#,##0.00#")


def frame_sheet(frame: pd.DataFrame, shares: Collection[str] = ()) -> Sheet:
    """A table of text and numbers. The columns of `shares` are shown as percentages."""
    are_shares = [name in shares for name in frame.columns]
    return [list(frame.columns), *(list(map(_cell, row, are_shares)) for row in frame.itertuples(index=False))]


def beside(heading: str, texts: Iterable[str], sheet: Sheet) -> Sheet:
    """With a first column of text."""
    return [[text, *row] for text, row in zip([heading, *texts], sheet, strict=True)]


def write_sheet(book: Any, title: str, rows: Sheet) -> None:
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


def as_csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell

    return table.astype(object).map(inert).rename(columns=inert).to_csv(index=False).encode("utf-8-sig")
