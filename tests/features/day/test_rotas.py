import json
from dataclasses import replace
from itertools import product
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import OptimizeResult, milp

from hospital_queue import Clinic, Targets, roster, rota, solve, solve_day
from hospital_queue.cli import main
from hospital_queue.features.day import advice as day_advice
from hospital_queue.features.day.words import rota_sentence
from hospital_queue.model.measures import Within
from hospital_queue.model.periods import check_periods
from hospital_queue.model.shift_rules import ShiftRules
from hospital_queue.scenario import DayPlan, OwnClinic
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.links import from_query, to_link
from hospital_queue.scenario.opening_hours import round_the_clock
from hospital_queue.simulation.station.day import simulate_day
from tests.budgets import SMALL_ROTA
from tests.dashboard.app import App
from tests.support import BLOOD_DRAW, PCR_LAB, walk_in

WALK_IN = Clinic(primary_rate=6, secondary_rate=4, secondary_share=0.2, batch_size=1, window=25)
TARGETS = Targets(wait_within=0.25)
LAB = Clinic(primary_rate=1 / 3, primary_cv=0, secondary_share=0, batch_size=94, window=2000)


def day(rates, length=1.0, servers=1):
    return pd.DataFrame({"length": length, "arrival_rate": rates, "servers": servers})


RUSH = day([12, 22, 20, 15, 11, 10, 9, 8])
COVERAGE = np.array([[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1], [1, 1, 1, 0], [0, 1, 1, 1]])
"""The periods of each 2-hour and 3-hour shift in a day of four."""


def met(result, targets=TARGETS):
    return (result.periods.p_within >= targets.wait_share).all() and (result.periods.p_lost <= targets.max_lost).all()


def on_duty(found, break_length=0.5):
    """Counted from the shifts alone."""
    total, middles = found.periods.length.sum(), found.periods.length.cumsum() - found.periods.length / 2
    return [
        sum(
            (t - start) % total < end - start and not (t - pause) % total < break_length
            for start, end, pause in found.shifts.to_numpy()
        )
        for t in middles
    ]


@pytest.mark.parametrize(
    "clinic",
    [
        Clinic(),
        Clinic(min_batch=2, patience=4, primary_cv=0.7),
        Clinic(arrival_rate=1.5, window=150),
        Clinic(arrival_rate=2),
    ],
)
@pytest.mark.parametrize("length", [0.5, 12])
def test_a_flat_cycle_is_the_steady_state(clinic, length):
    cycle = solve_day(clinic, day([clinic.arrival_rate] * 2, length, 2), wait_within=1.7, repeats=True)
    steady = solve(clinic)
    assert cycle.exact and cycle.overtime == 0
    assert (cycle.mean_wait, cycle.p_lost) == pytest.approx((steady.mean_wait, steady.p_lost), rel=1e-7, abs=1e-10)
    assert cycle.p_within == pytest.approx(steady.wait_cdf(1.7), abs=1e-6)
    assert cycle.timeline.mean_queue.to_numpy() == pytest.approx(steady.mean_queue, rel=1e-7)
    assert cycle.paid_time == pytest.approx(4 * length)


def test_a_cycle_is_the_middle_of_a_long_run_of_days():
    periods = day([0.3, 2, 0.5, 0], [2, 3, 1, 2], [1, 3, 2, 0])
    cycle = solve_day(Clinic(), periods, wait_within=2.5, repeats=True).periods
    long = solve_day(Clinic(), pd.concat([periods] * 60), wait_within=2.5).periods[160:164]
    for name in ("mean_wait", "p_within", "lost", "utilization"):
        assert cycle[name].to_numpy() == pytest.approx(long[name].to_numpy(), abs=1e-6)


@pytest.mark.parametrize("repeats", [False, True])
def test_the_simulated_day_agrees_on_paid_time_and_on_each_period(repeats):
    periods = day([0.3, 2, 0.5], [2, 3, 3], [1, 3, 1])
    exact = solve_day(Clinic(), periods, wait_within=2, repeats=repeats)
    run = simulate_day(Clinic(), check_periods(periods, repeats), 0, Within(2), days=20_000)
    assert run.paid_time == pytest.approx(exact.paid_time, abs=2 * run.half_width["paid_time"])
    assert run.timeline.mean_queue.to_numpy() == pytest.approx(exact.timeline.mean_queue, rel=0.05, abs=0.03)
    for name in ("mean_wait", "p_within", "utilization"):
        assert (abs(run.periods[name] - exact.periods[name]) < 2 * run.period_half_width[name]).all()
    assert run.period_half_width["p_within"].max() < 0.02  # 20,000 days are behind it, however few runs they make


def test_paid_time_by_hand():
    """One three-hour run starts at opening, on a machine that is on shift for only two of them."""
    assert solve_day(LAB, day([0, 0, 0], [1, 0.5, 1], [1, 0, 1]), start_queue=5).paid_time == pytest.approx(3)


def test_forty_hours_suffice():
    found = rota(WALK_IN, RUSH, TARGETS, lengths=[4, 8])
    assert (found.shifts.end - found.shifts.start).sum() == 40
    result = solve_day(WALK_IN, found.periods, wait_within=0.25)
    assert found.exact and met(result) and found.paid_time == pytest.approx(result.paid_time)
    assert found.periods.servers.tolist() == on_duty(found)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.lists(st.integers(1, 9), min_size=4, max_size=4))
def test_a_small_day_is_as_good_as_trying_every_rota(rates):
    """Of those within 2% of the least paid time, it has the fewest people."""
    found, people = rota(WALK_IN, day(rates), TARGETS, lengths=[2, 3]), {}
    for counts in sorted(product(range(4), repeat=len(COVERAGE)), key=sum):
        people.setdefault(tuple(np.array(counts) @ COVERAGE), sum(counts))
    rivals = [servers for servers in people if servers[-1] and sum(servers) < 1.02 * found.paid_time]
    results = {servers: solve_day(WALK_IN, day(rates, servers=servers), wait_within=0.25) for servers in rivals}
    paid = {servers: result.paid_time for servers, result in results.items() if met(result)}
    best = min((people[servers], time) for servers, time in paid.items() if time <= 1.02 * min(paid.values()))
    assert (len(found.shifts), found.paid_time) == pytest.approx(best)


@pytest.mark.slow
def test_breaks_are_staggered_away_from_the_ends_and_felt():
    found = rota(WALK_IN, day([18] * 8), TARGETS, lengths=[8], break_after=6)
    shifts = found.shifts
    assert (shifts.break_start >= 2).all() and (shifts.break_start <= 5.5).all() and shifts.break_start.is_unique
    assert found.periods.servers.tolist() == on_duty(found) and met(found.day)
    assert 8 * len(shifts) < found.paid_time < 8.25 * len(shifts)


@pytest.mark.slow
def test_shifts_cross_midnight_only_if_the_day_repeats():
    nights = day([20, 20, 3, 3, 3, 3, 20, 20], length=3.0)
    found = rota(WALK_IN, nights, TARGETS, lengths=[12], repeats=True)
    assert found.shifts.end.max() > 24 and found.periods.servers.tolist() == on_duty(found)
    assert met(solve_day(WALK_IN, found.periods, wait_within=0.25, repeats=True))
    assert rota(WALK_IN, nights, TARGETS, lengths=[12]).shifts.end.max() == 24


def test_no_shift_is_in_a_closed_period():
    found = rota(WALK_IN, day([5, 5, 0, 5, 5], servers=[1, 1, 0, 1, 1]), Targets(max_mean_wait=0.2), lengths=[2, 5])
    assert set(zip(found.shifts.start, found.shifts.end, strict=True)) == {(0, 2), (3, 5)}


@pytest.mark.slow
def test_overtime_can_be_limited():
    loose = Targets(max_lost=0.2)
    limited = replace(loose, max_overtime=0.45)
    assert rota(WALK_IN, RUSH, loose).day.overtime > 0.45 >= rota(WALK_IN, RUSH, limited).day.overtime
    assert solve_day(WALK_IN, roster(WALK_IN, RUSH, limited)).overtime <= 0.45
    with pytest.raises(ValueError, match="max_overtime"):
        rota(LAB, day([50] * 8), Targets(max_overtime=1))


def test_a_roster_keeps_a_machine_on_shift_while_it_runs():
    chosen = roster(LAB, day([50] * 10), Targets(wait_within=6))
    result = solve_day(LAB, chosen, wait_within=6)
    free_work = solve_day(LAB, day([50] * 10, servers=[0, 0, 0, 0, 1, 0, 0, 1, 0, 2]))
    assert met(result) and result.paid_time <= free_work.paid_time + 0.2
    assert chosen.servers.sum() > 4 and (np.diff(chosen.servers > 0) != 0).sum() <= 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lengths": []}, "lengths must be a list"),
        ({"lengths": 4}, "lengths must be a list"),
        ({"lengths": [4, -1]}, "lengths must be"),
        ({"lengths": [9]}, "row 1: the lengths are all longer.*length of 8 "),
        ({"lengths": [7.5]}, "row 8: the lengths cannot reach.*length of 8 "),
        ({"break_after": 3, "break_length": 2.5}, "break_length must be at most half"),
        ({"break_after": "6"}, "break_after"),
        ({"repeats": "yes"}, "repeats"),
    ],
)
def test_bad_rules_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        rota(WALK_IN, RUSH, TARGETS, **arguments)


MORNING = replace(BLOOD_DRAW, day=replace(BLOOD_DRAW.day, opens="07:30", closes="16:00", shape="morning"))


def test_a_simulated_rota_claims_what_its_day_shows_and_travels():
    found = day_advice.rota(MORNING, budget=SMALL_ROTA)
    shown = day_advice.day(found.scenario)
    assert met(shown) and shown.periods.equals(found.rota.day.periods)
    assert "missed" not in rota_sentence(found.scenario, shown)
    service, problems = from_query(parse_qs(urlsplit(to_link(found.scenario, "")).query))
    assert service.paid_hours("staff") == sum(end - start for start, end, *_ in found.scenario.day.shifts)
    assert not problems and read_file(write_file(found.scenario).encode())[0] == service


@pytest.mark.slow
def test_asking_again_never_gives_a_dearer_rota_than_the_one_applied():
    room = walk_in(
        per_hour=14, test_time=0.2, cv=0.5, second_share=0.15, second_time=1 / 6, staff=3, seats=15,
        wait_within=1 / 3, hourly_cost=35,
    )  # fmt: skip
    first = day_advice.rota(room.with_day(shape="morning"), budget=SMALL_ROTA)
    assert day_advice.rota(first.scenario, budget=SMALL_ROTA).rota.paid_time <= first.rota.paid_time * 1.002


def test_a_rota_in_force_may_have_had_staff_where_no_allowed_shift_reaches():
    rules, periods = ShiftRules(lengths=[8]), ((4, 12, 4), (4, 12, 4), (1, 0, 4))
    day = DayPlan(periods=periods, shifts=((0, 9),) * 4, shift_rules=rules)
    found = day_advice.rota(OwnClinic(clinic=WALK_IN, targets=TARGETS, day=day))
    assert {shift[:2] for shift in found.scenario.day.shifts} == {(0, 8)}


def test_a_cover_that_stopped_at_the_node_limit_makes_the_rota_cut_short(monkeypatch):
    def unproved(*arguments, **options):
        found = milp(*arguments, **options)
        return found if found.x is None else OptimizeResult(status=1, success=False, x=found.x)

    assert not rota(WALK_IN, RUSH[:4], TARGETS, lengths=[4]).cut_short
    monkeypatch.setattr("hospital_queue.features.day.programs.milp", unproved)
    assert rota(WALK_IN, RUSH[:4], TARGETS, lengths=[4]).cut_short


@pytest.mark.slow
def test_the_page_offers_the_nearest_rota():
    short = replace(MORNING.day, closes="10:30", shift_rules=ShiftRules(lengths=[4, 8]))
    app = App.showing(replace(MORNING, day=short)).go("day", "Rota").press("Suggest a rota")
    assert "No shift covers the period from 07:30" in app.text and "nearest rota" in app.text
    assert {shift.end - shift.start for shift in app.press("Apply").scenario.day.shifts} == {3}


@pytest.mark.slow
def test_the_day_says_why_it_differs_and_when_it_is_overloaded():
    app = App.showing(PCR_LAB).go("day")
    assert "overloaded: demand is 103%" in app.text
    assert "it starts empty" in App.showing(round_the_clock(PCR_LAB, False)).go("day").text


@pytest.mark.slow
def test_the_command(capsys, tmp_path):
    RUSH.to_csv(path := tmp_path / "day.csv", index=False)
    flags = "--primary-rate 6 --secondary-rate 4 --secondary-share 0.2 --batch-size 1 --window 25 --wait-within 0.25"
    assert main(["rota", "--periods", str(path), "--lengths", "4,8", "--json", *flags.split()]) == 0
    assert sum(shift["end"] - shift["start"] for shift in json.loads(capsys.readouterr().out)["shifts"]) == 40


@pytest.mark.parametrize(("status", "message"), [(1, "reached its limit"), (2, "over 100 stations")])
def test_a_solver_that_gives_up_is_not_taken_for_a_proof(status, message, monkeypatch):
    unsolved = OptimizeResult(status=status, success=False, x=None)
    monkeypatch.setattr("hospital_queue.features.day.programs.milp", lambda *_, **__: unsolved)
    with pytest.raises(ValueError, match=message):
        rota(WALK_IN, RUSH, TARGETS)


def test_a_busy_walk_in_clinic_is_told_why_its_day_has_shorter_waits():
    clinic = Clinic(arrival_rate=12, primary_rate=4.3, primary_cv=0.5, secondary_share=0, batch_size=1, servers=3)
    app = App.showing(OwnClinic(clinic=clinic, day=DayPlan(shape="flat")))
    assert "second test time" not in app.text and "it starts empty" in app.go("day").text
