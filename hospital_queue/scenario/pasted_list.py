"""A diary as a list that was typed or pasted: clock times, each perhaps with its type of appointment and its list."""

import csv
import re
from collections.abc import Sequence
from typing import Any

from ..model.diary import MAX_BOOKINGS
from ..model.errors import Refused
from ..model.inputs import Input, quoted
from .clock_times import clocks_in
from .service.bookings import Who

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


def _refuse_unknown_words(text: str, names: Sequence[str]) -> None:
    if words := _UNKNOWN_WORDS.search(text):
        yours = f"You have given: {', '.join(names)}" if names else "This clinic has none"
        raise Refused(f"{quoted(words[0])} is not a clock time, a type of appointment or a name. {yours}")


def bookings_in(text: str, types: Sequence[str], staff: Sequence[str] = ()) -> list[tuple[int, Who]]:
    """Return each time, in minutes since midnight, with the type beside it, and any of the `staff` whose list it is on.

    If there is only one type, it need not be named.
    """
    longest_first, times, found = sorted({*types, *staff}, key=lambda name: (-len(name), name)), [], list[Who]()
    a_name = _any_of(longest_first) if longest_first else re.compile("(?!)")
    for line in _lines(text):
        beside = [_named_by(match, longest_first) for match in a_name.finditer(line)]
        times.append(_PUNCTUATION.sub(" ", _END_OF_A_SLOT.sub(r"\1", a_name.sub(" ", line))))
        _refuse_unknown_words(times[-1], [*types, *staff])
        count = len(clocks_in(times[-1]))
        kinds: list[Any] = [name for name in beside if name in types]
        lists: list[Any] = [name for name in beside if name not in types] or [None] * count
        kinds = kinds if kinds or len(types) > 1 else [next(iter(types), None)] * count
        if len(kinds) != count:
            raise Refused(f"{quoted(line)} needs one type beside each time, such as “09:00 {types[0]}”")
        if len(lists) != count:
            raise Refused(f"{quoted(line)} needs one name beside each time, or none: put each booking on its own line")
        found += map(Who, kinds, lists)
    return list(zip(clocks_in("\n".join(times)), found, strict=True))
