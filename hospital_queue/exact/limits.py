"""What the exact solver will take on. The estimates depend on the inputs alone, so a refusal is immediate.

The times were fitted to solves on one 2 GHz core, and rounded up. Which clinics are accepted depends on them, so
raising one refuses clinics that a release accepted.
"""

from typing import NamedTuple

import numpy as np

from ..model.clinic import INPUTS, Array, Points, load, off_default
from ..model.errors import OR_SIMULATE, SO_SIMULATE, Field, TooLarge
from .group_rules import largest_group
from .mixes import MOST_PHASES, count_mixes
from .phases import Shapes, shapes
from .rules import MODELLED

MAX_SECONDS = 10.0
MAX_BYTES = 900e6

# Seconds to eliminate a level of m states: bookkeeping, passes over its m² entries, and m³ products.
_PER_LEVEL, _PER_ENTRY, _PER_PRODUCT = 6e-7, 6e-8, 2.5e-10
_FALL_THAT_FITS_CACHE, _OUT_OF_CACHE = 50, 1.6  # a longer fall keeps more products than the processor's cache holds
# Seconds to find a level's probabilities from its R, which every level pays even after R has converged.
_PER_LEVEL_KEPT, _PER_ENTRY_KEPT = 2e-7, 2e-9
# R converges geometrically, about as fast as the queue's tail decays. The levels that takes are at most:
_LEVELS_TO_CONVERGE, _FALLS_TO_CONVERGE, _FALLS_PER_CONGESTION = 60, 3, 45
_NEAR_FULL_LOAD = 1e-9
_WORK_MATRICES = 6  # held beside the ratios and the products
# The banded solver: seconds to set up, for each product, for each row that it updates, and for each move of a group.
_BANDED_SETTING_UP, _PER_BAND_PRODUCT, _PER_BAND_ROW, _PER_GROUP_MOVE = 1e-3, 3e-10, 1e-8, 1e-7
_BYTES_PER_MOVE = 60
# Seconds for one value of the waiting-time distribution: setting up, and each state of a waiting patient's chain.
_PER_WAIT, SECONDS_PER_WAIT_STATE = 1e-3, 6e-7


class Effort(NamedTuple):
    """What each solve takes, pessimistically. The time is infinite where there is no exact answer at any price."""

    seconds: Array
    bytes: Array


def _unmodelled(rows: Points) -> dict[str, Array]:
    """For each input that the rules do not obey, the clinics that set it."""
    setting = {name: off_default(rows, name) for name in INPUTS if name not in MODELLED}
    setting["patience_cv"] &= off_default(rows, "patience")
    return setting


def _levels_computed(rows: Points, shapes: Shapes, fall: Array) -> Array:
    """How many full-sized levels have to be eliminated."""
    demand = load(rows)
    variance = np.maximum(1, np.maximum(rows["primary_cv"], rows["secondary_cv"])) ** 2
    congestion = variance * demand / np.maximum(1 - demand, _NEAR_FULL_LOAD)
    converged = _LEVELS_TO_CONVERGE + fall * (_FALLS_TO_CONVERGE + _FALLS_PER_CONGESTION * congestion)
    queueing = np.where(np.isnan(rows["patience"]), np.minimum(rows["window"], converged), rows["window"])
    # A level with k busy stations costs k to the power 3·(phases - 1), and the sum over k is taken as an integral.
    cost_exponent = 3 * (np.minimum(shapes.phases, MOST_PHASES) - 1)
    return queueing + rows["min_batch"] * (1 + shapes.servers / (cost_exponent + 1))


def _banded_effort(rows: Points, size: Array, levels: Array, fall: Array) -> Effort:
    states, rise = size * (levels + 1), np.minimum(largest_group(rows["group_size"]), levels)
    up, down = size * (rise + 1), size * (fall + 1)
    seconds = _BANDED_SETTING_UP + states * (up * (down * _PER_BAND_PRODUCT + _PER_BAND_ROW) + rise * _PER_GROUP_MOVE)
    return Effort(seconds, states * (np.dtype(float).itemsize * (up + down) + _BYTES_PER_MOVE * rise))


def effort(rows: Points, shapes: Shapes) -> Effort:
    """The time and memory of each clinic's steady state."""
    size = count_mixes(shapes.servers, shapes.phases)
    levels = rows["window"] + shapes.servers * rows["min_batch"]
    fall = np.maximum(rows["min_batch"], np.minimum(rows["batch_size"], rows["window"]))
    arithmetic = _PER_ENTRY * size**2 + _PER_PRODUCT * size**3
    per_level = _PER_LEVEL + arithmetic * np.where(fall > _FALL_THAT_FITS_CACHE, _OUT_OF_CACHE, 1)
    seconds = _levels_computed(rows, shapes, fall) * per_level + levels * (_PER_LEVEL_KEPT + _PER_ENTRY_KEPT * size**2)
    memory = np.dtype(float).itemsize * size**2 * (levels + fall + _WORK_MATRICES)
    grouped = rows["group_size"] > 1
    if grouped.any():
        banded = _banded_effort(rows, size, levels, fall)
        seconds, memory = np.where(grouped, banded.seconds, seconds), np.where(grouped, banded.bytes, memory)
    impossible = memory > MAX_BYTES
    for setting in _unmodelled(rows).values():
        impossible |= setting
    return Effort(np.where(impossible, np.inf, seconds), memory)


def solve_seconds(rows: Points) -> Array:
    """The time of `effort` alone."""
    return effort(rows, shapes(rows)).seconds


def wait_seconds(rows: Points) -> Array:
    """At most how long one value of the waiting-time distribution takes."""
    kinds, smallest, window = shapes(rows), rows["min_batch"], rows["window"]
    by_batch = (window / rows["batch_size"] + rows["servers"]) * smallest
    by_patient = np.where(smallest > 1, window**2 / 2 + rows["servers"] * smallest**2 / 2, window)
    places = np.where(np.isnan(rows["patience"]), by_batch, by_patient)
    return _PER_WAIT + SECONDS_PER_WAIT_STATE * places * count_mixes(kinds.servers, kinds.phases)


def no_exact_turnaround(rows: Points) -> dict[str, Array]:
    """It is exact if a patient's wait and tests are independent. For each input, the clinics in which it ties them."""
    sizes_vary = rows["min_batch"] < rows["batch_size"]
    return {"patience": ~np.isnan(rows["patience"]), "prevalence": ~np.isnan(rows["prevalence"]) & sizes_vary}


def check_turnaround(rows: Points) -> None:
    for name, setting in no_exact_turnaround(rows).items():
        if setting.any():
            raise TooLarge(Field(name), " is set, so the turnaround has no exact distribution", SO_SIMULATE)


def check_modelled(rows: Points) -> None:
    """Refuse, by name, an input that the rules would otherwise ignore."""
    for name, setting in _unmodelled(rows).items():
        if setting.any():
            raise TooLarge(Field(name), " is set, and the exact solver does not model it", SO_SIMULATE)


def accept(rows: Points) -> tuple[Shapes, Effort]:
    """The clinics' shapes and what they will take, or a refusal if one of them is past the limits."""
    check_modelled(rows)
    kinds = shapes(rows)
    needed = effort(rows, kinds)
    refused = needed.seconds > MAX_SECONDS
    if refused.any():
        raise _refusal(rows, kinds, int(refused.argmax()))
    return kinds, needed


def _refusal(rows: Points, kinds: Shapes, index: int) -> TooLarge:
    """Why one clinic cannot be solved exactly, and what to reduce."""
    phases = {"primary_cv": kinds.primary[index], "secondary_cv": kinds.secondary[index]}
    for name, count in phases.items():
        if rows[name][index] == 0 and np.isinf(count):
            return TooLarge(Field(name), " is 0, and a fixed duration has no exact solution", SO_SIMULATE)
    advice = ["reduce ", Field("servers"), " or ", Field("window")]
    for name in ("min_batch", "group_size"):
        if rows[name][index] > 1:
            advice += [" or ", Field(name)]
    for name, count in phases.items():
        if count > 1:
            advice += [", bring ", Field(name), " closer to 1"]
    return TooLarge("an exact solution would take over about 10 s or 1 GB: ", *advice, OR_SIMULATE)
