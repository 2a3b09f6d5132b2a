"""Advice, as a manager would judge it."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Clinic, Costs, Targets, solve, sweep
from hospital_queue.display.words import amounts
from hospital_queue.display.words.recommending import Advice, cost_of
from hospital_queue.display.words.standing import Standing, checks, verdict
from hospital_queue.features.performance.advice import priced
from hospital_queue.features.pooling import advice as pooling_advice
from hospital_queue.features.pooling import tables as pooling_tables
from hospital_queue.features.pooling.words import pooling_recommendation
from hospital_queue.features.staffing import advice as staffing_advice
from hospital_queue.features.staffing import tables as staffing_tables
from hospital_queue.features.staffing.screening import LEVERS
from hospital_queue.features.staffing.speeds import advice as speeds_advice
from hospital_queue.features.staffing.speeds.values import Basis
from hospital_queue.features.staffing.speeds.words import speeds_recommendation
from hospital_queue.features.staffing.words import staffing_recommendation
from hospital_queue.features.what_if import advice as what_if_advice
from hospital_queue.model.costs import NO_PRICES, PARTS
from hospital_queue.model.speed_options import SpeedOptions
from hospital_queue.scenario import OwnClinic, PaperClinic
from hospital_queue.scenario.kinds import LAB
from tests.support import BLOOD_DRAW, PCR_LAB, laboratory, needs_real_cases, real_case, walk_in

ILLUSTRATION = {"example_prices": tuple(PARTS), "illustrative": True}  # two of a release's presets follow
WALK_IN_PRESET = OwnClinic(
    clinic=Clinic(
        arrival_rate=12, primary_rate=4, secondary_rate=3, secondary_share=0.1, batch_size=1, window=20, servers=4
    ),
    costs=Costs(waiting=20, server=40, primary=6, secondary=2, lost=30, test=5),
    targets=Targets(max_lost=0.01, wait_within=0.5), speeds=SpeedOptions(primary_quickest=0.2), **ILLUSTRATION,
)  # fmt: skip
LAB_PRESET = OwnClinic(
    called=LAB, unit="day",
    clinic=Clinic(
        arrival_rate=2000, primary_rate=48, secondary_rate=48, batch_size=8, min_batch=8, window=400, servers=12,
        prevalence=0.01, sensitivity=0.99, specificity=0.99,
    ),
    costs=Costs(waiting=60, server=400, primary=8, secondary=4, lost=100, test=20),
    targets=Targets(max_lost=0.01, turnaround_within=0.125), speeds=SpeedOptions(primary_quickest=1 / 60),
    **ILLUSTRATION,
)  # fmt: skip
VARIED = BLOOD_DRAW.with_clinic(primary_cv=1, secondary_cv=1, servers=5)


def on_stations(scenario, levers=("servers",)):
    return staffing_recommendation(scenario, priced(scenario), staffing_advice.choice(scenario, levers))


def on_speeds(scenario):
    return speeds_recommendation(scenario, priced(scenario), speeds_advice.speeds(scenario))


def on_pools(scenario):
    return pooling_recommendation(scenario, priced(scenario), pooling_advice.pools(scenario))


def test_the_blood_draw_room_is_told_about_staff_and_not_to_hurry():
    assert verdict(BLOOD_DRAW, priced(BLOOD_DRAW)).startswith("This clinic is overloaded: demand is 244%")
    suggestion = on_stations(BLOOD_DRAW)
    assert suggestion.proposed == BLOOD_DRAW.with_clinic(servers=6)
    assert "costs 132 an hour" in suggestion.detail
    assert on_speeds(BLOOD_DRAW).proposed is on_speeds(suggestion.proposed).proposed is None


@pytest.mark.slow
@pytest.mark.parametrize("machines", [1, 2, 7, 40])
def test_the_lab_needs_three_machines_and_its_table_has_those_and_todays(machines):
    lab = PCR_LAB.with_clinic(servers=machines)
    assert on_stations(lab).proposed.clinic.servers == 3
    assert {"3 (suggested)", f"{machines} (now)"} <= set(
        staffing_tables.choices(lab, staffing_advice.choice(lab))["Machines"]
    )


def test_an_overloaded_clinic_meets_no_target_even_if_its_figures_are_within_them():
    lab = replace(PCR_LAB.with_clinic(window=1000), targets=Targets(wait_within=1))
    assert [check.standing for check in checks(lab, priced(lab))] == [Standing.MISSED, Standing.HOLLOW, Standing.HOLLOW]
    assert on_stations(lab).proposed.clinic.servers == 3


@pytest.mark.parametrize(
    ("scenario", "opening"),
    [
        (PaperClinic(), "Patients wait 1 h 32 min"),
        (PCR_LAB.with_clinic(window=14, servers=3), "A run of 94 can never fill"),
        (replace(VARIED.with_clinic(window=0), targets=Targets(max_lost=0.5, wait_within=1)), "This clinic turns away"),
    ],
)
def test_trouble_comes_first_and_no_wait_target_is_never_met(scenario, opening):
    assert verdict(scenario, priced(scenario)).startswith(opening)


def test_with_no_wait_target_nothing_is_cut():
    roomy = replace(VARIED.with_clinic(servers=12), targets=Targets())
    assert on_stations(roomy, LEVERS).proposed is None
    assert "Set a wait target" in on_stations(roomy).headline
    assert on_stations(roomy.with_clinic(servers=2)).proposed.clinic.servers == 5


def test_the_users_prices_choose_stations_and_the_papers_do_not():
    paper = PaperClinic(clinic=VARIED.clinic, targets=VARIED.targets)
    assert on_stations(paper).proposed.clinic.servers == 6
    assert "cost" not in on_stations(paper).text
    options = sweep(VARIED.clinic, servers=range(6, 15)).set_index("servers")
    cheapest = (22 * options.index + 300 * options.mean_queue).idxmin()
    assert on_stations(paper.with_prices(server=22, waiting=300)).proposed.clinic.servers == cheapest > 6


def test_stations_are_found_far_past_the_usual_range():
    quick = replace(PCR_LAB.with_clinic(arrival_rate=240), targets=Targets(wait_within=1 / 24 / 12))
    assert on_stations(quick).proposed.clinic.servers > 15


@pytest.mark.slow
def test_a_close_call_is_refined_and_then_called_borderline():
    room = BLOOD_DRAW.with_clinic(servers=6)
    first_look = priced(room)
    close = replace(room, targets=replace(room.targets, max_mean_wait=first_look["mean_wait"]))
    assert priced(close).half_width["mean_wait"] < first_look.half_width["mean_wait"] / 2
    closer = replace(room, targets=replace(room.targets, max_mean_wait=priced(close)["mean_wait"] * 1.0001))
    assert "borderline" in verdict(closer, priced(closer))
    assert "borderline" in on_stations(closer).detail


def test_without_a_price_of_speed_the_margin_matches_mm1():
    """Wq = λ / (μ(μ − λ)), which is 1 at λ = 0.5 and μ = 1."""
    clinic = Clinic(arrival_rate=0.5, secondary_share=0, batch_size=1, servers=1, window=500)
    room = replace(VARIED, clinic=clinic, targets=Targets(max_mean_wait=1))
    assert speeds_advice.speeds(room.with_clinic(primary_rate=1.5)).slack.factor == approx(1.5, rel=1e-3)
    slow = room.with_clinic(primary_rate=0.7)
    assert speeds_advice.speeds(slow).result["primary_rate"] == approx(1, rel=1e-3)
    assert on_speeds(slow).proposed is None
    assert on_speeds(replace(slow, speeds=SpeedOptions(primary_quickest=0.9))).proposed.clinic.primary_rate == approx(
        1, rel=1e-3
    )
    assert "cannot meet" in on_speeds(replace(slow, speeds=SpeedOptions(primary_quickest=1.2))).headline


def test_a_speed_up_is_paid_for_in_the_stations_price_and_is_advised_once():
    room = replace(VARIED, speeds=SpeedOptions(primary_quickest=4 / 60, primary_premium=10))
    faster = on_speeds(room).proposed
    assert faster.costs.server == approx(22 + 10 * (faster.clinic.primary_rate - 10) / (15 - 10))
    assert solve(faster.clinic).wait_cdf(0.25) == approx(0.9, abs=1e-3)
    assert faster.clinic.secondary_rate == 6
    assert on_speeds(faster).proposed is None


@pytest.mark.parametrize("staff", [2, 6])
def test_a_quicker_test_is_weighed_against_another_member_of_staff(staff):
    """Five staff at 5 minutes would cost 5 × 25 = 125 an hour, and six at 6 minutes cost 132."""
    room = replace(
        BLOOD_DRAW.with_clinic(servers=staff), speeds=SpeedOptions(primary_quickest=5 / 60, primary_premium=3)
    )
    suggestion = on_speeds(room)
    assert suggestion.proposed.clinic.servers == 5
    assert 110 < priced(suggestion.proposed)["cost"] <= 125
    assert "against 132 an hour for 6 staff" in suggestion.detail


def test_an_overloaded_lab_with_ample_storage_is_given_no_wait_that_rests_on_its_size():
    now = priced(PCR_LAB)
    assert "backlog grows by 40 a day" in verdict(PCR_LAB, now)  # 1,500 − 2 × 94 × 24 / 3.09
    assert amounts.measured("mean_wait", now, PCR_LAB.words, interval=True) == "keeps growing"
    assert "days" not in on_stations(PCR_LAB).text


def test_a_test_is_slowed_only_if_that_is_allowed():
    room = replace(VARIED.with_clinic(servers=8), speeds=SpeedOptions(primary_quickest=4 / 60, primary_premium=100))
    assert on_speeds(room).proposed is None
    allowed = replace(room, speeds=replace(room.speeds, primary_slowest=7 / 60))
    assert on_speeds(allowed).proposed.clinic.primary_rate == approx(60 / 7, rel=1e-4)


def test_without_prices_pools_go_by_the_fewest_tests():
    lab = replace(LAB_PRESET.as_users_own(), targets=Targets())
    assert lab.costs == NO_PRICES
    assert "pools of up to 11, started only when full" in on_pools(lab).headline  # Dorfman's size at 1%


def test_pools_that_miss_are_not_offered_and_say_what_they_miss():
    lab = LAB_PRESET.with_clinic(servers=1, prevalence=0.2)
    suggestion = on_pools(lab)
    assert suggestion.proposed is None
    assert re.search(r"overloaded.*at most 1% are turned away or give up \(it gives about \d\d%\)", suggestion.detail)
    assert all(
        "lost" in cell for cell in pooling_tables.pool_choices(lab, pooling_advice.pools(lab), priced(lab))["Targets"]
    )


def test_an_illustration_uses_its_own_prices_and_says_so_until_one_is_the_users():
    assert on_stations(WALK_IN_PRESET).text.count("example's prices") == 1
    assert "example's prices" in on_pools(LAB_PRESET).text
    assert WALK_IN_PRESET.with_prices(server=22).costs == replace(NO_PRICES, server=22)


def test_a_simulated_curve_is_fine_near_the_clinic():
    rates = what_if_advice.overview_curves(BLOOD_DRAW.with_clinic(servers=6).clinic, "arrival_rate")["arrival_rate"]
    near = rates[(rates > 36) & (rates < 56)]
    assert (near[1:] - near[:-1]).max() < 0.05 * 45


@st.composite
def plausible_clinics(draw):
    def pick(*values):
        return draw(st.sampled_from(values))

    stations, load, hours = draw(st.integers(1, 9)), pick(0.3, 0.6, 0.85, 0.97, 1.03, 2), pick(0.05, 0.25, 1.5)
    share, target, price = pick(0, 0.05, 0.3), hours * pick(0.5, 2, 5), pick(0, 22)
    if draw(st.integers(0, 3)):
        cv = pick(1, 1, 1, 1, 0.7 if stations < 3 else 0)
        scenario = walk_in(
            per_hour=load * stations / hours / (1 + share), test_time=hours, cv=cv, second_share=share,
            second_time=hours, staff=stations, seats=pick(3, 15, 40), wait_within=target, hourly_cost=price,
        )  # fmt: skip
    else:
        size = pick(4, 12)
        scenario = laboratory(
            per_hour=load * stations * size / hours / (1 + share), run_size=size, run_time=hours, repeat_share=share,
            machines=stations, result_within=hours + target, daily_cost=price,
        )  # fmt: skip
        scenario = scenario.with_clinic(
            window=60, primary_cv=pick(0, 1, 1), secondary_cv=1, prevalence=pick(None, None, 0.02)
        )
    test = 1 / scenario.clinic.primary_rate
    speeds = SpeedOptions(
        primary_quickest=pick(None, 0.7 * test),
        primary_premium=pick(None, 5),
        primary_slowest=pick(None, None, 1.3 * test),
    )
    scenario = replace(scenario, speeds=speeds).with_prices(waiting=pick(0, 0, 15))
    if draw(st.integers(0, 7)) == 0:
        scenario = replace(scenario, targets=Targets())
    if draw(st.integers(0, 7)) == 0:  # a real clinic typed over the paper's example
        scenario = PaperClinic(unit=scenario.unit, clinic=scenario.clinic, targets=scenario.targets)
    return scenario


def assert_keeps_its_promise(scenario, suggestion):
    proposed, words = suggestion.proposed, scenario.words
    then = priced(proposed)
    assert then["load"] < 1
    assert then["p_lost"] <= scenario.targets.max_lost
    assert scenario.targets.wait_within is None or then["p_within"] >= 0.9
    assert scenario.targets.turnaround_within is None or then["p_turnaround"] >= 0.9
    average = "mean_time_in_system" if "p_turnaround" in then else "mean_wait"
    assert amounts.said(average, then, words) in suggestion.text
    for promised in re.findall(r"It costs ((?:about )?[\d,.]+ an? \w+)", suggestion.text):
        real_case("cost")
        assert promised == cost_of(then, proposed)
    for promised in re.findall(r": (.*) start within", suggestion.headline):
        real_case("share")
        assert promised == amounts.said("p_within", then, words)


def test_simulated_pools_are_the_same_from_any_pools_today():
    clinic = Clinic(
        arrival_rate=3291.43, primary_rate=480, secondary_rate=480, window=60, primary_cv=0, prevalence=0.02
    )
    advised = [on_pools(PaperClinic(unit="day", clinic=replace(clinic, batch_size=size))).proposed for size in (12, 8)]
    assert advised[0] == advised[1] and on_pools(advised[0]).proposed is None


@pytest.mark.slow
@needs_real_cases(stations=50, speeds=5, pools=2, cost=20, share=20)
@settings(max_examples=250)
@given(plausible_clinics())
def test_advice_keeps_its_promise_slows_nothing_unasked_and_names_example_prices(scenario):
    clinic, stations, speeds = scenario.clinic, on_stations(scenario), on_speeds(scenario)
    pools = on_pools(scenario) if clinic.prevalence else Advice("", "")
    for lever, suggestion in {"stations": stations, "speeds": speeds, "pools": pools}.items():
        if suggestion.proposed:
            real_case(lever)
            assert_keeps_its_promise(scenario, suggestion)
    assert not (speeds.proposed and on_speeds(speeds.proposed).proposed)
    assert not (pools.proposed and on_pools(pools.proposed).proposed)
    if stations.proposed:
        assert replace(stations.proposed.clinic, servers=clinic.servers) == clinic
        assert on_stations(stations.proposed).proposed is None
        assert scenario.targets.within.wanted or stations.proposed.clinic.servers > clinic.servers
    if isinstance(scenario, PaperClinic):
        other_examples = replace(scenario, costs=Costs(waiting=1, server=9000))
        assert on_stations(other_examples).text == stations.text
        assert "no best speed" in speeds.headline or "the paper's prices" in speeds.text
        assert "saves" not in speeds.text
    elif speeds.proposed:
        options, changed = scenario.speeds, speeds.proposed.clinic
        longest = options.primary_slowest or 1 / clinic.primary_rate
        assert (options.primary_quickest or longest) * (1 - 1e-9) <= 1 / changed.primary_rate <= longest * (1 + 1e-9)
        assert changed.secondary_rate == clinic.secondary_rate
        assert speeds_advice.speeds(scenario).basis is not Basis.PAPER
