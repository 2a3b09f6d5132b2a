"""Scenarios as one JSON file. docs/formats.md is the specification; every released version must keep opening.

Every key added since version 1 has a default that means what that meant. `released/` has the kinds that have gone.
"""

import json
from collections.abc import Sequence
from typing import Any

from ..model.errors import Refused
from ..model.inputs import quoted
from ..records.reading.decoding import decode
from .definition import Scenario
from .json_form import as_object, record_from_json, to_json
from .kinds import PaperClinic
from .one_step import Unbooked
from .released.session import Session
from .service.definition import Service
from .stored import opened, stored_kind

FORMAT, VERSION = "hospital-queue", 4
_MOST_DIGITS = 40  # Python refuses to read a very long whole number; cut short, it is still refused by its range
MAX_BYTES, MAX_KEPT = 5 * 2**20, 50


def as_stored(scenario: Scenario) -> dict[str, Any]:
    """A service has many entries that few use, so those at their defaults are left out."""
    return {"kind": scenario.kind.key} | to_json(scenario, brief=isinstance(scenario, Service))


def write_file(current: Scenario, kept: Sequence[Scenario] = ()) -> str:
    """The text of a scenario file."""
    first, *others = map(as_stored, (current, *kept))
    data = {"format": FORMAT, "version": VERSION, "current": first, "kept": others}
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


def from_stored(data: object, where: str) -> Scenario:
    try:
        given = as_object(data, "it")
        has_a_session = record_from_json(Session, given.get("session", {}), "session") != Session()
        kind = stored_kind(given.pop("kind", PaperClinic.kind.key), has_a_session)
        if issubclass(kind.model, Unbooked):
            given.pop("session", None)
        return kind.named(record_from_json(kind.model, given, "it"))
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


def read_as_stored(content: bytes) -> tuple[Scenario, list[Scenario]]:
    """Return the current scenario and the kept ones, before any is `opened`."""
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
    scenarios = [from_stored(item, f"kept scenario {number}") for number, item in enumerate(kept, 1)]
    if len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise Refused("two kept scenarios have the same name")
    return from_stored(data["current"], "the current scenario"), scenarios


def read_file(content: bytes) -> tuple[Scenario, list[Scenario]]:
    """Return the current scenario and the kept ones, or raise a ValueError that names what is wrong."""
    current, kept = read_as_stored(content)
    return opened(current), list(map(opened, kept))
