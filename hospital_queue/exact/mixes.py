"""The stations together. A *mix* is one way to spread the busy stations over the phases of their tests."""

import threading
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached
from scipy.special import comb

from ..model.clinic import Array

COUNT, FEWER, MORE = range(3)
"""Layers of the station table: stations in a phase, and the mix with one fewer or one more in that phase."""

CACHE_BYTES = 64e6
MOST_PHASES, _MOST_MIXES = 1e5, 1e9  # far past any limit; counts stop there so that they stay finite


class Mixes(NamedTuple):
    table: Array  # [COUNT | FEWER | MORE, mix, phase]
    first: Array  # the mixes with k busy stations run from first[k] to first[k + 1]


def count_mixes(busy: Array, phases: Array) -> Array:
    """How many mixes have exactly this many busy stations."""
    return np.minimum(comb(busy + np.minimum(phases, MOST_PHASES) - 1, busy), _MOST_MIXES)


@cached(LRUCache(CACHE_BYTES, getsizeof=lambda mixes: mixes.table.nbytes), lock=threading.Lock())
def station_table(servers: int, phases: int) -> Mixes:
    """Number every mix of up to `servers` busy stations. Progress through the phases leads to a lower number."""
    layer: list[tuple[int, ...]] = [(0,) * phases]
    mixes, first, links = list(layer), [0, 1], []
    for _ in range(servers):
        grown = [(*mix[:p], mix[p] + 1, *mix[p + 1 :]) for mix in layer for p in range(phases)]
        layer = sorted(set(grown))
        number = {mix: first[-1] + i for i, mix in enumerate(layer)}
        links += [number[mix] for mix in grown]
        mixes += layer
        first.append(len(mixes))
    table = np.zeros((3, len(mixes), phases), np.int32)
    more = np.reshape(links, (-1, phases))
    table[COUNT] = mixes
    table[MORE, : len(more)] = more
    table[FEWER, more, np.arange(phases)] = np.arange(len(more))[:, None]
    return Mixes(table, np.array(first))
