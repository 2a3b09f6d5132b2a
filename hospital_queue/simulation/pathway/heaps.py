"""Queues in order of rank, and then of number. They are skew heaps, so any number of them share one array of nodes.

A heap is known by its first node.
"""

from typing import Any

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled_in_place, compiled_step

EMPTY = -1
NODE = np.dtype([("rank", float), ("left", np.int32), ("right", np.int32)], align=True)


@compiled_step
def comes_before(nodes: Array, one: int, other: int) -> bool:
    rank, other_rank = nodes[one]["rank"], nodes[other]["rank"]
    return rank < other_rank or (rank == other_rank and one < other)


@compiled_step
def pushed(nodes: Array, heap: int, node: int, rank: float) -> int:
    """The heap, with this node too."""
    nodes[node]["rank"] = rank
    nodes[node]["left"] = nodes[node]["right"] = EMPTY
    return _merged(nodes, np.int64(heap), np.int64(node))


@compiled_step
def popped(nodes: Array, heap: int) -> int:
    """The heap, without its first node."""
    return _merged(nodes, np.int64(nodes[heap]["left"]), np.int64(nodes[heap]["right"]))


@compiled_in_place
def _merged(nodes: Array, one: Any, other: Any) -> int:
    """Merges down the right-hand sides, and swaps the sides on the way, which keeps those short."""
    if one == EMPTY or other == EMPTY:
        return max(one, other)
    if comes_before(nodes, other, one):
        one, other = other, one
    first = parent = one
    while other != EMPTY:
        one = nodes[parent]["right"]
        if one == EMPTY or comes_before(nodes, other, one):
            one, other = other, one
        nodes[parent]["right"], nodes[parent]["left"] = nodes[parent]["left"], one
        parent = one
    return first
