"""A workbook's sheets as rows of text: XLSX, XLS or ODS."""

import datetime as dt
import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...model.errors import Refused
from . import ods, xlsx
from .limits import MAX_UNPACKED

ZIPPED, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
"""How the files begin."""

_DAMAGED = "this workbook is damaged or protected by a password: open it in Excel and save it as .xlsx or .csv"


class Rows(NamedTuple):
    """A sheet's rows that are not empty, and the number of each as the sheet shows it."""

    cells: list[list[Any]]
    numbers: list[int]


class Sheet(NamedTuple):
    name: str
    visible: bool
    read: Callable[[], Rows]  # it may refuse this sheet alone


@contextmanager
def damage_explained() -> Iterator[None]:
    """A broken archive can raise almost anything, and a panic in the Rust reader is not even an Exception."""
    try:
        yield
    except Refused:
        raise
    except BaseException as error:
        if isinstance(error, Exception) or "Panic" in type(error).__name__:
            raise Refused(_DAMAGED) from None
        raise


def as_text(cell: object) -> str:
    """A cell as it would stand in a CSV file."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, dt.timedelta):
        seconds = round(cell.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if type(cell) is dt.date:  # also how a time stamp at midnight comes
        return f"{cell} 00:00:00"
    return str(cell)


def sheets(data: bytes) -> list[Sheet]:
    """The sheets, unread. Call this and their `read` within `damage_explained`."""
    if data.startswith(OLD_EXCEL):
        return _old_sheets(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise Refused(f"this workbook unpacks to over {MAX_UNPACKED // 10**6} MB: save the one sheet as .csv")
        if archive.testzip():  # this unpacks no more than the stated sizes, and so also finds one that is untrue
            raise Refused(_DAMAGED)
        is_ods = ods.CONTENT in archive.namelist()
        if is_ods:
            ods.check_extents(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Sheet(
            sheet.name,
            sheet.visible == SheetVisibleEnum.Visible,
            partial(_filled_rows, book, sheet.name) if is_ods else partial(_xlsx_rows, data, book, sheet.name),
        )
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _filled_rows(book: CalamineWorkbook, name: str) -> Rows:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    numbers = [number for number, row in enumerate(rows, 1) if row.count("") < len(row)]
    return Rows([rows[number - 1] for number in numbers], numbers)


def _xlsx_rows(data: bytes, book: CalamineWorkbook, name: str) -> Rows:
    closed_up = xlsx.without_gaps(data, name)
    if closed_up is None:
        return _filled_rows(book, name)
    rows = _filled_rows(CalamineWorkbook.from_filelike(io.BytesIO(closed_up.data)), name)
    return Rows(rows.cells, [closed_up.row_numbers[number - 1] for number in rows.numbers])


def _old_sheets(data: bytes) -> list[Sheet]:
    """xlrd holds only the cells that a sheet has, so a stray one far away costs little."""
    book = xlrd.open_workbook(file_contents=data, ragged_rows=True, logfile=io.StringIO())
    return [
        Sheet(sheet.name, not sheet.visibility, partial(_old_rows, sheet, book.datemode)) for sheet in book.sheets()
    ]


def _old_rows(sheet: Any, date_mode: int) -> Rows:
    def value(cell: Any) -> object:
        if cell.ctype != xlrd.XL_CELL_DATE:
            return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value
        return dt.timedelta(days=cell.value) if cell.value < 1 else xlrd.xldate_as_datetime(cell.value, date_mode)

    numbers = [row + 1 for row in range(sheet.nrows) if sheet.row_len(row)]
    padding = [""] * sheet.ncols
    return Rows([[*map(value, sheet.row(number - 1)), *padding][: sheet.ncols] for number in numbers], numbers)
