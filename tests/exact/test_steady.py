import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy.stats import gamma

from hospital_queue import Clinic, solve, sweep
from hospital_queue.model.clinic import INPUTS
from hospital_queue.model.measures import MEANS
from tests.support import BruteForce, clinic_of, clinics, needs_real_cases, real_case, reference

ROWS = reference("steady").to_dict("records") + reference("steady_extended").to_dict("records")


def simple(**inputs):
    return solve(Clinic(**{"batch_size": 1, "secondary_share": 0} | inputs))


@pytest.mark.parametrize("row", ROWS)
def test_reference_values(row):
    result = solve(clinic_of(row))
    for name in row.keys() - INPUTS.keys() - {"wait_q90"}:
        assert getattr(result, name) == approx(row[name], rel=1e-9, abs=0), name
    assert result.wait_quantile(0.9) == approx(row["wait_q90"], rel=1e-6)


def test_octave_queueing():
    result = simple(arrival_rate=3, primary_rate=2, window=3)
    assert (result.p_block, result.mean_wait) == approx((0.085113, 0.230857), abs=1e-6)
    assert result.mean_in_system == approx(2.00595, abs=1e-5)


def test_pyworkforce_erlang_a():
    result = simple(arrival_rate=100 / 30, primary_rate=1 / 3, servers=14, patience=5, window=300)
    assert (result.p_wait, result.p_leave, result.mean_wait) == approx((0.14526, 0.013984, 0.069919), rel=5e-5)


@pytest.mark.parametrize(("size", "tests"), [(9, 1.8528), (10, 2.0371), (11, 2.2383), (12, 2.4561), (13, 2.6904)])
def test_bingroup(size, tests):
    clinic = Clinic(prevalence=0.01, sensitivity=0.99, specificity=0.99, batch_size=size, min_batch=size)
    assert solve(clinic).tests_per_patient * size == approx(tests, abs=5e-5)


@pytest.mark.parametrize(("a", "b", "wait"), [(1, 4, 1.59572222036), (3, 5, 1.13422891087)])
def test_most_queue_bulk_service(a, b, wait):
    result = simple(arrival_rate=2, primary_rate=0.9, servers=1, window=300, min_batch=a, batch_size=b)
    assert result.mean_wait == approx(wait, rel=1e-10)


def test_line_solver():
    assert simple(primary_rate=0.8, secondary_rate=0.6, secondary_share=0.4).mean_in_system == approx(1.69320311)


@pytest.mark.parametrize("cv", [0.2, 0.47, 0.9, 1.5, 4])
def test_any_cv_matches_pollaczek_khinchine(cv):
    result = simple(arrival_rate=0.5, primary_rate=1, primary_cv=cv, servers=1, window=2000)
    assert result.mean_wait == approx((1 + cv**2) / 2, rel=1e-9)


@pytest.mark.parametrize("servers", [30, 100])
def test_many_stations_match_erlang_b(servers):
    """Loss depends on the service time only through its mean, so the secondary test may run."""
    offered, loss = 0.9 * servers, 1.0
    for k in range(1, servers + 1):
        loss = offered * loss / (k + offered * loss)
    clinic = Clinic(arrival_rate=offered / (2.5 + 0.4 / 0.3), batch_size=1, window=0, servers=servers)
    assert solve(clinic).p_block == approx(loss, rel=1e-10)


@pytest.mark.parametrize("load", [0.95, 0.999, 1.02])
def test_a_long_window_matches_mm1k(load):
    result = simple(arrival_rate=load, primary_rate=1, servers=1, window=10_000)
    weights = load ** np.arange(10_002)
    assert result.p_block == approx(weights[-1] / weights.sum(), rel=1e-9, abs=0)


def test_converged_levels_agree_with_computing_every_one():
    """Any patience at all switches the shortcut off."""
    clinic = Clinic(arrival_rate=11, servers=5, batch_size=10, window=3000)
    assert solve(clinic).p_block == approx(solve(replace(clinic, patience=1e15)).p_block, rel=1e-8, abs=0)


def test_sharp_waits_under_overload_are_a_mixture_of_erlangs():
    result = simple(arrival_rate=1000, primary_rate=1, servers=1, window=2000)
    found = 1000.0 ** -np.arange(6)
    for t in (1900, 2000, 2060):
        assert result.wait_cdf(t) == approx(found @ gamma.cdf(t, 2000 - np.arange(6)) / found.sum(), abs=1e-8)


@settings(max_examples=60)
@given(clinics(spread=0.6, steady_times=False))
def test_agrees_with_brute_force(clinic):
    clinic = replace(clinic, servers=min(clinic.servers, 2), window=min(clinic.window, 7))
    result, brute = solve(clinic), BruteForce(clinic)
    assert result.mean_queue == approx(brute.mean_queue(), rel=1e-8, abs=1e-13)
    assert result.wait_cdf(0.8) == approx(brute.wait_cdf(0.8), abs=1e-8)


@needs_real_cases(with_a_queue=30)
@settings(max_examples=150)
@given(clinics(spread=6))
def test_balance_and_littles_law_at_any_rates(clinic):
    result = solve(clinic)
    assert all(0 <= getattr(result, name) < math.inf for name in MEANS)
    assert result.states.probability.min() >= 0
    assert result.states.probability.sum() == approx(1)
    gave_up = result.p_leave * clinic.arrival_rate
    assert result.throughput + gave_up == approx(result.effective_arrival_rate, rel=1e-9, abs=0)
    batch_time = 1 / clinic.primary_rate + result.p_secondary / clinic.secondary_rate
    busy = result.throughput / result.mean_batch * batch_time
    assert result.utilization * clinic.servers == approx(busy, rel=1e-9, abs=1e-200)
    if result.p_wait > 0.1:
        real_case("with_a_queue")
        assert result.wait_cdf(result.wait_quantile(0.95)) == approx(0.95, abs=1e-7)


@given(clinics())
def test_the_unit_of_time_changes_nothing(clinic):
    faster = {name: getattr(clinic, name) * 60 for name in ("arrival_rate", "primary_rate", "secondary_rate")}
    hours, minutes = solve(replace(clinic, patience=clinic.patience and clinic.patience / 60, **faster)), solve(clinic)
    assert hours.mean_wait * 60 == approx(minutes.mean_wait, rel=1e-10)
    assert hours.wait_quantile(0.9) * 60 == approx(minutes.wait_quantile(0.9), rel=1e-6)


@settings(max_examples=12)
@given(clinics(spread=0.5))
def test_the_wait_distribution_has_the_mean_from_littles_law(clinic):
    result = solve(clinic)
    end = result.wait_quantile(1 - 1e-7)
    x, w = np.polynomial.legendre.leggauss(40)
    assert w @ (1 - result.wait_cdf((x + 1) * end / 2)) * end / 2 == approx(result.mean_wait, rel=1e-4, abs=1e-7)


def test_the_papers_states():
    states = solve(Clinic()).states
    assert len(states) == 3 * 14 + 6
    assert states.waiting @ states.probability == approx(0.921327428525)
    assert states.primary @ states.probability * 0.4 * 0.4 == approx(states.secondary @ states.probability * 0.3)


def test_wait_functions_at_their_edges():
    result = solve(Clinic())
    assert result.wait_cdf([-1, 0, math.inf]) == approx([0, 1 - result.p_wait, 1])
    assert (result.wait_quantile(0), result.wait_quantile(1)) == (0, math.inf)
    with pytest.raises(ValueError, match="q must"):
        result.wait_quantile(1.1)
    with pytest.raises(ValueError, match="t must"):
        result.wait_cdf(math.nan)


@given(clinics())
def test_a_sweep_is_the_same_as_solving_each(clinic):
    table = sweep(clinic, window=[9, 40, 5, 40, 300], servers=[2, 1], patience=[None, 3], batch_size=[6, 8])
    assert len(table) == 40
    for row in table.to_dict("records"):
        alone = solve(Clinic(**{name: row[name] for name in INPUTS}))
        assert [row[name] for name in MEANS] == approx([getattr(alone, name) for name in MEANS], rel=1e-10, abs=1e-140)


@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.parametrize("value", [math.nan, math.inf, -1, "3", True, [1], 1j, 10**400])
def test_bad_input_names_the_field(name, value):
    with pytest.raises(ValueError, match=f"^{name} must be .* from"):
        Clinic(**{name: value})


@pytest.mark.parametrize(
    "inputs",
    [{"servers": 101}, {"batch_size": 501}, {"window": 10_001}, {"window": 2.5}, {"min_batch": 4},
     {"min_batch": 3, "window": 1}, {"arrival_rate": 0}, {"servers": None}],
)  # fmt: skip
def test_limits(inputs):
    with pytest.raises(ValueError, match=f"^{next(iter(inputs))} "):
        Clinic(**inputs)


@pytest.mark.parametrize(
    "inputs",
    [{"primary_cv": 0}, {"primary_cv": 1e-200}, {"servers": 40, "secondary_cv": 0.3},
     {"servers": 100, "batch_size": 500, "min_batch": 500, "window": 10_000}],
)  # fmt: skip
def test_too_large_points_to_simulate(inputs):
    with pytest.raises(ValueError, match="simulate"):
        solve(Clinic(**inputs))


def test_a_test_that_never_runs_may_be_fixed():
    assert simple(secondary_cv=0).mean_wait == simple().mean_wait


@pytest.mark.parametrize(
    ("axes", "message"),
    [({"speed": [1]}, "speed"), ({"window": []}, "window"), ({"window": [1.5]}, "window"),
     ({"min_batch": [4]}, "min_batch"), ({"window": range(10**9)}, "fewer"),
     ({"window": range(1000), "batch_size": range(1, 500)}, "fewer")],
)  # fmt: skip
def test_bad_sweeps(axes, message):
    with pytest.raises(ValueError, match=message):
        sweep(Clinic(), **axes)


def test_a_sweep_marks_its_estimates():
    table = sweep(Clinic(), primary_cv=[0, 1], estimate=True)
    assert table.exact.tolist() == [False, True]
    assert table.mean_wait_half_width[0] > 0 == table.mean_wait_half_width[1]
