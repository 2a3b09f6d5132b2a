"""A scenario as the query of a link. docs/formats.md is the specification.

A value that a link leaves out is the default, so the defaults of each version are fixed; test fixtures hold them.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from ..model.costs import Costs
from ..model.diary import Diary
from ..model.errors import Refused
from ..model.inputs import Input, quoted
from .check import DataCheck
from .definition import Scenario
from .files import VERSION
from .json_form import always_stored, made
from .kinds import PaperClinic
from .link_text import OWN_FORMS, entry_text, entry_value
from .one_step import Unbooked
from .packing import packed, unpacked
from .released.session import Session
from .schema import NO_DEFAULT, Entry, entries
from .service.definition import Service
from .stored import StoredKind, opened, stored_kind
from .units import HOURS

LOCAL_ADDRESS = "http://localhost:8501/"
MAX_CHARACTERS = 6000  # proxies refuse long addresses
_OMITTED = "omitted"
_PACKED = "packed"
FINGERPRINT = "too_long"  # the key that stands in for a scenario which is too long even when it is packed
_FINGERPRINT_LETTERS = 16
TOO_LONG = "the scenario was too long for a link, and this browser does not have it: open its scenario file on What if"
_END, _FIRST_VERSION_WITH_AN_END = "end", 3  # the last key, whose absence shows that a link was cut short
_NOT_IN_LINKS = ("name", "source")
_OTHERS_KEYS = ("utm_", "fbclid", "gclid", "embed")

# A key is its entry's name, however deep that lies, but for these.
_PREFIXES: dict[type, str] = {Costs: "cost_", DataCheck: "check_"}
_RENAMED: dict[tuple[type, str], str] = {(Diary, "closes"): "diary_closes", (Diary, "types"): "diary_types"}

_LONG_PARTS = {
    "periods": "the day's table",
    "shifts": "the rota",
    "times": "the diary",
    "diary_types": "the diary's types",
    "steps": "the table of steps",
    "days": "the list of days",
    "resources": "the list of staff",
    "bands": "the list by weeks waited",
}
"""Up to version 3, a link could have these `_OMITTED`."""


def _keys(cls: type) -> Iterator[tuple[str, Entry]]:
    for name, entry in entries(cls).items():
        if not (name in _NOT_IN_LINKS and issubclass(cls, Scenario)):
            yield _RENAMED.get((cls, name), _PREFIXES.get(cls, "") + name), entry


def _has_keys_of_its_own(entry: Entry) -> bool:
    return entry.is_part and entry.name not in OWN_FORMS


def numbers_of(model: type[Scenario]) -> dict[str, tuple[str, Input]]:
    """The key of each number in the parts that a model always has: the part that it sets, and its description."""
    parts = [entry for entry in entries(model).values() if entry.is_part and not entry.optional]
    return {key: (part.name, entry.spec) for part in parts for key, entry in _keys(part.holds) if entry.spec}


def _texts(record: Any, defaults: Mapping[str, Any], unit: str) -> Iterator[tuple[str, str]]:
    """`defaults` has those that are not the class's own."""
    always = always_stored(type(record))
    for key, entry in _keys(type(record)):
        value, default = getattr(record, entry.name), defaults.get(entry.name, entry.default)
        if _has_keys_of_its_own(entry):
            if value is not None:
                yield from _texts(value, vars(default) if isinstance(default, entry.holds) else {}, unit)
        elif entry.name in always or value != default:
            yield key, OWN_FORMS[key].write(value, unit) if key in OWN_FORMS else entry_text(entry, value)


def _in_full(scenario: Scenario) -> dict[str, str]:
    return {"kind": scenario.kind.key, **dict(_texts(scenario, scenario.implied(), scenario.unit))}


def _fits(settings: Mapping[str, str]) -> bool:
    return len(urlencode({"v": VERSION, **settings, _END: 1})) <= MAX_CHARACTERS


def _settings(scenario: Scenario) -> dict[str, str]:
    if not isinstance(scenario, Service) and _fits(readable := _in_full(scenario)):
        return readable
    if _fits(short := {_PACKED: packed(scenario)}):
        return short
    return {FINGERPRINT: hashlib.sha256(short[_PACKED].encode()).hexdigest()[:_FINGERPRINT_LETTERS]}


def to_query(scenario: Scenario) -> dict[str, str]:
    """Return the main inputs, and whatever else is not at its default. A service, or anything long, is packed."""
    return {"v": str(VERSION), **_settings(scenario), _END: "1"}


def to_link(scenario: Scenario, address: str) -> str:
    """The address that opens this scenario."""
    return f"{address}?{urlencode(to_query(scenario))}"


class _Reader:
    """Takes a link's keys one by one, and notes each that cannot be used."""

    def __init__(self, query: Mapping[str, Sequence[str]], written_by_the_app: bool) -> None:
        self._texts = {key: texts[0] for key, texts in query.items() if len(set(texts)) == 1}
        self._has_main_inputs = written_by_the_app
        self._unit = self._texts["unit"] if self._texts.get("unit") in HOURS else Scenario.unit
        self._problems = [f"{quoted(key)} is given more than once" for key in query if key not in self._texts]

    def read(self) -> tuple[Scenario, list[str]]:
        try:
            scenario = self._scenario()
        except Refused as error:
            return PaperClinic(), [*self._problems, str(error)]
        unknown = [key for key in self._texts if not key.startswith(_OTHERS_KEYS)]
        return scenario, self._problems + [f"{quoted(key)} is not a setting" for key in unknown]

    def _scenario(self) -> Scenario:
        if FINGERPRINT in self._texts:
            raise Refused(TOO_LONG)
        if _PACKED in self._texts:
            return unpacked(self._texts.pop(_PACKED))
        kind = StoredKind(PaperClinic)
        try:
            has_a_session = not self._texts.keys().isdisjoint(entries(Session))
            kind = stored_kind(self._texts.pop("kind", PaperClinic.kind.key), has_a_session)
        except Refused as error:
            self._problems.append(str(error))
        if kind.model is Service:
            raise Refused("the service is missing: the link may have been cut short")
        return kind.named(self._record(kind.model, None) or kind.model())

    def _value(self, key: str, entry: Entry) -> Any:
        text = self._texts.pop(key)
        if text == _OMITTED:
            raise Refused(
                f"{_LONG_PARTS.get(key, key)} was too long for a link, so ask the sender for the scenario file"
            )
        if key in OWN_FORMS:
            return OWN_FORMS[key].read(text, self._unit)
        return entry_value(entry._replace(marks=(replace(entry.spec, name=key),)) if entry.spec else entry, text)

    def _record(self, cls: type, default: Any) -> Any:
        """The `default`, if the link does not give enough to make one."""
        absent = [(key, entry) for key, entry in _keys(cls) if key not in self._texts and not entry.is_part]
        values = {}
        for key, entry in _keys(cls):
            try:
                if _has_keys_of_its_own(entry):
                    values[entry.name] = self._record(entry.holds, entry.default)
                elif key in self._texts:
                    values[entry.name] = self._value(key, entry)
            except Refused as error:
                self._problems.append(str(error))
        if values or default is not None:
            self._note_missing([(key, entry) for key, entry in absent if entry.name in always_stored(cls)])
        return self._without_bad_values(cls, values, default)

    def _note_missing(self, expected: list[tuple[str, Entry]]) -> None:
        for key, entry in expected:
            if self._has_main_inputs or entry.default is NO_DEFAULT:
                self._problems.append(f"{key} is missing: the link may have been cut short")

    def _without_bad_values(self, cls: type, values: dict[str, Any], default: Any) -> Any:
        """A value that the record refuses, perhaps because of another, is left out."""
        while all(name in values for name, entry in entries(cls).items() if entry.default is NO_DEFAULT):
            try:
                return made(cls, values, default)
            except Refused as error:
                self._problems.append(str(error))
                if error.field not in values:
                    break
                del values[error.field]
        return default


def from_query(query: Mapping[str, Sequence[str]]) -> tuple[Scenario, list[str]]:
    """The scenario with every good value in the link, and a message for each one that could not be used.

    A link with no version was typed by hand, and may leave out anything.
    """
    versions = list(query.get("v", ["1"]))
    if versions not in [[str(version)] for version in range(1, VERSION + 1)]:
        return PaperClinic(), [
            f"its version, {quoted(versions[-1])}, is newer than this app or damaged, so none of it was used"
        ]
    cut_short = int(versions[0]) >= _FIRST_VERSION_WITH_AN_END and _END not in query
    settings = {key: texts for key, texts in query.items() if key not in ("v", _END)}
    scenario, problems = _Reader(settings, written_by_the_app="v" in query and not cut_short).read()
    said_nothing_of_a_rush = "v" not in query and "shape" not in query  # the app's own links omit the default rush
    if said_nothing_of_a_rush and isinstance(scenario, Unbooked) and not scenario.is_an_example:
        scenario = scenario.with_day(shape="flat")
    if cut_short:
        problems.insert(0, "the end is missing: it was cut short, so ask the sender for it again")
    return opened(scenario), problems
