"""A rota for the people who are available."""

import json
from collections import Counter
from itertools import product
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from hospital_queue import rota, solve_day
from hospital_queue.cli import main
from hospital_queue.features.day import advice, tables, words
from hospital_queue.model.shift_rules import ShiftRules
from hospital_queue.scenario import DayPlan, OwnClinic
from hospital_queue.scenario.files import read_as_stored, write_file
from hospital_queue.scenario.links import from_query, to_link
from hospital_queue.scenario.stored import opened
from tests.dashboard.app import App
from tests.features.day.test_rotas import COVERAGE, TARGETS, WALK_IN, day, met, on_duty

RATES = [4, 9, 8, 5]
LENGTHS = np.array([2, 2, 2, 3, 3])  # of the rows of COVERAGE


def team_of(found):
    return Counter(found.shifts.end - found.shifts.start)


def every_day(available):
    """Those of every rota that the team could work, with somebody there to close."""
    rotas = map(np.array, product(range(max(available.values()) + 1), repeat=len(LENGTHS)))
    possible = [one for one in rotas if all(one[length == LENGTHS].sum() <= most for length, most in available.items())]
    rosters = {tuple(one @ COVERAGE) for one in possible}
    return [solve_day(WALK_IN, day(RATES, servers=one), wait_within=0.25) for one in rosters if one[-1]]


def suggested(available):
    return rota(WALK_IN, day(RATES), TARGETS, lengths=[2, 3], available=available)


@pytest.mark.slow
@pytest.mark.parametrize("available", [{2: 0, 3: 5}, {2: 6, 3: 0}, {2: 2, 3: 3}])
def test_a_team_that_is_enough_gets_its_cheapest_rota(available):
    found = suggested(available)
    assert team_of(found) <= Counter(available) and found.extra == {}
    assert met(found.day) and found.periods.servers.tolist() == on_duty(found)
    assert found.paid_time <= 1.02 * min(one.paid_time for one in every_day(available) if met(one))


@pytest.mark.slow
@pytest.mark.parametrize("available", [{2: 1, 3: 2}, {2: 3, 3: 0}, {2: 0, 3: 2}])
def test_a_short_team_gets_nearly_its_best_and_the_least_that_would_be_enough(available):
    found, days = suggested(available), every_day(available)
    assert team_of(found) <= Counter(available) and not any(map(met, days))
    assert found.day.p_within >= max(one.p_within for one in days) - 0.03
    enough = {length: most + found.extra.get(length, 0) for length, most in available.items()}
    assert met(suggested(enough).day)
    for length in found.extra:
        assert not any(map(met, every_day(enough | {length: enough[length] - 1})))


@pytest.mark.parametrize(
    ("available", "message"),
    [({5: 1}, "not among the lengths"), ({2: -1}, "available must be"), ({2: 1.5}, "available must be"),
     ([2, 3], "a number for each length"), ({2: 0, 3: 0}, "nobody")],
)  # fmt: skip
def test_a_bad_team_is_named(available, message):
    with pytest.raises(ValueError, match=message):
        suggested(available)


def with_team(available):
    rules = ShiftRules(lengths=[2, 3], available=list(available.items()))
    plan = DayPlan(periods=tuple((1, rate, 2) for rate in RATES), shift_rules=rules)
    return OwnClinic(clinic=WALK_IN, targets=TARGETS, day=plan)


def test_the_team_travels_in_links_and_files_and_keeps_its_hours_in_any_unit():
    scenario = with_team({2: 1, 3: 0})
    assert from_query(parse_qs(urlsplit(to_link(scenario, "")).query)) == (opened(scenario), [])
    assert read_as_stored(write_file(scenario).encode())[0] == scenario
    assert opened(scenario).rules_for("staff") == scenario.shift_rules
    assert scenario.in_unit("minute").shift_rules == scenario.shift_rules


def test_the_page_and_the_command_say_the_same_of_a_short_team(tmp_path, capsys):
    app = App.showing(with_team({})).go("day", "Rota")
    app.enter("People for 2-hour shifts", 3).enter("People for 3-hour shifts", 0).press("Suggest a rota")
    (path := tmp_path / "clinic.json").write_text(write_file(with_team({})))
    assert main(["rota", str(path), "--available", "2=3,3=0"]) == 0
    assert "Your team cannot meet the targets" in app.at.warning[0].value
    assert app.at.warning[0].value in " ".join(capsys.readouterr().out.split())
    assert main(["rota", str(path), "--available", "2=3,3=0", "--json"]) == 0
    extra = {one["length"]: one["shifts"] for one in json.loads(capsys.readouterr().out)["extra"]}
    assert extra == suggested({2: 3, 3: 0}).extra
    assert len(app.press("Apply").scenario.day.shifts) == 3


@pytest.mark.slow
def test_both_days_are_judged_in_the_same_periods_though_breaks_split_them():
    plan = DayPlan(periods=((1, 9, 2),) * 8, shift_rules=ShiftRules(lengths=[8], break_after=6))
    app = App.showing(OwnClinic(clinic=WALK_IN, targets=TARGETS, day=plan)).go("day", "Rota")
    now, then = app.press("Suggest a rota").at.table[0].value.loc["Hours that miss a target"]
    assert now.endswith(" of 8") and then == "0 of 8"
    assert len(app.press("Apply").scenario.day.periods) > 8


def test_a_length_with_no_limit_is_not_used_in_silence():
    app = App.showing(with_team({2: 1})).go("day", "Rota").press("Suggest a rota")
    warning = app.at.warning[0].value
    long_shifts = sum(shift.end - shift.start == 3 for shift in app.press("Apply").scenario.day.shifts)
    assert f"no limit on: {long_shifts} of 3 hours" in warning


def test_a_short_team_is_not_told_to_add_a_length_that_nobody_can_work():
    assert set(suggested({2: 0, 3: 1}).extra) == {3}


def test_a_rota_that_the_team_has_shrunk_below_says_so_on_the_page_and_in_print():
    staffed = advice.rota(with_team({2: 9, 3: 9})).scenario
    shrunk = staffed.with_day(shift_rules=ShiftRules(lengths=[2, 3], available=[(2, 0), (3, 1)]))
    for say in (words.rota_sentence, words.rota_heading):
        assert "cannot work" not in say(staffed, advice.day(staffed))
        assert "cannot work this rota" in (said := say(shrunk, advice.day(shrunk))) and "are met" not in said


def test_a_rota_that_misses_says_so_in_print_in_the_hours_that_its_table_has():
    short = advice.rota(with_team({2: 2, 3: 0})).scenario
    day = advice.day(short)
    assert (
        f"missed in {tables.rotas({'': (short, day)}).loc['Hours that miss a target', '']} hours"
        in words.rota_heading(short, day)
    )
