"""How a file was read, as sentences."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from ...display.words.amounts import counted, joined, listed, lower
from ...model.errors import Refused
from ...records.estimating.fit import chosen_rows
from ...records.estimating.reading import Reading
from ...records.reading.roles import LAYOUTS, ROLES
from ...records.reading.table import Table
from ...scenario.wording import Noun

_MOST_NAMED, _ROWS_TO_CHOOSE_FROM, _LONGEST_EXAMPLE = 12, 20, 30
_PRIVATE = ("case", "taken", "station", "step_staff", "batch", "result")
_AS_READ = {
    "primary_start": "the start of the test", "primary_end": "the end of the test",
    "secondary_start": "the start of a second test", "secondary_end": "the end of a second test",
    "step_start": "the start of a step", "step_end": "the end of a step", "step_duration": "the length of a step",
    "step_staff": "who did it", "status": "the status", "taken": "whether the slot was taken", "time": "the time",
    "lifecycle": "whether it starts or ends", "measure": "what is counted",
    "count": "the count", "listed": "the date of referral",
}  # fmt: skip


def _what_a_row_is(reading: Reading, period: str) -> str:
    if reading.layout == "counts":
        period = period or ("day" if reading.counts and "time" not in reading.columns else "period")
        return f"has totals for {period}" if period[0].isdigit() else f"has totals for one {period}"
    if reading.layout == "steps":
        row = "event of a visit" if "time" in reading.columns else "step of a visit"
        return f"is one {row if 'activity' in reading.columns else 'visit, with its steps'}"
    return f"is one {LAYOUTS[reading.layout].row}"


def _fullest_row(table: Table, names: Sequence[str]) -> int:
    """Of the first few."""
    rows = range(min(len(table.rows), _ROWS_TO_CHOOSE_FROM))
    return max(rows, key=lambda row: sum(bool(table.columns[name][row].as_py()) for name in names))


def _as_read(role: str) -> str:
    return _AS_READ.get(role) or f"the {lower(ROLES[role])}"


def _example(role: str, names: Sequence[str], table: Table, row: int) -> str:
    """An id or a person's name is never shown."""
    first, *others = names
    cell = "" if role in _PRIVATE else table.columns[first][row].as_py()[:_LONGEST_EXAMPLE]
    more = f"and {counted(len(others), Noun('more column', 'more columns'))}" if others else ""
    aside = ", ".join(filter(None, [cell, more]))
    return joined(f"{_as_read(role)} from “{first}”", f"({aside})" if aside else "")


def reading_sentence(reading: Reading, table: Table, period: str = "") -> str:
    """What a row is, and what was read from one of them."""
    by_role: dict[str, list[str]] = {}
    for role, name in reading.pairs:
        if name in table.columns:
            by_role.setdefault(role, []).append(name)
    if not by_role:
        return "No column was given a role."
    with suppress(Refused, KeyError):  # a choice that leaves no rows is refused in its own words
        table = chosen_rows(table, reading)
    row = _fullest_row(table, [names[0] for names in by_role.values()])
    examples = [_example(role, names, table, row) for role, names in by_role.items()]
    meanings = [f"“{name}” is {_as_read(role)}" for role, name in reading.activities.items()]
    chosen = [f"“{name}” is “{value}”" for name, value in reading.only.items()]
    return joined(
        f"Each row {_what_a_row_is(reading, period)}: row {table.rows[row]}, for example, gives {listed(examples)}.",
        f"Of the events, {listed(meanings)}." if meanings else "",
        f"Only the rows where {listed(chosen)} were read." if chosen else "",
    )


def unused_sentence(reading: Reading, table: Table) -> str:
    unused = [f"“{name}”" for name in table.columns if name not in reading.used | reading.only.keys()]
    return f"Not used: {listed(unused, _MOST_NAMED)}." if unused else ""


def row_sentence(reading: Reading, period: str = "") -> str:
    return f"Each row {_what_a_row_is(reading, period)}."


def pooled_sentence(parts: Mapping[str, int]) -> str:
    """Return a warning that several sites or specialties are taken as one, if they are."""
    each = [f"{count:,} values of “{name}”" for name, count in parts.items()]
    return f"This takes {listed(each)} together. If they do not share their staff or slots, choose one." if each else ""
