"""Several lines of shifts, which may be the rows of a spreadsheet. `shift_line.py` reads each as if it were typed."""

import re
from collections.abc import Sequence

from ...model.errors import Refused
from ...model.inputs import quoted
from .hours import MINUTES_AN_HOUR, WEEKDAYS
from .shift_line import A_DAY, RANGE, has_hours, row_text, rows_in, take_days
from .shifts import MAX_SHIFTS_A_DAY, ShiftRow, check_how_many, merged

_MOST_LINES, _LONGEST_LINE = 2 * len(WEEKDAYS) * MAX_SHIFTS_A_DAY, 300
_HEADINGS = re.compile(rf"\b(?:start|starts|from|shift|shifts|hours|times?|{A_DAY})\b")
_OFF = re.compile(r"off|rest|do|rd|a/?l|leave|x|-|0|")
_ONLY_A_LENGTH = re.compile(r"(?:0?(?P<hours>[0-2]):)?(?P<minutes>\d{1,3})(?::00)?", re.ASCII)
_TITLES = (r"^\s*(?:start|from)", r"^\s*(?:end|finish|to\b|until)", "break|lunch", r"^\s*(?:staff|people|number)\s*$")
_NOT_GIVEN = ("", "n/a", "nan", "?", "tbc")
_IN_A_GRID = re.compile(r"\d{0,3}|-", re.ASCII)


def _take_grid(line: str, columns: Sequence[str]) -> tuple[str, dict[str, int]]:
    """If the line ends with a cell for each weekday, return the rest of it, and how many work on each."""
    cells = [cell.strip() for cell in (line.split("\t") if "\t" in line else re.split(r"[,\s]+", line.strip()))]
    rest, counts = cells[: -len(columns)], cells[-len(columns) :]
    if not (rest and all(map(_IN_A_GRID.fullmatch, counts)) and any(map(str.isdigit, counts))):
        return line, {}
    return " ".join(rest), {day: int(cell.strip("-") or 0) for day, cell in zip(columns, counts, strict=True)}


def _of_one_person(line: str, columns: Sequence[str]) -> list[ShiftRow]:
    """Return the shifts of a line that ends with each weekday's hours, or with "off". Any other line has none."""
    cells = [cell.strip() for cell in line.split("\t")][-len(columns) :]
    if len(cells) < max(len(columns), 2) or not all(RANGE.match(cell) or _OFF.fullmatch(cell) for cell in cells):
        return []
    worked = [(day, cell) for day, cell in zip(columns, cells, strict=True) if RANGE.match(cell)]
    return [row for day, cell in worked for row in rows_in(f"{cell}, {day.lower()}")]


def _lines_of(text: str) -> list[str]:
    """Semicolons part shifts if there are hours between each two, and otherwise they part cells."""
    lines = [line.lower() for line in re.sub('["\ufeff]', "", text).splitlines() if line.strip(" \t;,")]
    parts = [part for line in lines for part in line.split(";") if part.strip()]
    are_shifts = all(has_hours(part) for part in parts)
    return parts if are_shifts else [line.replace(";", "\t") for line in lines]


def _column(titles: Sequence[str], pattern: str) -> int | None:
    return next((k for k, title in enumerate(titles) if re.search(pattern, title)), None)


def _under(headings: str, line: str) -> str:
    """Return a spreadsheet's row as it would be typed: its start before its end, and a break's length in words."""
    separator = "\t" if "\t" in headings else ","
    titles, cells = headings.split(separator), [cell.strip().removesuffix(".0") for cell in line.split(separator)]
    if not headings or len(cells) != len(titles):
        return line
    start, end, pause, people = (_column(titles, pattern) for pattern in _TITLES)
    if people is not None and cells[people] in _NOT_GIVEN:
        raise Refused("it does not say how many people")
    if start is not None and end is not None:
        cells[min(start, end)], cells[max(start, end)] = f"{cells[start]} to {cells[end]}", ""
    if pause is not None and (length := _ONLY_A_LENGTH.fullmatch(cells[pause])):
        minutes = MINUTES_AN_HOUR * int(length["hours"] or 0) + int(length["minutes"])
        cells[pause] = ""
        cells.insert(len(cells) - len(take_days(headings)[0]), f"break {minutes} min")  # before any weekdays' cells
    return separator.join(cells)


def _is_headings(line: str) -> bool:
    return bool(_HEADINGS.search(line)) and not (re.search(r"\d", line) or has_hours(line))


def shifts_in(text: str) -> tuple[ShiftRow, ...]:
    """A first line of headings is passed over, but for what it says of breaks, and any weekdays that end it."""
    lines = _lines_of(text)
    if len(lines) > _MOST_LINES or any(len(line) > _LONGEST_LINE for line in lines):
        raise Refused(f"that is too long: give each shift a line, with at most {MAX_SHIFTS_A_DAY} shifts in a day")
    headings = lines.pop(0) if len(lines) > 1 and _is_headings(lines[0]) else ""
    columns = take_days(headings)[0] or WEEKDAYS
    rows: list[ShiftRow] = []
    for line in lines:
        try:
            rows += _of_one_person(line, columns) or rows_in(*_take_grid(_under(headings, line), columns))
        except Refused as error:
            raise error.located(f"in {quoted(' '.join(line.split()))}, ") from None
    if lines and not rows:
        raise Refused("nobody works any of those shifts")
    check_how_many(rows)
    return merged(rows)


def shifts_text(rows: Sequence[ShiftRow]) -> str:
    return "\n".join(map(row_text, rows))
