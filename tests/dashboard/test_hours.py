"""No change of hours changes how many come, unless the page says so."""

import datetime as dt
import re
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hospital_queue.scenario import PaperClinic
from hospital_queue.scenario.released.booked import Booked
from hospital_queue.scenario.stored import opened
from tests.dashboard.app import App
from tests.labs import COURIERS
from tests.several_steps import RUSH
from tests.support import BLOOD_DRAW, PCR_LAB, STORED_DOCTORS, needs_real_cases, real_case

WITH_WALK_INS = replace(STORED_DOCTORS, diary=replace(STORED_DOCTORS.diary, walk_in_rate=2))
CLINICS = {
    "paper": (PaperClinic(), "day"),
    "walk-in": (BLOOD_DRAW.with_clinic(servers=6), "day"),
    "steady lab": (PCR_LAB.with_clinic(arrival_rate=10), "day"),
    "pooled lab": (PCR_LAB.with_clinic(arrival_rate=10, prevalence=0.01), "day"),
    "booked": (WITH_WALK_INS, "appointments"),
}


def how_many_come(scenario):
    if isinstance(scenario, Booked):
        return len(scenario.diary.times) + scenario.diary.walk_in_rate * scenario.diary.closes
    return (scenario.periods()["length"] * scenario.periods()["arrival_rate"]).sum()


@pytest.mark.slow
@pytest.mark.parametrize("kind", CLINICS)
@needs_real_cases(changed=2)
@settings(max_examples=6)
@example([(0, 20), (1, 7)])
@given(st.lists(st.tuples(st.integers(0, 3), st.integers(7, 20)), min_size=2, max_size=3))
def test_a_change_of_hours_keeps_the_number_who_come_or_says_the_new_one(kind, edits):
    scenario, page = CLINICS[kind]
    app = App.showing(scenario).go(page)
    assert app.at.time_input
    for which, hour in edits:
        controls = [*app.at.time_input, *(one for one in app.at.toggle if "round the clock" in one.label)]
        control, before = controls[-1 - which % len(controls)], how_many_come(app.scenario)
        control.set_value(not control.value if control.type == "toggle" else dt.time(hour))
        after = how_many_come(app.run().scenario)
        if app.scenario != scenario:
            real_case("changed")
        if after != pytest.approx(before, rel=0.01):
            told = re.search(r"With these hours ([\d,.]+) \w+ come in a day, not ([\d,.]+\d|\d)", app.text)
            assert told, app.text
            assert [float(text.replace(",", "")) for text in told.groups()] == pytest.approx([after, before], rel=0.01)


@pytest.mark.parametrize(("scenario", "people"), [(RUSH, 12 + 6 + 6 + 6), (COURIERS, 600), (opened(PCR_LAB), 1500)])
def test_a_service_says_its_new_total_only_if_it_has_one(scenario, people):
    app = App.showing(scenario).go("day", "Edit the day").type("Opening hours", "09:00 to 13:00")
    assert app.scenario.people == people and str(app.scenario.usual.hours) == "09:00 to 13:00"
    assert (f"Now {people} patients come in a day, not 48" in app.text) == (people != scenario.people)
