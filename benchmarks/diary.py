"""The exact diary against simulating it with Ciw, and its search against a plain NumPy one."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations_with_replacement, product

import ciw
import numpy as np
from scipy.linalg import expm

from hospital_queue import Clinic, Diary, best_diary, solve_diary
from hospital_queue.features.service.appointments import advice
from tests.one_doctor import SMALL
from tests.pathways import case
from tests.support import CHEMOTHERAPY, OUTPATIENTS

from .timing import faster, race, within

PHASES, MINUTES, ATTENDS, STEP = 4, 17, 0.85, 5
CLINIC = Clinic(primary_rate=1 / MINUTES, primary_cv=0.5, secondary_share=0, batch_size=1, servers=2)
EVEN = Diary(times=range(0, 180, 10), closes=180, no_show=1 - ATTENDS)
BLOCKS = replace(EVEN, times=[0] * 6 + [60] * 6 + [120] * 6)
PILOT_DAYS, ANNEALING_MOVES = 3000, 40_000


def ciw_day(rng: np.random.Generator) -> tuple[float, int]:
    """The total wait, and how many came."""
    times = np.array(EVEN.times)[rng.random(len(EVEN.times)) < ATTENDS]
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([*np.diff(times, prepend=0).astype(float), math.inf])],
        service_distributions=[ciw.dists.Gamma(PHASES, MINUTES / PHASES)],
        number_of_servers=[2],
    )
    day = ciw.Simulation(network)
    day.simulate_until_max_customers(len(times))
    return sum(record.waiting_time for record in day.get_all_records()), len(times)


def ciw_seconds() -> tuple[float, int]:
    """A pilot's time, scaled to the days that ±1% needs."""
    ciw.seed(1)
    rng, start = np.random.default_rng(1), time.perf_counter()
    waits, came = np.array([ciw_day(rng) for _ in range(PILOT_DAYS)]).T
    seconds, mean = time.perf_counter() - start, waits.sum() / came.sum()
    spread = 1.96 * (waits - mean * came).std() / came.mean()
    assert abs(mean - solve_diary(CLINIC, EVEN).mean_wait) < 2 * spread / math.sqrt(PILOT_DAYS)
    days = math.ceil((spread / (0.01 * mean)) ** 2)
    return seconds * days / PILOT_DAYS, days


class PlainChain:
    """Two doctors' phases and a queue, as dense matrices. A last entry adds up the waiting."""

    def __init__(self, patients: int) -> None:
        busy = [(), *((phase,) for phase in range(PHASES)), *combinations_with_replacement(range(PHASES), 2)]
        states = [(mix, n) for mix in busy for n in range(patients if len(mix) == 2 else 1)]
        number, size = {state: k for k, state in enumerate(states)}, len(states) + 1
        rates, arrive = np.zeros((size, size)), np.eye(size) * (1 - ATTENDS)
        arrive[-1, -1] = 1
        for (mix, n), k in number.items():
            joined = (mix, min(n + 1, patients - 1)) if len(mix) == 2 else ((0, *mix), 0)
            arrive[k, number[joined]] += ATTENDS
            rates[k, -1] = n
            for which, phase in enumerate(mix):
                others = mix[:which] + mix[which + 1 :]
                going_on = phase + 1 < PHASES
                after = (*others, phase + 1) if going_on else (*others, 0) if n else others
                rates[k, number[tuple(sorted(after)), n if going_on else max(n - 1, 0)]] += PHASES / MINUTES
                rates[k, k] -= PHASES / MINUTES
        self.arrive, self.step, self.ends = arrive, expm(rates * STEP), np.zeros((size, 2))
        self.ends[1:-1] = np.linalg.solve(-rates[1:-1, 1:-1], np.column_stack([rates[1:-1, -1], np.ones(size - 2)]))
        self.ends[-1, 0] = 1

    def score(self, slots: np.ndarray) -> tuple[float, float]:
        vector = np.eye(1, len(self.step))[0]
        for gap in np.diff(slots, prepend=0):
            for _ in range(gap):
                vector = vector @ self.step
            vector = vector @ self.arrive
        wait, rest = vector @ self.ends
        return wait / (ATTENDS * len(slots)), slots[-1] * STEP + rest


def plain_search() -> float:
    """From the given diary, take the best move of a run of bookings by one step, until none helps."""
    slots = np.array(BLOCKS.times, int) // STEP
    chain, order = PlainChain(len(slots)), np.arange(len(slots))
    least, limit = chain.score(slots)
    while True:
        runs = product(combinations_with_replacement(order, 2), (-1, 1))
        moved = [slots + by * ((order >= first) & (order <= last)) for (first, last), by in runs]
        scored = [(*chain.score(one), one) for one in moved if np.diff(one, prepend=0).min() >= 0]
        wait, _, best = min((one for one in scored if one[1] <= limit), key=lambda one: one[0])
        if wait >= least:
            return least
        least, slots = wait, best


def seconds_for(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def rows_with_types() -> Iterator[str]:
    waits = []
    for clinic in SMALL.values():
        given = clinic.arguments()
        annealed = clinic.annealed(clinic.figures(given["diary"])[1], ANNEALING_MOVES)
        waits.append((clinic.figures(best_diary(**given))[0], annealed))
    worst = max(waits, key=lambda pair: pair[0] / pair[1])
    yield within(
        f"`best_diary` with types, against annealing: the worst wait of {len(waits)}", *worst, 1.05, "{:.2f} min".format
    )
    pathway, day = case("chemotherapy")
    search = partial(best_diary, pathway, day["diary"], finish_by=500, step=STEP, periods=day["periods"])
    yield within("`best_diary` for 30 bookings of three types, against 10 s", seconds_for(search), 10, 1)
    for name, scenario in (("outpatients", OUTPATIENTS), ("chemotherapy", CHEMOTHERAPY)):
        yield within(f"A better diary for {name}, against 10 s", seconds_for(partial(advice.better, scenario)), 10, 1)
        yield within(
            f"The fullest diary for {name}, against 15 s", seconds_for(partial(advice.most_bookings, scenario)), 15, 1
        )


def rows() -> Iterator[str]:
    exact = partial(solve_diary, CLINIC, EVEN)
    short, long = (partial(solve_diary, CLINIC, replace(EVEN, times=range(0, n, 10), closes=n)) for n in (2000, 20_000))
    seconds, days = ciw_seconds()
    yield faster(f"A diary of 18, against Ciw to ±1% ({days:,} days)", race(exact, exact)[0], seconds, 1000)
    yield within("2,000 bookings against 200", *race(long, short), 10)
    ours = partial(best_diary, CLINIC, BLOCKS, step=STEP)
    found, plain = solve_diary(CLINIC, ours()).mean_wait, plain_search()
    yield faster(
        f"`best_diary` of 18 ({found:.3f} min), against a plain NumPy search ({plain:.3f} min)",
        *race(ours, plain_search, 3),
        5,
    )
    yield from rows_with_types()
