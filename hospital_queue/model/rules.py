"""The transition rules, written once. The steady state, the waits and the day are all built from these.

A state is (patients waiting, mix of busy stations). `outcome` says what an event does to the queue and to the
number of busy stations; `moves` says what it does to their phases, and at what rate.
"""

from typing import NamedTuple

import numpy as np

from .clinic import Array, Clinic, Points, points, pool_positive
from .compiled import compiled, compiled_in_place
from .phases import COUNT, FEWER, LEAVE, MORE, NEXT, SWITCH, Shape, shape_of, shapes, station_rates, station_table

ARRIVE, ADVANCE, FINISH, GIVE_UP, OPEN = (np.int64(event) for event in range(5))
"""Events. ADVANCE is a change of phase. OPEN is a free station coming on shift; it takes no time."""

retest_chance = compiled(pool_positive)


class Rules(NamedTuple):
    arrival_rate: float
    give_up_rate: float
    servers: int
    min_batch: int
    batch_size: int
    window: int
    prevalence: float  # NaN when the secondary share is fixed
    sensitivity: float
    specificity: float
    second: int  # the first phase of the test that the chain runs second
    rates: Array
    table: Array
    first: Array


def scalars(rows: Points) -> Array:
    """The first nine fields of `Rules`, a row for each clinic."""
    give_up_rate = np.where(np.isnan(rows["patience"]), 0, 1 / rows["patience"])
    rest = ("servers", "min_batch", "batch_size", "window", "prevalence", "sensitivity", "specificity")
    return np.array([rows["arrival_rate"], give_up_rate, *(rows[name] for name in rest)]).T.copy()


def stations(rows: Points, shape: Shape) -> tuple[int, Array, Array, Array]:
    """The last four fields of `Rules`, with rates for each clinic."""
    table, first = station_table(shape.servers, shape.primary + shape.secondary)
    return shape.secondary if shape.pooled else shape.primary, station_rates(rows, shape), table, first


def assemble(row: Array, second: int, rates: Array, table: Array, first: Array) -> Rules:
    """Join a row of `scalars` to its `stations`. Also compiled into the solver."""
    servers, smallest, largest, window = int(row[2]), int(row[3]), int(row[4]), int(row[5])
    return Rules(
        row[0], row[1], servers, smallest, largest, window, row[6], row[7], row[8], second, rates, table, first
    )


def rules_for(clinic: Clinic) -> Rules:
    rows = points(clinic)
    second, rates, table, first = stations(rows, shape_of(shapes(rows)[0]))
    return assemble(scalars(rows)[0], second, rates[0], table, first)


@compiled_in_place
def outcome(rules: Rules, event: np.int64, waiting: int, busy: int) -> tuple[bool, int, int, int]:
    """Whether the event can happen; then the number waiting, the stations busy, and the size of any batch started."""
    if event == ADVANCE:
        return busy > 0, waiting, busy, 0
    if event == GIVE_UP:
        return waiting > 0 and rules.give_up_rate > 0, waiting - 1, busy, 0
    if event == ARRIVE:
        waiting += 1
    elif event == FINISH:
        busy -= 1
    if 0 <= busy < rules.servers and waiting >= rules.min_batch:
        taken = min(waiting, rules.batch_size)
        return True, waiting - taken, busy + 1, taken
    return event != OPEN and busy >= 0 and waiting <= rules.window, waiting, busy, 0


@compiled
def move_buffer(rules: Rules) -> Array:
    """Room for the `moves` of any one event."""
    most = len(rules.first) - 2
    return np.empty((2 * (rules.first[-1] - rules.first[-2]) * min(rules.rates.shape[1], most), 3))


@compiled_in_place
def moves(rules: Rules, event: np.int64, waiting: int, busy: int, out: Array) -> int:
    """Write an event's transitions as rows of (from mix, to mix, rate), and return how many there are.

    Mixes are numbered from 0 among those with the same number busy.
    """
    happens, _, busy_after, taken = outcome(rules, event, waiting, busy)
    if not happens:
        return 0
    table, rates, second = rules.table, rules.rates, rules.second
    start, start_after = rules.first[busy], rules.first[busy_after]
    begins_first = 1.0
    if taken and not np.isnan(rules.prevalence):
        begins_first = retest_chance(taken, rules.prevalence, rules.sensitivity, rules.specificity)
    whole = rules.arrival_rate if event == ARRIVE else waiting * rules.give_up_rate if event == GIVE_UP else 1.0
    by_phase = event in (ADVANCE, FINISH)
    count = 0
    for mix in range(start, rules.first[busy + 1]):
        for phase in range(rates.shape[1] if by_phase else 1):
            rate, left = whole, mix
            if by_phase:
                rate, left = float(table[COUNT, mix, phase]), table[FEWER, mix, phase]
            if event == FINISH:
                rate *= rates[LEAVE, phase]
            for branch in range(2 if taken or event == ADVANCE else 1):
                weight, enters = 1.0, -1
                if event == ADVANCE:
                    weight, enters = (rates[SWITCH, phase], second) if branch else (rates[NEXT, phase], phase + 1)
                elif taken:
                    weight, enters = (1 - begins_first, second) if branch else (begins_first, 0)
                if rate * weight > 0:
                    out[count, 0] = mix - start
                    out[count, 1] = (left if enters < 0 else table[MORE, left, enters]) - start_after
                    out[count, 2] = rate * weight
                    count += 1
    return count
