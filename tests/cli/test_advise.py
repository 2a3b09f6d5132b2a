"""`advise` says what Overview says, for every kind of scenario."""

from dataclasses import replace

import pytest

from hospital_queue.scenario import PaperClinic, ReferralList
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.presets import PRESETS
from tests.dashboard.app import App
from tests.labs import COURIERS
from tests.support import BLOOD_DRAW, TWO_STEPS, slow_but_for

A_LIST = next(one for one in PRESETS.values() if isinstance(one, ReferralList))
ONE_OF_EACH_KIND = list({one.kind.key: one for one in (PaperClinic(), *PRESETS.values())}.values())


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


PRICED = TWO_STEPS.with_price("nurse", 30).with_price("clerk", 20)
SHORT_OF_A_MACHINE = replace(COURIERS, machines=1)


@pytest.mark.parametrize(
    ("name", "scenario", "extra_cost"),
    [
        ("pathway", PRICED, 4 * 30),  # one more nurse, from 08:00 to 12:00
        ("pathway", TWO_STEPS.unpriced(), None),
        ("pathway", PRICED.with_counts({"nurse": 3}), 0),
        ("lab", replace(SHORT_OF_A_MACHINE, machine_price=500), 500),
        ("lab", SHORT_OF_A_MACHINE, None),
        ("lab", replace(COURIERS, machines=3, machine_price=500), -500),
    ],
)
def test_the_extra_cost_is_for_a_day_and_is_null_without_a_price(name, scenario, extra_cost, command):
    assert command(name, scenario, "--json")["advice"]["extra_cost"] == extra_cost
    assert command("advise", scenario, "--json")["advice"]["extra_cost"] == extra_cost


def test_more_stations_cost_their_price_for_the_hours_of_the_day(command):
    found = command("advise", BLOOD_DRAW.with_prices(server=30).with_clinic(servers=5), "--json")["advice"]
    assert "6 " in found["headline"] and found["extra_cost"] == 30 * 10  # it is open from 08:00 to 18:00
    assert command("advise", BLOOD_DRAW.with_prices(server=0), "--json")["advice"]["extra_cost"] is None
