"""From the ratios between levels to the state probabilities, and from those to the measures."""

from typing import Any

import numpy as np

from ...model.clinic import Array, Points, load, share_going_on
from ...runtime.compiled import compiled, compiled_in_place, compiled_step
from ..rules import ARRIVE, FINISH, Rules, outcome, retest_chance
from .levels import Ladder
from .matrices import NEGLIGIBLE

TOTALS = np.dtype(
    [
        ("queue", float),  # the mean number waiting
        ("busy", float),  # the mean number of busy stations
        ("blocked", float),  # this and all that follow are counted for each arrival
        ("admitted", float),
        ("delayed", float),
        ("batches", float),
        ("tested", float),
        ("retested_batches", float),
        ("retested", float),
    ]
)

_DRIFT = 1e9  # a level whose total strays further than this from 1 is rescaled
_TINY = 1e-300  # near the smallest normal float
_UNDERFLOW = 1e-280  # a rate of batches below this has lost its accuracy


@compiled
def write_probabilities(ladder: Ladder, pi: Array) -> None:
    """Write π level by level. Each level has its own binary exponent until the end, so none can overflow."""
    levels = ladder.levels
    exponents = np.zeros(len(levels))
    pi[0], start, highest = 1.0, np.int64(0), 0.0
    for level in range(1, len(levels)):
        exponents[level] = exponents[level - 1] + _write_next_level(ladder, level, pi, start)
        highest = max(highest, exponents[level])
        start += levels[level - 1]["size"]
    states, total = 0, 0.0
    for level in range(len(levels)):
        scale = 2.0 ** (exponents[level] - highest) if exponents[level] < highest else 1.0
        for _ in range(levels[level]["size"]):
            pi[states] *= scale
            total += pi[states]
            states += 1
    for state in range(states):
        pi[state] /= total


@compiled_step
def _write_next_level(ladder: Ladder, level: int, pi: Array, start_below: Any) -> float:
    """π[level] = π[level - 1] · R. Returns the power of two that it was then divided by."""
    below, columns = ladder.levels[level - 1], ladder.levels[level]["size"]
    start, total = start_below + below["size"], 0.0
    for column in range(columns):
        value = 0.0
        for row in range(below["size"]):
            value += pi[np.uint64(start_below + row)] * ladder.ratios[below["slot"], np.uint64(row * columns + column)]
        pi[start + column] = value
        total += value
    power = 0.0 if 1 / _DRIFT < total < _DRIFT else np.floor(np.log2(max(total, _TINY)))
    scale = 2.0**-power if power else 1.0
    for state in range(start, start + columns):
        pi[state] = pi[state] * scale if pi[state] * scale > NEGLIGIBLE else 0.0
    return power


@compiled_in_place
def add_up(rules: Rules, ladder: Ladder, pi: Array, totals: Any) -> None:
    """Fill one record of `TOTALS`. The arrival rate must be 1."""
    state = 0
    for level in ladder.levels:
        busy, waiting = level["busy"], level["waiting"]
        chance, finishing = 0.0, 0.0
        for x in range(level["size"]):
            chance += pi[state]
            finishing += pi[state] * ladder.finish[level["first_mix"] + x]
            state += 1
        totals["queue"] += chance * waiting
        totals["busy"] += chance * busy
        arrival = outcome(rules, ARRIVE, waiting, busy)
        if not arrival.happens:
            totals["blocked"] += chance
        else:
            totals["admitted"] += chance
            totals["delayed"] += 0.0 if arrival.taken else chance
        add_batches(rules, arrival.taken, chance, totals)
        add_batches(rules, outcome(rules, FINISH, waiting, busy).taken, finishing, totals)


@compiled_step
def add_batches(rules: Rules, size: int, rate: float, totals: Any) -> None:
    """Count batches of this size, which start at this rate."""
    if size:
        retests = rate * retest_chance(rules, size)
        totals["batches"] += rate
        totals["tested"] += rate * size
        totals["retested_batches"] += retests
        totals["retested"] += retests * size


def measures_from(rows: Points, totals: Array) -> Points:
    """Every one of `MEANS`, for clinics and their `TOTALS`."""
    rate, queue, tested, retested = rows["arrival_rate"], totals["queue"], totals["tested"], totals["retested"]
    admitted = rate * totals["admitted"]
    leave = np.where(np.isnan(rows["patience"]), 0, queue / rows["patience"] / rate)
    in_system = queue + rate * (tested / rows["primary_rate"] + retested / rows["secondary_rate"])
    # If almost everyone gives up before a batch fills, starts underflow; the rare batch is then a smallest one.
    some = totals["batches"] > _UNDERFLOW
    batches = np.where(some, totals["batches"], 1)
    mean_batch = np.where(some, tested / batches, rows["min_batch"])
    rare_share = share_going_on(rows, rows["min_batch"])
    return {
        "mean_wait": queue / admitted,
        "mean_queue": queue.copy(),
        "p_block": np.minimum(totals["blocked"], 1),
        "p_leave": np.minimum(leave, 1),
        "p_lost": np.minimum(totals["blocked"] + leave, 1),
        "p_wait": np.minimum(totals["delayed"] / totals["admitted"], 1),
        "utilization": np.minimum(totals["busy"] / rows["servers"], 1),
        "load": load(rows),
        "throughput": rate * tested,
        "effective_arrival_rate": admitted,
        "mean_time_in_system": in_system / admitted,
        "mean_in_system": in_system,
        "mean_batch": mean_batch,
        "p_secondary": np.where(some, totals["retested_batches"] / batches, rare_share),
        "tests_per_patient": 1 / mean_batch + np.where(some, retested / (batches * mean_batch), rare_share),
    }
