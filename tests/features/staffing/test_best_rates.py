from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Clinic, Costs, Targets, optimize, sweep
from hospital_queue.engine.budget import Budget
from hospital_queue.features.staffing.speeds.best_rates import best_rates
from hospital_queue.model.rate_rules import RateRules
from tests.support import clinics, reference


def rates(best):
    return best.clinic.primary_rate, best.clinic.secondary_rate


@pytest.mark.parametrize("row", reference("optimum").to_dict("records"))
def test_reference_values(row):
    clinic = Clinic(**{name: row[name] for name in ("batch_size", "secondary_share", "servers")})
    best = optimize(clinic, Costs(waiting=row["waiting_cost"]), Targets())
    assert best.cost == approx(row["cost"], rel=1e-6)
    assert rates(best) == approx((row["primary_rate"], row["secondary_rate"]), rel=1e-3)
    assert best.binding == (("max_lost",) if row["p_block"] == 0.05 else ())


@pytest.mark.slow
@given(clinics(steady_times=False), st.sampled_from([1, 20, 600]), st.sampled_from([0.02, 0.3, 0.9]), st.booleans())
def test_no_point_of_a_fine_grid_is_cheaper(clinic, waiting, max_lost, ordered):
    costs, axis = Costs(waiting=waiting, lost=15, test=5), clinic.arrival_rate * np.geomspace(1e-3, 1e3, 70)
    t = sweep(clinic, primary_rate=axis, secondary_rate=axis)
    t = t[(t.p_lost <= max_lost) & ((t.primary_rate >= t.secondary_rate) | (not ordered))]
    cost = waiting * t.mean_queue + t.servers * (150 * t.primary_rate + 200 * t.secondary_rate + 200)
    cost += 15 * t.arrival_rate * t.p_lost + 5 * t.throughput * t.tests_per_patient
    if t.empty:
        with pytest.raises(ValueError, match="max_lost"):
            optimize(clinic, costs, Targets(max_lost=max_lost), ordered=ordered)
    else:
        best = optimize(clinic, costs, Targets(max_lost=max_lost), ordered=ordered)
        assert best.cost <= cost.min() * (1 + 1e-8)
        assert best.performance.p_lost <= max_lost


@pytest.mark.parametrize(("time", "money"), [(1e-5, 1), (1e5, 1e-6), (60, 1e9)])
def test_scale_and_present_rates_do_not_matter(time, money):
    costs = Costs(waiting=20 * money * time, primary=300 * money, secondary=400 * money, server=200 * money * time)
    best = optimize(Clinic(arrival_rate=0.6 * time, primary_rate=1e-6, secondary_rate=1e6), costs)
    assert best.cost / money / time == approx(600.155, rel=1e-6)
    assert np.array(rates(best)) / time == approx([0.25023, 0.15788], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "limit", "read"),
    [("max_mean_wait", 0.2, lambda p: p.mean_wait), ("wait_within", 0.5, lambda p: p.wait_quantile(0.9)),
     ("max_utilization", 0.4, lambda p: p.utilization), ("max_lost", 1e-8, lambda p: p.p_lost)],
)  # fmt: skip
def test_every_target_is_honoured_and_named(name, limit, read):
    best = optimize(Clinic(), targets=Targets(**{name: limit}))
    assert limit * 0.9999 < read(best.performance) <= limit * (1 + 1e-8)
    assert best.binding == (name,)


def test_the_order_of_the_rates_can_be_switched_off():
    costs = Costs(secondary=20)
    tied, free = optimize(Clinic(), costs), optimize(Clinic(), costs, ordered=False)
    assert tied.binding == ("ordered",)
    assert rates(tied)[0] >= rates(tied)[1] == approx(rates(tied)[0])
    assert rates(free)[1] > rates(free)[0]
    assert free.cost < tied.cost


def test_a_rate_with_no_effect_is_pointed_out():
    best = optimize(Clinic(secondary_share=0))
    assert "no effect" in best.notes[0]
    assert best.cost == approx(600 * best.performance.mean_queue + 300 * best.clinic.primary_rate + 400)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"costs": Costs(primary=0)}, "no finite optimum"),
     ({"costs": Costs(secondary=0), "ordered": False}, "no finite optimum"),
     ({"costs": Costs(waiting=10), "targets": Targets(max_lost=1)}, "closed"),
     ({"clinic": Clinic(min_batch=3), "targets": Targets(max_mean_wait=0.5)}, "max_mean_wait"),
     ({"clinic": Clinic(primary_cv=0)}, "simulate")],
)  # fmt: skip
def test_no_answer_says_why(arguments, message):
    with pytest.raises(ValueError, match=message):
        optimize(**{"clinic": Clinic()} | arguments)


def test_a_simulated_search_lands_near_the_exact_optimum():
    estimate = best_rates(Clinic(), Costs(), Targets(), RateRules(), Budget(20, patients=20_000, always_simulate=True))
    assert not estimate.performance.exact
    assert rates(estimate) == approx((0.72473, 0.46022), rel=0.08)
    assert replace(estimate.clinic, primary_rate=0.4, secondary_rate=0.3) == Clinic()


RANGES = st.lists(st.sampled_from([0.1, 0.3, 0.5, 0.9, 4]), min_size=2, max_size=2).map(sorted).map(tuple)


@pytest.mark.slow
@settings(max_examples=120)
@given(RANGES, RANGES, st.sampled_from([10, 600]), st.sampled_from([0, 300]), st.booleans())
def test_the_optimum_keeps_within_the_ranges_and_beats_a_grid_over_them(primary, secondary, waiting, price, ordered):
    t = sweep(Clinic(), primary_rate=np.geomspace(*primary, 40), secondary_rate=np.geomspace(*secondary, 40))
    t = t[(t.p_lost <= 0.05) & ((t.primary_rate >= t.secondary_rate) | (not ordered))]
    search = partial(
        optimize, Clinic(), Costs(waiting=waiting, primary=price), ordered=ordered, primary_range=primary,
        secondary_range=secondary,
    )  # fmt: skip
    if t.empty:
        with pytest.raises(ValueError, match="_range"):
            search()
        return
    best = search()
    assert best.cost <= (waiting * t.mean_queue + price * t.primary_rate + 400 * t.secondary_rate + 400).min() * (
        1 + 1e-7
    )
    assert all(low <= rate <= high for rate, (low, high) in zip(rates(best), (primary, secondary), strict=True))
    assert best.performance.p_lost <= 0.05


def test_a_range_that_binds_is_named_and_one_that_does_not_changes_nothing():
    assert optimize(Clinic(), primary_range=(0.4, 0.5)).binding == ("primary_range",)
    wide = optimize(Clinic(), primary_range=(0, None), secondary_range=(0.1, float("inf")))
    assert (wide.binding, wide.cost) == ((), approx(975.402, rel=1e-6))


@pytest.mark.parametrize("ends", [(2, 1), (0, 0), (-1, 1), (1,), 3, ("a", 1), (float("nan"), 1)])
def test_a_bad_range_is_named(ends):
    with pytest.raises(ValueError, match=r"^secondary_range"):
        optimize(Clinic(), secondary_range=ends)
