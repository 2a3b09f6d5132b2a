"""A diary as a list that was typed or pasted: clock times, each perhaps with its type of appointment."""

import csv
import re
from collections.abc import Sequence

from ..model.diary import MAX_BOOKINGS
from ..model.errors import Refused
from ..model.inputs import Input, quoted
from .diaries import clocks_in

_PATIENTS = Input("", "count", "", name="each number of patients", low=0, high=MAX_BOOKINGS)
_HEADING = re.compile(r"\W*(time|start|slot)\D*", re.IGNORECASE)
_END_OF_A_SLOT = re.compile(r"(?<![-–:.\d])(\d{1,2}[:.]\d\d) ?[-–] ?\d{1,2}[:.]\d\d(?! ?[-–] ?\d)")
_PUNCTUATION = re.compile(r"(?<!\S)[-–:.]+(?!\S)|(?<=\d)[-–:](?=\s)")  # that is left where a type stood
_UNKNOWN_WORDS = re.compile(r"[^\W\d_]{3,}(?:[ -][^\W\d_]+)*")


def _lines(text: str) -> list[str]:
    """Under any heading. A table such as the app's own, with a column of patients, gets a line for each patient."""
    heading, *rows = lines = text.replace("\ufeff", "").strip().splitlines() or [""]
    if not _HEADING.fullmatch(heading):
        return lines
    names, *table = csv.reader(lines, delimiter="\t" if "\t" in heading else ",")
    if "Patients" not in names:
        return rows
    column, expanded = names.index("Patients"), []
    for cells in filter(None, table):
        expanded += [" ".join(cells[:column])] * _PATIENTS.parse("".join(cells[column : column + 1]))
        if len(expanded) > MAX_BOOKINGS:
            break  # the diary will refuse them
    return expanded


def _any_of(names: Sequence[str]) -> re.Pattern[str]:
    """A group for each name. Case does not matter, nor a plural, nor a space for a hyphen."""
    either = "|".join(f"({'[ -]'.join(map(re.escape, re.split('[ -]', name)))})s?" for name in names)
    return re.compile(rf"\"?(?<![\w:.])(?:{either})(?![:.]?\w)\"?", re.IGNORECASE)


def _named_by(match: re.Match[str], names: Sequence[str]) -> str:
    """Of two names that are alike, the one that is spelt so."""
    as_typed = {name.casefold(): name for name in names}.get(match[0].strip('"').casefold())
    return as_typed or names[(match.lastindex or 1) - 1]


def _refuse_unknown_types(text: str, names: Sequence[str]) -> None:
    if words := _UNKNOWN_WORDS.search(text):
        yours = f"Yours are: {', '.join(names)}" if names else "This clinic has none"
        raise Refused(f"{quoted(words[0])} is not a clock time or a type of appointment. {yours}")


def bookings_in(text: str, type_names: Sequence[str]) -> tuple[list[int], list[str] | None]:
    """The times, in minutes since midnight, and the type that is beside each."""
    longest_first, times, types = sorted(type_names, key=len, reverse=True), [], []
    a_type = _any_of(longest_first) if type_names else re.compile("(?!)")
    for line in _lines(text):
        beside = [_named_by(match, longest_first) for match in a_type.finditer(line)]
        times.append(_PUNCTUATION.sub(" ", _END_OF_A_SLOT.sub(r"\1", a_type.sub(" ", line))))
        _refuse_unknown_types(times[-1], type_names)
        if type_names and len(beside) != len(clocks_in(times[-1])):
            raise Refused(f"{quoted(line)} needs one type beside each time, such as “09:00 {type_names[0]}”")
        types += beside
    return clocks_in("\n".join(times)), types or None
