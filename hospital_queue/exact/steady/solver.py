"""Exact long-run performance: `solve` for one clinic, `solve_points` for many."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from ...model.clinic import INPUTS, Array, Clinic, Points, clinic_at, points, subset
from ...model.errors import Field, Refused
from ...model.measures import Performance
from ...runtime import memory
from ...runtime.compiled import ready
from .. import limits
from ..mixes import COUNT
from ..phases import Shape, Shapes, station_rates
from ..rules import Rules, mixes_of, rules_for, settings
from ..waits.distribution import Late, Newcomers, Occupancy, WaitDistribution, as_found, find_quantile, shares_up_to
from ..waits.turnaround import without_a_result
from .groups import banded_steady_state
from .level_reduction import steady_states
from .levels import states_by_level
from .long_run import TOTALS, measures_from

_SMALL_WORK = 1e6  # products of matrix entries that plain Python does in well under a second
_MOST_SHARING = 128  # clinics whose waits are worked out together; their probabilities are all held at once


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution(Performance):
    """An exact steady state."""

    exact: ClassVar[bool] = True
    _pi: Array = field(repr=False)

    @cached_property
    def _rules(self) -> Rules:
        return rules_for(self.clinic)

    @cached_property
    def _occupancy(self) -> Occupancy:
        waiting, mix = states_by_level(self._rules)
        return Occupancy(waiting, mix, self._pi[: len(mix)])

    @cached_property
    def states(self) -> pd.DataFrame:
        """The `probability` of each number `waiting` with each number of stations `busy`.

        With a fixed secondary share, the busy stations are split into `primary` and `secondary`.
        """
        waiting, mix, probability = self._occupancy
        rules = self._rules
        counts = rules.table[COUNT]
        columns = {"waiting": waiting, "busy": counts.sum(axis=1)[mix]}
        if self.clinic.prevalence is None:
            columns["primary"] = counts[:, : rules.second_test].sum(axis=1)[mix]
            columns["secondary"] = columns["busy"] - columns["primary"]
        frame = pd.DataFrame(columns | {"probability": probability})
        return frame.groupby(list(columns), as_index=False).sum()

    @property
    def queue_distribution(self) -> Array:
        """The share of time with 0, 1, … patients waiting."""
        return np.bincount(self._occupancy.waiting, self._occupancy.probability)

    @cached_property
    def _waits(self) -> WaitDistribution:
        return WaitDistribution(self._rules, self._occupancy, self.mean_wait)

    @property
    def wait_seconds(self) -> float:
        """Roughly how long one value of `wait_cdf` takes."""
        return self._waits.seconds

    def _cdf(self, times: Array) -> Array:
        return shares_up_to(self._waits.late, times)

    def _quantile(self, q: float) -> float:
        return 0.0 if q <= 1 - self.p_wait else self._waits.quantile(q)

    def _without_a_result(self, t: float) -> Late:
        return without_a_result(self._rules, self._waits, t)

    def _turnaround_cdf(self, times: Array) -> Array:
        limits.check_turnaround(points(self.clinic))
        return shares_up_to(self._without_a_result, times)

    def _turnaround_quantile(self, q: float) -> float:
        limits.check_turnaround(points(self.clinic))
        mean = self.mean_time_in_system
        return q and find_quantile(self._without_a_result, q, mean, guess=2 * q * mean)


def solve(clinic: Clinic) -> Solution:
    """The exact steady state. A clinic past the solver's limits is refused at once with a ValueError."""
    if not isinstance(clinic, Clinic):
        raise Refused(Field("clinic"), f" must be a Clinic; got a {type(clinic).__name__}")
    rows = points(clinic)
    shapes, effort = limits.accept(rows)
    with memory.reserved(effort.bytes[0]):
        totals, pi = _solve_alike(rows, shapes.at(0), follows=np.zeros(1, bool))
    values = {name: float(column[0]) for name, column in measures_from(rows, totals).items()}
    return Solution(clinic=clinic, _pi=pi[0], **values)


def solve_points(rows: Points) -> Points:
    """The measures of many clinics, in one compiled call for each shape."""
    shapes, effort = limits.accept(rows)
    order, alike = _by_window(rows, shapes)
    follows = alike & np.isnan(rows["patience"][order])
    totals = np.empty(len(order), TOTALS)
    grouped = rows["group_size"][order] > 1  # each of these is solved alone
    breaks = np.flatnonzero(np.diff(np.array(shapes)[:, order]).any(axis=0) | grouped[1:] | grouped[:-1]) + 1
    for group, flags in zip(np.split(order, breaks), np.split(follows, breaks), strict=True):
        if len(group):
            with memory.reserved(effort.bytes[group].max()):
                totals[group], _ = _solve_alike(subset(rows, group), shapes.at(group[0]), flags)
    return measures_from(rows, totals)


def shares_within(rows: Points, t: float) -> Array:
    """`wait_cdf(t)` of many clinics. Those that differ only in their window share the work where they can."""
    shapes, effort = limits.accept(rows)
    order, alike = _by_window(rows, shapes)
    alone = (rows["min_batch"] > 1) | (rows["group_size"] > 1)
    starts_group = ~alike | alone[order] | (np.arange(len(order)) % _MOST_SHARING == 0)
    shares = np.empty(len(order))
    for group in np.split(order, np.flatnonzero(starts_group))[1:]:
        if rows["group_size"][group[0]] > 1:
            shares[group] = solve(clinic_at(rows, group[0])).wait_cdf(t)
            continue
        with memory.reserved(effort.bytes[group].max()):
            shares[group] = 1 - _newcomers(subset(rows, group), shapes.at(group[0])).late(t).chance
    return shares.clip(0, 1)


def _newcomers(rows: Points, shape: Shape) -> Newcomers:
    """The waiting patients of clinics that differ only in their window, the longest first."""
    rules, windows = rules_for(clinic_at(rows, 0)), rows["window"].astype(int).tolist()
    _, pi = _solve_alike(rows, shape, follows=np.isnan(rows["patience"]), keep=len(windows))
    waiting, mix = states_by_level(rules)
    level_size = rules.first_mix[-1] - rules.first_mix[-2]
    found = np.zeros((len(windows), len(mix)))
    for row, window in enumerate(windows):
        end = len(mix) - (rules.window - window) * level_size
        found[row, :end] = as_found(rules._replace(window=window), Occupancy(waiting[:end], mix[:end], pi[row, :end]))
    return Newcomers(rules, waiting, mix, found)


def _by_window(rows: Points, shapes: Shapes) -> tuple[Array, Array]:
    """An order by shape with the longest window first, and which rows then differ from the last only in that."""
    table = np.array([rows[name] for name in INPUTS if name != "window"])
    table[np.isnan(table)] = -1  # so that two inputs that are not set compare as equal
    varying = table[(table != table[:, :1]).any(axis=1)]
    order = np.lexsort([-rows["window"], *varying, *shapes])
    alike = np.zeros(len(order), bool)
    alike[1:] = (varying[:, order[1:]] == varying[:, order[:-1]]).all(axis=0)
    return order, alike


def _solve_alike(rows: Points, shape: Shape, follows: Array, keep: int = 1) -> tuple[Array, Array]:
    """`steady_states`, with time counted in mean gaps between arrivals. A clinic with groups must be alone."""
    if rows["group_size"][0] > 1:
        totals, pi = banded_steady_state(rules_for(clinic_at(rows, 0)))
        return totals, pi[None]
    records, rates, mixes = settings(rows, shape), station_rates(rows, shape), mixes_of(shape)
    rates /= rows["arrival_rate"][:, None, None]
    records["give_up_rate"] /= rows["arrival_rate"]
    records["arrival_rate"] = 1
    levels, size = rows["window"] + rows["servers"] * rows["min_batch"], float(mixes.first[-1] - mixes.first[-2])
    work = levels.sum() * (size + 2) ** 3  # the 2 stands for each level's bookkeeping
    return ready(steady_states, small=work < _SMALL_WORK)(records, rates, mixes, follows, keep)
