"""A CSV, TSV or XLSX file as one table of text, with its title, empty rows and footer set aside."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ...model.clinic import Array
from ...model.errors import Refused
from . import workbook
from .decoding import decode
from .roles import role_by_name

MAX_BYTES = 50 * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 500
_HEAD = 60  # rows in which the header is sought
_VALUE = re.compile(r"[-+]?[\d.,]+%?|.*\d:\d\d.*|\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}.*|\d+ ?[ap]m.*", re.IGNORECASE)
_TOTAL = re.compile(
    r"(grand |sub)?totals?\b|sum\b|average|mean\b|end of|generated|exported|printed|source|note|page \d", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` has each row's number as a spreadsheet shows it. Rows in `overfull` have more cells than the header."""

    columns: dict[str, pa.Array] = field(repr=False)
    rows: Array = field(repr=False)
    overfull: Array = field(repr=False)
    notes: tuple[str, ...]
    decimal_comma: bool = False
    sheet: str | None = None
    sheets: tuple[str, ...] = ()


def read_table(data: bytes, sheet: str | None = None) -> Table:
    """The table in a file, or in the likeliest sheet of a workbook unless one is named."""
    if len(data) > MAX_BYTES:
        raise Refused(f"the file is over {MAX_BYTES // 2**20} MB: split it by date, or delete columns")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Refused("this is an old .xls workbook, or one with a password: save it as .xlsx or .csv")
    table = _from_workbook(data, sheet) if data.startswith(b"PK\x03\x04") else _from_text(decode(data))
    if len(table.rows) > MAX_ROWS:
        raise Refused(f"the file has over {MAX_ROWS:,} rows: split it by date")
    return table


def _header(head: list[list[str]]) -> tuple[int, int] | None:
    """The row that looks most like column names, and how many it has."""
    scored = []
    for index, row in enumerate(head):
        cells = [cell.strip() for cell in row if cell.strip()]
        values = sum(bool(_VALUE.fullmatch(cell[:80])) for cell in cells)
        known = sum(len(cell) < 40 and role_by_name(cell) is not None for cell in cells)
        if cells and (not values or (known and index < 10 and not _VALUE.fullmatch(cells[0][:80]))):
            scored.append((len(cells) - 2 * values + known, -index, len(cells)))
    if not scored:
        return None
    _, index, width = max(scored)
    return -index, width


def _from_text(text: str) -> Table:
    if not text or text.isspace():
        raise Refused("the file is empty")
    if max(text.count("\n"), text.count("\r") // 2) > 2 * MAX_ROWS + _HEAD:
        raise Refused(f"the file has over {MAX_ROWS:,} rows: split it by date")
    text = text.replace("\r\r\n", "\n")
    options = []
    for preference, delimiter in enumerate(",|;\t"):
        try:
            head = list(islice(csv.reader(io.StringIO(text[:100_000], newline=None), delimiter=delimiter), _HEAD))
        except csv.Error:
            continue
        if found := _header(head):
            below = Counter(len(row) for row in head[found[0] + 1 :] if row)
            fits = below[len(head[found[0]])] / max(below.total(), 1)
            options.append(
                (
                    found[1] > 1 and max(below, default=2) > 1,
                    round(fits, 1),
                    found[1],
                    preference,
                    delimiter,
                    found[0],
                    head,
                )
            )
    if not options:
        raise Refused("no row of column names was found: add one above the data")
    *_, delimiter, start, head = max(options)
    width = len(head[start])
    if width > MAX_COLUMNS:
        raise Refused(f"the file has over {MAX_COLUMNS} columns")
    cells, overfull = _split(text, delimiter, width)
    return _tidy(cells, overfull, start, decimal_comma=delimiter == ";")


def _split(text: str, delimiter: str, width: int) -> tuple[list[pa.Array], Array]:
    """Every line as `width` cells, and which lines had more."""
    ragged: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        ragged[row.number - 1] = row.text
        return "skip"

    names, data = [str(k) for k in range(width)], (text + "\n").encode()
    try:
        parsed = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
        extra = [next(csv.reader(io.StringIO(line, newline=None), delimiter=delimiter), []) for line in ragged.values()]
    except (pa.ArrowInvalid, csv.Error):
        raise Refused("the file's rows cannot be told apart: look for a quotation mark that is never closed") from None
    total = parsed.num_rows + len(extra)
    if total * width > workbook.MAX_CELLS:
        raise Refused(f"the file has over {workbook.MAX_CELLS:,} cells: split it by date, or delete columns")
    columns, overfull = [column.combine_chunks() for column in parsed.columns], np.zeros(total, bool)
    if ragged:
        overfull[list(ragged)] = ["".join(row[width:]).strip() != "" for row in extra]
        order = np.argsort(np.append(np.setdiff1d(np.arange(total), list(ragged)), list(ragged)), kind="stable")
        added = (pa.array([row[k] if k < len(row) else "" for row in extra], pa.string()) for k in range(width))
        columns = [pa.concat_arrays(pair).take(order) for pair in zip(columns, added, strict=True)]
    if '"' in text and total < text.count("\n"):  # some cells hold line breaks: make sure that none holds whole rows
        line = f"\n(?:[^\n{delimiter}]*[{delimiter}]){{{max(width - 1, 1)}}}[^\n]*\n"
        for column in columns:
            if (row := pc.index(pc.match_substring_regex(column, line), True).as_py()) >= 0:
                raise Refused(f"row {row + 1} has a quotation mark that is never closed")
    return columns, overfull


def _from_workbook(data: bytes, wanted: str | None) -> Table:
    names, found = [], {}
    for name, rows in workbook.sheets(data, MAX_ROWS + _HEAD):
        names.append(name)
        header = _header(rows[:_HEAD])
        if header and wanted in (None, name) and len(rows) > header[0] + 1:
            known = {role_by_name(cell) for cell in rows[header[0]]} - {None}
            found[name] = (
                (min(len(known), 2), len(rows)),
                header[0],
                [pa.array(cells, pa.string()) for cells in zip(*rows, strict=True)],
            )
    if wanted is not None and wanted not in names:
        raise Refused(f"there is no sheet named {wanted!r}; choose from {', '.join(names)}")
    if not found:
        raise Refused("no sheet has column names with rows under them")
    name = max(found, key=lambda name: found[name][0])
    _, start, columns = found[name]
    table = _tidy(columns, np.zeros(len(columns[0]), bool), start, decimal_comma=False)
    notes = (f"Only the sheet {name!r} was read, of {len(names)}.",) if len(names) > 1 else ()
    return replace(table, notes=table.notes + notes, sheet=name, sheets=tuple(names))


def _tidy(cells: list[pa.Array], overfull: Array, start: int, decimal_comma: bool) -> Table:
    columns: dict[str, pa.Array] = {}
    for number, column in enumerate(cells, 1):
        column = pc.utf8_trim(column, " \t\r\n\u00a0\u200b'")
        name = " ".join(column[start].as_py().split())[:100] or f"column {number}"
        columns[f"{name} ({number})" if name in columns else name] = column[start + 1 :]
    filled = sum(pc.binary_length(column).to_numpy() > 0 for column in columns.values())
    keep, notes = np.flatnonzero(filled), []
    if start:
        notes.append(f"The column names are in row {start + 1}; the rows above were left out.")
    for _ in range(min(len(keep), 8)):
        last = [text for column in columns.values() if (text := column[keep[-1]].as_py())]
        remark = len(last) == 1 and not _VALUE.fullmatch(last[0][:80]) and " " in last[0]
        if not (remark or _TOTAL.match(last[0])):
            break
        notes.append(f"Row {keep[-1] + start + 2} is a footer, and was left out.")
        keep = keep[:-1]
    if not len(keep):
        raise Refused("there are no rows under the column names")
    whole = keep[-1] == len(keep) - 1
    columns = {name: column[: len(keep)] if whole else column.take(keep) for name, column in columns.items()}
    return Table(columns, keep + start + 2, overfull[start + 1 :][keep], tuple(notes), decimal_comma)
