"""How many are in use, against theory; and Erlang's formula at any size."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import poisson

from hospital_queue import Diary, Pathway, Step, solve_pathway
from hospital_queue.exact.erlang import in_use
from tests.engine.test_turning_away import ward


def by_recursion(places, load):
    lost = Fraction(1)
    for count in range(1, places + 1):
        lost = load * lost / (count + load * lost)
    return float(lost)


@given(st.integers(1, 300), st.integers(1, 400))
def test_erlangs_formula_is_that_of_his_recursion(places, load):
    shares = in_use(places, load)
    assert shares[-1] == approx(by_recursion(places, load), rel=1e-9, abs=1e-300) and shares.sum() == approx(1)


def test_it_holds_for_the_largest_hospital():
    assert in_use(2000, 1990)[-1] == approx(by_recursion(2000, 1990), rel=1e-9)


@pytest.mark.parametrize("cv", [0, 1.5])
def test_a_ward_with_no_waiting_has_a_poisson_number_in_use_cut_off_at_its_beds(cv):
    found, terms = solve_pathway(ward(28, cv), 5.2).in_use("bed"), poisson.pmf(range(29), 5.2 * 4.6)
    assert found.index.tolist() == list(range(29)) and found.to_numpy() == approx(terms / terms.sum(), abs=0.003)


def test_staff_who_work_in_pairs_are_in_use_in_pairs():
    """Two pairs with a load of 1 are M/M/2: a third of the time each for none, one and both."""
    pathway = Pathway(resources={"nurse": 5}, steps=[Step(name="turn", staff={"nurse": 2}, mean_time=1)])
    assert solve_pathway(pathway, 1).in_use("nurse").tolist() == approx([1 / 3, 0, 1 / 3, 0, 1 / 3, 0], abs=0.005)


def test_a_place_is_in_use_while_it_is_kept_and_cleaned_but_not_after_closing():
    """Two come at 0 for two chairs. The second keeps theirs until the bed is free, at 4."""
    steps = [
        Step(name="sit", place="chair", mean_time=1, cv=0, keeps_place=True, turnover=1, then={"lie": 1}),
        Step(name="lie", place="bed", mean_time=3, cv=0),
    ]
    found = solve_pathway(Pathway(resources={"chair": 2, "bed": 1}, steps=steps), diary=Diary(times=[0, 0], closes=6))
    assert found.in_use("chair").tolist() == approx([1 / 6, 3 / 6, 2 / 6])
    assert found.in_use("bed").tolist() == approx([1 / 6, 5 / 6])


def test_the_average_in_use_through_a_week_is_the_work():
    periods = pd.DataFrame({"length": [5, 2], "arrival_rate": [6, 3], "bed": [28, 20]})
    found = solve_pathway(ward(28), periods=periods, repeats=True)
    shares = found.in_use("bed")
    assert shares @ shares.index == approx(36 / 7 * 4.6 * (1 - found.p_block), rel=0.005)
    with pytest.raises(ValueError, match="'cot', which is not a resource"):
        found.in_use("cot")


@pytest.mark.slow
@pytest.mark.parametrize(("beds", "rate", "cv"), [(28, 5.2, 3), (520, 115, 2)])
def test_intervals_cover_the_truth_for_long_and_very_variable_stays(beds, rate, cv):
    """Fewer than 34 of 40 would happen by chance once in 300 times."""
    truth = by_recursion(beds, Fraction(rate) * Fraction(4.6))
    each = [solve_pathway(ward(beds, cv), rate, precision=0.2, seed=seed) for seed in range(40)]
    assert np.sum([abs(one.p_block - truth) <= one.half_width["p_block"] for one in each]) >= 34
    assert all(one.settled for one in each)
