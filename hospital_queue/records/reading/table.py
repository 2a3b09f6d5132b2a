"""A CSV or TSV file, or a workbook, as one table of text, with its title, empty rows and footer set aside."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ...model.clinic import Array
from ...model.errors import Field, Refused
from . import workbook
from .decoding import decode
from .limits import HEAD, MAX_BYTES, MAX_ROWS, check_extent
from .vocabulary import concepts

_DELIMITERS = ",|;\t"  # in rising order of preference, because a comma is also likelier inside a cell
_HEAD_CHARACTERS = 100_000
_LONGEST_NAME, _LONGEST_VALUE = 40, 80  # a longer cell is prose
_TITLE_ROWS, _FOOTER_ROWS, _FEWEST_IN_A_LOG = 10, 8, 50
_VALUE = re.compile(r"[-+]?[\d.,]+%?|.*\d:\d\d.*|\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}.*|\d+ ?[ap]m.*", re.IGNORECASE)
_DOTTED_CLOCK = r"^([01]?\d|2[0-3])\.([0-5]\d)\.([0-5]\d)$"
_CANNOT_BE_A_DATE = r"^\d\d?\.(00|3[2-9]|[45]\d)\.[0-5]\d$"
_CELLS_THAT_TELL, _STRAY = 1000, 0.1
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

    def take(self, which: Array) -> "Table":
        """Only the rows with these positions."""
        columns = {name: column.take(which) for name, column in self.columns.items()}
        return replace(self, columns=columns, rows=self.rows[which], overfull=self.overfull[which])


def read_table(data: bytes, sheet: str | None = None) -> Table:
    """The table in a file, or in the likeliest sheet of a workbook unless one is named."""
    if len(data) > MAX_BYTES:
        raise Refused(f"the file is over {MAX_BYTES // 2**20} MB: split it by date, or delete columns")
    is_workbook = data.startswith((workbook.ZIPPED, workbook.OLD_EXCEL))
    table = _from_workbook(data, sheet) if is_workbook else _from_text(decode(data))
    if len(table.rows) > MAX_ROWS:
        raise Refused(f"the file has over {MAX_ROWS:,} rows: split it by date")
    return table


class _Header(NamedTuple):
    row: int
    names: int


def _header(head: list[list[str]]) -> _Header | None:
    """The row that looks most like column names."""
    scored: dict[_Header, int] = {}
    for index, row in enumerate(head):
        cells = [cell.strip()[:_LONGEST_VALUE] for cell in row if cell.strip().strip(".")]
        values = sum(bool(_VALUE.fullmatch(cell)) for cell in cells)
        known = sum(len(cell) < _LONGEST_NAME and bool(concepts(cell)) for cell in cells)
        # Names may be times, as in "Date, 08:00, 08:30". But under a row that is as wide, this one is data.
        widest_yet = len(cells) > max((header.names for header in scored), default=0)
        if cells and (not values or (known and widest_yet and index < _TITLE_ROWS and not _VALUE.fullmatch(cells[0]))):
            scored[_Header(index, len(cells))] = len(cells) - 2 * values + known
    return max(scored, key=scored.__getitem__, default=None)


class _Split(NamedTuple):
    """One way to split a text into cells. The better of two is the greater."""

    has_columns: bool
    rows_that_fit: float
    names: int
    preference: int
    delimiter: str
    header_row: int
    width: int


def _splits(text: str) -> Iterator[_Split]:
    for preference, delimiter in enumerate(_DELIMITERS):
        try:
            lines = io.StringIO(text[:_HEAD_CHARACTERS], newline=None)
            head = list(islice(csv.reader(lines, delimiter=delimiter), HEAD))
        except csv.Error:
            continue
        if header := _header(head):
            width, below = len(head[header.row]), Counter(len(row) for row in head[header.row + 1 :] if row)
            fits = round(below[width] / max(below.total(), 1), 1)
            yield _Split(
                header.names > 1 and max(below, default=2) > 1,
                fits,
                header.names,
                preference,
                delimiter,
                header.row,
                width,
            )


def _from_text(text: str) -> Table:
    text = text.replace("\r\r\n", "\n").rstrip("\r\n ")
    if not text or text.isspace():
        raise Refused("the file is empty")
    best = max(_splits(text), default=None)
    if best is None:
        raise Refused("no row of column names was found: add one above the data")
    lines = max(text.count("\n"), text.count("\r")) + 1
    check_extent(lines // 2, 1)  # some programs leave an empty line after every row
    check_extent(min(lines, MAX_ROWS), best.width)
    cells, overfull = _split(text, best.delimiter, best.width)
    return _tidy(cells, overfull, np.arange(len(overfull)) + 1, best.header_row, decimal_comma=best.delimiter == ";")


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


class _Found(NamedTuple):
    """A sheet that holds a table. The likelier of two has the greater `merit`."""

    merit: tuple[int, bool, int, int]
    name: str
    header_row: int
    rows: workbook.Rows


def _table_in(sheet: workbook.Sheet) -> _Found | None:
    rows = sheet.read()
    head = [list(map(workbook.as_text, row)) for row in rows.cells[:HEAD]]
    header = _header(head)
    if not header or len(rows.cells) == header.row + 1:
        return None
    said = [meanings for cell in head[header.row] if (meanings := concepts(cell))]
    says_who_came = len(rows.cells) > _FEWEST_IN_A_LOG and any(one & {"status", "arrival"} for one in said)
    return _Found((min(len(said), 2), says_who_came, len(rows.cells), len(said)), sheet.name, header.row, rows)


def _from_workbook(data: bytes, wanted: str | None) -> Table:
    """A hidden sheet is read only if it is named."""
    with workbook.damage_explained():
        sheets = workbook.sheets(data)
        names = tuple(sheet.name for sheet in sheets)
        if wanted is not None and wanted not in names:
            raise Refused("there is no ", Field("sheet"), f" named {wanted!r}; choose from {', '.join(names)}")
        chosen = [sheet for sheet in sheets if (sheet.visible if wanted is None else sheet.name == wanted)]
        best = max(filter(None, map(_table_in, chosen)), key=lambda found: found.merit, default=None)
    if best is None:
        raise Refused("no sheet has column names with rows under them")
    columns = [pa.array(map(workbook.as_text, cells), pa.string()) for cells in zip(*best.rows.cells, strict=True)]
    numbers = np.array(best.rows.numbers)
    table = _tidy(columns, np.zeros(len(numbers), bool), numbers, best.header_row, decimal_comma=False)
    notes = (f"Only the sheet {best.name!r} was read, of {len(names)}.",) if len(names) > 1 else ()
    return replace(table, notes=table.notes + notes, sheet=best.name, sheets=names)


def _with_colons(column: pa.Array) -> pa.Array:
    """07.12.30 could be a date. It is a time of day if its column has more than a stray one such as 07.45.10."""

    def matching(pattern: str) -> int:
        return pc.sum(pc.match_substring_regex(column[:_CELLS_THAT_TELL], pattern)).as_py() or 0

    if matching(_CANNOT_BE_A_DATE) <= _STRAY * matching(_DOTTED_CLOCK):
        return column
    return pc.replace_substring_regex(column, _DOTTED_CLOCK, r"\1:\2:\3")


def _tidy(cells: list[pa.Array], overfull: Array, numbers: Array, start: int, decimal_comma: bool) -> Table:
    columns: dict[str, pa.Array] = {}
    for number, column in enumerate(cells, 1):
        column = pc.utf8_trim(column, " \t\r\n\u00a0\u200b'")
        name = " ".join(column[start].as_py().split())[:100] or f"column {number}"
        columns[f"{name} ({number})" if name in columns else name] = _with_colons(column[start + 1 :])
    filled = sum(pc.binary_length(column).to_numpy() > 0 for column in columns.values())
    numbers_below = numbers[start + 1 :]
    keep, notes = np.flatnonzero(filled), []
    if numbers[start] > 1:
        notes.append(f"The column names are in row {numbers[start]}; the rows above were left out.")
    for _ in range(min(len(keep), _FOOTER_ROWS)):
        last = [text for column in columns.values() if (text := column[keep[-1]].as_py())]
        remark = len(last) == 1 and not _VALUE.fullmatch(last[0][:_LONGEST_VALUE]) and " " in last[0]
        if not (remark or _TOTAL.match(last[0])):
            break
        notes.append(f"Row {numbers_below[keep[-1]]} is a footer, and was left out.")
        keep = keep[:-1]
    if not len(keep):
        raise Refused("there are no rows under the column names")
    whole = keep[-1] == len(keep) - 1
    columns = {name: column[: len(keep)] if whole else column.take(keep) for name, column in columns.items()}
    return Table(columns, numbers_below[keep], overfull[start + 1 :][keep], tuple(notes), decimal_comma)
