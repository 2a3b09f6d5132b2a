from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Clinic, Costs, Targets, plan, roster, solve, solve_day
from hospital_queue.engine.budget import EXACT
from hospital_queue.engine.steady import result_of
from hospital_queue.features.pooling.pool_search import best_pools, dorfman_size
from hospital_queue.features.staffing.choosing import choose, frontier
from hospital_queue.features.staffing.margins import headroom, sensitivity
from hospital_queue.features.staffing.screening import meeting, options
from tests.support import clinics

TARGETS = [
    Targets(),
    Targets(max_lost=0.3, wait_within=0.7, wait_share=0.8),
    Targets(max_lost=0.5, max_mean_wait=1, max_utilization=0.8),
]
MM1 = Clinic(arrival_rate=0.5, primary_rate=1, secondary_share=0, batch_size=1, servers=1, window=2000)
DAY = pd.DataFrame({"length": 1.0, "arrival_rate": [4, 12, 15, 0, 6, 9], "servers": [2, 2, 2, 2, 0, 2]})
WALK_IN = Clinic(primary_rate=6, secondary_rate=4, secondary_share=0.2, batch_size=1, window=12)


def exactly(clinic):
    return result_of(solve(clinic))


@settings(max_examples=25)
@given(clinics(spread=0.6, steady_times=False), st.sampled_from(TARGETS))
def test_plan_is_the_same_as_trying_every_option(clinic, targets):
    axes, expected = {"servers": [1, 2, 4], "batch_size": [1, 3, 7], "window": [0, 2, 6, 25]}, {}
    for c, b, n in product(*axes.values()):
        if clinic.min_batch <= min(b, n + 1):
            r = solve(replace(clinic, servers=c, batch_size=b, window=n))
            if (
                r.p_lost <= targets.max_lost
                and r.mean_wait <= (targets.max_mean_wait or np.inf)
                and r.utilization <= (targets.max_utilization or 1)
                and r.wait_cdf(targets.wait_within or np.inf) >= targets.wait_share
            ):
                speed = 150 * clinic.primary_rate + 200 * clinic.secondary_rate
                expected[c, b, n] = 600 * r.mean_queue + c * (200 + speed) + 9 * r.throughput * r.tests_per_patient
    table = plan(clinic, Costs(test=9), targets, **axes)
    assert table.set_index(list(axes)).cost.to_dict() == approx(expected)
    assert table.cost.is_monotonic_increasing


def test_nothing_meets_the_targets():
    targets = Targets(max_mean_wait=0.01)
    assert plan(Clinic(), targets=targets, servers=[1, 2]).empty
    nearest = choose(Clinic(), Costs(), targets, ["batch_size"], EXACT, exactly)
    assert len(nearest.met) == 0
    assert nearest.best["batch_size"] > 3


def test_the_frontier_has_no_dominated_option():
    results = meeting(options(Clinic(), {"servers": range(1, 6), "batch_size": range(1, 5)}), Costs(), Targets(), EXACT)
    table = results.frame()
    best = [not ((table.cost <= row.cost) & (table.mean_wait < row.mean_wait)).any() for row in table.itertuples()]
    assert 1 < sum(best) < len(best)
    assert frontier(results)["cost"].tolist() == table.cost[best].tolist()


@pytest.mark.parametrize(("wait", "met"), [(3, True), (0.25, False)])
def test_headroom_matches_mm1(wait, met):
    room = headroom(MM1, Targets(max_mean_wait=wait), met, EXACT)
    assert room.factor * MM1.arrival_rate == approx(wait / (1 + wait), rel=1e-3)
    assert (room.met_now, room.breaks.name) == (met, "max_mean_wait")


def test_sensitivity_matches_mm1():
    table = sensitivity(MM1, "mean_wait", EXACT).swings.set_index("input")
    assert table.loc["arrival_rate", ["at_low", "now", "at_high"]].tolist() == approx([0.45 / 0.55, 1, 0.55 / 0.45])
    assert table.index[0] == "servers"
    assert "secondary_rate" not in table.index


@pytest.mark.parametrize(
    ("prevalence", "accuracy", "size"),
    [
        (0.01, 0.99, 11),
        (0.001, 1, 32),
        (0.01, 1, 11),
        (0.05, 1, 5),
        (0.08, 1, 4),
        (0.2, 1, 3),
        (0.35, 1, 1),
        (0.6, 0.9, 1),
    ],
)
def test_dorfman_sizes(prevalence, accuracy, size):
    assert dorfman_size(Clinic(prevalence=prevalence, sensitivity=accuracy, specificity=accuracy)) == size


def test_the_best_pool_is_dorfmans_only_when_waiting_is_free():
    clinic = Clinic(arrival_rate=5, primary_rate=4, secondary_rate=4, prevalence=0.01, window=60)
    free, dear = (
        best_pools(clinic, Costs(waiting=waiting, test=10), Targets(), EXACT, exactly).best for waiting in (0, 20)
    )
    assert (free["batch_size"], free["min_batch"]) == (11, 11)
    assert dear["min_batch"] < 5


def meets(clinic, periods, targets):
    table = solve_day(clinic, periods, wait_within=targets.wait_within or 1e3).periods
    return bool(
        (table.p_lost <= targets.max_lost).all()
        and (table.p_within >= targets.wait_share).all()
        and (table.mean_wait <= (targets.max_mean_wait or np.inf)).all()
        and (table.utilization <= (targets.max_utilization or 1)).all()
    )


@pytest.mark.slow
@pytest.mark.parametrize("clinic", [WALK_IN, replace(WALK_IN, batch_size=3, min_batch=2, patience=9)])
@pytest.mark.parametrize(
    "targets", [Targets(), Targets(wait_within=0.4), Targets(max_mean_wait=0.25, max_utilization=0.7)]
)
def test_a_roster_meets_the_targets_and_has_no_spare_station(clinic, targets):
    day = DAY.assign(arrival_rate=[4, 12, 15, 7, 6, 9]) if clinic.min_batch > 1 else DAY
    chosen = roster(clinic, day, targets)
    assert chosen.drop(columns="servers").equals(day.drop(columns="servers"))
    assert meets(clinic, chosen, targets)
    for k in np.flatnonzero(chosen.servers):
        assert not meets(clinic, chosen.assign(servers=chosen.servers - (chosen.index == k)), targets)


def test_a_roster_can_keep_breaks():
    assert roster(WALK_IN, DAY, keep_breaks=True).servers[4] == 0
    with pytest.raises(ValueError, match=r"wait_within in row 5.*break"):
        roster(WALK_IN, DAY, Targets(wait_within=0.2), keep_breaks=True)


def test_no_roster_exists():
    with pytest.raises(ValueError, match=r"no roster meets max_mean_wait.*min_batch"):
        roster(replace(WALK_IN, batch_size=5, min_batch=5), DAY, Targets(max_mean_wait=0.05))


def test_a_simulated_roster_says_so():
    assert roster(replace(WALK_IN, primary_cv=0), DAY).attrs == {"exact": False}
