"""What the exact day will take on. As in `limits`, the times were fitted on one 2 GHz core."""

import math

import numpy as np

from ...model.clinic import Array, Points
from ...model.errors import TooLarge
from ...model.periods import Periods
from ..group_rules import largest_group
from ..limits import MAX_BYTES, check_modelled
from ..mixes import MOST_PHASES, count_mixes
from ..phases import shapes
from ..rules import Rules

_MOST_TABLE_ENTRIES = 2e6  # mixes times phases; a larger station table takes many seconds to build
_MOST_STATES, _MOST_GROUP_MOVES = 1e6, 1e7
_MOST_KEPT = 6e7  # probabilities held by the forward pass: about 480 MB
_OTHER_VECTORS = 14  # that a period keeps besides its timeline steps, mostly for its Gauss points
_BYTES_OF_MOVES = 400  # for each state: its transitions in both views, for a few shifts

_SECONDS_PER_MOVE = 2e-9
_QUEUE_MOVES = 3  # a state's transitions besides those of its phases: arriving, giving up and staying
_TAIL_DEVIATIONS, _TAIL_JUMPS = 9, 25  # a generous count of the jumps that `uniformization` makes past the mean
_PERIOD_OVERHEAD, _NODE_OVERHEAD = 60, 20  # the fixed cost of one jump, in states
_SLOW_BATCHES = 40  # batch times, past those of a full window, by which every wait has ended
_FEWEST_NODES, _MOST_NODES = 4, 64


def node_count(events: Array | float) -> Array:
    """Gauss points for a span in which about this many events occur. They give the share in time to about 1e-6."""
    return np.minimum(np.ceil(_FEWEST_NODES + np.sqrt(events)), _MOST_NODES)


def check_stations(row: Points) -> None:
    """Refuse a clinic whose rules cannot be built."""
    check_modelled(row)
    shape = shapes(row)
    phases = np.minimum(shape.phases, MOST_PHASES)
    every_mix = count_mixes(shape.servers, phases + 1)  # being free is one more phase
    if (every_mix * phases).item() > _MOST_TABLE_ENTRIES:
        raise TooLarge("the stations have too many states")


def check_states(states: int, group_size: float = 1.0) -> None:
    """Refuse a day whose two views have too many states together."""
    if states > _MOST_STATES or states * largest_group(group_size) > _MOST_GROUP_MOVES:
        raise TooLarge("the day has too many states")


def bytes_needed(periods: Periods, clinic_states: int, group_size: float) -> float:
    moves = _BYTES_OF_MOVES * (1 + (float(largest_group(group_size)) - 1) / _QUEUE_MOVES)
    return min(clinic_states * (np.dtype(float).itemsize * _vectors_kept(periods) + moves), MAX_BYTES)


def _vectors_kept(periods: Periods) -> int:
    return len(periods.length) * (periods.steps + _OTHER_VECTORS)


def _jumps(expected: Array) -> Array:
    return expected + _TAIL_DEVIATIONS * np.sqrt(expected) + _TAIL_JUMPS


def seconds(
    rules: Rules, periods: Periods, wait_within: float | None, clinic_states: int, patient_states: int
) -> float:
    """A rough time for the whole day; infinite if it would not fit in memory."""
    if _vectors_kept(periods) * clinic_states > _MOST_KEPT:
        return math.inf
    phase_rates = rules.rates.sum(axis=0)
    pace = (
        periods.arrival_rate / rules.group_size + rules.servers * phase_rates.max() + rules.window * rules.give_up_rate
    )
    work = _jumps(pace * periods.length).sum() * (clinic_states + patient_states + _PERIOD_OVERHEAD)
    if wait_within is not None:
        emptying = (rules.window / rules.batch_size + _SLOW_BATCHES) * (1 / phase_rates).sum()
        longest = min(wait_within, emptying + periods.length[periods.servers == 0].sum())
        nodes = node_count(pace * np.minimum(periods.length, wait_within))
        jumps = _jumps(pace * longest) + _TAIL_JUMPS  # a wait that crosses a shift change is followed in two runs
        work += (nodes * jumps).sum() * (patient_states + _NODE_OVERHEAD)
    sizes = min(float(largest_group(rules.group_size)), rules.window + 1) - 1  # more moves, for a group
    return float(work) * _SECONDS_PER_MOVE * (_QUEUE_MOVES + sizes + min(len(phase_rates), rules.servers))
