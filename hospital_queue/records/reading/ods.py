"""The extent of an ODS workbook's sheets. A few bytes can repeat a cell a million times, and all are read at once."""

import zipfile
from xml.etree import ElementTree

from ...model.errors import Refused
from .limits import check_extent

CONTENT = "content.xml"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_MOST_EMPTY_CELLS = 2_000_000  # in the empty rows above a sheet's last value


def _repeats(node: ElementTree.Element, what: str) -> int:
    return max(int(node.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


def _width(row: ElementTree.Element) -> int:
    """As far as its last cell with a value."""
    reached = width = 0
    for cell in row:
        reached += _repeats(cell, "columns")
        if len(cell) or any(attribute.endswith("value-type") for attribute in cell.attrib):
            width = reached
    return width


def check_extents(archive: zipfile.ZipFile) -> None:
    """Refuse a workbook whose sheets together are too large."""
    passed = last = filled = columns = earlier = 0
    with archive.open(CONTENT) as xml:
        for _, node in ElementTree.iterparse(xml):
            if node.tag == f"{_TABLE}table-row":
                passed += _repeats(node, "rows")
                if width := _width(node):
                    last, filled, columns = passed, filled + _repeats(node, "rows"), max(columns, width)
                    check_extent(earlier + filled, columns, "the workbook")
                    if (last - filled) * columns > _MOST_EMPTY_CELLS:
                        raise Refused(f"a sheet has a stray value far below the rest, in row {last:,}: delete it")
                node.clear()
            elif node.tag == f"{_TABLE}table":
                earlier += last
                passed = last = filled = 0
