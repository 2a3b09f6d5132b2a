"""Arithmetic on small non-negative matrices, each stored row by row at the start of one row of a work array.

Addressing a matrix by (array, row) rather than by a view keeps the smallest cases free of bookkeeping.
"""

import numpy as np

from .clinic import Array
from .compiled import compiled, compiled_in_place

Index = int | np.int64
NEGLIGIBLE = 1e-150
"""Smaller ratios are dropped, so that no product is subnormal: those slow the processor a hundredfold."""


@compiled
def _blas(a: Array, b: Array, out: Array, rows: int, inner: int, columns: int) -> None:
    np.dot(a.reshape(rows, inner), b.reshape(inner, columns), out.reshape(rows, columns))


@compiled_in_place
def multiply(a: Array, i: Index, b: Array, j: Index, out: Array, k: Index, rows: int, inner: int, columns: int) -> None:
    """out[k] = a[i] @ b[j]."""
    if inner > 7:
        _blas(a[i, : rows * inner], b[j, : inner * columns], out[k, : rows * columns], rows, inner, columns)
    else:
        for row in range(rows):
            for column in range(columns):
                total = 0.0
                for x in range(inner):
                    total += a[i, np.uint64(row * inner + x)] * b[j, np.uint64(x * columns + column)]
                out[k, np.uint64(row * columns + column)] = total
    for x in range(rows * columns):
        if out[k, x] < NEGLIGIBLE:
            out[k, x] = 0.0


@compiled_in_place
def invert(work: Array, exits: Array, spare: Array, size: int) -> None:
    """Replace rates between states, in work[0], with the expected time in each state before leaving by `exits`.

    This is Gauss-Jordan elimination of diag(row sums + exits) - rates. As in the method of Grassmann, Taksar and
    Heyman, each pivot is a sum of what remains in its row rather than a difference, so nothing cancels and every
    entry keeps its relative accuracy. The diagonal of the input is ignored; `exits` and work[1:4] are used up.
    """
    panel = size if size <= 24 else 12 if size < 200 else 32
    for low in range(0, size, panel):
        high = min(low + panel, size)
        for k in range(low, high):
            pivot = exits[k]
            for column in range(k + 1, size):
                pivot += work[0, np.uint64(k * size + column)]
            scale = 1 / max(pivot, NEGLIGIBLE)
            work[0, k * size + k] = 1.0
            exits[k] *= scale
            for column in range(size):
                value = work[0, np.uint64(k * size + column)] * scale
                spare[column] = value if value > NEGLIGIBLE else 0.0
            for row in range(low, high):
                at = row * size
                factor = work[0, np.uint64(at + k)]
                work[0, np.uint64(at + k)] = 0.0
                if row != k and factor > NEGLIGIBLE:
                    exits[row] += factor * exits[k]
                    for column in range(size):
                        work[0, np.uint64(at + column)] += factor * spare[column]
            for column in range(size):
                work[0, np.uint64(k * size + column)] = spare[column]
        if panel < size:
            _apply_panel(work, exits, size, low, high)


@compiled_in_place
def _apply_panel(work: Array, exits: Array, size: int, low: int, high: int) -> None:
    """Eliminate a panel of finished rows from all the other rows, in one matrix product."""
    width = high - low
    for x in range(width * size):
        work[2, x] = work[0, np.uint64(low * size + x)]
    for row in range(size):
        for k in range(low, high):
            factor = 0.0
            if not low <= row < high:
                factor, work[0, row * size + k] = work[0, row * size + k], 0.0
                exits[row] += factor * exits[k]
            work[1, row * width + k - low] = factor
    multiply(work, np.int64(1), work, np.int64(2), work, np.int64(3), size, width, size)
    for x in range(size * size):
        work[0, x] += work[3, x]
