"""Which of a log's times and lengths are the arrival, the wait and the test.

Every way of placing a test between them is a `Placing`. One that the values contradict is dropped, and the rest get
points: most for values that only a test has, and a few for names. If several tie, the user is asked.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ..reading.roles import UNITS
from ..reading.times import DAY
from ..reading.vocabulary import concepts
from . import relations
from .naming import IGNORED, length_named, moment_named

# Points. Handing over outweighs any names, and names that fit both ends are enough without it.
_HANDS_OVER_AT_ONCE, _HANDS_OVER_SOON, _HAS_A_CEILING = 7, 3, 1
_NAME_FITS, _NAME_CONFLICTS, _NAMED_AS_THE_TEST = 1, -2, 1
_ENOUGH, _DOUBTFUL = 2, 1  # a doubtful placing is put to the user

_LONGEST_UNNAMED = DAY / 2  # a usual test or wait, for columns that only their values vouch for
_LONGEST_WAIT = 7 * DAY
_MOSTLY_FILLED = 0.6
_MOST_OPTIONS = 4
_FEW_MOMENTS = 3  # with more, there are too many pairs to ask about without any evidence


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


class Timeline(NamedTuple):
    """A whole answer, with the words that set it apart from its rivals."""

    roles: dict[str, str]
    unit: str | None
    label: str


def guessed_lengths(name: str, numbers: Array) -> list[Length]:
    """A column with no unit, in each that it might have."""
    return [Length(name, numbers * UNITS[unit], unit) for unit in ("second", "minute", "hour")]


def timelines(moments: list[Moment], lengths: list[Length]) -> list[Timeline]:
    """The readings that survive, the likeliest first."""
    moments = [moment for moment in moments if moment.named != IGNORED]
    lengths = [length for length in lengths if length.named != IGNORED]
    fullest = max((moment.filled for moment in moments), default=0)
    main = [m for m in moments if m.filled > _MOSTLY_FILLED * fullest and "second" not in concepts(m.name)]
    spans = _spans_given_twice(main, lengths)
    unexplained = [length for length in lengths if length.name not in {one.name for one in spans.values()}]
    first_lengths = [length for length in unexplained if "second" not in concepts(length.name)]
    placings = [*_between_moments(main, spans), *_from_lengths(main, first_lengths)]
    return [
        Timeline(roles | _second_test(placing, roles, moments, unexplained), placing and placing.unit, label)
        for placing in _survivors(placings, few_moments=len(main) <= _FEW_MOMENTS)
        for roles, label in _with_arrival(placing, main, first_lengths)
    ]


def _spans_given_twice(moments: list[Moment], lengths: list[Length]) -> dict[tuple[str, str], Length]:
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


def _between_moments(moments: list[Moment], spans: dict[tuple[str, str], Length]) -> Iterator[Placing]:
    happened = [moment for moment in moments if moment.named not in ("booked", "entered")]
    for start, end in permutations(happened, 2):
        spells = relations.spells(start.seconds, end.seconds)
        if not relations.precedes(start.seconds, end.seconds) or np.nanmedian(end.seconds - start.seconds) <= 0:
            continue
        points = _name_points(start, "start") + _name_points(end, "end")
        if points < _ENOUGH and np.median(spells.end - spells.start) > _LONGEST_UNNAMED:
            continue
        if "test" in concepts(start.name) & concepts(end.name):
            points += _NAMED_AS_THE_TEST
        if span := spans.get((start.name, end.name)):
            points += {"test": _ENOUGH, "wait": 2 * _NAME_CONFLICTS}.get(span.named or "", 0)
        roles = {"primary_start": start.name, "primary_end": end.name}
        step = max(relations.step_of(start.seconds), relations.step_of(end.seconds))
        if relations.hands_over_at_once(spells, min(step, UNITS["minute"]) / 2 if step > 1 else 1, step):
            points += _HANDS_OVER_AT_ONCE
        elif relations.includes_waiting(spells.end - spells.start):
            if points >= _ENOUGH:  # the names say one thing, and the values another
                yield Placing(roles, _DOUBTFUL, start.seconds, end.seconds)
            continue
        elif relations.hands_over_soon(spells):
            points += _HANDS_OVER_SOON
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


def _from_lengths(moments: list[Moment], lengths: list[Length]) -> list[Placing]:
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
            and not _wait_changes_nothing(parts, tolerance)
        ):
            unit = next((part.unit for part in parts.values() if isinstance(part, Length) and part.unit), None)
            borne_out.append(Placing(roles, _HANDS_OVER_AT_ONCE + sum(fits) - len(parts), start, end, unit))
        elif all(fits):
            known = all(not isinstance(part, Length) or part.unit is None for part in parts.values())
            named[str(roles)] = Placing(roles, _ENOUGH + 1, start if known else None, end if known else None)
    placings = [*borne_out, *named.values()]
    return placings + _lengths_alone(lengths, {placing.roles.get("primary_duration") for placing in placings})


def _wait_changes_nothing(parts: dict[str, Moment | Length], tolerance: float) -> bool:
    """A wait that hardly varies only shifts every time alike, and so would turn any start into an arrival."""
    if "wait" not in parts:
        return False
    waits = parts["wait"].seconds
    return bool(np.nanquantile(waits, relations.NEARLY_ALL) - np.nanmin(waits) <= tolerance)


def _lengths_alone(lengths: list[Length], placed: set[str | None]) -> list[Placing]:
    found = {}
    for length in lengths:
        if length.named in ("test", "length") and length.name not in placed:
            changes = np.append(True, np.diff(length.seconds) != 0)  # the rows of a batch repeat its length
            sure = length.named == "test" and not relations.includes_waiting(length.seconds[changes])
            points = _ENOUGH + ("test" in concepts(length.name)) if sure else _DOUBTFUL
            found[length.name] = Placing({"primary_duration": length.name}, points, None, None)
    return list(found.values())


def _survivors(placings: list[Placing], few_moments: bool) -> list[Placing | None]:
    """The best, with any that tie. None stands for "no test can be found"."""
    ranked = sorted(placings, key=lambda placing: -placing.points)
    if not ranked or ranked[0].points < _ENOUGH:
        doubtful = [placing for placing in ranked if placing.points > 0 or (few_moments and placing.points == 0)]
        return [*doubtful[: _MOST_OPTIONS - 1], None]
    best = ranked[0]

    def is_another_stage_called_the_test(placing: Placing) -> bool:
        apart = not set(placing.roles.values()) & set(best.roles.values())
        return apart and placing.points > _ENOUGH and _called_the_test(placing) and not _called_the_test(best)

    rivals = [
        placing for placing in ranked if placing.points == best.points or is_another_stage_called_the_test(placing)
    ]
    return list(rivals[:_MOST_OPTIONS])


def _called_the_test(placing: Placing) -> bool:
    return any("test" in concepts(name) for name in placing.roles.values())


def _described(placing: Placing | None) -> str:
    if placing is None:
        return "None of these"
    roles = placing.roles
    if "primary_duration" in roles:
        return f"“{roles['primary_duration']}”" + (f", in {placing.unit}s" if placing.unit else "")
    return f"From “{roles.get('primary_start') or roles['wait']}” to “{roles['primary_end']}”"


def _with_arrival(
    placing: Placing | None, moments: list[Moment], lengths: list[Length]
) -> Iterator[tuple[dict[str, str], str]]:
    """The placing's roles, with each arrival that could go before them."""
    roles = dict(placing.roles) if placing else {}
    spare = [moment for moment in moments if moment.name not in roles.values()]
    if booked := [moment for moment in spare if moment.named == "booked"]:
        roles["booked"] = _booked_time(booked).name
    arrivals = [] if "arrival" in roles else _arrivals(placing, spare)
    if not arrivals and not roles.keys() & {"arrival", "booked"}:
        roles |= _first_named("gap", "gap", lengths)
    choices: list[Moment | None] = [*arrivals] or [None]
    for arrival in choices:
        whole = roles | ({"arrival": arrival.name} if arrival else {})
        label = _described(placing) if len(arrivals) < 2 or not arrival else f"Patients arrive at “{arrival.name}”"
        yield _others_by_name(whole, arrival, spare, lengths) | whole, label


def _first_named(role: str, named: str, lengths: list[Length]) -> dict[str, str]:
    """The role for the first length that is so named, if any is."""
    return next(({role: length.name} for length in lengths if length.named == named), {})


def _booked_time(booked: list[Moment]) -> Moment:
    """Of "scheduled on" and "scheduled for", it is the later; but a slot's end is not its time."""
    starts = [moment for moment in booked if "end" not in concepts(moment.name)] or booked
    return max(starts, key=lambda moment: float(np.nanmedian(moment.seconds)))


def _arrivals(placing: Placing | None, spare: list[Moment]) -> list[Moment]:
    start = placing.start if placing else None
    if start is not None:
        spare = [
            moment
            for moment in spare
            if relations.precedes(moment.seconds, start, slack=UNITS["minute"])
            and np.nanmedian(start - moment.seconds)
            < (_LONGEST_WAIT if moment.named == "arrival" else _LONGEST_UNNAMED)
        ]
    in_order = sorted(spare, key=lambda moment: float(np.nanmedian(moment.seconds - spare[0].seconds)) if spare else 0)
    if named := [moment for moment in in_order if moment.named == "arrival"]:
        return named[:1] if start is None else named[-1:]
    if any(moment.named == "booked" for moment in spare):
        return []  # the other time in an appointment book is when the booking was made
    unnamed = [moment for moment in in_order if moment.named is None]
    if start is not None:  # an earlier stage starts no later than patients join this one's queue
        return unnamed[-1:] or [moment for moment in in_order if moment.named == "start"][:1]
    first = unnamed[:1]
    if first and all(_is_soon_after(first[0], moment) for moment in in_order if moment.named != "entered"):
        return first
    return unnamed[:_MOST_OPTIONS]


def _is_soon_after(first: Moment, later: Moment) -> bool:
    lag = np.nanmedian(later.seconds - first.seconds)
    return relations.precedes(first.seconds, later.seconds) and bool(lag < _LONGEST_UNNAMED)


def _others_by_name(
    roles: dict[str, str], arrival: Moment | None, spare: list[Moment], lengths: list[Length]
) -> dict[str, str]:
    """A wait; and where no test was found, one later time, which gives the wait or else the turnaround."""
    found = _first_named("wait", "wait", [length for length in lengths if length.name not in roles.values()])
    if arrival and not any(role.startswith("primary") for role in roles):
        for wanted in ("start", "end"):
            later = [m.name for m in spare if m.named == wanted and relations.precedes(arrival.seconds, m.seconds)]
            if later:
                return found | {f"primary_{wanted}": later[0]}
    return found


def _second_test(
    placing: Placing | None, roles: dict[str, str], moments: list[Moment], lengths: list[Length]
) -> dict[str, str]:
    """By name; or two times that only some visits have, of which the first is as the test ends."""
    spare = [moment for moment in moments if moment.name not in roles.values()]
    found = {
        f"secondary_{m.named}": m.name
        for m in spare[::-1]
        if "second" in concepts(m.name) and m.named in ("start", "end")
    }
    found |= _first_named("secondary_duration", "test", [one for one in lengths if "second" in concepts(one.name)])
    if found or placing is None or placing.start is None or placing.end is None:
        return found
    usual = np.nanmedian(placing.end - placing.start)
    for start, end in permutations([moment for moment in spare if 0 < moment.filled < relations.NEARLY_ALL], 2):
        together = (np.isnan(start.seconds) == np.isnan(end.seconds)).mean() >= relations.NEARLY_ALL
        if (
            together
            and relations.precedes(placing.end, start.seconds, 1)
            and relations.precedes(start.seconds, end.seconds, -1)
        ):
            straight_after = np.nanmedian(start.seconds - placing.end) <= usual / 4
            if straight_after or (start.named, end.named) == ("start", "end"):
                return {"secondary_start": start.name, "secondary_end": end.name}
    return {}
