"""The simulator against Ciw, on a clinic with no batching."""

import itertools
from collections.abc import Iterator
from functools import partial

import ciw

from hospital_queue import Clinic, simulate

from .timing import faster, race

CLINIC = Clinic(primary_rate=0.8, secondary_rate=0.6, batch_size=1)


ROOM = Clinic(
    arrival_rate=64, primary_rate=10, secondary_rate=6, secondary_share=0.05, batch_size=1, servers=8, window=30,
    primary_cv=0.5, secondary_cv=0.5,
)  # fmt: skip
PILOT, PRECISION = 20_000, 0.02


def in_ciw(clinic: Clinic, patients: int) -> float:
    """The mean wait. Each cv must be 1/√k."""
    ciw.seed(1)
    primary, secondary = (
        ciw.dists.Exponential(rate) if cv == 1 else ciw.dists.Gamma(1 / cv**2, cv**2 / rate)
        for rate, cv in ((clinic.primary_rate, clinic.primary_cv), (clinic.secondary_rate, clinic.secondary_cv))
    )
    shares = [1 - clinic.secondary_share, clinic.secondary_share]
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(clinic.arrival_rate)],
        service_distributions=[ciw.dists.MixtureDistribution([primary, primary + secondary], shares)],
        number_of_servers=[clinic.servers],
        queue_capacities=[clinic.window],
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_customers(patients, method="Arrive")
    waits = [record.waiting_time for record in run.get_all_records(["service"])]
    return sum(waits) / len(waits)


def rows() -> Iterator[str]:
    assert abs(in_ciw(CLINIC, PILOT) / simulate(CLINIC).mean_wait - 1) < 0.15
    ours, theirs = race(lambda: simulate(CLINIC, 200_000), partial(in_ciw, CLINIC, PILOT))
    yield faster("Simulating 200,000 patients, against Ciw (20,000, scaled)", ours, 10 * theirs, 30)
    # Ciw's time to ±2% is its time for a pilot, scaled by the patients that plain batch means need for that.
    pilot = simulate(ROOM, 10_000_000)
    needed = pilot.patients * (pilot.half_width["mean_wait"] / pilot.mean_wait / PRECISION) ** 2
    assert abs(in_ciw(ROOM, 10 * PILOT) / pilot.mean_wait - 1) < 0.15
    seeds = itertools.count()
    ours, theirs = race(lambda: simulate(ROOM, seed=next(seeds), precision=PRECISION), partial(in_ciw, ROOM, PILOT))
    work = f"±2% on the wait at 8 stations with cv 0.5, against Ciw ({needed:,.0f} patients, scaled)"
    yield faster(work, ours, theirs * needed / PILOT, 300)
