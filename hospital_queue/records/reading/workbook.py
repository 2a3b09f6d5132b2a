"""An Excel workbook's sheets as rows of text, within limits that are checked before it is unpacked."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineWorkbook

from ...model.errors import Refused

MAX_UNPACKED = 250_000_000
MAX_CELLS = 30_000_000
_DAMAGED = "this workbook is damaged or protected by a password: open it in Excel and save it as .xlsx or .csv"


def _check_size(data: bytes) -> None:
    """A sheet is held as a full rectangle, so one stray far-off cell could take all the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise Refused(f"this workbook unpacks to over {MAX_UNPACKED // 10**6} MB: save the one sheet as .csv")
        for member in archive.infolist():
            xml = archive.read(member)  # fails if the stated size is untrue
            wide = set(re.findall(rb" r=[\"']([A-Z]{2,})\d", xml))
            if wide or re.search(rb" r=[\"'][A-Z]\d{7}", xml):
                columns = max((sum((c - 64) * 26**k for k, c in enumerate(name[::-1])) for name in wide), default=26)
                if columns * max(map(int, re.findall(rb" r=[\"'][A-Z]+(\d{1,12})", xml))) > MAX_CELLS:
                    raise Refused(f"a sheet spans over {MAX_CELLS:,} cells: delete its unused rows and columns")


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, dt.timedelta):
        seconds = round(cell.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if type(cell) is dt.date:  # also how a time stamp at midnight comes
        return f"{cell} 00:00:00"
    return str(cell)


def sheets(data: bytes, max_rows: int) -> Iterator[tuple[str, list[list[str]]]]:
    """Each sheet's name and rows."""
    try:
        _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            if sheet.height > max_rows:
                raise Refused(f"a sheet has over {max_rows // 1000 * 1000:,} rows: split it by date")
            yield name, [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    except BaseException as error:
        # A broken archive can raise almost anything, and a panic in the Rust reader is not even an Exception.
        if not isinstance(error, Refused) and (isinstance(error, Exception) or "Panic" in type(error).__name__):
            raise Refused(_DAMAGED) from None
        raise
