"""Bookings at any slots and in any order, and the small changes that a search makes to them."""

from typing import NamedTuple

import numpy as np

from ....model.clinic import Array
from .scoring import Plan

Bookings = tuple[Array, Array]
"""Each one's slot, by its number, and its type."""

_ONE_SLOT = 0.6  # the chance that a move stops at each further slot
_PER_STRIDE = 60  # slots. On a finer grid, moves are longer.


def _distance(rng: np.random.Generator, slots: Array) -> int:
    reach = rng.integers(1, slots[-1] // _PER_STRIDE + 2)
    return int(rng.geometric(_ONE_SLOT) * reach * (2 * rng.integers(2) - 1))


def _move_one(rng: np.random.Generator, slots: Array, types: Array) -> Bookings:
    moved = slots.copy()
    moved[rng.integers(len(slots))] += _distance(rng, slots)
    return moved, types


def _move_a_run(rng: np.random.Generator, slots: Array, types: Array) -> Bookings:
    first, last = sorted(rng.integers(len(slots), size=2))
    moved = slots.copy()
    moved[first : last + 1] += _distance(rng, slots)
    return moved.clip(0), types


def _move_the_rest(rng: np.random.Generator, slots: Array, types: Array) -> Bookings:
    moved = slots.copy()
    moved[rng.integers(len(slots)) :] += _distance(rng, slots)
    return moved.clip(0), types


def _two_that_differ(rng: np.random.Generator, types: Array) -> tuple[int, int]:
    """Half the time they are as near each other as they can be."""
    one = int(rng.integers(len(types)))
    others = np.flatnonzero(types != types[one])
    return one, int(others[np.abs(others - one).argmin() if rng.integers(2) else rng.integers(len(others))])


def _swap_types(rng: np.random.Generator, slots: Array, types: Array) -> Bookings:
    one, other = _two_that_differ(rng, types)
    swapped = types.copy()
    swapped[[one, other]] = types[[other, one]]
    return slots, swapped


def _change_the_order(rng: np.random.Generator, slots: Array, types: Array) -> Bookings:
    """One booking goes elsewhere with the gap after it, and those between close up."""
    one, other = _two_that_differ(rng, types)
    gaps = np.append(np.diff(slots), 0)
    gaps[-1] = gaps[:-1][types[:-1] == types[-1]][-1:].sum()
    order = np.insert(np.delete(np.arange(len(slots)), one), other, one)
    return slots[0] + np.append(0, gaps[order][:-1].cumsum()), types[order]


_OF_TIMES, _OF_ORDER = (_move_one, _move_one, _move_a_run, _move_the_rest), (_swap_types, _change_the_order)


class FreePlan(NamedTuple):
    grid: Array  # the time of each slot
    slots: Array
    types: Array

    @classmethod
    def nearest(cls, grid: Array, times: Array, types: Array) -> "FreePlan":
        """To these times, which are in order."""
        return cls(grid, np.searchsorted((grid[1:] + grid[:-1]) / 2, times), types)

    @property
    def plan(self) -> Plan:
        return Plan.of(self.grid[self.slots], self.types)

    def changed(self, rng: np.random.Generator) -> "FreePlan | None":
        moves = _OF_TIMES + (_OF_ORDER if (self.types != self.types[0]).any() else ())
        slots, types = moves[rng.integers(len(moves))](rng, self.slots, self.types)
        if slots.min() < 0 or slots.max() >= len(self.grid):
            return None
        order = np.argsort(slots, kind="stable")
        return FreePlan(self.grid, slots[order], types[order])
