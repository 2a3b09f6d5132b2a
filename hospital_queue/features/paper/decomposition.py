"""The paper's seven-block matrix decomposition, its equations (15) to (36).

The generator is written from the paper's balance equations, not from `exact.rules`, so that agreement with the main
solver means something. Equations (27) print M53·Φ11⁻¹; substituting (26) into (18) gives Φ11⁻¹·M53, used here.
"""

import numpy as np
from numpy.linalg import inv

from ...model.clinic import Array, Clinic

State = tuple[int, int, int]


def _blocks(window: int) -> list[list[State]]:
    """States (waiting, in primary, in secondary), grouped as the paper groups them."""
    queued = range(1, window + 1)
    return [
        [(0, 0, 0)],
        [(0, 1, 0), (0, 2, 0)],
        [(n, 2, 0) for n in queued],
        [(0, 1, 1)],
        [(n, 1, 1) for n in queued],
        [(0, 0, 1), (0, 0, 2)],
        [(n, 0, 2) for n in queued],
    ]


def _generator(clinic: Clinic, states: list[State]) -> Array:
    number, q = {state: k for k, state in enumerate(states)}, np.zeros((len(states),) * 2)
    for (n, i, j), k in number.items():
        left, primary = max(n - clinic.batch_size, 0), i * clinic.primary_rate
        for target, rate in (
            ((0, i + 1, j) if i + j < 2 else (min(n + 1, clinic.window), i, j), clinic.arrival_rate),
            ((n, i - 1, j + 1), primary * clinic.secondary_share),
            ((left, i, j) if n else (0, i - 1, j), primary * (1 - clinic.secondary_share)),
            ((left, i + 1, j - 1) if n else (0, i, j - 1), j * clinic.secondary_rate),
        ):
            if rate:
                q[k, number[target]] += rate
                q[k, k] -= rate
    return q


def decompose(clinic: Clinic) -> dict[State, float]:
    """The steady state of the paper's model: two stations, a window of at least 1, and only its six inputs."""
    blocks, lam = _blocks(clinic.window), clinic.arrival_rate
    states = [state for block in blocks for state in block]
    q, edges = _generator(clinic, states), np.cumsum([0, *map(len, blocks)])

    def m(name: int) -> Array:
        row, column = divmod(name, 10)
        return q[edges[row - 1] : edges[row], edges[column - 1] : edges[column]]

    f1, f2 = -m(26) @ inv(m(66)), -m(46) @ inv(m(66))
    f3, f4 = m(21) + f1 @ m(61), f2 @ m(61)
    f5, f6, f7 = (-block @ inv(m(77)) for block in (m(57), f1 @ m(67), f2 @ m(67)))
    f8, f9, f10 = -m(35), -(m(45) + f7 @ m(75)), -f6 @ m(75)
    over11 = inv(m(55) + f5 @ m(75))
    f12, f13 = -(m(23) + f10 @ over11 @ m(53)), -f9 @ over11 @ m(53)
    over14 = inv(m(33) + f8 @ over11 @ m(53))
    f15, f16 = (f12 @ over14 @ f8 + f10) @ over11, (f13 @ over14 @ f8 + f9) @ over11
    a = f4 @ m(12) + lam * (f13 @ over14 @ m(32) + m(42) + f16 @ m(52))
    b = f3 @ m(12) + lam * (m(22) + f12 @ over14 @ m(32) + f15 @ m(52))
    f17 = -a @ inv(b)

    both = f17 @ f15 + f16
    relative = np.hstack(
        [(f17 @ f3 + f4) / lam, f17, (f17 @ f12 + f13) @ over14, [[1]], both, f17 @ f1 + f2, both @ f5 + f17 @ f6 + f7]
    )[0]
    return dict(zip(states, (relative / relative.sum()).tolist(), strict=True))


def mean_queue(clinic: Clinic) -> float:
    """Lq, by the paper's method."""
    return sum(n * probability for (n, _, _), probability in decompose(clinic).items())
