"""The steady state, by eliminating one level at a time.

An arrival raises the level by exactly one, so the probabilities obey π[l + 1] = π[l] · R[l]. Working down from the top,

    R[l - 1] = arrivals[l - 1] · (time spent at level l before the chain drops below it),

where an excursion above l counts as a move within l when it lands back on l, and as an exit when it lands lower (see
`excursions`). The whole solve is linear in the window. Only sums and products of non-negative numbers occur, so even
tiny probabilities keep their relative accuracy.

When nobody gives up, R depends only on the distance from a full window. It is then shared between clinics that
differ only in their window, and is not computed again once it has converged.
"""

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled, compiled_in_place, compiled_step
from ..mixes import COUNT, Mixes
from ..phases import LEAVE
from ..rules import ADVANCE, ARRIVE, GIVE_UP, Rules, assemble, moves
from .excursions import Scratch, Span, find_exits, find_returns, make_scratch, slide
from .levels import Ladder, describe_levels
from .long_run import TOTALS, add_up, write_probabilities
from .matrices import MATRIX, NEGLIGIBLE, clear, invert

_CONVERGED = 1e-13
"""Two values of R are the same if every entry is this close, relatively: a few hundred roundings."""

_LOOK_BACK = 8
"""R is compared with its value an eighth of the way back to the top: far enough to reveal a slow drift."""

_assemble = compiled(assemble)


@compiled
def steady_states(settings: Array, rates: Array, mixes: Mixes, follows: Array, keep: int) -> tuple[Array, Array]:
    """`TOTALS` for clinics of one shape, and the state probabilities of the last `keep`, in order of level.

    Time must be scaled so that the arrival rate is 1. `follows` marks a clinic that equals the one before it but
    for a shorter window, with nobody giving up.
    """
    clinics, size = len(settings), mixes.first[-1] - mixes.first[-2]
    top, longest_fall = 0, 0
    for clinic in range(clinics):
        rules = _assemble(settings[clinic], rates[clinic], mixes)
        top = max(top, rules.servers * rules.min_batch + rules.window)
        longest_fall = max(longest_fall, rules.min_batch, min(rules.batch_size, rules.window))
    scratch = make_scratch(rules, size, longest_fall)
    ratios, finish = np.empty((top + 1, size * size)), np.empty(mixes.first[-1])
    totals, kept = np.zeros(clinics, TOTALS), np.empty((keep, (top + 1) * size))
    known = np.int64(0)  # not a literal, for which Numba would compile everything twice
    for clinic in range(clinics):
        rules = _assemble(settings[clinic], rates[clinic], mixes)
        _write_finish_rates(rules, finish)
        ladder = Ladder(describe_levels(rules), finish, ratios)
        known = np.int64(_eliminate(rules, ladder, scratch, int(known * follows[clinic])))
        pi = kept[max(clinic - clinics + keep, 0)]
        write_probabilities(ladder, pi)
        add_up(rules, ladder, pi, totals[clinic])
    return totals, kept


@compiled_step
def _write_finish_rates(rules: Rules, finish: Array) -> None:
    for mix in range(len(finish)):
        finish[mix] = 0.0
        for phase in range(rules.rates.shape[1]):
            finish[mix] += rules.table[COUNT, mix, phase] * rules.rates[LEAVE, phase]


@compiled_in_place
def _eliminate(rules: Rules, ladder: Ladder, scratch: Scratch, known: int) -> int:
    """Find every R. Those for the `known` levels below the top are there already.

    Returns how many distinct ones there are for levels with every station busy.
    """
    full, top = rules.servers * rules.min_batch, len(ladder.levels) - 1
    span = Span(level=top, middle=top + 1, reach=top, last=top)  # a middle above the range means no products yet
    level, unchanged = top, 0
    while level > 0:
        if known and level > full:
            _reuse_ratios(ladder, full, known)
            level, span = full, Span(full, top + 1, span.reach, span.last)
        span = slide(ladder, scratch, span, level)
        _find_times_at_level(rules, ladder, scratch, span)
        level -= 1
        _store_ratio(rules, ladder, scratch, level)
        if rules.give_up_rate == 0 and full < level < top - 2:
            unchanged = unchanged + 1 if _ratio_is_unchanged(ladder, level) else 0
            if unchanged > rules.batch_size:
                known = top - level
    return known if known else rules.window


@compiled_step
def _reuse_ratios(ladder: Ladder, full: int, known: int) -> None:
    """Let the last known R stand for every level below it at which all stations are busy."""
    top = len(ladder.levels) - 1
    for level in range(full, top):
        ladder.levels[level]["slot"] = full + min(top - 1 - level, known - 1)


@compiled_step
def _find_times_at_level(rules: Rules, ladder: Ladder, scratch: Scratch, span: Span) -> None:
    """Set work[MATRIX] to the time spent in each state of the level, from each, before dropping below it."""
    here = ladder.levels[span.level]
    find_returns(rules, ladder, scratch, span)
    find_exits(ladder, scratch, span)
    if rules.give_up_rate > 0:
        _add_giving_up(rules, ladder, scratch, span.level)
    for k in range(moves(rules, ADVANCE, here["waiting"], here["busy"], scratch.moves)):
        move = scratch.moves[k]
        scratch.work[MATRIX, move["source"] * here["size"] + move["target"]] += move["rate"]
    invert(scratch.work, scratch.exits, scratch.spare, here["size"])


@compiled_step
def _add_giving_up(rules: Rules, ladder: Ladder, scratch: Scratch, level: int) -> None:
    """Giving up falls by one level: it is an exit from this level, and a return from the one above."""
    here = ladder.levels[level]
    size = here["size"]
    for k in range(moves(rules, GIVE_UP, here["waiting"], here["busy"], scratch.moves)):
        scratch.exits[scratch.moves[k]["source"]] += scratch.moves[k]["rate"]
    if level + 1 < len(ladder.levels):
        for k in range(moves(rules, GIVE_UP, ladder.levels[level + 1]["waiting"], here["busy"], scratch.moves)):
            move = scratch.moves[k]
            for row in range(size):
                ratio = ladder.ratios[here["slot"], row * size + move["source"]]
                scratch.work[MATRIX, row * size + move["target"]] += ratio * move["rate"]


@compiled_step
def _store_ratio(rules: Rules, ladder: Ladder, scratch: Scratch, level: int) -> None:
    """R[level] = its arrivals · the times at the level above."""
    here, columns = ladder.levels[level], ladder.levels[level + 1]["size"]
    slot = here["slot"]
    clear(ladder.ratios, slot, here["size"] * columns)
    for k in range(moves(rules, ARRIVE, here["waiting"], here["busy"], scratch.moves)):
        move = scratch.moves[k]
        source, target, rate = move["source"] * columns, move["target"] * columns, move["rate"]
        for x in range(columns):
            value = rate * scratch.work[MATRIX, np.uint64(target + x)]
            ladder.ratios[slot, np.uint64(source + x)] += value if value > NEGLIGIBLE else 0.0


@compiled_step
def _ratio_is_unchanged(ladder: Ladder, level: int) -> bool:
    here, top = ladder.levels[level], len(ladder.levels) - 1
    earlier = ladder.levels[level + 1 + (top - level) // _LOOK_BACK]
    for x in range(here["size"] ** 2):
        now = ladder.ratios[here["slot"], x]
        if abs(now - ladder.ratios[earlier["slot"], x]) > _CONVERGED * now:
            return False
    return True
