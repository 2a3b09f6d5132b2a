"""One entry of a scenario as the text of a link's key, and back. Its type decides the form.

Numbers in a list are joined by `_`, and rows of numbers by `~`. Anything deeper is written as JSON.
"""

import json
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from ..model.diary import BOOKING_TIME, MAX_BOOKINGS
from ..model.errors import Field, Refused
from ..model.inputs import MAX_DURATION, Input, Named
from ..model.shift_rules import Available, ShiftRules
from .json_form import always_stored, entry_from_json, to_json
from .schema import Entry, entries, is_record
from .units import from_minutes, to_minutes

_NONE = "none"
_TRUTHS = {"true": True, "false": False}
_REPEATS = Input("", "count", "", name="times", low=1, high=MAX_BOOKINGS)
_RULE = Input("", "duration", "", name="shift_rules", low=0, high=MAX_DURATION)


class Form(NamedTuple):
    """Each function also takes the scenario's time unit."""

    write: Callable[[Any, str], str]
    read: Callable[[str, str], Any]


def _plain_text(value: object) -> str:
    """A number is as short as it can be written without loss."""
    return value if isinstance(value, str) else repr(value).lower().removesuffix(".0").replace("e+", "e")


def _plain_value(entry: Entry, text: str) -> Any:
    if entry.spec:
        return entry.spec.parse(text)
    return _TRUTHS.get(text, text) if entry.holds is bool else text


def _list_text(values: Iterable[object]) -> str:
    return "_".join(_plain_text(value) for value in values if value is not None) or _NONE


def _damaged(name: str) -> Refused:
    return Refused(Field(name), " is damaged or cut short")


def _as_json(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"), ensure_ascii=False)


def _from_json(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise _damaged(name) from None


def _row(entry: Entry, text: str) -> Any:
    """Its last cells may be left out, if they have defaults."""
    cells, columns = text.split("_"), entries(entry.holds).values()
    if not len(always_stored(entry.holds)) <= len(cells) <= len(columns):
        raise _damaged(entry.name)
    return entry.holds(
        **{column.name: _plain_value(column, cell) for column, cell in zip(columns, cells, strict=False)}
    )


def _is_a_table_of_numbers(entry: Entry) -> bool:
    return entry.is_list and hasattr(entry.holds, "_fields") and all(one.spec for one in entries(entry.holds).values())


def _is_deep(entry: Entry) -> bool:
    return is_record(entry.holds) or entry.holds is Named


def entry_text(entry: Entry, value: Any) -> str:
    if _is_a_table_of_numbers(entry):
        return "~".join(map(_list_text, value))
    if _is_deep(entry):
        return _as_json(to_json(value, brief=True))
    return _list_text(value) if entry.is_list else _plain_text(value)


def entry_value(entry: Entry, text: str) -> Any:
    if _is_a_table_of_numbers(entry):
        return tuple(_row(entry, row) for row in text.split("~"))
    if _is_deep(entry):
        return entry_from_json(entry, _from_json(text, entry.name))
    if entry.is_list:
        return () if text == _NONE else tuple(_plain_value(entry, item) for item in text.split("_"))
    return _plain_value(entry, text)


def _times_text(times: Sequence[float], unit: str) -> str:
    """Such as 0mx2_10m_20m: two at opening, and then one after 10 and after 20 minutes."""
    slots = []
    for time, same in groupby(times):
        minutes, count = to_minutes(time, unit), len(list(same))
        text = f"{_plain_text(minutes)}m" if from_minutes(minutes, unit) == time else _plain_text(time)
        slots.append(f"{text}x{count}" if count > 1 else text)
    return "_".join(slots)


def _times(text: str, unit: str) -> list[float]:
    times: list[float] = []
    for slot in text.split("_"):
        time, _, count = slot.partition("x")
        value = BOOKING_TIME.parse(time.removesuffix("m"))
        times += [from_minutes(value, unit) if time.endswith("m") else value] * _REPEATS.parse(count or "1")
        if len(times) > MAX_BOOKINGS:
            break  # the diary will refuse them
    return times


def _rules_text(rules: ShiftRules, _unit: str) -> str:
    return "~".join(map(_list_text, [rules.lengths, [rules.break_length, rules.break_after], *rules.available]))


def _rules(text: str, _unit: str) -> ShiftRules:
    match [list(map(_RULE.parse, row.split("_"))) for row in text.split("~")]:
        case lengths, (break_length, *over), *team if len(over) < 2 and all(len(pair) == 2 for pair in team):
            break_after, available = next(iter(over), None), [Available(*pair) for pair in team]
            return ShiftRules(lengths=lengths, break_length=break_length, break_after=break_after, available=available)
    raise _damaged("shift_rules")


def _types_text(types: Sequence[str], _unit: str) -> str:
    """Such as [["new",5],["follow-up",12]]: five of one, and then twelve of the other."""
    return _as_json([[name, len(list(same))] for name, same in groupby(types)])


def _types(text: str, _unit: str) -> list[str]:
    runs = _from_json(text, "diary_types")
    types: list[str] = []
    for run in runs if isinstance(runs, list) else [None]:
        if not isinstance(run, list) or len(run) != 2 or len(types) > MAX_BOOKINGS:
            raise _damaged("diary_types")
        types += [run[0]] * _REPEATS.check(run[1])
    return types


OWN_FORMS = {
    "times": Form(_times_text, _times),
    "diary_types": Form(_types_text, _types),
    "shift_rules": Form(_rules_text, _rules),
}
"""The keys that are written in a way of their own."""
