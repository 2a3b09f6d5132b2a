"""The extent of an XLSX sheet, from its XML. The reader holds a sheet as a full rectangle, however empty."""

import io
import posixpath
import re
import zipfile
from typing import NamedTuple
from xml.etree import ElementTree

from .limits import check_extent

_CELL_WITH_A_VALUE = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^<>]*(?<!/)>\s*<[^/]""")
_ADDRESS = re.compile(rb"""(\sr=["'][A-Z]{0,3})(\d{1,9})""")
_CHEAP_CELLS = 200_000  # a rectangle up to this size is not worth closing up


class ClosedUp(NamedTuple):
    data: bytes
    row_numbers: list[int]  # what each row was before


def _part_of(archive: zipfile.ZipFile, name: str) -> str:
    """Where a sheet's XML is."""
    sheet = next(
        node
        for node in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        if node.get("name") == name
    )
    key = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.get("Target", "") for link in links if link.get("Id") == key)
    return posixpath.normpath(posixpath.join("xl", target)).lstrip("/")


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def without_gaps(data: bytes, name: str) -> ClosedUp | None:
    """Refuse a sheet that is too large. If it is mostly empty rows, give a copy of the workbook without those."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        part = _part_of(archive, name)
        xml, letters, rows = archive.read(part), set(), set()
        for cell in _CELL_WITH_A_VALUE.finditer(xml):
            letters.add(cell[1])
            rows.add(cell[2])
        numbers, columns = sorted(map(int, rows)), max(map(_column_number, letters), default=0)
        check_extent(len(numbers), columns, f"the sheet {name!r}")
        if not numbers or (numbers[-1] - len(numbers)) * columns < _CHEAP_CELLS:
            return None
        moved = {number: place for place, number in enumerate(numbers, 1)}
        xml = _ADDRESS.sub(lambda match: match[1] + b"%d" % moved.get(int(match[2]), 1), xml)
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as new:
            for member in archive.namelist():
                new.writestr(member, xml if member == part else archive.read(member))
    return ClosedUp(copy.getvalue(), numbers)
