"""The exact day, on the shortest queue that will do."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from ...model.clinic import Array, Clinic
from ...model.day_result import Day, assemble_day
from ...model.errors import TooLarge
from ...model.periods import Periods
from ...runtime import memory
from . import day_limits
from .cycle import settled_distribution
from .day_chain import DayChain, Stretch

_FIRST_DEPTH, _DEEPER, _NEARLY_ALL = 64, 3, 0.6  # places followed at first; their growth; when to take the window
_MOST_CYCLES_WAITED = 50
_MOST_CYCLES, _FEWEST_CYCLES = 5000, 6


@contextmanager
def run_day(
    clinic: Clinic, periods: Periods, backlog: int, wait_within: float | None, seconds: float, spare: int = 0
) -> Iterator[tuple[DayChain, list[Stretch]]]:
    """The forward pass, on the shortest queue that is as good as the whole window. Raises TooLarge past `seconds`.

    The chain also serves days with up to `spare` fewer stations. Its memory is reserved only once it is accepted.
    """
    if periods.repeats and (wait_within or 0) > _MOST_CYCLES_WAITED * periods.length.sum():
        raise TooLarge("the target time spans too many cycles")
    fewest = 0 if backlog else max(int(periods.servers.min()) - spare, 0)
    depth = _FIRST_DEPTH + backlog + 2 * clinic.batch_size + 2 * round(clinic.group_size - 1)
    while True:
        depth = clinic.window if depth > _NEARLY_ALL * clinic.window else depth
        chain = DayChain(clinic, depth, fewest, int(periods.servers.max()), wait_within)
        if chain.seconds(periods) > seconds:
            raise TooLarge("the exact day would take too long")
        with memory.reserved(day_limits.bytes_needed(periods, chain.clinic.size, clinic.group_size)):
            start = _settled(chain, periods, seconds) if periods.repeats else chain.empty(backlog)
            stretches = list(chain.forward(periods, start, periods.servers_before(0)))
            if depth == clinic.window or not chain.overflows(stretches):
                yield chain, stretches
                return
        depth *= _DEEPER


def _settled(chain: DayChain, periods: Periods, seconds: float) -> Array:
    """The distribution that a repeating day opens with."""
    one_pass = day_limits.seconds(chain.rules, periods, None, chain.clinic.size, 0)
    chain.cycles_allowed = int(np.clip(seconds / one_pass, _FEWEST_CYCLES, _MOST_CYCLES))
    return settled_distribution(partial(chain.through_a_cycle, periods), chain.empty(0), chain.cycles_allowed)


def exact_day(clinic: Clinic, periods: Periods, backlog: int, wait_within: float | None, seconds: float) -> Day:
    """The whole day. Raises TooLarge if it has no exact answer within about this many seconds."""
    with run_day(clinic, periods, backlog, wait_within, seconds) as (chain, stretches):
        tallies = chain.tallies(periods, stretches, closes=True)
        first_wait, cleared = chain.at_opening(periods, stretches, backlog, tallies.waits_at_opening)
        line = chain.timeline(periods, stretches) | {"wait": np.append(first_wait, tallies.newcomer_wait)}
        overtime = chain.after_closing(periods, stretches[-1].seen[-1])
    timed = wait_within is not None
    return assemble_day(periods, tallies.sums, line, overtime, backlog=backlog, cleared=cleared, timed=timed)
