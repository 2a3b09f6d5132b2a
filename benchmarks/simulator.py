"""The simulator against Ciw, on a clinic with no batching."""

from collections.abc import Iterator

import ciw

from hospital_queue import Clinic, simulate

from .timing import faster, race

CLINIC = Clinic(primary_rate=0.8, secondary_rate=0.6, batch_size=1)


def peer(patients: int = 20_000) -> float:
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(0.6)],
        service_distributions=[
            ciw.dists.MixtureDistribution(
                [ciw.dists.Exponential(0.8), ciw.dists.Exponential(0.8) + ciw.dists.Exponential(0.6)], [0.6, 0.4]
            )
        ],
        number_of_servers=[2],
        queue_capacities=[14],
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_customers(patients, method="Arrive")
    waits = [record.waiting_time for record in run.get_all_records(["service"])]
    return sum(waits) / len(waits)


def rows() -> Iterator[str]:
    assert abs(peer() / simulate(CLINIC).mean_wait - 1) < 0.15
    ours, theirs = race(lambda: simulate(CLINIC, 200_000), peer)
    yield faster("Simulating 200,000 patients, against Ciw (20,000, scaled)", ours, 10 * theirs, 30)
