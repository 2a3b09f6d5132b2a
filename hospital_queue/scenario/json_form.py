"""Any record as JSON's objects and lists, and back."""

from collections.abc import Collection, Mapping
from dataclasses import is_dataclass, replace
from typing import Any

from ..model.clinic import MAIN_INPUTS, Clinic
from ..model.errors import Field, Refused
from ..model.inputs import Named, quoted
from .definition import Scenario
from .one_step import OneStep
from .referral_list import ReferralList
from .released.steps import Steps
from .released.timed_lab import Lab
from .schema import NO_DEFAULT, Entry, entries, is_record

_ALWAYS_STORED: dict[type, tuple[str, ...]] = {
    Scenario: ("unit",),
    OneStep: ("clinic",),
    Clinic: MAIN_INPUTS,
    Steps: ("arrival_rate", "steps", "resources"),
    Lab: ("days", "machines", "wells", "run_time"),
    ReferralList: ("referrals", "slots", "waiting", "in_turn", "share", "within", "by"),
}
"""These have defaults, but the defaults are an example's, so a stored scenario must not rely on them."""


def always_stored(cls: type) -> list[str]:
    """The entries that a stored record of this class must have."""
    listed = [name for base, names in _ALWAYS_STORED.items() if issubclass(cls, base) for name in names]
    return [name for name, entry in entries(cls).items() if name in listed or entry.default is NO_DEFAULT]


def to_json(value: Any, brief: bool = False) -> Any:
    """If `brief`, entries that are at their defaults are left out."""
    if is_record(type(value)):
        stored = [
            name
            for name, entry in entries(value).items()
            if not brief or name in always_stored(type(value)) or getattr(value, name) != entry.default
        ]
        return {name: to_json(getattr(value, name), brief) for name in stored}
    return [to_json(item, brief) for item in value] if isinstance(value, tuple) else value


def as_object(
    data: object, name: str, known: Collection[str] | None = None, required: Collection[str] = ()
) -> dict[str, Any]:
    """If no keys are `known`, any will do."""
    if not isinstance(data, dict):
        raise Refused(f"{name} must be an object in curly brackets")
    for key in data:
        if known is not None and key not in known:
            raise Refused(f"{name} has an unknown entry, {quoted(key)}")
    for key in required:
        if key not in data:
            raise Refused(f"{name} has no {key}")
    return dict(data)


def made(cls: Any, values: Mapping[str, Any], default: Any = None) -> Any:
    """A record with these values. The others are the `default` record's, if there is one, and else the class's."""
    return replace(default, **values) if is_dataclass(type(default)) else cls(**values)


def record_from_json(cls: type, data: object, name: str, default: Any = None) -> Any:
    """Only the shape is checked here. Each record checks its own values."""
    given = as_object(data, name, entries(cls), always_stored(cls))
    return made(cls, {key: entry_from_json(entries(cls)[key], value) for key, value in given.items()}, default)


def entry_from_json(entry: Entry, data: object) -> Any:
    if data is None and entry.optional:
        return None
    if not entry.is_list:
        return _item(entry, data, entry.name)
    if not isinstance(data, list):
        raise Refused(Field(entry.name), " must be a list; got ", quoted(data))
    return tuple(_item(entry, item, f"row {number} of {entry.name}") for number, item in enumerate(data, 1))


def _item(entry: Entry, data: object, name: str) -> Any:
    if is_record(entry.holds):
        return record_from_json(entry.holds, data, name, entry.default)
    return Named(as_object(data, name)) if entry.holds is Named else data
