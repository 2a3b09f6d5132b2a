"""The promises that a clinic makes, and how far a result is from keeping them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .clinic import Array
from .inputs import MAX_DURATION, Checked, described
from .measures import Within
from .results import Measures, Result, ResultTable

# Added to a limit, to keep the log of a measure finite and gentle as the measure goes to zero.
_CUSHION, _LEAST_CUSHION = 1e-3, 1e-100


SHARES_IN_TIME = ("p_within", "p_turnaround")
FAR_PAST_FULL_LOAD = 5
"""With this many times the work that can be done, a slip in the units is likelier than a shortage."""


class Limit(NamedTuple):
    """A target in force: a ceiling on a measure, or for one of `SHARES_IN_TIME` a floor."""

    name: str
    measure: str
    value: float

    def excess(self, measures: Measures) -> Array:
        """Positive when missed: about the log of how many times too large the shortfall is."""
        actual, allowed = np.asarray(measures[self.measure], float), self.value
        if self.measure in SHARES_IN_TIME:
            actual, allowed = 1 - actual, 1 - allowed
            if not allowed and self.measure == "p_within" and "p_wait" in measures:  # any wait may be long
                actual = np.asarray(measures["p_wait"], float)
        cushion = _CUSHION * allowed + _LEAST_CUSHION
        return np.log1p((actual - allowed) / (allowed + cushion))

    def too_close_to_call(self, result: Result | ResultTable, widths: float = 1) -> Array:
        """Whether an estimate's interval has the limit inside it, once stretched by `widths`.

        A run that has not settled makes waits look too short. It can show that a target on them is missed, but not met.
        """
        if isinstance(result, Result) and not result.settled and self.measure in ("mean_wait", *SHARES_IN_TIME):
            return self.excess(result) <= 0
        return np.abs(result[self.measure] - self.value) < widths * np.asarray(result.half_width.get(self.measure, 0.0))


WITHIN_CAPACITY = Limit("load", "load", 0.999)
"""Advice keeps to this whatever the targets say. An overloaded clinic can meet them only by turning people away."""


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Targets(Checked):
    """Limits that a recommendation must respect. None switches one off."""

    max_lost: float = described(
        0.05, "Max. lost", "share", 0, 1,
        "The largest share that may be turned away or give up. It is always in force: otherwise the cheapest clinic "
        "would be a closed one.")
    max_mean_wait: float | None = described(
        None, "Max. average wait", "duration", 0, MAX_DURATION, "The average wait may be at most this.")
    wait_within: float | None = described(
        None, "Target time", "duration", 0, MAX_DURATION, "The wait that most patients should stay within.")
    wait_share: float = described(
        0.9, "Share seen in time", "share", 0, 1, "The share of patients who must be within the target time.")
    max_utilization: float | None = described(
        None, "Max. stations busy", "share", 0, 1, "The largest share of time that a station may be testing.")
    max_overtime: float | None = described(
        None, "Max. overtime", "duration", 0, MAX_DURATION,
        "How long work may go on after closing, on average. It applies to a diary and to a day's rota.")
    turnaround_within: float | None = described(
        None, "Result target", "duration", 0, MAX_DURATION,
        "The time from arrival to result that most patients should stay within.")
    # fmt: on

    @property
    def within(self) -> Within:
        return Within(self.wait_within, self.turnaround_within)


def limits_of(targets: Targets, measures: Measures | None = None) -> list[Limit]:
    """The targets that are switched on. The one on overtime counts only for `measures` that have some."""
    stated = [
        ("max_lost", "p_lost", targets.max_lost),
        ("max_mean_wait", "mean_wait", targets.max_mean_wait),
        ("wait_within", "p_within", None if targets.wait_within is None else targets.wait_share),
        ("turnaround_within", "p_turnaround", None if targets.turnaround_within is None else targets.wait_share),
        ("max_utilization", "utilization", targets.max_utilization),
        ("max_overtime", "overtime", targets.max_overtime if measures is not None and "overtime" in measures else None),
    ]
    return [Limit(name, measure, value) for name, measure, value in stated if value is not None]


def worst_excess(targets: Targets, measures: Measures) -> Array:
    """At most zero exactly where every target is met."""
    return np.max([limit.excess(measures) for limit in limits_of(targets, measures)], axis=0)


def missed(targets: Targets, measures: Measures) -> list[Limit]:
    """The targets that one result misses, worst first."""
    failing = [limit for limit in limits_of(targets, measures) if limit.excess(measures) > 0]
    return sorted(failing, key=lambda limit: -float(limit.excess(measures)))


def limits_a_wait(targets: Targets) -> bool:
    return targets.within.wanted > 0 or targets.max_mean_wait is not None


def overloaded(measures: Measures) -> Array:
    """A diary has no load: its patients are all seen in the end."""
    return WITHIN_CAPACITY.excess(measures) > 0 if "load" in measures else np.array(False)


def acceptable(targets: Targets, measures: Measures) -> Array:
    """Fit to recommend: it meets every target, and is not overloaded."""
    return (worst_excess(targets, measures) <= 0) & ~overloaded(measures)


def borderline(targets: Targets, result: Result) -> list[Limit]:
    """The targets that an estimate cannot tell met from missed."""
    return [limit for limit in limits_of(targets, result) if limit.too_close_to_call(result)]


def shortfalls(targets: Targets, result: Result) -> list[Limit]:
    """Why a result is not `acceptable`: overload, and then the targets that it misses."""
    return ([WITHIN_CAPACITY] if overloaded(result) else []) + missed(targets, result)


def hopeful(targets: Targets, table: ResultTable) -> Array:
    """The rows that are acceptable, or that a closer estimate might show to be."""
    each = [(limit.excess(table) <= 0) | limit.too_close_to_call(table, widths=2) for limit in limits_of(targets)]
    return np.all(each, axis=0) & ~overloaded(table)
