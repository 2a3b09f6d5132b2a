"""The banded solver against building a sparse generator and solving it directly."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse, stats
from scipy.sparse.linalg import spsolve

from hospital_queue import Clinic, solve

from .timing import faster, race, within

CLINIC = Clinic(servers=10, batch_size=10, window=1000, group_size=3, arrival_rate=0.85 * 100 / (1 / 0.4 + 0.4 / 0.3))
SIZES = 25  # larger groups have a chance of under 1e-16


def direct(clinic: Clinic) -> float:
    c, b, r = clinic.servers, clinic.batch_size, clinic.secondary_share
    groups = stats.poisson.pmf(np.arange(SIZES), clinic.group_size - 1) * clinic.arrival_rate / clinic.group_size
    states = [(0, i, busy - i) for busy in range(c) for i in range(busy + 1)]
    states += [(n, i, c - i) for n in range(clinic.window + 1) for i in range(c + 1)]
    number, entries = {state: k for k, state in enumerate(states)}, [(0, 0, 1.0)]

    def started(n: int, i: int, j: int) -> int:
        while n and i + j < c:
            n, i = max(n - b, 0), i + 1
        return number[min(n, clinic.window), i, j]

    for (n, i, j), k in number.items():
        moves = [(started(n + size, i, j), rate) for size, rate in enumerate(groups.tolist(), 1)]
        if i:
            finishing = i * clinic.primary_rate
            moves += [(number[n, i - 1, j + 1], finishing * r), (started(n, i - 1, j), finishing * (1 - r))]
        if j:
            moves.append((started(n, i, j - 1), j * clinic.secondary_rate))
        entries += [(to, k, rate) for to, rate in [*moves, (k, -sum(rate for _, rate in moves))] if to]
    rows, columns, rates = zip(*entries, strict=True)
    pi = spsolve(sparse.csc_array((rates, (rows, columns))), np.eye(1, len(states))[0])
    return float(np.array([state[0] for state in states]) @ pi / pi.sum())


def rows() -> Iterator[str]:
    ours = partial(solve, CLINIC)
    assert np.isclose(ours().mean_queue, direct(CLINIC), rtol=1e-7)
    yield faster("Groups of 3 at c = 10, b = 10, N = 1,000, against `spsolve`", *race(ours, partial(direct, CLINIC)), 5)
    yield within(
        "The same at N = 10,000 against 1,000", *race(partial(solve, replace(CLINIC, window=10_000)), ours, 3), 12
    )
