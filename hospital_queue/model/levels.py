"""The steady state, by eliminating one level at a time.

Give a state the level  busy · min_batch + waiting.  An arrival then raises the level by exactly one, so the
probabilities obey π[l + 1] = π[l] · R[l]. Working down from the top,

    R[l - 1] = arrivals[l - 1] · (time spent at level l before the chain drops below it),

where an excursion above l counts as a move within l when it lands back on l, and as an exit when it lands lower.
Both are sums of products R[l] · R[l + 1] ⋯ over a sliding range of levels. The range is kept in two parts, so a
level costs four matrix products whatever the batch size, and the whole solve is linear in the window.
Only sums and products of non-negative numbers occur, so even tiny probabilities keep their relative accuracy.

When nobody gives up, R depends only on the distance from a full window. It is then shared between clinics that
differ only in their window, and is not computed again once it has converged.
"""

import numpy as np

from .blocks import NEGLIGIBLE, Index, invert, multiply
from .clinic import Array
from .compiled import compiled, compiled_in_place
from .phases import COUNT, LEAVE
from .rules import ADVANCE, ARRIVE, FINISH, GIVE_UP, Rules, assemble, move_buffer, moves, outcome, retest_chance

TOTALS = ("queue", "blocked", "admitted", "delayed", "busy", "batches", "tested", "retested_batches", "retested")
"""Long-run sums over the states: a mean, three probabilities, a mean, and four rates per arrival."""

_BUSY, _WAITING, _SIZE, _LANDS, _SLOT = range(5)
_LOCAL, _BACK, _SPARE, _, _LEFT = (np.int64(row) for row in range(5))  # rows of the work array; `invert` takes four
_CONVERGED = 1e-13
_assemble = compiled(assemble)


@compiled
def _describe(rules: Rules) -> Array:
    """For each level: stations busy, patients waiting, states, where a finish lands, and where its R is stored."""
    full = rules.servers * rules.min_batch
    top = full + rules.window
    levels = np.empty((top + 1, 5), np.int64)
    for level in range(top + 1):
        busy = min(level // rules.min_batch, rules.servers)
        waiting = level - busy * rules.min_batch
        _, waiting_after, busy_after, _ = outcome(rules, FINISH, waiting, busy)
        levels[level, _BUSY], levels[level, _WAITING] = busy, waiting
        levels[level, _SIZE] = rules.first[busy + 1] - rules.first[busy]
        levels[level, _LANDS] = busy_after * rules.min_batch + waiting_after
        levels[level, _SLOT] = level if level < full else full + top - 1 - level
    return levels


@compiled_in_place
def _eliminate(rules: Rules, levels: Array, finish: Array, ratios: Array, known: int, scratch: tuple) -> int:
    """Fill `ratios` with every R. Those for the `known` levels below the top are there already.

    Returns how many distinct ones there are for levels with every station busy.
    """
    work, prefix, prefix_exit, vectors, buffer = scratch
    exits, left_exit, spare = vectors[0], vectors[1], vectors[2]
    full, top = rules.servers * rules.min_batch, len(levels) - 1
    level, middle, reach, last, streak = top, top + 1, top, top, 0
    while level > 0:
        if known and level > full:
            for at in range(full, top):
                levels[at, _SLOT] = full + min(top - 1 - at, known - 1)
            level, middle = full, top + 1
        busy, waiting, size = levels[level, _BUSY], levels[level, _WAITING], levels[level, _SIZE]
        slot = levels[level, _SLOT]
        while levels[last, _LANDS] > level:
            last -= 1
        while levels[reach, _LANDS] >= level:
            reach -= 1
        # Finishes up to `reach` land below this level; those from there to `last` land on it.
        if reach < middle:
            middle = level
        if reach > level:
            above, base = levels[level + 1, _SIZE], rules.first[levels[level + 1, _BUSY]]
            if middle == level:  # start afresh: the products from here to each level in reach
                for at in range(level + 1, reach + 1):
                    k, columns, base = at - level, levels[at, _SIZE], rules.first[levels[at, _BUSY]]
                    if k == 1:
                        for x in range(size * columns):
                            prefix[k, x] = ratios[slot, x]
                    else:
                        inner = levels[at - 1, _SIZE]
                        multiply(prefix, k - 1, ratios, levels[at - 1, _SLOT], prefix, k, size, inner, columns)
                    for row in range(size):
                        total = prefix_exit[k - 1, row]
                        for x in range(columns):
                            total += prefix[k, row * columns + x] * finish[base + x]
                        prefix_exit[k, row] = total
            else:  # extend the product from here to the middle
                columns = levels[middle, _SIZE]
                for x in range(above):
                    spare[x] = finish[base + x] + (left_exit[x] if level + 1 < middle else 0.0)
                for row in range(size):
                    total = 0.0
                    for x in range(above):
                        total += ratios[slot, row * above + x] * spare[x]
                    left_exit[row] = total
                if level + 1 < middle:
                    multiply(ratios, slot, work, _LEFT, work, _SPARE, size, above, columns)
                for x in range(size * columns):
                    work[_LEFT, x] = work[_SPARE, x] if level + 1 < middle else ratios[slot, x]

        # Excursions that land back on this level, by Horner's rule from the highest.
        for x in range(levels[last, _SIZE] * size):
            work[_BACK, x] = 0.0
        for at in range(last, reach, -1):
            for move in range(moves(rules, FINISH, levels[at, _WAITING], levels[at, _BUSY], buffer)):
                work[_BACK, int(buffer[move, 0]) * size + int(buffer[move, 1])] += buffer[move, 2]
            rows = levels[at - 1, _SIZE]
            multiply(ratios, levels[at - 1, _SLOT], work, _BACK, work, _SPARE, rows, levels[at, _SIZE], size)
            for x in range(rows * size):
                work[_BACK, x] = work[_SPARE, x]
        result, inner = _BACK, levels[middle, _SIZE]
        if last > reach > middle:
            multiply(prefix, reach - middle, work, _BACK, work, _SPARE, inner, levels[reach, _SIZE], size)
            result = _SPARE
        if last > reach and middle > level:
            multiply(work, _LEFT, work, result, work, _LOCAL, size, inner, size)
        else:
            for x in range(size * size):
                work[_LOCAL, x] = work[result, x]

        for row in range(size):
            total = finish[rules.first[busy] + row]
            if middle > level:
                total += left_exit[row]
                for x in range(inner):
                    total += work[_LEFT, row * inner + x] * prefix_exit[reach - middle, x]
            else:
                total += prefix_exit[reach - middle, row]
            exits[row] = total
        if rules.give_up_rate > 0:
            for move in range(moves(rules, GIVE_UP, waiting, busy, buffer)):
                exits[int(buffer[move, 0])] += buffer[move, 2]
            if level < top:
                for move in range(moves(rules, GIVE_UP, levels[level + 1, _WAITING], busy, buffer)):
                    for row in range(size):
                        ratio = ratios[slot, row * size + int(buffer[move, 0])]
                        work[_LOCAL, row * size + int(buffer[move, 1])] += ratio * buffer[move, 2]
        for move in range(moves(rules, ADVANCE, waiting, busy, buffer)):
            work[_LOCAL, int(buffer[move, 0]) * size + int(buffer[move, 1])] += buffer[move, 2]
        invert(work, exits, spare, size)

        level -= 1
        below = levels[level, _SLOT]
        for x in range(levels[level, _SIZE] * size):
            ratios[below, x] = 0.0
        for move in range(moves(rules, ARRIVE, levels[level, _WAITING], levels[level, _BUSY], buffer)):
            source, target, rate = int(buffer[move, 0]) * size, int(buffer[move, 1]) * size, buffer[move, 2]
            for x in range(size):
                value = rate * work[_LOCAL, np.uint64(target + x)]
                ratios[below, np.uint64(source + x)] += value if value > NEGLIGIBLE else 0.0
        if rules.give_up_rate == 0 and full < level < top - 2:
            streak += 1
            earlier = levels[level + 1 + (top - level) // 8, _SLOT]  # far enough back to reveal a slow drift
            for x in range(size * size):
                if abs(ratios[below, x] - ratios[earlier, x]) > _CONVERGED * ratios[below, x]:
                    streak = 0
                    break
            if streak > rules.batch_size:
                known = top - level
    return known if known else rules.window


@compiled
def _probabilities(levels: Array, ratios: Array, out: Array) -> None:
    """Write π level by level. Each level has its own binary exponent until the end, so none can overflow."""
    exponents = np.zeros(len(levels))
    out[0], at, highest = 1.0, 0, 0.0
    for level in range(1, len(levels)):
        rows, columns, slot = levels[level - 1, _SIZE], levels[level, _SIZE], levels[level - 1, _SLOT]
        total = 0.0
        for column in range(columns):
            value = 0.0
            for row in range(rows):
                value += out[np.uint64(at + row)] * ratios[slot, np.uint64(row * columns + column)]
            out[at + rows + column] = value
            total += value
        at += rows
        shift = 0.0 if 1e-9 < total < 1e9 else np.floor(np.log2(max(total, 1e-300)))
        exponents[level] = exponents[level - 1] + shift
        highest = max(highest, exponents[level])
        scale = 2.0**-shift if shift else 1.0
        for x in range(at, at + columns):
            out[x] = out[x] * scale if out[x] * scale > NEGLIGIBLE else 0.0
    at, total = 0, 0.0
    for level in range(len(levels)):
        scale = 2.0 ** (exponents[level] - highest) if exponents[level] < highest else 1.0
        for _ in range(levels[level, _SIZE]):
            out[at] *= scale
            total += out[at]
            at += 1
    for x in range(at):
        out[x] /= total


@compiled_in_place
def _add_up(rules: Rules, share: float, levels: Array, finish: Array, pi: Array, totals: Array) -> None:
    at = 0
    for level in range(len(levels)):
        busy, waiting = levels[level, _BUSY], levels[level, _WAITING]
        mass, finishing = 0.0, 0.0
        for x in range(levels[level, _SIZE]):
            mass += pi[at]
            finishing += pi[at] * finish[rules.first[busy] + x]
            at += 1
        admitted, _, _, on_arrival = outcome(rules, ARRIVE, waiting, busy)
        totals[0] += mass * waiting
        totals[2 if admitted else 1] += mass
        totals[3] += mass if admitted and not on_arrival else 0.0
        totals[4] += mass * busy
        taken, starts = (on_arrival, mass) if on_arrival else (outcome(rules, FINISH, waiting, busy)[3], finishing)
        if taken:
            if not np.isnan(rules.prevalence):
                share = retest_chance(taken, rules.prevalence, rules.sensitivity, rules.specificity)
            totals[5] += starts
            totals[6] += starts * taken
            totals[7] += starts * share
            totals[8] += starts * share * taken


@compiled
def steady_states(
    scalars: Array, shares: Array, follows: Array, keep: int, second: int, rates: Array, table: Array, first: Array
) -> tuple[Array, Array]:
    """`TOTALS` for clinics of one shape, and the state probabilities of the last `keep`, in order of level.

    Time must be scaled so that the arrival rate is 1. `follows` marks a clinic that equals the one before it but
    for a shorter window, with nobody giving up.
    """
    size, slots, reach = first[-1] - first[-2], 0, 0
    for point in range(len(scalars)):
        rules = _assemble(scalars[point], second, rates[point], table, first)
        slots = max(slots, rules.servers * rules.min_batch + rules.window)
        reach = max(reach, rules.min_batch, min(rules.batch_size, rules.window))
    ratios = np.empty((slots + 1, size * size))
    scratch = (
        np.empty((5, size * size)),
        np.empty((reach + 1, size * size)),
        np.zeros((reach + 1, size)),
        np.empty((3, size)),
        move_buffer(rules),
    )
    kept, finish, totals = (
        np.empty((keep, (slots + 1) * size)),
        np.empty(first[-1]),
        np.zeros((len(scalars), len(TOTALS))),
    )
    known: Index = np.int64(0)  # not a literal, for which Numba would compile everything twice
    for point in range(len(scalars)):
        rules = _assemble(scalars[point], second, rates[point], table, first)
        for mix in range(first[-1]):
            finish[mix] = 0.0
            for phase in range(rates.shape[2]):
                finish[mix] += table[COUNT, mix, phase] * rates[point, LEAVE, phase]
        levels = _describe(rules)
        known = _eliminate(rules, levels, finish, ratios, int(known * follows[point]), scratch)
        pi = kept[max(point - len(scalars) + keep, 0)]
        _probabilities(levels, ratios, pi)
        _add_up(rules, shares[point], levels, finish, pi, totals[point])
    return totals, kept
