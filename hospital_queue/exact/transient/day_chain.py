"""The day as a chain: the clinic's distribution runs forwards, and a waiting patient's prospects run backwards."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...model.clinic import Array, Clinic, Points, points
from ...model.day_result import Overtime
from ...model.periods import Periods
from ...runtime.compiled import compiled, ready
from ..group_newcomers import Blocks, places
from ..rules import Rules, rules_for
from ..state_space import CLINIC, GROUP, PATIENT, Space, joins_queue, state_number
from . import day_limits
from .cycle import settled_waits
from .day_limits import node_count
from .evolution import Evolution, Shift

_UNSEEN = 1e-13  # a queue that is reached for a smaller share of a period need not be followed further
_NO_CHANCE = 1e-16  # lost in rounding beside 1
_TINY = 1e-300  # keeps a divisor above zero
_SAME_TIME = 1e-9  # as a share of the period
_FEW_PLACES = 200_000  # states times places, which plain Python adds up in well under a second
_gauss = cache(np.polynomial.legendre.leggauss)


class Newcomer(NamedTuple):
    """For each state of the clinic: a newcomer's chances of being admitted or not, and of each state as a patient."""

    admitted: Array
    turned_away: Array
    place: sparse.csr_array


class WaitsLeft(NamedTuple):
    """A patient's expected wait from each state: at each timeline step of a period, and just before it."""

    period: int
    at_steps: Array
    before: Array


class Tallies(NamedTuple):
    sums: Points  # expected sums for each period
    newcomer_wait: Array  # at each timeline step
    waits_at_opening: Array  # for each state of a patient


@dataclass
class Stretch:
    """One period of the forward pass. `seen` has the distribution at each timeline step."""

    start: Array
    seen: Array
    integral: Array
    most_busy: int
    nodes: Array
    weights: Array
    at_nodes: Array


class DayChain:
    """The chain for days with `fewest` to `most` stations, following queues up to `depth`."""

    def __init__(self, clinic: Clinic, depth: int, fewest: int, most: int, wait_within: float | None) -> None:
        clinic = replace(clinic, servers=most, window=depth)
        day_limits.check_stations(points(clinic))
        self.rules, self.fewest, self.wait_within = rules_for(clinic), fewest, wait_within
        self.clinic, self.patient = Evolution(self.rules, CLINIC, fewest), Evolution(self.rules, PATIENT, fewest)
        day_limits.check_states(self.clinic.size + self.patient.size, clinic.group_size)
        states = self.clinic.states()  # vectors have one entry more
        self.busy, self.mix, self.waiting = (
            np.append(column, 0) for column in (states.busy, states.mix, states.behind)
        )
        self.cycles_allowed = 0  # passes that a repeating day may take to settle
        self._newcomers: dict[int, Newcomer] = {}

    def seconds(self, periods: Periods) -> float:
        """A rough time for following these periods, forwards and backwards."""
        return day_limits.seconds(self.rules, periods, self.wait_within, self.clinic.size, self.patient.size)

    def newcomer(self, servers: int) -> Newcomer:
        if servers not in self._newcomers:
            rules = self.clinic.rules(Shift(servers))
            self._newcomers[servers] = self._in_a_group(rules) if rules.group_size > 1 else self._alone(rules)
        return self._newcomers[servers]

    def _places(self, chance: Array, state: Array, place: Array) -> sparse.csr_array:
        return sparse.csr_array((chance, (state, place)), shape=(self.clinic.size + 1, self.patient.size + 1))

    def _alone(self, rules: Rules) -> Newcomer:
        admitted, waits = joins_queue(rules, self.waiting, self.busy)
        waits &= (self.busy >= self.fewest) | (self.waiting + 1 < rules.min_batch)
        place = self.patient.space.locate(rules, self.waiting[waits], self.mix[waits])
        return Newcomer(
            1.0 * admitted, 1.0 * ~admitted, self._places(np.ones(len(place)), np.flatnonzero(waits), place)
        )

    def _in_a_group(self, rules: Rules) -> Newcomer:
        lengths = self.clinic.space.length[:, 0]
        first = np.flatnonzero(self.mix[:-1] == rules.first_mix[self.busy[:-1]])
        found = places(rules, Blocks(self.waiting[first], self.busy[first], first, lengths[self.busy[first]]))
        block = (lengths.cumsum() - lengths)[self.busy] + self.waiting
        place = self.patient.space.locate(rules, found.ahead, found.mix, found.behind)
        return Newcomer(found.admitted[block], found.turned_away[block], self._places(found.chance, found.state, place))

    def empty(self, backlog: int) -> Array:
        """The distribution before opening: this many waiting, and no station busy."""
        return np.bincount([backlog], minlength=self.clinic.size + 1).astype(float)

    def forward(self, periods: Periods, start: Array, servers_before: int) -> Iterator[Stretch]:
        """Follow the clinic's distribution from `start`, a period at a time."""
        edges = periods.reaching(self.wait_within).edges
        for k, (length, rate, servers) in enumerate(periods.rows()):
            shift = Shift(int(servers))
            opened = self.clinic.change_shift(start, servers_before, shift)
            most_busy = max(shift.servers, int(np.flatnonzero(np.bincount(self.busy, opened) > _NO_CHANCE)[-1]))
            nodes, weights = self._quadrature(edges - edges[k], length, rate, most_busy)
            times = np.append(nodes, length * np.arange(1, periods.steps + 1) / periods.steps)
            found, integral = self.clinic.run(opened, shift, rate, times, most_busy)
            integral *= length / integral.sum()
            yield Stretch(start, found[len(nodes) :], integral, most_busy, nodes, weights, found[: len(nodes)])
            start, servers_before = found[-1], shift.servers

    def _quadrature(self, edges: Array, length: float, rate: float, most_busy: int) -> tuple[Array, Array]:
        """Gauss points over the arrival times whose target time runs into a later period, split where that changes."""
        if not self.wait_within or not rate:
            return np.empty(0), np.empty(0)
        begin, cuts = max(length - self.wait_within, 0), edges - self.wait_within
        inside = cuts[(cuts > begin + _SAME_TIME * length) & (cuts < length * (1 - _SAME_TIME))]
        pace = rate + most_busy * self.rules.rates.sum(axis=0).max()
        nodes, weights = [], []
        for low, high in pairwise([begin, *inside, length]):
            x, w = _gauss(int(node_count(pace * (high - low))))
            nodes.append(low + (high - low) * (x + 1) / 2)
            weights.append(w * (high - low) / 2)
        return np.concatenate(nodes), np.concatenate(weights)

    def overflows(self, stretches: list[Stretch]) -> bool:
        """Whether the queue reaches `depth` often enough to matter."""
        full = self.waiting >= self.rules.window
        return any(stretch.integral[full].sum() > _UNSEEN * stretch.integral.sum() for stretch in stretches)

    def still_to_wait(self, distribution: Array, remaining: Array) -> float:
        """The total wait that lies ahead of those now in the queue."""
        loop = ready(_total_wait, small=self.waiting.sum() < _FEW_PLACES)
        return loop(
            distribution, remaining, self.busy, self.mix, self.waiting, self.rules.first_mix, self.patient.space
        )

    def waits_at_the_end(self, view: Evolution, periods: Periods, stretches: list[Stretch], closes: bool) -> Array:
        """If the day is cut short instead of closing or repeating, so are the waits, which are then lower bounds."""
        remaining = np.zeros(view.size + 1)
        if periods.repeats:

            def a_cycle_earlier(later: Array) -> Array:
                return deque(self.backward(view, periods, stretches, later), maxlen=1).pop().before

            return (
                settled_waits(a_cycle_earlier, remaining, self.cycles_allowed)
                if periods.arrival_rate.any()
                else remaining
            )
        if not closes:
            return remaining
        closing = Shift(periods.closing_servers, closing=True)
        return view.change_shift(view.until_empty(remaining, closing.servers), 0, closing)

    def through_a_cycle(self, periods: Periods, vector: Array) -> Array:
        """`forward`, for only the last distribution."""
        for k, (length, rate, servers) in enumerate(periods.rows()):
            opened = self.clinic.change_shift(vector, periods.servers_before(k), Shift(servers))
            vector = self.clinic.after(opened, Shift(servers), rate, length, self.rules.servers)
        return vector

    def backward(
        self, view: Evolution, periods: Periods, stretches: list[Stretch], remaining: Array
    ) -> Iterator[WaitsLeft]:
        """The waits left, from the last period to the first, given those `remaining` at the end."""
        for k in reversed(range(len(stretches))):
            shift = Shift(int(periods.servers[k]))
            times = periods.length[k] * np.arange(1, periods.steps + 1) / periods.steps
            found, _ = view.run(remaining, shift, periods.arrival_rate[k], times, stretches[k].most_busy, clock=1.0)
            at_steps = np.vstack([found[-2::-1], remaining])
            remaining = view.change_shift(found[-1], periods.servers_before(k), shift)
            yield WaitsLeft(k, at_steps, remaining)

    def late(self, periods: Periods, k: int, stretch: Stretch, closes: bool) -> float:
        """How many of a period's arrivals wait longer than the target time."""
        target, rate, servers = self.wait_within, periods.arrival_rate[k], int(periods.servers[k])
        if target is None or not rate:
            return 0.0
        place, usual = self.newcomer(servers).place, np.zeros(self.patient.size + 1)
        if target < periods.length[k]:  # the chance of being late, for those whose target time ends in this period
            usual = self.patient.after(self._everyone_waiting(), Shift(servers), rate, target, stretch.most_busy)
        total, onward = stretch.integral @ (place @ usual), periods.reaching(target)
        for node, weight, found in zip(stretch.nodes, stretch.weights, stretch.at_nodes, strict=True):
            late = self._still_waiting(onward, k, periods.edges[k] + node, target, stretch.most_busy, closes)
            total += weight * (found @ (place @ (late - usual)))
        return float(rate * total)

    def _everyone_waiting(self) -> Array:
        return np.append(np.ones(self.patient.size), 0)

    def _still_waiting(
        self, periods: Periods, k: int, begin: float, time: float, most_busy: int, closes: bool
    ) -> Array:
        """From each state at `begin`, in period k: the chance of waiting longer than `time`, whatever shifts follow."""
        edges = periods.edges
        last = max(int(np.searchsorted(edges, begin + time)) - 1, k)
        if last == len(periods.length) and not closes:
            return np.zeros(self.patient.size + 1)
        waiting, most_busy = self._everyone_waiting(), max(most_busy, periods.servers[k : last + 1].max())
        for j in range(last, k - 1, -1):
            if waiting.max() < _NO_CHANCE:
                break
            if j == len(periods.length):
                shift, arrivals, end = Shift(periods.closing_servers, closing=True), 0.0, begin + time
            else:
                shift, arrivals = Shift(int(periods.servers[j])), periods.arrival_rate[j]
                end = min(edges[j + 1], begin + time)
            duration = max(end - max(edges[j], begin), 0)
            waiting = self.patient.after(waiting, shift, arrivals, duration, max(most_busy, shift.servers))
            if j > k:
                waiting = self.patient.change_shift(waiting, int(periods.servers[j - 1]), shift)
        return waiting

    def tallies(self, periods: Periods, stretches: list[Stretch], closes: bool) -> Tallies:
        """Join the forward pass to the backward one."""
        count, give_up_rate = len(stretches), self.rules.give_up_rate
        names = ("turned_away", "admitted", "queue_time", "busy_time", "all_busy_time", "overrun", "late", "wait")
        sums = {name: np.zeros(count) for name in names}
        newcomer_wait, after = np.zeros((count, periods.steps)), 0.0
        at_the_end = self.waits_at_the_end(self.patient, periods, stretches, closes)
        for k, at_steps, before in self.backward(self.patient, periods, stretches, at_the_end):
            stretch, rate, servers = stretches[k], periods.arrival_rate[k], int(periods.servers[k])
            admitted, turned_away, place = self.newcomer(servers)
            newcomer_wait[k] = (stretch.seen * (place @ at_steps.T).T).sum(axis=1) / np.maximum(
                stretch.seen @ admitted, _TINY
            )
            sums["turned_away"][k] = rate * stretch.integral @ turned_away
            sums["admitted"][k] = rate * stretch.integral @ admitted
            sums["queue_time"][k] = stretch.integral @ self.waiting
            sums["busy_time"][k] = stretch.integral @ np.minimum(self.busy, servers)
            sums["all_busy_time"][k] = stretch.integral[self.busy >= servers].sum()
            sums["overrun"][k] = stretch.integral @ np.maximum(self.busy - servers, 0)
            sums["late"][k] = self.late(periods, k, stretch, closes)
            # Waiting done in the period, plus what is still owed at its end, less what was owed at its start.
            owed = self.still_to_wait(stretch.seen[-1], at_steps[-1]) if k == count - 1 else after
            after = self.still_to_wait(stretch.start, before)
            sums["wait"][k] = max(sums["queue_time"][k] + owed - after, 0) if rate else 0
        sums["gave_up"], sums["will_give_up"] = give_up_rate * sums["queue_time"], give_up_rate * sums["wait"]
        growth = np.array([(stretch.seen[-1] - stretch.start) @ self.waiting for stretch in stretches])
        sums["tested"] = np.maximum(sums["admitted"] - sums["gave_up"] - growth, 0)
        return Tallies(sums, newcomer_wait, before)

    def timeline(self, periods: Periods, stretches: list[Stretch]) -> Points:
        opened = self.clinic.change_shift(stretches[0].start, periods.servers_before(0), Shift(int(periods.servers[0])))
        blocks = [(opened[None], periods.servers[0])]
        blocks += [(stretch.seen, servers) for stretch, servers in zip(stretches, periods.servers, strict=True)]
        queue = np.array([np.bincount(self.waiting, row) for seen, _ in blocks for row in seen])
        return {
            "queue": queue,
            "p_block": np.concatenate([seen @ self.newcomer(int(servers)).turned_away for seen, servers in blocks]),
            "busy": np.concatenate([seen @ np.minimum(self.busy, servers) for seen, servers in blocks]),
        }

    def after_closing(self, periods: Periods, last: Array) -> Overtime:
        if periods.repeats:
            return Overtime()
        closing = Shift(periods.closing_servers, closing=True)
        time = self.clinic.until_empty(self.clinic.change_shift(last, 0, closing), closing.servers)
        gave_up = float(self.rules.give_up_rate * time @ self.waiting)
        tested = max(float(last @ self.waiting) - gave_up, 0)
        return Overtime(time=float(time.sum()), tested=tested, gave_up=gave_up, work=float(time @ self.busy))

    def at_opening(
        self, periods: Periods, stretches: list[Stretch], backlog: int, before: Array
    ) -> tuple[float, float]:
        """The wait of someone who arrives at opening, and the time until the whole backlog has left the queue."""
        shift = Shift(int(periods.servers[0]))
        opened = self.clinic.change_shift(stretches[0].start, periods.servers_before(0), shift)
        admitted, _, place = self.newcomer(shift.servers)
        newcomer = float(opened @ (place @ before) / max(opened @ admitted, _TINY))
        if not backlog:
            return newcomer, 0.0
        if self.rules.give_up_rate:
            group = Evolution(self.rules, GROUP, self.fewest)
            at_the_end = self.waits_at_the_end(group, periods, stretches, closes=True)
            before = deque(self.backward(group, periods, stretches, at_the_end), maxlen=1).pop().before
        return newcomer, float(before[self.patient.space.locate(self.rules, backlog - 1, np.array([0])).item()])


@compiled
def _total_wait(
    distribution: Array, remaining: Array, busy: Array, mix: Array, waiting: Array, first: Array, space: Space
) -> float:
    total = 0.0
    for state in range(len(distribution)):
        if distribution[state] > _NO_CHANCE**2:
            for ahead in range(waiting[state]):
                place = state_number(space, first, busy[state], mix[state], ahead, waiting[state] - 1 - ahead)
                total += distribution[state] * remaining[place]
    return total
