"""`advise` says what Overview says, for every kind of scenario."""

import pytest

from hospital_queue.scenario import PaperClinic, ReferralList
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.presets import PRESETS
from tests.dashboard.app import App
from tests.labs import lab
from tests.several_steps import priced
from tests.support import BLOOD_DRAW, DOCTORS, TWO_STEPS, slow_but_for

A_LIST = next(one for one in PRESETS.values() if isinstance(one, ReferralList))
ONE_OF_EACH_KIND = [PaperClinic(), lab(), DOCTORS, BLOOD_DRAW.with_clinic(vacation_time=0.1)]


@pytest.mark.parametrize(
    "scenario",
    slow_but_for(
        [BLOOD_DRAW, TWO_STEPS, A_LIST], list(dict.fromkeys([BLOOD_DRAW, TWO_STEPS, A_LIST, *ONE_OF_EACH_KIND]))
    ),
    ids=lambda one: one.kind.key,
)
def test_it_has_overviews_verdict_and_advice(scenario, command):
    found, page = command("advise", scenario, "--json"), App(to_link(scenario, "")).text.replace("\\", "")
    assert all(sentence in page for sentence in found["verdict"].split(". "))
    assert found["advice"]["headline"] in page
    assert command("advise", scenario).startswith(f"{found['verdict']}\n\n{found['advice']['text']}")


PRICED = priced(TWO_STEPS, nurse=30, clerk=20)


@pytest.mark.parametrize(
    ("name", "scenario", "extra_cost"),
    [
        ("pathway", PRICED, 4 * 30),  # one more nurse, from 08:00 to 12:00
        ("pathway", TWO_STEPS.unpriced(), None),
        ("pathway", PRICED.with_counts({"nurse": 3}), 0),
        ("lab", lab(machines=1, machine_price=500), 500),
        ("lab", lab(machines=1), None),
        ("lab", lab(machines=3, machine_price=500), -500),
    ],
)
def test_the_extra_cost_is_for_a_day_and_is_null_without_a_price(name, scenario, extra_cost, command):
    assert command(name, scenario, "--json")["advice"]["extra_cost"] == extra_cost
    assert command("advise", scenario, "--json")["advice"]["extra_cost"] == extra_cost


def test_more_stations_cost_their_price_for_the_hours_of_the_day(command):
    room = BLOOD_DRAW.with_prices(server=30).with_clinic(servers=5)
    found = command("advise", room.with_day(closes="18:00"), "--json")["advice"]
    assert found["headline"] == "Add 1 member of staff." and found["extra_cost"] == 30 * 10
    found = command("advise", room.with_clinic(arrival_cv=0.9), "--json")["advice"]  # which is no service
    assert "6 " in found["headline"] and found["extra_cost"] == 30 * 10
    assert command("advise", BLOOD_DRAW.with_prices(server=0), "--json")["advice"]["extra_cost"] is None
