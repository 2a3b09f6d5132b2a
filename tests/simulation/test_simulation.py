import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import ciw
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import sem

from hospital_queue import Clinic, simulate, solve
from hospital_queue.model.clinic import INPUTS
from hospital_queue.model.measures import MEANS
from hospital_queue.simulation.patients import durations
from hospital_queue.simulation.station import refining
from hospital_queue.simulation.station.steady import simulate_with

BEYOND = {
    "group_size": 1.5, "arrival_cv": 0.7, "max_hold": 2, "vacation_time": 3, "vacation_speed": 0.5,
    "vacation_recall": 0.5, "patience_cv": 0.5,
}  # fmt: skip
EVERYTHING = Clinic(
    min_batch=2,
    patience=6,
    prevalence=0.1,
    sensitivity=0.9,
    specificity=0.95,
    primary_cv=0.6,
    secondary_cv=1.5,
    window=3,
)


@pytest.mark.slow
@pytest.mark.parametrize("clinic", [Clinic(window=5), EVERYTHING, Clinic(arrival_rate=3, window=30)])
def test_intervals_cover_the_exact_values_about_95_percent_of_the_time(clinic):
    exact, runs = solve(clinic), [simulate(clinic, 20_000, seed) for seed in range(200)]
    covered = {
        name: np.mean([abs(getattr(run, name) - getattr(exact, name)) <= run.half_width[name] + 1e-12 for run in runs])
        for name in MEANS
    }
    q90 = exact.wait_quantile(0.9)
    covered["q90"] = np.mean([abs(run.wait_quantile(0.9) - q90) <= run.wait_quantile_half_width(0.9) for run in runs])
    assert min(covered.values()) >= 0.89, covered  # four standard errors below 0.95
    assert covered["mean_wait"] < 0.995


def test_fixed_durations_match_pollaczek_khinchine():
    clinic = Clinic(
        arrival_rate=0.7, primary_rate=1, primary_cv=0, secondary_share=0, servers=1, batch_size=1, window=500
    )
    run = simulate(clinic, 500_000)
    assert run.mean_wait == approx(0.7 / (2 * 0.3), abs=1.5 * run.half_width["mean_wait"])
    assert run.half_width["mean_wait"] < 0.04
    assert not run.exact


def test_agrees_with_ciw():
    class TwoTests(ciw.dists.Distribution):
        def sample(self, t=None, ind=None):
            return 2 + (rng.exponential(1 / 0.6) if rng.random() < 0.4 else 0)

    waits, rng = [], np.random.default_rng(0)
    for seed in range(10):
        ciw.seed(seed)
        network = ciw.create_network(
            [ciw.dists.Exponential(0.6)],
            service_distributions=[TwoTests()],
            number_of_servers=[2],
            queue_capacities=[5],
        )
        peer = ciw.Simulation(network)
        peer.simulate_until_max_time(6000)
        waits.append(np.mean([r.waiting_time for r in peer.get_all_records(["service"]) if r.arrival_date > 200]))
    run = simulate(Clinic(primary_rate=0.5, primary_cv=0, secondary_rate=0.6, batch_size=1, window=5), 400_000)
    assert run.mean_wait == approx(np.mean(waits), abs=3 * sem(waits) + run.half_width["mean_wait"])


@pytest.mark.parametrize("cv", [0, 0.05, 0.47, 0.5, 1, 2])
def test_durations_have_the_stated_moments(cv):
    times = durations(np.random.default_rng(1), cv, 400_000)
    assert (times.mean(), times.std()) == approx((1, cv), rel=0.015)


def test_the_seed_decides_the_run():
    assert simulate(EVERYTHING, 5000, 3).mean_wait == simulate(EVERYTHING, 5000, 3).mean_wait
    assert simulate(EVERYTHING, 5000, 3).mean_wait != simulate(EVERYTHING, 5000, 4).mean_wait


def test_the_warm_up_fills_an_overloaded_window():
    clinic = Clinic(arrival_rate=3, window=2000)
    assert simulate(clinic, 50_000).mean_wait == approx(solve(clinic).mean_wait, rel=0.03)
    assert not simulate(clinic, 1000).settled


def test_a_batch_that_never_fills_is_a_result():
    clinic = Clinic(batch_size=14, min_batch=14, patience=0.5)
    run, exact = simulate(clinic, 20_000), solve(clinic)
    assert (run.p_leave, run.mean_batch, run.tests_per_patient) == approx((1, 14, exact.tests_per_patient))


def test_queue_lengths():
    assert simulate(EVERYTHING).queue_distribution == approx(solve(EVERYTHING).queue_distribution, abs=0.005)


def test_memory_grows_only_by_the_waits():
    def peak(patients):
        tracemalloc.start()
        simulate(Clinic(), patients)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    simulate(Clinic(), 1000)
    assert peak(1_200_000) - peak(200_000) < 10 * 1_000_000


@pytest.mark.parametrize(
    "arguments", [{"patients": 0}, {"patients": 10**9}, {"seed": -1}, {"seed": 0.5}, {"precision": 0}]
)
def test_bad_arguments(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        simulate(Clinic(), **arguments)


def test_another_source_of_arrivals_can_be_swapped_in():
    """D/M/1: Wq = σ / (1 − σ), where σ = exp(−(1 − σ) / ρ)."""

    class Timetable:
        def next_times(self, rng, count):
            return np.arange(1, count + 1) / 0.6

    clinic = Clinic(primary_rate=1, secondary_share=0, servers=1, batch_size=1, window=200)
    run, sigma = (
        simulate_with(clinic, Timetable(), 300_000, seed=1),
        brentq(lambda s: s - np.exp((s - 1) / 0.6), 0, 0.9),
    )
    assert run.mean_wait == approx(sigma / (1 - sigma), abs=1.5 * run.half_width["mean_wait"])


@pytest.mark.parametrize("name", INPUTS)
def test_the_simulator_obeys_every_input(name):
    """A new field of `Clinic` fails here until it has a value in BEYOND and an effect on the simulator."""
    clinic = replace(EVERYTHING, **BEYOND, **({"prevalence": None} if name == "secondary_share" else {}))
    value = getattr(clinic, name)
    changed = replace(clinic, **{name: value + 1 if INPUTS[name].kind == "count" else 0.8 * value})
    assert simulate(changed, 5000).mean_wait != simulate(clinic, 5000).mean_wait


ROOM = Clinic(
    arrival_rate=22, primary_rate=10, secondary_rate=6, secondary_share=0.05, batch_size=1, servers=3, window=8,
    primary_cv=0.5, secondary_cv=0.5,
)  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("clinic", [ROOM, Clinic(), EVERYTHING])
def test_a_run_to_a_precision_reaches_it_and_keeps_its_coverage(clinic):
    exact, runs = solve(clinic), [simulate(clinic, seed=seed, precision=0.04) for seed in range(200)]
    assert all(run.half_width["mean_wait"] <= 0.04 * run.mean_wait for run in runs)
    covered = {
        name: np.mean([abs(getattr(run, name) - getattr(exact, name)) <= run.half_width[name] + 1e-12 for run in runs])
        for name in MEANS
    }
    assert min(covered.values()) >= 0.89, covered
    assert covered["mean_wait"] < 0.995


def test_the_controls_shorten_a_run():
    refined = simulate(ROOM, precision=0.01)
    assert simulate(ROOM, refined.patients).half_width["mean_wait"] > 1.2 * refined.half_width["mean_wait"]


def test_a_run_to_a_precision_depends_on_the_seed_alone(monkeypatch):
    both_cores = simulate(ROOM, precision=0.02, seed=5)
    monkeypatch.setattr(refining, "ThreadPoolExecutor", lambda _: ThreadPoolExecutor(1))
    one_core = simulate(ROOM, precision=0.02, seed=5)
    assert (one_core.mean_wait, one_core.wait_quantile(0.9)) == (both_cores.mean_wait, both_cores.wait_quantile(0.9))
    assert simulate(ROOM, precision=0.02, seed=6).mean_wait != both_cores.mean_wait


@pytest.mark.parametrize("cap", [100, 5000, 300_000])
def test_patients_caps_a_run_to_a_precision(cap):
    run = simulate(ROOM, cap, precision=0.001)
    assert cap / 2 < run.patients <= cap
    assert run.half_width["mean_wait"] > 0.001 * run.mean_wait


def test_a_clinic_with_no_queue_needs_no_refining():
    run = simulate(replace(ROOM, window=0), precision=0.02)
    assert (run.mean_wait, run.wait_quantile(0.9), run.patients < 100_000) == (0, 0, True)


def test_groups_with_steady_gaps_agree_with_ciw():
    class Size(ciw.dists.Distribution):
        rng = np.random.default_rng(1)

        def sample(self, t=None, ind=None):
            return 1 + int(self.rng.poisson(1.5))

    def in_ciw(seed):
        ciw.seed(seed)
        network = ciw.create_network(
            arrival_distributions=[ciw.dists.Gamma(4, 2.5 / 1.4 / 4)],
            batching_distributions=[Size()],
            service_distributions=[ciw.dists.Exponential(1)],
            number_of_servers=[2],
            queue_capacities=[6],
        )
        run = ciw.Simulation(network)
        run.simulate_until_max_time(3000)
        return np.mean([record.waiting_time for record in run.get_all_records(["service"])])

    clinic = Clinic(
        arrival_rate=1.4, primary_rate=1, secondary_share=0, batch_size=1, window=6, group_size=2.5, arrival_cv=0.5
    )
    theirs = [in_ciw(seed) for seed in range(10)]
    assert simulate(clinic).mean_wait == approx(np.mean(theirs), abs=3 * np.std(theirs, ddof=1) / np.sqrt(10))
