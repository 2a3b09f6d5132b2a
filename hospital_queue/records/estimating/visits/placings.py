"""Every way of placing a test among a log's times and lengths.

One that the values contradict is dropped, and the rest get points: most for values that only a test has, and a few for
names.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from ....model.clinic import Array
from ...reading.roles import UNITS
from ...reading.times import DAY
from ...reading.vocabulary import concepts
from .. import relations
from ..steps.naming import stem
from .naming import length_named, moment_named

# Points. A ceiling on how many are under way at once counts for as much as names that fit both ends.
_HAS_A_CEILING = 7
_NAME_FITS, _NAME_CONFLICTS, _NAMED_AS_THE_TEST, _A_PAIR = 1, -2, 1, 1
ENOUGH, _DOUBTFUL = 2, 1  # a doubtful placing is put to the user

_FEWEST_DIFFERENT = 25
_LONGEST_UNLESS_CALLED_A_TEST = 2 * UNITS["hour"]
LONGEST_UNNAMED = DAY / 2  # a usual test or wait, for columns that only their values vouch for


@dataclass(frozen=True)
class Moment:
    """A time for each visit, in seconds."""

    name: str
    seconds: Array = field(repr=False)

    @property
    def named(self) -> str | None:
        return moment_named(self.name)

    @property
    def filled(self) -> float:
        return float((~np.isnan(self.seconds)).mean())


@dataclass(frozen=True)
class Length:
    """A length for each visit, in one of the units that it might be in. `unit` is None if that is no guess."""

    name: str
    seconds: Array = field(repr=False)
    unit: str | None

    @property
    def named(self) -> str | None:
        return length_named(self.name)


class Placing(NamedTuple):
    """One way to find the test: the columns that it takes, by role."""

    roles: dict[str, str]
    points: int
    start: Array | None
    end: Array | None
    unit: str | None = None


def guessed_lengths(name: str, numbers: Array) -> list[Length]:
    """A column with no unit, in each that it might have."""
    return [Length(name, numbers * UNITS[unit], unit) for unit in ("second", "minute", "hour")]


def spans_given_twice(moments: list[Moment], lengths: list[Length]) -> dict[tuple[str, str], Length]:
    """The lengths that are just the difference of two times. They add nothing but their names."""
    return {
        (earlier.name, later.name): length
        for (earlier, later), length in product(permutations(moments, 2), lengths)
        if relations.agrees(later.seconds - earlier.seconds, length.seconds, _tolerance(earlier, length))
    }


def _tolerance(*parts: Moment | Length) -> float:
    """How far a sum of rounded values may be out. Nobody rounds a test to over a minute, and a constant is exact."""
    varying = [part.seconds for part in parts if np.nanmax(part.seconds) > np.nanmin(part.seconds)]
    return sum(min(relations.step_of(seconds), UNITS["minute"]) for seconds in varying) or 1


def _name_points(moment: Moment, wanted: str) -> int:
    return 0 if moment.named is None else _NAME_FITS if moment.named == wanted else _NAME_CONFLICTS


def _points(start: Moment, end: Moment, by_name: int) -> int | None:
    """Return a span's points, or None if its values rule it out."""
    spells = relations.spells(start.seconds, end.seconds)
    if start.named == end.named == "start":  # from one step to the next, with any wait between them
        return 0
    if relations.includes_waiting(spells.end - spells.start):
        return _DOUBTFUL if by_name >= ENOUGH else None
    if relations.ceiling(*spells):
        return by_name + _HAS_A_CEILING
    if _might_be_a_stay(spells.end - spells.start, start.name, end.name):
        return min(by_name, _DOUBTFUL)
    return by_name + (_HAS_A_CEILING - ENOUGH) * (by_name >= ENOUGH)


def between_moments(moments: list[Moment], spans: dict[tuple[str, str], Length]) -> Iterator[Placing]:
    happened = [moment for moment in moments if moment.named not in ("booked", "entered")]
    for start, end in permutations(happened, 2):
        if not relations.precedes(start.seconds, end.seconds) or np.nanmedian(end.seconds - start.seconds) <= 0:
            continue
        by_name = _name_points(start, "start") + _name_points(end, "end")
        if by_name < ENOUGH and np.nanmedian(end.seconds - start.seconds) > LONGEST_UNNAMED:
            continue
        are_a_pair = by_name >= ENOUGH and stem(start.name) == stem(end.name) != ""
        by_name += _NAMED_AS_THE_TEST * ("test" in concepts(start.name) & concepts(end.name)) + _A_PAIR * are_a_pair
        if span := spans.get((start.name, end.name)):
            by_name += {"test": ENOUGH, "wait": 2 * _NAME_CONFLICTS}.get(span.named or "", 0)
        if (points := _points(start, end, by_name)) is not None:
            yield Placing({"primary_start": start.name, "primary_end": end.name}, points, start.seconds, end.seconds)


def while_its_place_is_held(placing: Placing, moments: list[Moment]) -> Placing:
    """Return it from “Room in” to “Room out”, if such times enclose it, and no more are between them at once."""
    if placing.start is None or placing.end is None or placing.roles.keys() != {"primary_start", "primary_end"}:
        return placing
    limit = relations.ceiling(*relations.spells(placing.start, placing.end))
    for enters, leaves in permutations([one for one in moments if one.named not in ("booked", "entered")], 2):
        are_a_pair = enters.named is None and leaves.named == "end" and stem(enters.name) == stem(leaves.name) != ""
        encloses = relations.precedes(enters.seconds, placing.start) and relations.precedes(placing.end, leaves.seconds)
        if (
            limit
            and are_a_pair
            and encloses
            and relations.ceiling(*relations.spells(enters.seconds, leaves.seconds)) == limit
        ):
            roles = {"primary_start": enters.name, "primary_end": leaves.name}
            return Placing(roles, placing.points, enters.seconds, leaves.seconds)
    return placing


def _ways_to_add_up(moments: list[Moment], lengths: list[Length]) -> Iterator[dict[str, Moment | Length]]:
    for moment, length in product(moments, lengths):
        yield {"primary_start": moment, "primary_duration": length}
        yield {"primary_end": moment, "primary_duration": length}
    for arrival, wait, test in product(moments, lengths, lengths):
        if wait.name != test.name and (wait.unit == test.unit or None in (wait.unit, test.unit)):
            yield {"arrival": arrival, "wait": wait, "primary_duration": test}
    for (arrival, end), wait in product(permutations(moments, 2), lengths):
        yield {"arrival": arrival, "wait": wait, "primary_end": end}


def _start_and_end(parts: dict[str, Moment | Length]) -> tuple[Array, Array]:
    seconds = {role: part.seconds for role, part in parts.items()}
    if "wait" in seconds:
        seconds["primary_start"] = seconds["arrival"] + seconds["wait"]
    if "primary_start" not in seconds:
        seconds["primary_start"] = seconds["primary_end"] - seconds["primary_duration"]
    if "primary_end" not in seconds:
        seconds["primary_end"] = seconds["primary_start"] + seconds["primary_duration"]
    return seconds["primary_start"], seconds["primary_end"]


_NAMES_THAT_FIT = {
    "arrival": ("arrival", None),  # a wait has to count from something
    "wait": ("wait",),
    "primary_start": ("start",),
    "primary_end": ("end",),
    "primary_duration": ("test",),
}


def _is_borne_out(parts: dict[str, Moment | Length], start: Array, end: Array) -> bool:
    """Whether tests start as others end, up to a limit. With no name to go on, a few whole numbers can by chance."""
    lengths = [part for part in parts.values() if isinstance(part, Length)]
    could_be_codes = any(not one.named and len(np.unique(one.seconds)) < _FEWEST_DIFFERENT for one in lengths)
    return (
        not could_be_codes and relations.is_work(start, end) and bool(relations.ceiling(*relations.spells(start, end)))
    )


def from_lengths(moments: list[Moment], lengths: list[Length]) -> list[Placing]:
    """A number is a test time or a wait if its name says so, or if the tests that it gives follow one another."""
    found = {}
    for parts in _ways_to_add_up([moment for moment in moments if moment.named != "entered"], lengths):
        (start, end), roles = _start_and_end(parts), {role: part.name for role, part in parts.items()}
        unit = next((part.unit for part in parts.values() if isinstance(part, Length) and part.unit), None)
        fits = sum(part.named in _NAMES_THAT_FIT[role] for role, part in parts.items())
        if not relations.precedes(start, end) or not (end > start).any():
            continue
        if _is_borne_out(parts, start, end):
            found[str(roles)] = Placing(roles, _HAS_A_CEILING + fits - len(parts), start, end, unit)
        elif fits == len(parts):
            known_start = start if unit is None or "primary_start" in parts else None
            found.setdefault(str(roles), Placing(roles, ENOUGH + 1, known_start, None if unit else end))
    placed = {placing.roles.get("primary_duration") for placing in found.values()}
    return [*found.values(), *_lengths_alone(lengths, placed)]


def _might_be_a_stay(seconds: Array, *names: str) -> bool:
    """Hours long, and not called a test at both ends."""
    is_called_a_test = all("test" in concepts(name) for name in names)
    return bool(np.nanmedian(seconds) > _LONGEST_UNLESS_CALLED_A_TEST) and not is_called_a_test


def _lengths_alone(lengths: list[Length], placed: set[str | None]) -> list[Placing]:
    found = {}
    for length in lengths:
        if length.named in ("test", "length") and length.name not in placed:
            changes = np.append(True, np.diff(length.seconds) != 0)  # the rows of a batch repeat its length
            sure = length.named == "test" and not relations.includes_waiting(length.seconds[changes])
            sure &= length.unit is not None or not _might_be_a_stay(length.seconds, length.name)
            points = ENOUGH + ("test" in concepts(length.name)) if sure else _DOUBTFUL
            found[length.name] = Placing({"primary_duration": length.name}, points, None, None)
    return list(found.values())
