"""What happens to the chain while it is above one level, for level reduction.

It climbs by arrivals, and comes down when a batch finishes. A finish at level k is weighted by the product
R[level] · R[level + 1] ⋯ R[k - 1]. Those up to `Span.reach` land below the level, and are *exits*; those from there to
`Span.last` land on it, and are *returns*.

The range slides down by one at each step. Its products are kept in two parts that meet at `Span.middle`: the lower
one grows by a factor a step, and the upper ones are rebuilt when the range has slid past the middle. So a level costs
about four matrix products, whatever the batch size.
"""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled, compiled_step
from ..rules import FINISH, Rules, move_buffer, moves
from .levels import Ladder
from .matrices import INVERSION_ROWS, MATRIX, clear, copy, multiply

_RETURNS, _SPARE = np.int64(1), np.int64(2)  # rows of the work array that are free between inversions
_LOWER = np.int64(INVERSION_ROWS)  # the row with the product from the level to the middle


class Span(NamedTuple):
    """The levels whose finishes matter to `level`, in rising order."""

    level: int
    middle: int
    reach: int
    last: int


class Scratch(NamedTuple):
    """Working space, shared by all the clinics of one call."""

    work: Array  # a few matrices; work[MATRIX] collects the rates within the level
    upper: Array  # [k]: the product from the middle to k levels above it
    upper_exits: Array  # [k]: the exits of those k levels, for each state of the middle
    lower_exits: Array  # the exits of the levels up to the middle, for each state of the level
    exits: Array  # for each state of the level, the rate of leaving it downwards
    spare: Array
    moves: Array


@compiled
def make_scratch(rules: Rules, size: int, reach: int) -> Scratch:
    """For levels of up to `size` states, and finishes that fall by up to `reach` levels."""
    return Scratch(
        work=np.empty((INVERSION_ROWS + 1, size * size)),
        upper=np.empty((reach + 1, size * size)),
        upper_exits=np.zeros((reach + 1, size)),
        lower_exits=np.empty(size),
        exits=np.empty(size),
        spare=np.empty(size),
        moves=move_buffer(rules),
    )


@compiled_step
def slide(ladder: Ladder, scratch: Scratch, before: Span, level: int) -> Span:
    """Move the range down to `level`, and bring its products up to date."""
    last, reach = before.last, before.reach
    while ladder.levels[last]["lands"] > level:
        last -= 1
    while ladder.levels[reach]["lands"] >= level:
        reach -= 1
    span = Span(level, level if reach < before.middle else before.middle, reach, last)
    if span.middle == level:
        _rebuild_upper(ladder, scratch, span)
    else:
        _extend_lower(ladder, scratch, span)
    return span


@compiled_step
def _rebuild_upper(ladder: Ladder, scratch: Scratch, span: Span) -> None:
    upper, size = scratch.upper, ladder.levels[span.middle]["size"]
    for k in range(1, span.reach - span.middle + 1):
        below, at = ladder.levels[span.middle + k - 1], ladder.levels[span.middle + k]
        columns = at["size"]
        if k == 1:
            copy(ladder.ratios, below["slot"], upper, k, size * columns)
        else:
            multiply(upper, k - 1, ladder.ratios, below["slot"], upper, k, size, below["size"], columns)
        for row in range(size):
            total = scratch.upper_exits[k - 1, row]
            for x in range(columns):
                total += upper[k, row * columns + x] * ladder.finish[at["first_mix"] + x]
            scratch.upper_exits[k, row] = total


@compiled_step
def _extend_lower(ladder: Ladder, scratch: Scratch, span: Span) -> None:
    here, above = ladder.levels[span.level], ladder.levels[span.level + 1]
    size, inner, columns = here["size"], above["size"], ladder.levels[span.middle]["size"]
    first_factor = span.level + 1 == span.middle
    for x in range(inner):
        scratch.spare[x] = ladder.finish[above["first_mix"] + x] + (0.0 if first_factor else scratch.lower_exits[x])
    for row in range(size):
        total = 0.0
        for x in range(inner):
            total += ladder.ratios[here["slot"], row * inner + x] * scratch.spare[x]
        scratch.lower_exits[row] = total
    if first_factor:
        copy(ladder.ratios, here["slot"], scratch.work, _LOWER, size * columns)
    else:
        multiply(ladder.ratios, here["slot"], scratch.work, _LOWER, scratch.work, _SPARE, size, inner, columns)
        copy(scratch.work, _SPARE, scratch.work, _LOWER, size * columns)


@compiled_step
def find_returns(rules: Rules, ladder: Ladder, scratch: Scratch, span: Span) -> None:
    """Set work[MATRIX] to the rates of leaving the level upwards and landing back on it, by Horner's rule."""
    levels, work, size = ladder.levels, scratch.work, ladder.levels[span.level]["size"]
    if span.last == span.reach:
        clear(work, MATRIX, size * size)
        return
    clear(work, _RETURNS, levels[span.last]["size"] * size)
    for number in range(span.last, span.reach, -1):
        at, below = levels[number], levels[number - 1]
        for k in range(moves(rules, FINISH, at["waiting"], at["busy"], scratch.moves)):
            move = scratch.moves[k]
            work[_RETURNS, move["source"] * size + move["target"]] += move["rate"]
        multiply(ladder.ratios, below["slot"], work, _RETURNS, work, _SPARE, below["size"], at["size"], size)
        copy(work, _SPARE, work, _RETURNS, below["size"] * size)
    so_far, middle_size = _RETURNS, levels[span.middle]["size"]
    if span.reach > span.middle:
        reach_size = levels[span.reach]["size"]
        multiply(scratch.upper, span.reach - span.middle, work, _RETURNS, work, _SPARE, middle_size, reach_size, size)
        so_far = _SPARE
    if span.middle > span.level:
        multiply(work, _LOWER, work, so_far, work, MATRIX, size, middle_size, size)
    else:
        copy(work, so_far, work, MATRIX, size * size)


@compiled_step
def find_exits(ladder: Ladder, scratch: Scratch, span: Span) -> None:
    """Set `scratch.exits` to the rates of landing below the level, from it or from above it."""
    here, middle_size = ladder.levels[span.level], ladder.levels[span.middle]["size"]
    upper_levels = span.reach - span.middle
    for row in range(here["size"]):
        total = ladder.finish[here["first_mix"] + row]
        if span.middle == span.level:
            total += scratch.upper_exits[upper_levels, row]
        else:
            total += scratch.lower_exits[row]
            for x in range(middle_size):
                total += scratch.work[_LOWER, row * middle_size + x] * scratch.upper_exits[upper_levels, x]
        scratch.exits[row] = total
