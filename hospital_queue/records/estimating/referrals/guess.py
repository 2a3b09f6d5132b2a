"""Whether a table has a row for each referral, and how to read it if so."""

import re
from dataclasses import replace

import numpy as np

from ....model.clinic import Array
from ...reading.profile import Holds, Profile
from ...reading.times import read_times
from ...reading.vocabulary import words
from ..reading import NONE_OF_THESE, Option, Reading, asking
from ..relations import NEARLY_ALL, precedes
from ..sample import Sample
from .rows import is_closed

_SHORTEST_WAIT = 3  # days, for the middle patient
_UNNAMED_WAIT, _SOME_STILL_WAIT = 14, 0.01  # what it takes if no name speaks of referrals
_A_SLIP = 0.02  # of the rows
_WEEKS_SO_FAR = r"(current )?(weeks (waiting|waited|wait|on list)|wait(ing)?( time)?( in)? weeks)"
_SEEN = ("arrival", "start", "test", "attended")


def _days(sample: Sample) -> dict[Profile, Array]:
    """Of the latest rows too, because those are the ones who still wait."""
    spread = np.unique(np.linspace(0, len(sample.whole.rows) - 1, len(sample.table.rows)).astype(int))
    dated = sample.holding(Holds.DATES, Holds.STAMPS)
    for one in sample.holding(Holds.NOTHING):  # it may be filled only for later referrals
        whole = Profile(one.name, sample.whole.columns[one.name], sample.whole.decimal_comma)
        dated += [whole] if whole.holds in (Holds.DATES, Holds.STAMPS) else []
    return {one: read_times(sample.whole.columns[one.name].take(spread), sample.days_first).day for one in dated}


def _first(days: dict[Profile, Array]) -> Profile | None:
    """The date that all have, and that is named as the referral's or else comes before the others."""
    full = [one for one in days if np.isnan(days[one]).mean() < 1 - NEARLY_ALL and not one.says("removals", "booked")]
    full = [one for one in full if one.distinct > 1 and (one.says("referral") or not one.is_scattered)]
    return min(full, key=lambda one: (not one.says("referral"), np.nanmean(days[one])), default=None)


def _later(days: dict[Profile, Array], first: Profile) -> list[Profile]:
    """The dates that could end the wait.

    A date that is the same for all, or always as long after the first, is a census or a deadline.
    """

    def varies(values: Array) -> bool:
        return len(np.unique(values[~np.isnan(values)])) > 2

    later = [one for one in days if precedes(days[first], days[one]) and not one.says("entered", "along_the_way")]
    later = [one for one in later if varies(days[one]) and varies(days[one] - days[first])]
    later = [one for one in later if np.nanmedian(days[one] - days[first]) >= _SHORTEST_WAIT]
    return [one for one in later if one.says("removals", "end") or not one.says("referral")]


def _ends(later: list[Profile]) -> list[Profile]:
    """Those that are named as the end of the wait, or else the only one that there is."""
    seen = [one for one in later if one.says(*_SEEN)] or [one for one in later if one.says("booked")]
    named = seen + [one for one in later if one.says("removals", "end") and one not in seen]
    return named or (later if len(later) == 1 else [])


def _asking_about_other_dates(reading: Reading, others: dict[Profile, Array], ended: Array) -> Reading:
    """A date that hardly any of the `ended` have may be a way off the list, or a check on those who are still on it."""
    doubtful = [one for one, day in others.items() if ended[~np.isnan(day)].mean() < _A_SLIP]
    if not doubtful:
        return reading
    answers = [(f"“{one.name}”", [one]) for one in doubtful] + [("All of them", doubtful)]
    options = [
        Option(said, replace(reading, groups={"removed": (*reading.group("removed"), *(one.name for one in columns))}))
        for said, columns in answers
    ]
    return asking(
        "which other date shows that a patient has left the list?", [*options, Option(NONE_OF_THESE, reading)]
    )


def _leaves_some_waiting(days: dict[Profile, Array], first: Profile, ends: list[Profile]) -> bool:
    """Whether waits are weeks long, and those that have not ended are mostly of later referrals."""
    if not ends:
        return False
    waits = np.fmin.reduce([days[one] for one in ends]) - days[first]
    still = np.isnan(waits) & ~np.isnan(days[first])
    if not _SOME_STILL_WAIT < still.mean() < 1 or np.nanmedian(waits) < _UNNAMED_WAIT:
        return False
    return bool(np.median(days[first][still]) > np.nanmedian(days[first]))


def _asking_who_is_in_it(first: Profile, columns: dict[str, str]) -> Reading:
    """A file of those who still wait has lost its earlier referrals, and so cannot give their rate."""
    answers = {"Every referral in those dates": "referred", "Only those who are still waiting": "listed"}
    options = [
        Option(said, Reading(layout="referrals", columns=columns | {role: first.name}))
        for said, role in answers.items()
    ]
    return asking(f"who is in this file? “{first.name}” has {first.examples()}", options)


def _weeks_waited(sample: Sample) -> Profile | None:
    """A column of each patient's weeks so far, in a file with a row for each."""
    has_ids = any(one.distinct > NEARLY_ALL * len(one.column) for one in sample.holding(Holds.TEXT))
    has_ids |= any(one.says("case") and one.says("id") for one in sample.profiles.values())
    weeks = [one for one in sample.holding(Holds.NUMBERS) if re.fullmatch(_WEEKS_SO_FAR, words(one.name))]
    return weeks[0] if weeks and has_ids else None


def _is_of_visits(sample: Sample, taken: list[Profile]) -> bool:
    """Whether it has a visit's own times, or a book's, beside any date of referral."""
    others = [
        one for one in sample.moments if one.name not in {column.name for column in taken} and one.named != "entered"
    ]
    return not sample.counts_time and (len(others) > 1 or any(one.named == "booked" for one in others))


def _with_no_ends(sample: Sample, first: Profile, columns: dict[str, str]) -> Reading:
    """Statuses that are closed show that it has every referral. A census, or weeks so far, show that all still wait."""
    status = sample.profiles.get(columns.get("status", ""))
    census = [one for one in sample.holding(Holds.DATES, Holds.STAMPS) if one.distinct == 1]
    if status and is_closed(status.column).any():
        return Reading(layout="referrals", columns=columns | {"referred": first.name})
    if census or _weeks_waited(sample):
        counted = {"date": census[0].name} if census else {}
        return Reading(layout="referrals", columns=columns | counted | {"listed": first.name})
    return _asking_who_is_in_it(first, columns)


def guess_referrals(sample: Sample, insist: bool) -> Reading | None:
    """None if the rows are no referrals, unless the user `insist`s that they are."""
    days = _days(sample)
    if (first := _first(days)) is None:
        weeks = _weeks_waited(sample)
        return (
            Reading(layout="referrals", columns={"weeks_waited": weeks.name} if weeks else {})
            if weeks or insist
            else None
        )
    later = _later(days, first)
    ends = _ends(later)
    has_their_ids = any(one.says("id") and not one.says("count") for one in sample.named("referral"))
    is_named_so = first.says("referral") or (ends and (has_their_ids or first.says("wait")))
    is_likely = is_named_so or _leaves_some_waiting(days, first, ends)
    if not insist and (not is_likely or _is_of_visits(sample, [first, *ends])):
        return None
    statuses = [one for one in sample.named("status") if one.holds is Holds.TEXT]
    columns = {"status": statuses[0].name} if statuses else {}
    if not ends:
        return _with_no_ends(sample, first, columns)
    if np.nanmin([days[one] for one in ends]) >= np.nanmax(days[first]):  # all those dates are still to come
        return Reading(layout="referrals", columns=columns | {"listed": first.name})
    groups = {"removed": tuple(one.name for one in ends)}
    reading = Reading(layout="referrals", columns=columns | {"referred": first.name}, groups=groups)
    ended = ~np.isnan(np.fmin.reduce([days[one] for one in ends]))
    return _asking_about_other_dates(reading, {one: days[one] for one in later if one not in ends}, ended)
