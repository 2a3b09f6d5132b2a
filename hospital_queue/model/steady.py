"""Exact long-run performance: `solve` for one clinic, `solve_points` for many."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from . import limits
from .clinic import INPUTS, Array, Clinic, Points, clinic_at, load, points, share_going_on, subset
from .compiled import ready
from .errors import Refused
from .levels import TOTALS, steady_states
from .measures import Performance
from .phases import COUNT, shape_of, shapes
from .rules import Rules, rules_for, scalars, stations
from .waits import Newcomers, WaitDistribution, as_found


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution(Performance):
    exact: ClassVar[bool] = True
    _pi: Array = field(repr=False)

    @cached_property
    def _rules(self) -> Rules:
        return rules_for(self.clinic)

    @cached_property
    def _occupancy(self) -> tuple[Array, Array, Array]:
        """The number waiting, the mix and the probability of every state, in the solver's order."""
        waiting, mix = _states(self._rules)
        return waiting, mix, self._pi[: len(mix)]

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
            columns["primary"] = counts[:, : rules.second].sum(axis=1)[mix]
            columns["secondary"] = columns["busy"] - columns["primary"]
        frame = pd.DataFrame(columns | {"probability": probability})
        return frame.groupby(list(columns), as_index=False).sum()

    @property
    def queue_distribution(self) -> Array:
        """The share of time with 0, 1, … patients waiting."""
        waiting, _, probability = self._occupancy
        return np.bincount(waiting, probability)

    @cached_property
    def _waits(self) -> WaitDistribution:
        return WaitDistribution(self._rules, *self._occupancy, self.mean_wait)

    @property
    def wait_seconds(self) -> float:
        """Roughly how long one value of `wait_cdf` takes."""
        return self._waits.seconds

    def _cdf(self, times: Array) -> Array:
        return self._waits.cdf(times)

    def _quantile(self, q: float) -> float:
        return 0.0 if q <= 1 - self.p_wait else self._waits.quantile(q)


def _states(rules: Rules) -> tuple[Array, Array]:
    """The number waiting and the mix of every state, in order of level."""
    level = np.arange(rules.servers * rules.min_batch + rules.window + 1)
    busy = np.minimum(level // rules.min_batch, rules.servers)
    sizes = np.diff(rules.first)[busy]
    mix = np.arange(sizes.sum()) + (rules.first[busy + 1] - sizes.cumsum()).repeat(sizes)
    return (level - busy * rules.min_batch).repeat(sizes), mix


def solve(clinic: Clinic) -> Solution:
    """The exact steady state. A clinic past the solver's limits is refused at once with a ValueError."""
    if not isinstance(clinic, Clinic):
        raise Refused(f"clinic must be a Clinic; got a {type(clinic).__name__}")
    rows = points(clinic)
    totals, pi = _solve_alike(rows, accepted(rows)[0], np.zeros(1, bool))
    values = {name: float(column[0]) for name, column in _measures(rows, totals).items()}
    return Solution(clinic=clinic, _pi=pi[0], **values)


def solve_points(rows: Points) -> Points:
    """The measures of many clinics, in one compiled call for each shape."""
    kinds = accepted(rows)
    order, alike = _by_window(rows, kinds)
    follows = alike & np.isnan(rows["patience"][order])
    totals = np.empty((len(order), len(TOTALS)))
    breaks = np.flatnonzero(np.diff(kinds[order], axis=0).any(axis=1)) + 1
    for group, flags in zip(np.split(order, breaks), np.split(follows, breaks), strict=True):
        if len(group):
            totals[group] = _solve_alike(subset(rows, group), kinds[group[0]], flags)[0]
    return _measures(rows, totals)


def shares_within(rows: Points, t: float) -> Array:
    """`wait_cdf(t)` of many clinics. Those that differ only in their window share the work where they can."""
    kinds, shares = accepted(rows), np.empty(len(rows["window"]))
    order, alike = _by_window(rows, kinds)
    apart = ~alike | (rows["min_batch"][order] > 1) | (np.arange(len(order)) % 128 == 0)  # the last bounds the memory
    for group in np.split(order, np.flatnonzero(apart))[1:]:
        members, rules = subset(rows, group), rules_for(clinic_at(rows, group[0]))
        _, pi = _solve_alike(members, kinds[group[0]], np.isnan(members["patience"]), len(group))
        waiting, mix = _states(rules)
        found = np.zeros((len(group), len(mix)))
        for row, window in enumerate(members["window"].astype(int).tolist()):
            end = len(mix) - (rules.window - window) * (rules.first[-1] - rules.first[-2])
            found[row, :end] = as_found(rules._replace(window=window), waiting[:end], mix[:end], pi[row, :end])
        shares[group] = 1 - Newcomers(rules, waiting, mix, found).late(t)[0]
    return shares.clip(0, 1)


def _by_window(rows: Points, kinds: Array) -> tuple[Array, Array]:
    """An order by shape with the longest window first, and which rows then differ from the last only in that."""
    table = np.array([rows[name] for name in INPUTS if name != "window"])
    table[np.isnan(table)] = -1
    table = table[(table != table[:, :1]).any(axis=1)]
    order = np.lexsort([-rows["window"], *table, *kinds.T])
    alike = np.zeros(len(order), bool)
    alike[1:] = (table[:, order[1:]] == table[:, order[:-1]]).all(axis=0)
    return order, alike


def accepted(rows: Points) -> Array:
    """The clinics' shapes, or a refusal if one of them is past the limits."""
    kinds = shapes(rows)
    refused = limits.seconds(rows, kinds) > limits.MAX_SECONDS
    if refused.any():
        raise limits.refusal(rows, kinds, int(refused.argmax()))
    return kinds


def _solve_alike(rows: Points, kind: Array, follows: Array, keep: int = 1) -> tuple[Array, Array]:
    second, rates, table, first = stations(rows, shape_of(kind))
    numbers = scalars(rows)
    rates /= rows["arrival_rate"][:, None, None]
    numbers[:, :2] /= rows["arrival_rate"][:, None]
    work = (rows["window"] + rows["servers"] * rows["min_batch"]).sum() * float(first[-1] - first[-2] + 2) ** 3
    return ready(steady_states, work < 1e6)(
        numbers, np.ascontiguousarray(rows["secondary_share"]), follows, keep, second, rates, table, first
    )


def _measures(rows: Points, totals: Array) -> Points:
    queue, blocked, admitted, delayed, busy, batches, tested, retested_batches, retested = totals.T
    rate = rows["arrival_rate"]
    leave = np.where(np.isnan(rows["patience"]), 0, queue / rows["patience"] / rate)
    in_system = queue + rate * (tested / rows["primary_rate"] + retested / rows["secondary_rate"])
    # If almost everyone gives up before a batch fills, starts underflow; the rare batch is then a smallest one.
    some = batches > 1e-280
    batches = np.where(some, batches, 1)
    mean_batch = np.where(some, tested / batches, rows["min_batch"])
    rare_share = share_going_on(rows, rows["min_batch"])
    return {
        "mean_wait": queue / (rate * admitted),
        "mean_queue": queue,
        "p_block": np.minimum(blocked, 1),
        "p_leave": np.minimum(leave, 1),
        "p_lost": np.minimum(blocked + leave, 1),
        "p_wait": np.minimum(delayed / admitted, 1),
        "utilization": np.minimum(busy / rows["servers"], 1),
        "load": load(rows),
        "throughput": rate * tested,
        "effective_arrival_rate": rate * admitted,
        "mean_time_in_system": in_system / (rate * admitted),
        "mean_in_system": in_system,
        "mean_batch": mean_batch,
        "p_secondary": np.where(some, retested_batches / batches, rare_share),
        "tests_per_patient": 1 / mean_batch + np.where(some, retested / (batches * mean_batch), rare_share),
    }
