"""Scenarios as one JSON file. docs/formats.md is the specification; every released version must keep opening.

Older versions need no migration: every key that was added since has a default that means what they meant.
"""

import json
from collections.abc import Sequence
from typing import Any

from ..model.errors import Refused
from ..model.inputs import quoted
from ..records.reading.decoding import decode
from .definition import Scenario
from .json_form import as_object, record_from_json, to_json
from .kinds import PaperClinic, model_of

FORMAT, VERSION = "hospital-queue", 3
_MOST_DIGITS = 40  # Python refuses to read a very long whole number; cut short, it is still refused by its range
MAX_BYTES, MAX_KEPT = 5 * 2**20, 50


def write_file(current: Scenario, kept: Sequence[Scenario] = ()) -> str:
    """The text of a scenario file."""
    first, *others = ({"kind": scenario.kind.key} | to_json(scenario) for scenario in (current, *kept))
    data = {"format": FORMAT, "version": VERSION, "current": first, "kept": others}
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


def _scenario(data: object, where: str) -> Scenario:
    try:
        given = as_object(data, "it")
        return record_from_json(model_of(given.pop("kind", PaperClinic.kind.key)), given, "it")
    except Refused as error:
        raise error.located(f"in {where}, ") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen: dict[str, Any] = {}
    for key, value in pairs:
        if key in seen:
            raise Refused(f"the file gives {quoted(key)} twice in one place")
        seen[key] = value
    return seen


def read_json(content: bytes) -> Any:
    """None if it is nested too deeply to read."""
    if len(content) > MAX_BYTES:
        raise Refused(f"the file is over {MAX_BYTES // 2**20} MB, too large for a scenario file")
    try:
        return json.loads(
            decode(content), object_pairs_hook=_without_repeats, parse_int=lambda text: int(text[:_MOST_DIGITS])
        )
    except json.JSONDecodeError as error:
        raise Refused(f"the file is damaged, or is not JSON: see line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        return None


def read_file(content: bytes) -> tuple[Scenario, list[Scenario]]:
    """The current scenario and the kept ones, or a ValueError that names what is wrong."""
    data = read_json(content)
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise Refused("this is not a hospital-queue scenario file")
    version = data.get("version")
    if type(version) is not int or version < 1:
        raise Refused(f"the file's version must be a whole number from 1; got {quoted(version)}")
    if version > VERSION:
        raise Refused(f"the file is version {version}, from a newer hospital-queue; this one reads up to {VERSION}")
    kept = as_object(data, "the file", ["format", "version", "current", "kept"], ["current"]).get("kept", [])
    if not isinstance(kept, list) or len(kept) > MAX_KEPT:
        raise Refused(f"kept must be a list of at most {MAX_KEPT} scenarios")
    scenarios = [_scenario(item, f"kept scenario {number}") for number, item in enumerate(kept, 1)]
    if len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise Refused("two kept scenarios have the same name")
    return _scenario(data["current"], "the current scenario"), scenarios
