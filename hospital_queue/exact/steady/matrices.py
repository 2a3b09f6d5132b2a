"""Arithmetic on small non-negative matrices, each stored row by row at the start of one row of a work array.

Addressing a matrix by (array, row) rather than by a view keeps the smallest cases free of bookkeeping. An index cast
to `np.uint64` spares Numba the check for a negative one, which would stop a loop from being vectorised.
"""

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled, compiled_in_place, compiled_step

Index = int | np.int64
NEGLIGIBLE = 1e-150
"""Smaller ratios are dropped, so that no product is subnormal: those slow the processor a hundredfold."""


INVERSION_ROWS = 4
MATRIX, _FACTORS, _PANEL, _PRODUCT = (np.int64(row) for row in range(INVERSION_ROWS))
"""The rows of a work array that `invert` uses."""

# Sizes at which one method overtakes another, found by timing on a 2 GHz core.
_LARGEST_WITHOUT_BLAS = 7
_LARGEST_WITHOUT_PANELS = 24
_NARROW_PANEL, _WIDE_PANEL, _WIDE_PANELS_FROM = 12, 32, 200


@compiled_step
def clear(a: Array, i: Index, entries: int) -> None:
    """a[i] = 0."""
    for x in range(entries):
        a[i, x] = 0.0


@compiled_step
def copy(a: Array, i: Index, out: Array, k: Index, entries: int) -> None:
    """out[k] = a[i]."""
    for x in range(entries):
        out[k, x] = a[i, x]


@compiled
def _blas(a: Array, b: Array, out: Array, rows: int, inner: int, columns: int) -> None:
    np.dot(a.reshape(rows, inner), b.reshape(inner, columns), out.reshape(rows, columns))


@compiled_in_place
def multiply(a: Array, i: Index, b: Array, j: Index, out: Array, k: Index, rows: int, inner: int, columns: int) -> None:
    """out[k] = a[i] @ b[j]."""
    if inner > _LARGEST_WITHOUT_BLAS:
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
    """Replace rates between states, in work[MATRIX], with the expected time in each state before leaving by `exits`.

    This is Gauss-Jordan elimination of diag(row sums + exits) - rates. As in the method of Grassmann, Taksar and
    Heyman, each pivot is a sum of what remains in its row rather than a difference, so nothing cancels and every
    entry keeps its relative accuracy. The diagonal of the input is ignored; `exits` is used up.
    """
    panel = size
    if size > _LARGEST_WITHOUT_PANELS:
        panel = _NARROW_PANEL if size < _WIDE_PANELS_FROM else _WIDE_PANEL
    for low in range(0, size, panel):
        high = min(low + panel, size)
        for k in range(low, high):
            _divide_by_pivot(work, exits, spare, size, k)
            _eliminate_within_panel(work, exits, spare, size, k, low, high)
        if panel < size:
            _apply_panel(work, exits, size, low, high)


@compiled_step
def _divide_by_pivot(work: Array, exits: Array, pivot_row: Array, size: int, k: int) -> None:
    """Write row k, divided by its pivot, to `pivot_row`."""
    pivot = exits[k]
    for column in range(k + 1, size):
        pivot += work[MATRIX, np.uint64(k * size + column)]
    scale = 1 / max(pivot, NEGLIGIBLE)
    work[MATRIX, k * size + k] = 1.0
    exits[k] *= scale
    for column in range(size):
        value = work[MATRIX, np.uint64(k * size + column)] * scale
        pivot_row[column] = value if value > NEGLIGIBLE else 0.0


@compiled_step
def _eliminate_within_panel(
    work: Array, exits: Array, pivot_row: Array, size: int, k: int, low: int, high: int
) -> None:
    for row in range(low, high):
        start = row * size
        factor = work[MATRIX, np.uint64(start + k)]
        work[MATRIX, np.uint64(start + k)] = 0.0
        if row != k and factor > NEGLIGIBLE:
            exits[row] += factor * exits[k]
            for column in range(size):
                work[MATRIX, np.uint64(start + column)] += factor * pivot_row[column]
    for column in range(size):
        work[MATRIX, np.uint64(k * size + column)] = pivot_row[column]


@compiled_in_place
def _apply_panel(work: Array, exits: Array, size: int, low: int, high: int) -> None:
    """Eliminate a panel of finished rows from all the other rows, in one matrix product."""
    width = high - low
    for x in range(width * size):
        work[_PANEL, x] = work[MATRIX, np.uint64(low * size + x)]
    for row in range(size):
        for k in range(low, high):
            factor = 0.0
            if not low <= row < high:
                factor, work[MATRIX, row * size + k] = work[MATRIX, row * size + k], 0.0
                exits[row] += factor * exits[k]
            work[_FACTORS, row * width + k - low] = factor
    multiply(work, _FACTORS, work, _PANEL, work, _PRODUCT, size, width, size)
    for x in range(size * size):
        work[MATRIX, x] += work[_PRODUCT, x]
