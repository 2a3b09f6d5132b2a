"""What each figure in a table of totals counts. A figure is a column, or the rows with one value of a `measure`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....model.clinic import Array
from ....model.errors import Refused
from ....model.waiting_list import MOST_BANDS
from ...reading.spans import Span, span_of
from ...reading.vocabulary import besides, concepts, unit_by_name, words
from ..relations import NEARLY_ALL

LIST_ROLES = ("referrals", "removals", "waiting")
_IN_A_BAND = re.compile(r"\d+|[-–+<>≤≥]=?|to|gt|lt|under|over|less|more|greater|than|up|plus|or|and|a")
_UNITS_OF_A_BAND = re.compile(r"weeks?|wks?|months?|mths?|days?|years?|mes(es)?|dias?")
_A_THRESHOLD = re.compile(rf"\d+ ({_UNITS_OF_A_BAND.pattern}|h|hrs?|hours?|min\w*)(?!\S)")
_SAME_SUM = 0.01
_LARGEST_SHARE, _TOO_LARGE_TO_COINCIDE = 100, 20


class Figure(NamedTuple):
    """It has a number for each row or period, or NaN."""

    name: str
    numbers: Array

    @property
    def total(self) -> float:
        return float(np.nansum(self.numbers))

    def says(self, *meanings: str) -> bool:
        return not concepts(self.name).isdisjoint(meanings)

    @property
    def could_count(self) -> bool:
        """Shares and averages are small, and seldom whole. A large count may be an estimate, with decimals."""
        known = self.numbers[self.numbers > 0]
        return bool(not len(known) or known.max() > _LARGEST_SHARE or (known % 1 == 0).mean() > 0.5)


def _is_a_word_of_a_band(word: str) -> bool:
    return bool(_IN_A_BAND.fullmatch(word) or _UNITS_OF_A_BAND.fullmatch(word))


def band_named(name: str) -> Span | None:
    """The band in a heading such as “Gt 04 To 05 Weeks SUM 1”, whatever else it says."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name[:200]).lower().partition(" sum ")[0]
    parts = re.findall(r"\d+|[a-z]+|[-–+<>≤≥]=?", spaced)
    kept = " ".join(filter(_is_a_word_of_a_band, parts))
    with suppress(Refused):
        return span_of(kept.strip("-– ").removeprefix("a "))
    return None


def _is_of_the_list(figure: Figure) -> bool:
    """Whether a heading with a threshold speaks of those who wait, or says nothing else."""
    if figure.says("removals", "referrals", "new", "arrival", "attended", "missed"):
        return False
    return figure.says("list") or all(map(_is_a_word_of_a_band, besides(figure.name, "count", "value", "id").split()))


def past_thresholds(figures: Sequence[Figure], size: Figure) -> list[Figure]:
    """The counts of a list that have waited over some time, if each is a part of the one before it."""
    weeks = {}
    for one in figures:
        span = band_named(one.name)
        if span and span.unit and span.end is None and span.weeks(span.start) < MOST_BANDS and _is_of_the_list(one):
            weeks[one.name] = span.weeks(span.start)
    found = sorted((one for one in figures if one.name in weeks), key=lambda one: weeks[one.name])
    are_nested = not any((part.numbers > whole.numbers).any() for whole, part in pairwise([size, *found]))
    return found if are_nested and len(set(weeks.values())) == len(found) else []


def role_named(name: str, beside_a_list: bool) -> str | None:
    """“New” and “seen” are referrals and removals only `beside_a_list`. A count past some threshold is nothing."""
    said, text = concepts(name), words(name)
    is_an_id = "id" in said and not said & {"count", "list", "removals", "referrals"}
    if is_an_id or said & {"not_an_input", "rate", "length", "missed"} or _A_THRESHOLD.search(text):
        return None
    if "removals" in said and beside_a_list:
        return "removals"
    if "referrals" in said or ("new" in said and beside_a_list):
        return "referrals"
    if "list" in said:
        is_a_wait = bool(
            "time" in concepts(text.replace(" at ", " ")) or unit_by_name(name) or re.search(r"weeks|months", text)
        )
        return None if is_a_wait or "earlier" in said else "waiting"
    return "count" if said & {"count", "value"} and not said & {"positives", "negatives", "wait"} else None


def by_role(figures: Sequence[Figure], has_bands: bool = False) -> dict[str, list[Figure]]:
    is_a_list = has_bands or any(role_named(one.name, False) in LIST_ROLES for one in figures)
    found: dict[str, list[Figure]] = {}
    for one in figures:
        if role := role_named(one.name, is_a_list):
            found.setdefault(role, []).append(one)
    return found


def is_the_sum(whole: Figure, parts: Sequence[Figure]) -> bool:
    added = np.nansum([part.numbers for part in parts], axis=0)
    known = (whole.numbers > 0) & (added > 0)
    return bool(known.any() and (np.abs(added[known] / whole.numbers[known] - 1) <= _SAME_SUM).mean() >= NEARLY_ALL)


def sums_among(figures: Sequence[Figure]) -> list[Figure]:
    """Those that add up all the others."""
    return [one for one in figures if len(figures) > 2 and is_the_sum(one, [f for f in figures if f is not one])]


def _repeats(copy: Figure, original: Figure) -> bool:
    """As a second source does that lacks some sites."""
    telling = copy.numbers > _TOO_LARGE_TO_COINCIDE
    return bool(telling.any() and (copy.numbers == original.numbers)[telling].mean() > 0.5)


def _takes_in(plain: Figure, other: Figure) -> bool:
    """As “Referrals” does “Urgent referrals”, and “Admitted” does not “Not admitted”."""
    if plain.total >= other.total and _repeats(other, plain):
        return True
    own, others = set(words(plain.name).split()), set(words(other.name).split())
    return (
        own < others and "opposite" not in concepts(" ".join(others - own)) and plain.total >= NEARLY_ALL * other.total
    )


def taking_in_the_others(figures: Sequence[Figure]) -> list[Figure]:
    return [one for one in figures if all(other is one or _takes_in(one, other) for other in figures)]


def _named_alike(figures: Sequence[Figure]) -> bool:
    telling = [besides(one.name, "total", "id", "value").split() or [one.name] for one in figures]
    return any(len({its_words[end] for its_words in telling}) == 1 for end in (0, -1))


def making_the_whole(figures: Sequence[Figure], may_add: bool = True) -> list[Figure]:
    """The one that takes in the others; or all of them, if they are named as its parts. Empty if that is unclear."""
    if len(figures) < 2:
        return list(figures)
    if whole := sums_among(figures) or taking_in_the_others(figures):
        return whole[:1]
    totals = [one for one in figures if one.says("total")]
    of_patients = [one for one in totals if "count" in concepts(besides(one.name, "total"))]
    for likelier in (of_patients, totals, [one for one in figures if one.says("referrals")]):
        if 0 < len(likelier) < len(figures):
            return making_the_whole(likelier, may_add=may_add and likelier is not totals)
    return list(figures) if may_add and _named_alike(figures) else []
