"""A lab by the clock: as it is typed, stored, and turned into a day that repeats."""

from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hospital_queue.features.set_up.typed_lab import LabReading, TypedLab
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.lab_days import Hours, LabDay
from hospital_queue.scenario.lab_text import Arrivals, hours_in
from hospital_queue.scenario.links import from_query, to_link, to_query
from hospital_queue.scenario.set_up import by_the_clock
from hospital_queue.scenario.timed_lab import LabStep
from hospital_queue.scenario.units import clock_text
from tests.labs import COURIERS, POOLED, SMALL_LAB, WEEK, day
from tests.support import COURIER_LAB, PCR_LAB

LABS = [COURIERS, POOLED, WEEK, SMALL_LAB, COURIERS.with_samples(1000), by_the_clock(PCR_LAB)]
clocks = st.integers(0, 1439).map(clock_text)
hours = st.builds(Hours, start=clocks, end=clocks)


@pytest.mark.parametrize("lab", LABS)
def test_it_travels_and_can_be_typed_again(lab):
    assert from_query(parse_qs(urlsplit(to_link(lab, "")).query)) == (lab, [])
    assert read_file(write_file(lab).encode())[0] == lab
    reading = LabReading(typed := TypedLab.of(lab), typed.usual.samples)
    assert (reading.problems, tuple(reading.days), tuple(reading.steps)) == ([], lab.days, lab.steps)


@pytest.mark.parametrize("key", ["days", "steps", "wells", "waits_to_fill", "unit", "pool_size"])
@pytest.mark.parametrize("text", ["", "[1]", "[{}]", '[{"hours":{"start":"25:00"}}]', "omitted", "1e99"])
def test_a_damaged_link_says_so(key, text):
    query = {name: [value] for name, value in to_query(SMALL_LAB).items()}
    problems = from_query(query | {key: [text]})[1]
    assert problems and "is not a setting" not in " ".join(problems) and not from_query(query)[1]


@pytest.mark.parametrize(
    ("sizes", "steady", "expected"),
    [
        ("", "", [1000, 1000]),
        ("1,200, 800", "", [1200, 800]),
        ("1200,800", "", [1200, 800]),
        ("60 %; 40%", "", [1200, 800]),
        ("500,500", "8-18", [500, 500]),
    ],
)
def test_sizes_or_shares(sizes, steady, expected):
    found = Arrivals("9am, 14.30", sizes, steady).day(2000)
    assert [(one.time, one.samples) for one in found.deliveries] == list(zip(["09:00", "14:30"], expected, strict=True))
    assert found.samples == 2000


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (("10, 1:30",), "could be night or day: write 01:30 or 13:30"),
        (("10:00, 10:00",), "two couriers come at 10:00"),
        (("10, 13", "600"), "one size or share for each courier"),
        (("10, 13", "50, 50"), "write shares as in 35%"),
        (("10, 13", "400, 400", "8-18"), "bring 800 samples, and 600 come"),
        (("10, 13", "-1, 601"), "not a size"),
        (("10, 13", "", "8-18"), "give each courier's size"),
        (("", "", "1-5"), "night or day"),
        (("", "", "18:00 to 7:00"), "write 07:00 or 19:00"),
        (("", "", "7-11pm"), "write 07:00 or 19:00"),
        (("", "", "mornings"), "not two clock times"),
    ],
)
def test_what_could_be_misread_is_refused(typed, message):
    with pytest.raises(ValueError, match=message):
        Arrivals(*typed).day(600)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("8-5", "08:00 to 17:00"),
        ("8 to 8", "08:00 to 20:00"),
        ("9–11", "09:00 to 11:00"),
        ("12-9:30", "12:00 to 21:30"),
        ("8am to noon", "08:00 to 12:00"),
        ("9-5pm", "09:00 to 17:00"),
        ("22-6", "22:00 to 06:00"),
        ("08:00-02:00", "08:00 to 02:00"),
        ("from 7am until midnight", "07:00 to 24:00"),
    ],
)
def test_hours_are_read_as_people_say_them(text, meant):
    assert str(hours_in(text)) == meant


@given(hours)
def test_hours_read_back_as_they_are_written(given_hours):
    assert hours_in(str(given_hours)).length == given_hours.length


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"result_share": 1}, "at most 99.9%"),
        ({"pool_size": 4}, "pools need a prevalence"),
        ({"pool_size": 100, "prevalence": 0.01, "wells": 384}, "a run may hold 10,000"),
        ({"days": (LabDay(),)}, "some samples must come"),
        ({"days": (COURIERS.usual, COURIERS.usual)}, "usual day first"),
        ({"days": (day(90_000), *WEEK.days[1:]), "steps": (LabStep(name="a", mean_time=1),)}, "can be followed"),
    ],
)
def test_a_lab_that_cannot_be_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        replace(COURIERS, **changes)


@given(hours, hours, st.none() | hours)
def test_the_hours_never_change_how_many_come(staffed, steady, on_sunday):
    usual = replace(SMALL_LAB.usual, hours=staffed, steady_hours=steady)
    lab = replace(SMALL_LAB, days=(usual, replace(usual, weekday="Sunday", hours=on_sunday)))
    assert lab.demand.unbooked == pytest.approx(7 * 60) and lab.demand.length == pytest.approx(168)


@pytest.mark.parametrize(("steady", "samples", "couriers"), [(PCR_LAB, 1500, 0), (COURIER_LAB, 1000, 2)])
def test_a_steady_lab_keeps_its_numbers_by_the_clock(steady, samples, couriers):
    lab = by_the_clock(steady)
    assert (lab.samples, len(lab.usual.deliveries)) == (pytest.approx(samples), couriers)
    assert (lab.machines, lab.wells, lab.run_time, lab.staffed_hours) == (2, 94, 3, 24)
