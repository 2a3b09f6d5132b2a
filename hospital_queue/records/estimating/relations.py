"""What the times in a log say about each other. All are in seconds, with NaN for a missing one."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.clinic import Array

NEARLY_ALL = 0.9
"""Real logs have slips, so a rule holds if this share of the rows obey it."""

_FEWEST_FOR_A_PATTERN = 20
_BEYOND_CHANCE = 4.0  # standard errors; many pairs of columns are tried, so the usual two would find false ones
_LEAST_EXCESS = 0.06  # of the starts; in a long log, a slight regularity is beyond chance too
_SHIFTS = np.array(
    [-7, -5, -3, 3, 5, 7]
)  # in units of rounding: how far ends are moved, to see what chance alone gives
_ALIKE = 0.25  # the rank correlation of successive lengths; test times seldom reach it
_OVERFLOW_EXPECTED, _OVERFLOW_TOLERATED = 4, 0.2
_A_MINUTE = 60
_A_FEW, _A_WEEK = 0.02, 7
_OVERNIGHT = 20  # times the usual gap
_STEPS = (3600, 1800, 900, 600, 300, 60, 36, 6, 1)  # 36 and 6 are hundredths of an hour and tenths of a minute


class Spells(NamedTuple):
    """Different spans of time, in order of their start. The rows of one batch make one."""

    start: Array
    end: Array


def spells(start: Array, end: Array) -> Spells:
    """Those that are known and take some time."""
    known = end > start
    both = np.unique(start[known] + 1j * end[known])  # complex numbers sort by one part and then the other
    return Spells(both.real, both.imag)


def step_of(seconds: Array) -> float:
    """The unit to which these times or lengths were rounded, as far as a second."""
    known = seconds[~np.isnan(seconds)].round(3)
    return next((step for step in _STEPS if len(known) and not (known % step).any()), 1)


def precedes(earlier: Array, later: Array, slack: float = 0) -> bool:
    """Whether one is no later than the other in nearly every row that has both."""
    gaps = (later - earlier)[~np.isnan(later - earlier)]
    return bool(len(gaps) and (gaps >= -slack).mean() >= NEARLY_ALL)


def agrees(one: Array, other: Array, tolerance: float) -> bool:
    """Whether two lengths are the same in nearly every row that has both, and not just by both being short."""
    known = ~np.isnan(one - other)
    if not known.any() or np.abs(other[known]).max() <= 2 * tolerance:
        return False
    return bool((np.abs(one - other)[known] <= tolerance).mean() >= NEARLY_ALL)


def _ends_between(spans: Spells, low: float, high: float) -> float:
    """The share of starts that have some other spell's end from `low` to `high` after them."""
    ends = np.sort(spans.end)
    found = np.searchsorted(ends, spans.start + high, "right") - np.searchsorted(ends, spans.start + low, "left")
    length = spans.end - spans.start
    return float((found > ((low <= length) & (length <= high))).mean())


def is_work(start: Array, end: Array) -> bool:
    """Whether spells start just as others end, far more often than by chance, as they do at a station with a queue."""
    step, spans = max(step_of(start), step_of(end)), spells(start, end)
    tolerance = max(step / 2, 1)
    lasts = spans.end - spans.start > tolerance  # a shorter one would seem to hand over to any that starts with it
    spans, count = Spells(spans.start[lasts], spans.end[lasts]), lasts.sum()
    if step > _A_MINUTE or count < _FEWEST_FOR_A_PATTERN:
        return False
    by_chance = np.mean([_ends_between(spans, shift - tolerance, shift + tolerance) for shift in _SHIFTS * step])
    error = np.sqrt((by_chance * (1 - by_chance) + 1 / count) / count)
    return bool(_ends_between(spans, -tolerance, tolerance) - by_chance > max(_BEYOND_CHANCE * error, _LEAST_EXCESS))


def includes_waiting(lengths: Array) -> bool:
    """Whether successive lengths are alike. One test says little about the next, but one wait says much."""
    ranks = pd.Series(lengths[~np.isnan(lengths)]).rank().to_numpy()
    if len(ranks) < _FEWEST_FOR_A_PATTERN or min(np.ptp(ranks[1:]), np.ptp(ranks[:-1])) == 0:
        return False
    return bool(np.corrcoef(ranks[1:], ranks[:-1])[0, 1] > max(_ALIKE, _BEYOND_CHANCE / np.sqrt(len(ranks))))


def first_of_the_many(days: Array) -> float:
    """Return the first of these days, but for any few that are far before the rest."""
    earliest, latest = np.quantile(days, [_A_FEW, 1 - _A_FEW])
    return float(days[days >= earliest - 2 * _A_FEW * (latest - earliest) - _A_WEEK].min())


def at_once(start: Array, end: Array) -> Array:
    """How many spells are under way as each starts. One that ends as another starts is not."""
    start, end = np.sort(start), np.sort(end)
    return np.searchsorted(start, start, "right") - np.searchsorted(end, start, "right")


def ceiling(start: Array, end: Array, slack: float = 0) -> int | None:
    """The number of spells at once that is often reached and all but never passed; None if there is no such number.

    With no limit, a start that makes k at once would be followed by one that makes k + 1 about load / k of the time.
    `slack` is how far the times may be out.
    """
    gaps = np.diff(np.unique(start))
    if len(gaps) < 2:
        return None
    gaps = gaps[gaps <= _OVERNIGHT * np.median(gaps)]
    load = float((end - start).mean() / gaps.mean())
    reached = np.bincount(at_once(start, np.maximum(end - slack, start)))
    for level in range(1, len(reached)):
        expected, above = reached[level] * min(load / level, 1), reached[level + 1 :].sum()
        if expected >= _OVERFLOW_EXPECTED and above <= _OVERFLOW_TOLERATED * min(expected, len(start) / 10):
            return level
    return None
