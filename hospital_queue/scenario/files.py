"""Scenarios as one JSON file. docs/formats.md is the specification; every released version must keep opening.

Version 1 needs no migration: every key that version 2 added has a default that means what version 1 meant.
"""

import json
from collections.abc import Collection, Sequence
from dataclasses import asdict, fields, replace
from typing import Any

from ..model.clinic import INPUTS, Clinic
from ..model.diary import Diary
from ..model.errors import Refused
from ..model.inputs import quoted
from ..model.periods import COLUMNS
from ..model.shift_rules import ShiftRules
from ..records.reading.decoding import decode
from .day_plan import DayPlan, Shift
from .definition import Scenario, blank
from .kinds import PAPER
from .source import DataSource

FORMAT, VERSION = "hospital-queue", 2
_MOST_DIGITS = 40  # Python refuses to read a very long whole number; cut short, it is still refused by its range
MAX_BYTES, MAX_KEPT = 5 * 2**20, 50
REQUIRED = ("arrival_rate", "primary_rate", "secondary_rate", "secondary_share", "batch_size", "window", "servers")
"""The paper's six inputs and the stations. The rest change nothing at their defaults, so they may be left out."""


def _plain(scenario: Scenario) -> dict[str, Any]:
    data = asdict(scenario)
    if scenario.day.periods is not None:
        data["day"]["periods"] = [dict(zip(COLUMNS, period, strict=True)) for period in scenario.day.periods]
    if scenario.day.shifts is not None:
        data["day"]["shifts"] = [shift._asdict() for shift in scenario.day.shifts]
    if scenario.source:
        data["source"]["inputs"] = dict(scenario.source.inputs)
    return data


def write_file(current: Scenario, kept: Sequence[Scenario] = ()) -> str:
    """The text of a scenario file."""
    data = {"format": FORMAT, "version": VERSION, "current": _plain(current), "kept": list(map(_plain, kept))}
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


def _section(data: object, name: str, known: Collection[str], required: Collection[str] = ()) -> dict[str, Any]:
    if not isinstance(data, dict):
        raise Refused(f"{name} must be an object in curly brackets")
    for key in data:
        if key not in known:
            raise Refused(f"{name} has an unknown entry, {quoted(key)}")
    for key in required:
        if key not in data:
            raise Refused(f"{name} has no {key}")
    return dict(data)


def _names(cls: type) -> list[str]:
    return [field.name for field in fields(cls)]


def _rows(data: object, name: str, columns: Collection[str], required: Collection[str]) -> tuple[tuple[Any, ...], ...]:
    if not isinstance(data, list):
        raise Refused(f"{name} must be a list")
    rows = (_section(row, f"row {k} of {name}", columns, required) for k, row in enumerate(data, 1))
    return tuple(tuple(map(row.get, columns)) for row in rows)


def _day(data: object) -> DayPlan:
    day = _section(data, "day", _names(DayPlan))
    if day.get("periods") is not None:
        day["periods"] = _rows(day["periods"], "periods", COLUMNS, COLUMNS)
    if day.get("shifts") is not None:
        day["shifts"] = _rows(day["shifts"], "shifts", Shift._fields, ["start", "end"])
    if day.get("shift_rules") is not None:
        day["shift_rules"] = ShiftRules(**_section(day["shift_rules"], "shift_rules", _names(ShiftRules), ["lengths"]))
    return DayPlan(**day)


def _scenario(data: object, where: str) -> Scenario:
    try:
        parts = _section(data, "it", _names(Scenario), ["unit", "clinic"])
        parts["clinic"] = Clinic(**_section(parts["clinic"], "clinic", INPUTS, REQUIRED))
        defaults = blank(parts.get("kind", PAPER))
        for name in ("costs", "targets", "speeds"):
            default = getattr(defaults, name)
            parts[name] = replace(default, **_section(parts.get(name, {}), name, vars(default)))
        parts["day"] = _day(parts.get("day", {}))
        if parts.get("source") is not None:
            source = _section(parts["source"], "source", _names(DataSource), ["inputs", "rows", "dates"])
            source["inputs"] = tuple(_section(source["inputs"], "the source's inputs", INPUTS).items())
            parts["source"] = DataSource(**source)
        if parts.get("diary") is not None:
            parts["diary"] = Diary(**_section(parts["diary"], "diary", _names(Diary), ["times", "closes"]))
        return Scenario(**parts)
    except Refused as error:
        raise error.located(f"in {where}, ") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen: dict[str, Any] = {}
    for key, value in pairs:
        if key in seen:
            raise Refused(f"the file gives {quoted(key)} twice in one place")
        seen[key] = value
    return seen


def read_file(content: bytes) -> tuple[Scenario, list[Scenario]]:
    """The current scenario and the kept ones, or a ValueError that names what is wrong."""
    if len(content) > MAX_BYTES:
        raise Refused(f"the file is over {MAX_BYTES // 2**20} MB, too large for a scenario file")
    try:
        data = json.loads(
            decode(content), object_pairs_hook=_without_repeats, parse_int=lambda text: int(text[:_MOST_DIGITS])
        )
    except json.JSONDecodeError as error:
        raise Refused(f"the file is damaged, or is not JSON: see line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        data = None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise Refused("this is not a hospital-queue scenario file")
    version = data.get("version")
    if type(version) is not int or version < 1:
        raise Refused(f"the file's version must be a whole number from 1; got {quoted(version)}")
    if version > VERSION:
        raise Refused(f"the file is version {version}, from a newer hospital-queue; this one reads up to {VERSION}")
    kept = _section(data, "the file", ["format", "version", "current", "kept"], ["current"]).get("kept", [])
    if not isinstance(kept, list) or len(kept) > MAX_KEPT:
        raise Refused(f"kept must be a list of at most {MAX_KEPT} scenarios")
    scenarios = [_scenario(item, f"kept scenario {number}") for number, item in enumerate(kept, 1)]
    if len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise Refused("two kept scenarios have the same name")
    return _scenario(data["current"], "the current scenario"), scenarios
