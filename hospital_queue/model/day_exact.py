"""The exact day: the clinic's distribution runs forwards, and a waiting patient's prospects run backwards."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from . import limits
from .clinic import Array, Clinic, Points, points
from .compiled import compiled
from .errors import TooLarge
from .periods import Periods
from .phases import shapes
from .rules import rules_for
from .space import CLINIC, GROUP, PATIENT, Space, joins_queue, number
from .transient import Evolution, Shift

_UNSEEN = 1e-13
_gauss = cache(np.polynomial.legendre.leggauss)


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
        kind = shapes(points(clinic))[0]
        phases = np.minimum(kind[1] + kind[2], 1e5)
        if limits.mixes(kind[0], phases + 1) * phases > 2e6:
            raise TooLarge("the stations have too many states")
        self.rules, self.fewest, self.wait_within = rules_for(clinic), fewest, wait_within
        self.clinic, self.patient = Evolution(self.rules, CLINIC, fewest), Evolution(self.rules, PATIENT, fewest)
        if self.clinic.size + self.patient.size > 1e6:
            raise TooLarge("the day has too many states")
        self.busy, _, self.mix, self.waiting = (np.append(column, 0) for column in self.clinic.states())
        self._newcomers: dict[int, tuple[Array, Array]] = {}

    def seconds(self, periods: Periods) -> float:
        """A rough time for the whole day; infinite if it would not fit in memory."""
        rules = self.rules
        if len(periods.length) * (periods.steps + 14) * self.clinic.size > 6e7:
            return math.inf
        rates = rules.rates.sum(axis=0)
        pace = periods.arrival_rate + rules.servers * rates.max() + rules.window * rules.give_up_rate
        steps = pace * periods.length
        steps = steps + 9 * np.sqrt(steps) + 25
        work = steps.sum() * (self.clinic.size + self.patient.size + 60)
        if self.wait_within is not None:
            emptying = (rules.window / rules.batch_size + 40) * (1 / rates).sum()
            ahead = pace * min(self.wait_within, emptying + periods.length[periods.servers == 0].sum())
            nodes = 2 * _node_count(pace * np.minimum(periods.length, self.wait_within))
            work += (nodes * (ahead + 9 * np.sqrt(ahead) + 50)).sum() * (self.patient.size + 20) / 2
        return float(work) * 2e-9 * (3 + min(len(rates), rules.servers))

    def newcomer(self, servers: int) -> tuple[Array, Array]:
        """For each state: whether a newcomer is admitted, and their state as a patient."""
        if servers not in self._newcomers:
            admitted, waits = joins_queue(self.clinic.rules(Shift(servers)), self.waiting, self.busy)
            waits &= (self.busy >= self.fewest) | (self.waiting + 1 < self.rules.min_batch)
            place = np.full(len(waits), self.patient.size)
            place[waits] = self.patient.space.locate(self.rules.first, self.waiting[waits], 0, self.mix[waits])
            self._newcomers[servers] = admitted, place
        return self._newcomers[servers]

    def empty(self, backlog: int) -> Array:
        return np.bincount([backlog], minlength=self.clinic.size + 1).astype(float)

    def forward(self, periods: Periods, start: Array, servers_before: int) -> Iterator[Stretch]:
        edges = periods.edges
        for k, (length, rate, servers) in enumerate(zip(*periods[:3], strict=True)):
            shift = Shift(int(servers))
            opened = self.clinic.change_shift(start, servers_before, shift)
            most_busy = max(shift.servers, int(np.flatnonzero(np.bincount(self.busy, opened) > 1e-16)[-1]))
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
        inside = cuts[(cuts > begin + 1e-9 * length) & (cuts < length * (1 - 1e-9))]
        pace = rate + most_busy * self.rules.rates.sum(axis=0).max()
        nodes, weights = [], []
        for low, high in pairwise([begin, *inside, length]):
            x, w = _gauss(int(_node_count(pace * (high - low))))
            nodes.append(low + (high - low) * (x + 1) / 2)
            weights.append(w * (high - low) / 2)
        return np.concatenate(nodes), np.concatenate(weights)

    def overflows(self, stretches: list[Stretch]) -> bool:
        """Whether the queue reaches `depth` often enough to matter."""
        full = self.waiting >= self.rules.window
        return any(stretch.integral[full].sum() > _UNSEEN * stretch.integral.sum() for stretch in stretches)

    def still_to_wait(self, distribution: Array, remaining: Array) -> float:
        """The total wait that lies ahead of those now in the queue."""
        return _total_wait(
            distribution, remaining, self.busy, self.mix, self.waiting, self.rules.first, self.patient.space
        )

    def backward(
        self, view: Evolution, periods: Periods, stretches: list[Stretch], closes: bool
    ) -> Iterator[tuple[int, Array, Array]]:
        """From the last period: its number, the expected wait left at each timeline step, and the same before it.

        If the day is cut short instead of closing, the waits are cut short too, and so are lower bounds.
        """
        remaining = np.zeros(view.size + 1)
        if closes:
            closing = Shift(periods.closing_servers, closing=True)
            remaining = view.change_shift(view.until_empty(remaining, closing.servers), 0, closing)
        for k in reversed(range(len(stretches))):
            shift, times = (
                Shift(int(periods.servers[k])),
                periods.length[k] * np.arange(1, periods.steps + 1) / periods.steps,
            )
            found, _ = view.run(remaining, shift, periods.arrival_rate[k], times, stretches[k].most_busy, clock=1.0)
            at_steps = np.vstack([found[-2::-1], remaining])
            remaining = view.change_shift(found[-1], int(periods.servers[k - 1]) if k else 0, shift)
            yield k, at_steps, remaining

    def late(self, periods: Periods, k: int, stretch: Stretch, closes: bool) -> float:
        """How many of a period's arrivals wait longer than the target time."""
        target, rate, servers = self.wait_within, periods.arrival_rate[k], int(periods.servers[k])
        if target is None or not rate:
            return 0.0
        place, waiting = self.newcomer(servers)[1], np.append(np.ones(self.patient.size), 0)
        usual = np.zeros(len(waiting))
        if target < periods.length[k]:
            usual = self.patient.run(waiting, Shift(servers), rate, np.array([target]), stretch.most_busy)[0][0]
        total, edges = stretch.integral @ usual[place], periods.edges
        for node, weight, found in zip(stretch.nodes, stretch.weights, stretch.at_nodes, strict=True):
            begin = edges[k] + node
            last = max(int(np.searchsorted(edges, begin + target)) - 1, k)
            survives = waiting if closes or last < len(periods.length) else 0 * waiting
            most_busy = max(stretch.most_busy, periods.servers[k : last + 1].max())
            for j in range(last, k - 1, -1):
                if survives.max() < 1e-15:
                    break
                if j == len(periods.length):
                    shift, arrivals, end = Shift(periods.closing_servers, closing=True), 0.0, begin + target
                else:
                    shift, arrivals = Shift(int(periods.servers[j])), periods.arrival_rate[j]
                    end = min(edges[j + 1], begin + target)
                time = np.array([max(end - max(edges[j], begin), 0)])
                survives = self.patient.run(survives, shift, arrivals, time, max(most_busy, shift.servers))[0][0]
                if j > k:
                    survives = self.patient.change_shift(survives, int(periods.servers[j - 1]), shift)
            total += weight * (found @ (survives - usual)[place])
        return float(rate * total)

    def tallies(self, periods: Periods, stretches: list[Stretch], closes: bool) -> tuple[Points, Array, Array]:
        """Expected sums for each period, a newcomer's wait at each timeline step, and the waits left at opening."""
        count, theta = len(stretches), self.rules.give_up_rate
        names = ("turned_away", "admitted", "queue_time", "busy_time", "all_busy_time", "late", "wait")
        sums = {name: np.zeros(count) for name in names}
        newcomer_wait, after = np.zeros((count, periods.steps)), 0.0
        for k, at_steps, before in self.backward(self.patient, periods, stretches, closes):
            stretch, rate, servers = stretches[k], periods.arrival_rate[k], int(periods.servers[k])
            admitted, place = self.newcomer(servers)
            newcomer_wait[k] = (stretch.seen * at_steps[:, place]).sum(axis=1) / np.maximum(
                stretch.seen @ admitted, 1e-300
            )
            sums["turned_away"][k] = rate * stretch.integral[~admitted].sum()
            sums["admitted"][k] = rate * stretch.integral[admitted].sum()
            sums["queue_time"][k] = stretch.integral @ self.waiting
            sums["busy_time"][k] = stretch.integral @ np.minimum(self.busy, servers)
            sums["all_busy_time"][k] = stretch.integral[self.busy >= servers].sum()
            sums["late"][k] = self.late(periods, k, stretch, closes)
            # Waiting done in the period, plus what is still owed at its end, less what was owed at its start.
            owed = self.still_to_wait(stretch.seen[-1], at_steps[-1]) if k == count - 1 else after
            after = self.still_to_wait(stretch.start, before)
            sums["wait"][k] = max(sums["queue_time"][k] + owed - after, 0) if rate else 0
        sums["gave_up"], sums["will_give_up"] = theta * sums["queue_time"], theta * sums["wait"]
        growth = np.array([(stretch.seen[-1] - stretch.start) @ self.waiting for stretch in stretches])
        sums["tested"] = np.maximum(sums["admitted"] - sums["gave_up"] - growth, 0)
        return sums, newcomer_wait, before

    def timeline(self, periods: Periods, stretches: list[Stretch]) -> Points:
        opened = self.clinic.change_shift(stretches[0].start, 0, Shift(int(periods.servers[0])))
        blocks = [(opened[None], periods.servers[0])]
        blocks += [(stretch.seen, servers) for stretch, servers in zip(stretches, periods.servers, strict=True)]
        queue = np.array([np.bincount(self.waiting, row) for seen, _ in blocks for row in seen])
        return {
            "queue": queue,
            "p_block": np.concatenate([seen @ ~self.newcomer(int(servers))[0] for seen, servers in blocks]),
            "busy": np.concatenate([seen @ np.minimum(self.busy, servers) for seen, servers in blocks]),
        }

    def after_closing(self, periods: Periods, last: Array) -> dict[str, float]:
        closing = Shift(periods.closing_servers, closing=True)
        time = self.clinic.until_empty(self.clinic.change_shift(last, 0, closing), closing.servers)
        gave_up = float(self.rules.give_up_rate * time @ self.waiting)
        return {"time": float(time.sum()), "gave_up": gave_up, "tested": max(float(last @ self.waiting) - gave_up, 0)}

    def at_opening(
        self, periods: Periods, stretches: list[Stretch], backlog: int, before: Array
    ) -> tuple[float, float]:
        """The wait of someone who arrives at opening, and the time until the whole backlog has left the queue."""
        shift, first = Shift(int(periods.servers[0])), self.rules.first
        opened = self.clinic.change_shift(stretches[0].start, 0, shift)
        admitted, place = self.newcomer(shift.servers)
        newcomer = float(opened @ before[place] / max(opened @ admitted, 1e-300))
        if not backlog:
            return newcomer, 0.0
        if self.rules.give_up_rate:
            group = Evolution(self.rules, GROUP, self.fewest)
            before = deque(self.backward(group, periods, stretches, True), maxlen=1)[0][2]
        return newcomer, float(before[self.patient.space.locate(first, backlog - 1, 0, np.array([0]))[0]])


@compiled
def _total_wait(
    distribution: Array, remaining: Array, busy: Array, mix: Array, waiting: Array, first: Array, space: Space
) -> float:
    total = 0.0
    for state in range(len(distribution)):
        if distribution[state] > 1e-30:
            for ahead in range(waiting[state]):
                place = number(space, first, busy[state], mix[state], ahead, waiting[state] - 1 - ahead)
                total += distribution[state] * remaining[place]
    return total


def _node_count(events: Array | float) -> Array:
    return np.minimum(np.ceil(4 + np.sqrt(events)), 64)


def run_day(
    clinic: Clinic, periods: Periods, backlog: int, wait_within: float | None, seconds: float, spare: int = 0
) -> tuple[DayChain, list[Stretch]]:
    """The forward pass, on the shortest queue that is as good as the whole window. Raises TooLarge past `seconds`.

    The chain also serves days with up to `spare` fewer stations.
    """
    fewest = 0 if backlog else max(int(periods.servers.min()) - spare, 0)
    depth = 64 + backlog + 2 * clinic.batch_size
    while True:
        depth = clinic.window if depth > 0.6 * clinic.window else depth
        chain = DayChain(clinic, depth, fewest, int(periods.servers.max()), wait_within)
        if chain.seconds(periods) > seconds:
            raise TooLarge("the exact day would take too long")
        stretches = list(chain.forward(periods, chain.empty(backlog), 0))
        if depth == clinic.window or not chain.overflows(stretches):
            return chain, stretches
        depth *= 3
