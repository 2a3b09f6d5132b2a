"""When a run starts, and how many samples share a well."""

from dataclasses import replace
from functools import partial

import numpy as np

from ....model.clinic import Clinic
from ....scenario import Service, TimedLab
from ....scenario.lab_rules import Start
from ....scenario.timed_lab import MAX_POOL
from ...pooling.pool_search import dorfman_size, dorfman_tests
from .lever import Lever, those_allowed

POOLING = "pooling"
_TIMERS = (0.25, 0.5, 1, 2)  # hours
_POOL_SIZES = (*range(1, 11), 12, 14, 16, 20, 24, 32, 48, 64, MAX_POOL)
_AT_LEAST_UP_TO, _PAST_THE_TEXTBOOK = 10, 1.5  # the sizes that are tried


def _start_rule(lab: TimedLab) -> tuple[Start, float | None]:
    return lab.start, lab.timer if lab.start is Start.ON_A_TIMER else None


def _starting(today: TimedLab, lab: TimedLab, rule: tuple[Start, float | None]) -> TimedLab:
    """Today's rule comes back with any timer that it had, even one that it did not use."""
    if rule == _start_rule(today):
        return replace(lab, waits_to_fill=today.waits_to_fill, timer=today.timer)
    return lab.starting(*rule)


def _starts(today: TimedLab) -> Lever:
    at_once = (Start.WHEN_FREE, None)
    rules = [_start_rule(today), at_once, *((Start.ON_A_TIMER, timer) for timer in _TIMERS)]
    return Lever(
        name="changing when a run starts", settings=rules, setting_of=_start_rule, set_to=partial(_starting, today),
        utmost=at_once,
    )  # fmt: skip


def pooled(lab: TimedLab, size: int) -> TimedLab:
    return replace(lab, pool_size=size)


def pool_sizes(lab: TimedLab) -> list[int]:
    """Return the sizes that are worth trying, from the one that needs the fewest tests."""
    test = Clinic(prevalence=lab.prevalence, sensitivity=lab.sensitivity, specificity=lab.specificity)
    textbook = dorfman_size(test)
    largest = max(_AT_LEAST_UP_TO, _PAST_THE_TEXTBOOK * textbook)
    sizes = sorted({textbook, *(size for size in _POOL_SIZES if size <= largest)})
    allowed = [one.pool_size for one in those_allowed(partial(pooled, lab, size) for size in sizes)]
    return sorted(allowed, key=lambda size: 1 if size == 1 else float(dorfman_tests(test, np.array([size]))[0]))


def _pools(today: TimedLab) -> Lever:
    sizes = [today.pool_size, *pool_sizes(today)]
    return Lever(name=POOLING, settings=sizes, setting_of=lambda lab: lab.pool_size, set_to=pooled, utmost=1)


def levers(today: Service) -> list[Lever]:
    if not isinstance(today, TimedLab):
        return []
    return [*([_starts(today)] if today.wells > 1 else []), *([_pools(today)] if today.prevalence is not None else [])]
