"""Every way of placing a test among a log's times and lengths.

One that the values contradict is dropped, and the rest get points: most for values that only a test has, and a few for
names.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from ....model.clinic import Array
from ...reading.roles import UNITS
from ...reading.times import DAY
from ...reading.vocabulary import concepts
from .. import relations
from .naming import length_named, moment_named

# Points. Handing over outweighs any names, and names that fit both ends are enough without it.
_HANDS_OVER_AT_ONCE, _HANDS_OVER_SOON, _HAS_A_CEILING = 7, 3, 1
_NAME_FITS, _NAME_CONFLICTS, _NAMED_AS_THE_TEST = 1, -2, 1
ENOUGH, _DOUBTFUL = 2, 1  # a doubtful placing is put to the user

_SHUFFLES, _FAR_BEYOND = 20, 6  # standard deviations of theirs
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


def between_moments(moments: list[Moment], spans: dict[tuple[str, str], Length]) -> Iterator[Placing]:
    happened = [moment for moment in moments if moment.named not in ("booked", "entered")]
    for start, end in permutations(happened, 2):
        spells = relations.spells(start.seconds, end.seconds)
        if not relations.precedes(start.seconds, end.seconds) or np.nanmedian(end.seconds - start.seconds) <= 0:
            continue
        points = _name_points(start, "start") + _name_points(end, "end")
        if points < ENOUGH and np.median(spells.end - spells.start) > LONGEST_UNNAMED:
            continue
        if "test" in concepts(start.name) & concepts(end.name):
            points += _NAMED_AS_THE_TEST
        if span := spans.get((start.name, end.name)):
            points += {"test": ENOUGH, "wait": 2 * _NAME_CONFLICTS}.get(span.named or "", 0)
        roles = {"primary_start": start.name, "primary_end": end.name}
        step = max(relations.step_of(start.seconds), relations.step_of(end.seconds))
        if start.named == end.named == "start":  # from one step to the next, with any wait between them
            yield Placing(roles, 0, start.seconds, end.seconds)
            continue
        if relations.hands_over_at_once(spells, min(step, UNITS["minute"]) / 2 if step > 1 else 1, step):
            points += _HANDS_OVER_AT_ONCE
        elif relations.includes_waiting(spells.end - spells.start):
            if points >= ENOUGH:  # the names say one thing, and the values another
                yield Placing(roles, _DOUBTFUL, start.seconds, end.seconds)
            continue
        elif relations.hands_over_soon(spells):
            points += _HANDS_OVER_SOON
        elif _might_be_a_stay(spells.end - spells.start, start.name, end.name):
            yield Placing(roles, min(points, _DOUBTFUL), start.seconds, end.seconds)
            continue
        points += _HAS_A_CEILING if relations.ceiling(*spells) else 0
        yield Placing(roles, points, start.seconds, end.seconds)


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


def from_lengths(moments: list[Moment], lengths: list[Length]) -> list[Placing]:
    """A number is a test time only if the times bear it out, or its name says so."""
    borne_out, named = [], {}
    for parts in _ways_to_add_up([moment for moment in moments if moment.named != "entered"], lengths):
        start, end = _start_and_end(parts)
        spells, roles = relations.spells(start, end), {role: part.name for role, part in parts.items()}
        fits = [part.named in _NAMES_THAT_FIT[role] for role, part in parts.items()]
        if not relations.precedes(start, end) or not len(spells.start):
            continue
        tolerance = _tolerance(*parts.values())
        fine_enough = all(
            relations.step_of(part.seconds) <= UNITS["minute"] for part in parts.values() if isinstance(part, Moment)
        )
        long_enough = fine_enough and np.median(spells.end - spells.start) > tolerance
        if (
            long_enough
            and relations.hands_over_at_once(spells, tolerance, relations.step_of(np.append(*spells)))
            and all(_beats_its_shuffles(parts, role, tolerance) for role in _to_be_borne_out(parts))
        ):
            unit = next((part.unit for part in parts.values() if isinstance(part, Length) and part.unit), None)
            borne_out.append(Placing(roles, _HANDS_OVER_AT_ONCE + sum(fits) - len(parts), start, end, unit))
        elif all(fits):
            known = all(not isinstance(part, Length) or part.unit is None for part in parts.values())
            named[str(roles)] = Placing(roles, ENOUGH + 1, start if known else None, end if known else None)
    placings = [*borne_out, *named.values()]
    return placings + _lengths_alone(lengths, {placing.roles.get("primary_duration") for placing in placings})


def _to_be_borne_out(parts: dict[str, Moment | Length]) -> list[str]:
    """The test's length, since a file may name several; and a wait, unless it is called one."""
    unnamed_wait = "wait" in parts and parts["wait"].named != "wait"
    return [role for role in parts if role == "primary_duration" or (role == "wait" and unnamed_wait)]


def _beats_its_shuffles(parts: dict[str, Moment | Length], role: str, tolerance: float) -> bool:
    """Whether tests start as others end far more often with this column as it is than with its rows shuffled."""

    def handovers(seconds: Array) -> float:
        spells = relations.spells(*_start_and_end(parts | {role: replace(parts[role], seconds=seconds)}))
        return relations.handovers(spells, tolerance)

    rng, own = np.random.default_rng(0), parts[role].seconds
    shuffled = [handovers(rng.permutation(own)) for _ in range(_SHUFFLES)]
    return bool(handovers(own) - np.mean(shuffled) > max(_FAR_BEYOND * np.std(shuffled), relations.LEAST_EXCESS))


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
