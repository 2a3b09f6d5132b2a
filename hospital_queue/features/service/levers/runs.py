"""When a batch starts, and how many share a pool."""

from dataclasses import replace
from functools import partial

import numpy as np

from ....model.clinic import Clinic
from ....model.dorfman import dorfman_size, dorfman_tests
from ....scenario import Service
from ....scenario.service.bill import Overhead
from ....scenario.service.steps import MAX_POOL, Start, StepRow
from ..runs import run_of
from .lever import Lever, those_allowed

POOLING = "pooling"

_TIMERS = (0.25, 0.5, 1, 2)  # hours
_POOL_SIZES = (*range(1, 11), 12, 14, 16, 20, 24, 32, 48, 64, MAX_POOL)
_AT_LEAST_UP_TO, _PAST_THE_TEXTBOOK = 10, 1.5  # the sizes that are tried

Rule = tuple[Start, float | None]


def _rule(row: StepRow) -> Rule:
    return row.start, row.timer if row.start is Start.ON_A_TIMER else None


def _starting(today: StepRow, service: Service, rule: Rule) -> Service:
    """Today's rule comes back with any timer that it had, even one that it did not use."""
    row = service.step(today.name)
    as_today = replace(row, waits_to_fill=today.waits_to_fill, timer=today.timer)
    return service.with_step(as_today if rule == _rule(today) else row.starting(*rule))


def _starts(today: StepRow, batch: str) -> Lever:
    at_once = (Start.WHEN_FREE, None)
    return Lever(
        name=f"changing when a {batch} starts",
        settings=[_rule(today), at_once, *((Start.ON_A_TIMER, timer) for timer in _TIMERS)],
        setting_of=lambda service: _rule(service.step(today.name)), set_to=partial(_starting, today), utmost=at_once,
    )  # fmt: skip


def pool_size(service: Service) -> int:
    return run_of(service).pool_size


def pooled(service: Service, size: int) -> Service:
    run = run_of(service)
    assert run.pools
    return service.with_step(replace(run, pools=replace(run.pools, size=size)))


def pool_sizes(service: Service) -> list[int]:
    """Return the sizes that are worth trying, from the one that needs the fewest tests."""
    pools = run_of(service).pools
    assert pools
    test = Clinic(prevalence=pools.prevalence, sensitivity=pools.sensitivity, specificity=pools.specificity)
    textbook = dorfman_size(test)
    largest = max(_AT_LEAST_UP_TO, _PAST_THE_TEXTBOOK * textbook)
    sizes = sorted({textbook, *(size for size in _POOL_SIZES if size <= largest)})
    allowed = map(pool_size, those_allowed(partial(pooled, service, size) for size in sizes))
    return sorted(allowed, key=lambda size: 1 if size == 1 else float(dorfman_tests(test, np.array([size]))[0]))


def _pools(today: Service) -> Lever:
    sizes, buys = [pool_size(today), *pool_sizes(today)], Overhead.TESTS if today.prices.test else None
    return Lever(name=POOLING, settings=sizes, setting_of=pool_size, set_to=pooled, utmost=1, buys=buys)


def levers(today: Service) -> list[Lever]:
    """Its main batch may start in another way, and so may any other that waits to fill."""
    run, batch = today.run, today.kind.batches.one
    starts = [_starts(row, batch) for row in today.steps if row.batch_size > 1 and (row is run or row.waits_to_fill)]
    return [*starts, *([_pools(today)] if run and run.pools else [])]
