"""The pathway simulator against Ciw, how it grows, and how long a six-step clinic's page waits for it."""

import itertools
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import ciw

from hospital_queue import Pathway, Step, solve_pathway
from hospital_queue.engine.budget import Effort
from hospital_queue.engine.pathway import first_sample
from hospital_queue.features.service import advice
from hospital_queue.model.pathway.demand import checked_demand
from hospital_queue.scenario import Service
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.service.hours import ALL_DAY

from .timing import faster, race, within

ROUTING, MEANS, COUNTS = [[0.0, 0.8, 0.0], [0.0, 0.0, 0.5], [0.0, 0.4, 0.0]], (0.7, 1.5, 1.2), (1, 2, 1)
NETWORK = Pathway(
    resources=dict(zip("ABC", COUNTS, strict=True)),
    steps=[
        Step(name=name, staff=name, mean_time=mean, cv=0.5, then=dict(zip("ABC", row, strict=True)))
        for name, mean, row in zip("ABC", MEANS, ROUTING, strict=True)
    ],
)
PILOT, PRECISION = 10_000, 0.01


def in_ciw(patients: int) -> float:
    """A patient's waits, added up."""
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(1), None, None],
        service_distributions=[ciw.dists.Gamma(4, mean / 4) for mean in MEANS],
        routing=ROUTING,
        number_of_servers=list(COUNTS),
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_customers(patients, method="Arrive")
    return sum(record.waiting_time for record in run.get_all_records()) / patients


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def page_waits(clinic: Service) -> tuple[float, float]:
    """The longest wait for the cards, and then for the advice, over some edits of demand."""
    waits = []
    for factor in (0.81, 1.01, 1.21, 1.41, 2.01):
        edited, start = clinic.with_demand(factor), time.perf_counter()
        advice.answer(edited)
        middle = time.perf_counter()
        advice.fix(edited)
        waits.append((middle - start, time.perf_counter() - middle))
    return max(cards for cards, _ in waits), max(fix for _, fix in waits)


def rows() -> Iterator[str]:
    # Ciw's time to ±1% is its time for a pilot, scaled by the patients that an interval so narrow needs.
    long = solve_pathway(NETWORK, 1, precision=PRECISION / 3)
    needed = long.patients * (long.half_width["mean_wait"] / long.mean_wait / PRECISION) ** 2
    assert abs(in_ciw(5 * PILOT) / long.mean_wait - 1) < 0.1
    seeds = itertools.count()
    ours, theirs = race(
        lambda: solve_pathway(NETWORK, 1, precision=PRECISION, seed=next(seeds)), partial(in_ciw, PILOT)
    )
    work = f"±1% on the wait in three steps with returns, against Ciw ({needed:,.0f} patients, scaled)"
    yield faster(work, ours, theirs * needed / PILOT, 150)

    demand = checked_demand(NETWORK, 1)
    many, few = (partial(first_sample, NETWORK, demand, (), Effort(sections, 10**9), 0) for sections in (320, 32))
    yield within("Ten times the patients in those steps: time", *race(many, few), 12)
    yield within("The same: peak memory", peak_bytes(many), peak_bytes(few), 1.5, lambda size: f"{size / 1e6:.1f} MB")

    eye_clinic = PRESETS["Eye clinic (illustrative)"]
    assert isinstance(eye_clinic, Service)
    always_open = eye_clinic.with_day(0, eye_clinic.usual.with_hours(ALL_DAY))
    for hours, clinic in (("for a morning", eye_clinic), ("round the clock", always_open)):
        cards, fix = page_waits(clinic)
        yield within(f"The cards of a six-step clinic open {hours}, at worst, against one second", cards, 1, 1)
        yield within("Its staffing advice, at worst, against five seconds", fix, 5, 1)
