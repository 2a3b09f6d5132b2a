"""A whole scenario as one short piece of text, for a link."""

import base64
import hashlib
import json
import zlib
from dataclasses import replace

from ..model.errors import Refused
from .definition import Scenario
from .files import MAX_BYTES, from_stored, read_json
from .json_form import to_json
from .service.definition import Service

_SMALLEST = 9  # zlib's level
_FINGERPRINT_LETTERS = 12


def packed(scenario: Scenario) -> str:
    """Return its JSON without its name or source, compressed, in the letters that an address allows."""
    data = {"kind": scenario.kind.key} | to_json(replace(scenario, name=Scenario.name), brief=True)
    data.pop("source", None)
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False)
    return base64.urlsafe_b64encode(zlib.compress(text.encode(), _SMALLEST)).decode().rstrip("=")


def unpacked(text: str) -> Scenario:
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.urlsafe_b64decode(text + "=="), MAX_BYTES)
    except (ValueError, zlib.error):
        content = b""
    if not unpacker.eof:
        raise Refused("the scenario is damaged or cut short, so ask the sender for it again")
    return from_stored(read_json(content), "the scenario")


def fingerprint(service: Service) -> str:
    """Return a short text that changes whenever something that could change the service's waits does."""
    data = to_json(replace(service.unpriced(), targets=()), brief=True)
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:_FINGERPRINT_LETTERS]
