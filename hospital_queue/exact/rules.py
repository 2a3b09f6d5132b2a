"""The transition rules, written once. The steady state, the waits and the day are all built from these.

A state is (patients waiting, mix of busy stations). `outcome` says what an event does to the queue and to the
number of busy stations; `moves` says what it does to their phases, and at what rate.
"""

from typing import Any, NamedTuple

import numpy as np

from ..model.clinic import Array, Clinic, Points, points, pool_positive
from ..runtime.compiled import compiled, compiled_in_place, compiled_step
from .mixes import COUNT, FEWER, MORE, Mixes, station_table
from .phases import LEAVE, NEXT, SWITCH, Shape, shapes, station_rates

MODELLED = frozenset(
    {
        "arrival_rate", "primary_rate", "secondary_rate", "secondary_share", "batch_size", "window", "servers",
        "min_batch", "primary_cv", "secondary_cv", "patience", "prevalence", "sensitivity", "specificity", "group_size",
    }
)  # fmt: skip
"""The fields of `Clinic` that these rules obey. A clinic that sets any other has no exact answer (see `limits`)."""

# These are NumPy integers because Numba would compile a function afresh for each Python literal passed to it.
ARRIVE, ADVANCE, FINISH, GIVE_UP, OPEN = (np.int64(event) for event in range(5))
"""Events. ADVANCE is a change of phase. OPEN is a free station coming on shift; it takes no time."""

MOVE = np.dtype([("source", np.int64), ("target", np.int64), ("rate", float)])
"""A transition between two mixes, each numbered from 0 among those with the same number busy."""

_pool_positive = compiled_in_place(pool_positive)


class Rules(NamedTuple):
    """One clinic, in the form that the compiled loops read."""

    arrival_rate: float
    give_up_rate: float
    servers: int
    min_batch: int
    batch_size: int
    window: int
    secondary_share: float
    prevalence: float  # NaN when the secondary share is fixed
    sensitivity: float
    specificity: float
    group_size: float
    second_test: int  # the first phase of the test that the chain runs second
    rates: Array  # see `station_rates`
    table: Array  # see `Mixes`
    first_mix: Array


_SETTINGS = np.dtype([(name, kind) for name, kind in Rules.__annotations__.items() if kind in (int, float)])


def settings(rows: Points, shape: Shape) -> Array:
    """The numbers in `Rules`, as a record for each clinic."""
    columns: dict[str, Any] = rows | {
        "give_up_rate": np.where(np.isnan(rows["patience"]), 0, 1 / rows["patience"]),
        "second_test": shape.secondary if shape.pooled else shape.primary,
    }
    records = np.empty(len(rows["window"]), _SETTINGS)
    for name in _SETTINGS.names or ():
        records[name] = columns[name]
    return records


def assemble(record: Any, rates: Array, mixes: Mixes) -> Rules:
    """Join one clinic's `settings` to its stations. Also compiled into the solver."""
    return Rules(
        arrival_rate=record["arrival_rate"],
        give_up_rate=record["give_up_rate"],
        servers=record["servers"],
        min_batch=record["min_batch"],
        batch_size=record["batch_size"],
        window=record["window"],
        secondary_share=record["secondary_share"],
        prevalence=record["prevalence"],
        sensitivity=record["sensitivity"],
        specificity=record["specificity"],
        group_size=record["group_size"],
        second_test=record["second_test"],
        rates=rates,
        table=mixes.table,
        first_mix=mixes.first,
    )


def mixes_of(shape: Shape) -> Mixes:
    """The station table of clinics with this shape."""
    return station_table(shape.servers, shape.primary + shape.secondary)


def rules_for(clinic: Clinic) -> Rules:
    """The rules of a clinic that `limits` has accepted."""
    rows = points(clinic)
    shape = shapes(rows).at(0)
    return assemble(settings(rows, shape)[0], station_rates(rows, shape)[0], mixes_of(shape))


def busy_in(rules: Rules, mix: Array) -> Array:
    """How many stations are busy in each of these mixes."""
    return np.searchsorted(rules.first_mix, mix, "right") - 1


class Outcome(NamedTuple):
    """The queue and the stations just after an event."""

    happens: bool
    waiting: int
    busy: int
    taken: int  # the size of the batch that starts, or 0


@compiled_step
def outcome(rules: Rules, event: np.int64, waiting: int, busy: int) -> Outcome:
    """What an event does to a clinic with this many waiting and this many stations busy."""
    if event == ADVANCE:
        return Outcome(busy > 0, waiting, busy, 0)
    if event == GIVE_UP:
        return Outcome(waiting > 0 and rules.give_up_rate > 0, waiting - 1, busy, 0)
    if event == ARRIVE:
        waiting += 1
    elif event == FINISH:
        busy -= 1
    if 0 <= busy < rules.servers and waiting >= rules.min_batch:
        taken = min(waiting, rules.batch_size)
        return Outcome(True, waiting - taken, busy + 1, taken)
    return Outcome(event != OPEN and busy >= 0 and waiting <= rules.window, waiting, busy, 0)


@compiled_step
def retest_chance(rules: Rules, size: int) -> float:
    """The chance that a batch of this size has the secondary test."""
    if np.isnan(rules.prevalence):
        return rules.secondary_share
    return _pool_positive(size, rules.prevalence, rules.sensitivity, rules.specificity)


@compiled
def move_buffer(rules: Rules) -> Array:
    """Room for the `moves` of any one event: two for each occupied phase of each mix."""
    stations, phases = len(rules.first_mix) - 2, rules.rates.shape[1]
    return np.empty(2 * (rules.first_mix[-1] - rules.first_mix[-2]) * min(phases, stations), MOVE)


@compiled_in_place
def moves(rules: Rules, event: np.int64, waiting: int, busy: int, out: Array) -> int:
    """Write an event's transitions into `out`, and return how many there are."""
    after = outcome(rules, event, waiting, busy)
    if not after.happens:
        return 0
    # With prevalence, a batch that will be retested has that test first (see `station_rates`).
    from_the_start = retest_chance(rules, after.taken) if after.taken and not np.isnan(rules.prevalence) else 1.0
    table, rates, count = rules.table, rules.rates, np.int64(0)
    first, first_after = rules.first_mix[busy], rules.first_mix[after.busy]
    for mix in range(first, rules.first_mix[busy + 1]):
        source = mix - first
        if event == ADVANCE:
            for phase in range(rates.shape[1]):
                stations, others = table[COUNT, mix, phase], table[FEWER, mix, phase]
                if stations and rates[NEXT, phase]:
                    target = table[MORE, others, phase + 1] - first_after
                    count = note_move(out, count, source, target, stations * rates[NEXT, phase])
                if stations and rates[SWITCH, phase]:
                    target = table[MORE, others, rules.second_test] - first_after
                    count = note_move(out, count, source, target, stations * rates[SWITCH, phase])
        elif event == FINISH:
            for phase in range(rates.shape[1]):
                rate, others = table[COUNT, mix, phase] * rates[LEAVE, phase], np.int64(table[FEWER, mix, phase])
                count = _note_with_batch(rules, after, from_the_start, out, count, source, others, rate)
        else:
            rate = _queue_rate(rules, event, waiting)
            count = _note_with_batch(rules, after, from_the_start, out, count, source, mix, rate)
    return int(count)


@compiled_step
def _queue_rate(rules: Rules, event: np.int64, waiting: int) -> float:
    """The rate of an event that does not depend on the stations. OPEN is certain."""
    if event == ARRIVE:
        return rules.arrival_rate
    if event == GIVE_UP:
        return waiting * rules.give_up_rate
    return 1.0


@compiled_step
def _note_with_batch(
    rules: Rules, after: Outcome, from_the_start: float, out: Array, count: Any, source: int, mix: Any, rate: float
) -> Any:
    """Note a move that leaves the stations in `mix`, and then starts a batch if the outcome has one."""
    first = rules.first_mix[after.busy]
    if not after.taken:
        return note_move(out, count, source, mix - first, rate)
    count = note_move(out, count, source, rules.table[MORE, mix, 0] - first, rate * from_the_start)
    return note_move(out, count, source, rules.table[MORE, mix, rules.second_test] - first, rate * (1 - from_the_start))


@compiled_step
def note_move(out: Array, count: Any, source: int, target: int, rate: float) -> Any:
    """Write one move at `count`, unless it never happens, and return the new count."""
    if rate <= 0:
        return count
    move = out[count]
    move["source"], move["target"], move["rate"] = source, target, rate
    return count + 1
