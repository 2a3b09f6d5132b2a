"""What a scenario and its parts hold, read off their own annotations. Files, links and units all follow this.

A *record* is a dataclass or a NamedTuple. Each of its entries holds a plain value, another record, a list of either,
or a `Named` set of numbers. A number is described by `described`, or by an `Input` inside `Annotated`.
"""

import inspect
from collections.abc import Sequence
from dataclasses import is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin, get_type_hints

from ..model.inputs import Input, inputs_of

IN_HOURS = "in hours"
"""Marks an entry whose times are in hours, whatever the scenario's unit is."""

BY_QUANTITY = "by quantity"
"""Marks `Named` numbers whose names are those of inputs, and which change with the time unit as those do."""

NOT_STORED = "not stored"
"""Marks an entry that files and links leave out, because their `kind` says it."""

OWN_SHAPE = "own shape"
"""Marks an entry that may be any JSON, because its record checks its shape."""

NO_DEFAULT = inspect.Parameter.empty


class Entry(NamedTuple):
    """One field of a record. If it is a list, it `holds` the type of each item."""

    name: str
    holds: Any
    is_list: bool
    optional: bool
    default: Any
    marks: tuple[Any, ...]

    @property
    def spec(self) -> Input | None:
        return next((mark for mark in self.marks if isinstance(mark, Input)), None)

    @property
    def is_part(self) -> bool:
        """Whether it holds one record."""
        return is_record(self.holds) and not self.is_list


def is_record(cls: type) -> bool:
    return is_dataclass(cls) or hasattr(cls, "_fields")


def _entry(name: str, hint: Any, default: Any, marks: list[Any]) -> Entry:
    """Unwraps a hint such as `tuple[Annotated[float, spec], ...] | None`, from the outside in."""
    is_list = optional = False
    while OWN_SHAPE not in marks and (origin := get_origin(hint)):
        hint, *others = get_args(hint)
        if origin is Annotated:
            marks += others
        elif origin in (tuple, Sequence):
            is_list = True
        elif origin in (Union, UnionType) and others == [NoneType]:
            optional = True
        else:
            raise TypeError(f"{name} has a type that cannot be stored")
    hint = object if OWN_SHAPE in marks else hint
    return Entry(name, hint, is_list, optional, default, tuple(marks))


@cache
def _entries(cls: type) -> dict[str, Entry]:
    hints, specs = get_type_hints(cls, include_extras=True), inputs_of(cls) if is_dataclass(cls) else {}
    return {
        name: _entry(name, hints[name], parameter.default, [specs[name]] if name in specs else [])
        for name, parameter in inspect.signature(cls).parameters.items()
        if NOT_STORED not in get_args(hints[name])
    }


def entries(record: Any) -> dict[str, Entry]:
    """Of a record, or of a class of them."""
    cls: type = record if isinstance(record, type) else type(record)
    return _entries(cls)
