"""A busy station as a sequence of exponential phases."""

from typing import NamedTuple

import numpy as np

from ..model.clinic import Array, Points, secondary_runs

NEXT, SWITCH, LEAVE = range(3)
"""Rows of a station's rates: to the next phase, to the other test's first phase, and out."""

_ROUNDING = 1e-9  # lets cv = 1/√k, typed in decimals, still be an Erlang-k


class Shape(NamedTuple):
    """What clinics must share for their chains to have the same station states. The tests are counts of phases."""

    servers: int
    primary: int
    secondary: int
    pooled: bool


class Shapes(NamedTuple):
    """The `Shape` of many clinics, as columns of floats. A fixed duration has infinitely many phases."""

    servers: Array
    primary: Array
    secondary: Array
    pooled: Array

    def at(self, index: int) -> Shape:
        return Shape(
            int(self.servers[index]), int(self.primary[index]), int(self.secondary[index]), bool(self.pooled[index])
        )

    @property
    def phases(self) -> Array:
        return self.primary + self.secondary


def _phase_count(cv: Array) -> Array:
    """Phases needed to match a mean and this cv."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.where(cv > 1, 2, np.ceil((1 - _ROUNDING) / cv**2))


def shapes(rows: Points) -> Shapes:
    """A secondary test that never runs needs only one phase."""
    secondary = np.where(secondary_runs(rows), _phase_count(rows["secondary_cv"]), 1)
    return Shapes(rows["servers"], _phase_count(rows["primary_cv"]), secondary, ~np.isnan(rows["prevalence"]))


def _fit(rate: Array, cv: Array, count: int) -> tuple[Array, Array]:
    """Rates of moving on, and of ending, in each phase of a Coxian time with mean 1 / rate and this cv.

    Below cv 1 it is a mixture of Erlang-(k-1) and Erlang-k with a common rate, which is a pure Erlang-k at
    cv = 1/√k. Above 1 it is the two-branch hyperexponential with balanced means, in Coxian form.
    """
    onward, end = np.zeros((2, len(rate), count))
    if count == 1:
        end[:, 0] = rate
        return onward, end
    square = np.minimum(cv, 1) ** 2
    short = (count * square - np.sqrt(np.maximum(count * (1 + square - count * square), 0))) / (1 + square)
    short = np.where(short < 1e-12, 0, np.minimum(short, 1))
    speed = (count - short) * rate
    onward[:, :-1] = speed[:, None]
    onward[:, -2], end[:, -2], end[:, -1] = speed * (1 - short), speed * short, speed
    wide = cv > 1
    if wide.any():
        fast = (1 + np.sqrt((cv[wide] ** 2 - 1) / (cv[wide] ** 2 + 1))) / 2
        onward[wide, 0] = 2 * rate[wide] * (1 - fast) * (2 * fast - 1)
        end[wide, 0] = 2 * rate[wide] * (fast**2 + (1 - fast) ** 2)
        end[wide, 1] = 2 * rate[wide] * (1 - fast)
    return onward, end


def station_rates(rows: Points, shape: Shape) -> Array:
    """Rates indexed [clinic, NEXT | SWITCH | LEAVE, phase].

    With a fixed secondary share the phases run primary, then secondary. With prevalence the chance of a secondary
    test depends on the batch's size, which the state would have to remember. But only the total time on the station
    affects the queue, so the chain tosses the coin as the batch starts and runs the secondary test *first*. That is
    exact, and needs no more states than the paper's case.
    """
    primary = _fit(rows["primary_rate"], rows["primary_cv"], shape.primary)
    secondary = _fit(rows["secondary_rate"], rows["secondary_cv"], shape.secondary)
    (onward1, end1), (onward2, end2) = (secondary, primary) if shape.pooled else (primary, secondary)
    going_on = 1.0 if shape.pooled else rows["secondary_share"][:, None]
    split = end1.shape[1]
    rates = np.zeros((len(end1), 3, shape.primary + shape.secondary))
    rates[:, NEXT, :split], rates[:, NEXT, split:] = onward1, onward2
    rates[:, SWITCH, :split] = end1 * going_on
    rates[:, LEAVE, :split], rates[:, LEAVE, split:] = end1 * (1 - going_on), end2
    return rates
