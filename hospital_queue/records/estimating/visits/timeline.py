"""Which of a log's times and lengths are the arrival, the wait and the test. If several tie, the user is asked."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ...reading.roles import UNITS
from ...reading.times import DAY
from ...reading.vocabulary import concepts
from .. import relations
from ..reading import NONE_OF_THESE
from .naming import IGNORED
from .placings import (
    ENOUGH,
    LONGEST_UNNAMED,
    Length,
    Moment,
    Placing,
    between_moments,
    from_lengths,
    spans_given_twice,
    while_its_place_is_held,
)

_LONGEST_WAIT = 7 * DAY
_MOSTLY_FILLED = 0.6
_MOST_OPTIONS = 4
_FEW_MOMENTS = 3  # with more, there are too many pairs to ask about without any evidence


class Timeline(NamedTuple):
    """A whole answer, with the words that set it apart from its rivals."""

    roles: dict[str, str]
    unit: str | None
    label: str


def timelines(moments: list[Moment], lengths: list[Length]) -> list[Timeline]:
    """The readings that survive, the likeliest first."""
    moments = [moment for moment in moments if moment.named != IGNORED]
    lengths = [length for length in lengths if length.named != IGNORED]
    fullest = max((moment.filled for moment in moments), default=0)
    main = [m for m in moments if m.filled > _MOSTLY_FILLED * fullest and "second" not in concepts(m.name)]
    spans = spans_given_twice(main, lengths)
    unexplained = [length for length in lengths if length.name not in {one.name for one in spans.values()}]
    first_lengths = [length for length in unexplained if "second" not in concepts(length.name)]
    placings = [*between_moments(main, spans), *from_lengths(main, first_lengths)]
    survivors = _survivors(placings, few_moments=len(main) <= _FEW_MOMENTS)
    return [
        Timeline(roles | _second_test(placing, roles, moments, unexplained), placing and placing.unit, label)
        for placing in (one and while_its_place_is_held(one, main) for one in survivors)
        for roles, label in _with_arrival(placing, main, first_lengths)
    ]


def _survivors(placings: list[Placing], few_moments: bool) -> list[Placing | None]:
    """The best, with any that tie. None stands for "no test can be found"."""
    ranked = sorted(placings, key=lambda placing: -placing.points)
    if not ranked or ranked[0].points < ENOUGH:
        doubtful = [placing for placing in ranked if placing.points > 0 or (few_moments and placing.points == 0)]
        return [*doubtful[: _MOST_OPTIONS - 1], None]
    best = ranked[0]

    def is_another_stage_called_the_test(placing: Placing) -> bool:
        apart = not set(placing.roles.values()) & set(best.roles.values())
        return apart and placing.points > ENOUGH and _called_the_test(placing) and not _called_the_test(best)

    rivals = [
        placing for placing in ranked if placing.points == best.points or is_another_stage_called_the_test(placing)
    ]
    return list(rivals[:_MOST_OPTIONS])


def _called_the_test(placing: Placing) -> bool:
    return any("test" in concepts(name) for name in placing.roles.values())


def _described(placing: Placing | None) -> str:
    if placing is None:
        return NONE_OF_THESE
    roles = placing.roles
    if "primary_duration" in roles:
        edges = {"primary_start": "from", "primary_end": "until", "wait": "after"}
        when = [f"{edges[role]} “{roles[role]}”" for role in edges if role in roles]
        return ", ".join([f"“{roles['primary_duration']}”", *when])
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
        label = _described(placing)
        if arrival and len(arrivals) > 1:
            label = f"Patients arrive at “{arrival.name}”" + (
                f"; the test is {label[0].lower()}{label[1:]}" if placing else ""
            )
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
    spare = [moment for moment in spare if not np.isnan(moment.seconds - spare[0].seconds).all()]
    if start is not None:
        spare = [
            moment
            for moment in spare
            if relations.precedes(moment.seconds, start, slack=UNITS["minute"])
            and np.nanmedian(start - moment.seconds) < (_LONGEST_WAIT if moment.named == "arrival" else LONGEST_UNNAMED)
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
    return relations.precedes(first.seconds, later.seconds) and bool(lag < LONGEST_UNNAMED)


def _others_by_name(
    roles: dict[str, str], arrival: Moment | None, spare: list[Moment], lengths: list[Length]
) -> dict[str, str]:
    """A wait; and where no test was found, one later time, which gives the wait or else the turnaround."""
    unused = (
        []
        if {"arrival", "primary_start"} <= roles.keys()
        else [one for one in lengths if one.name not in roles.values()]
    )
    found = _first_named("wait", "wait", unused)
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
