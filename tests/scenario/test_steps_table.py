"""A service's table of steps: its routes, its times, and its names."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import PatientType
from hospital_queue.scenario.service.nouns import noun
from hospital_queue.scenario.service.routes import pathway_of
from hospital_queue.scenario.service.spread import cv_between, range_of
from hospital_queue.scenario.service.steps import StepRow
from hospital_queue.scenario.service.time_text import spread_in, time_in, time_text
from tests.pathways import case
from tests.several_steps import URGENT_CENTRE


def test_the_table_means_the_references_pathway():
    theirs, _ = case("urgent_centre")
    assert URGENT_CENTRE.pathway.routes == approx(theirs.routes)
    assert [step.by_priority for step in URGENT_CENTRE.pathway.steps] == [step.by_priority for step in theirs.steps]


@st.composite
def tables(draw):
    rows = [StepRow(name="0", mean_time=1)]
    for number in range(1, draw(st.integers(2, 7))):
        after, only_for = (
            draw(st.sampled_from([None, *(row.name for row in rows)])),
            draw(st.sampled_from([None, "x", "y"])),
        )
        rows.append(
            StepRow(name=str(number), mean_time=1, share=draw(st.floats(0, 1)), only_after=after, only_for=only_for)
        )
    return rows


@given(tables())
def test_a_steps_share_is_of_those_who_had_the_step_that_it_follows(rows):
    pathway = pathway_of(rows, {}, [PatientType(name=name, share=0.5) for name in "xy"], None)
    for kind, visits in zip("xy", pathway.visits, strict=True):
        had = {None: 1}
        for row in rows:
            had[row.name] = had[row.only_after] * row.share * (row.only_for in (None, kind))
        assert visits == approx([had[name] for name in pathway.step_names], abs=1e-12)


def test_those_who_go_back_carry_on_from_there():
    rows = [
        StepRow(name="doctor", mean_time=1),
        StepRow(name="x-ray", mean_time=1, share=0.2, back_to="doctor", back_share=1),
        StepRow(name="desk", mean_time=1),
    ]
    assert pathway_of(rows, {}, (), None).visits[0] == approx([1.25, 0.25, 1])


@pytest.mark.parametrize(
    "pair",
    [
        "nurse nurses",
        "GP GPs",
        "X-ray X-rays",
        "couch couches",
        "secretary secretaries",
        "midwife midwives",
        "equipment equipment",
        "bus buses",
        "room_1 room_1",
        "ممرضة ممرضة",
        "медсестра медсестра",
        "看護師 看護師",
        "Ärztin Ärztin",
    ],
)
def test_a_name_may_be_typed_in_either_number(pair):
    one, many = pair.split()
    assert noun(one).many == noun(many).many == many and noun(one).one == one
    assert noun(many).one == one or one == "bus"


def test_alternatives_share_out_the_patients_and_then_meet_again():
    rows = [
        StepRow(name="doctor", mean_time=1, share=0.3),
        StepRow(name="nurse", mean_time=1, share=0.5, instead_of="doctor"),
        StepRow(name="pharmacist", mean_time=1, instead_of="nurse"),
        StepRow(name="scan", mean_time=1, share=0.5, only_after="doctor"),
        StepRow(name="desk", mean_time=1),
    ]
    pathway = pathway_of(rows, {}, (), None)
    visits = dict(zip(pathway.step_names, pathway.visits[0], strict=True))
    assert visits == approx({"doctor": 0.3, "scan": 0.15, "nurse": 0.35, "pharmacist": 0.35, "desk": 1})


@pytest.mark.parametrize(
    ("text", "minutes"), [("15", 15), ("90 s", 1.5), ("2.5 h", 150), ("1 h 30 min", 90), ("4.6 Days", 6624)]
)
def test_a_time_is_read_in_its_own_unit(text, minutes):
    assert 60 * time_in(text) == approx(minutes)


@pytest.mark.parametrize("text", ["", "1 h 30", "1,5 h", "-3", "ten", "1e3", "5 furlongs", "9" * 30])
def test_a_time_that_could_be_misread_is_refused(text):
    with pytest.raises(ValueError, match=r"not a time|too long"):
        time_in(text)


@given(st.integers(1, 5000), st.sampled_from(["s", "min", "h", "days"]))
def test_a_time_reads_back_as_it_is_shown(tenths, unit):
    time = time_in(f"{tenths / 10} {unit}")
    assert time_in(time_text(time)) == approx(time, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "spread"),
    [("8 to 22", (8 / 60, 22 / 60)), ("30 min - 2 h", (0.5, 2)), ("± 30%", 0.3), ("Always the same", 0)],
)
def test_a_spread_is_a_range_or_a_percentage(text, spread):
    assert spread_in(text, 0.25) == approx(spread)


def test_8_in_10_exponential_times_are_in_the_range_that_is_shown():
    assert range_of(1, 1) == approx((0.10536, 2.30259), abs=1e-5)  # −ln 0.9 and −ln 0.1


@given(st.floats(0.02, 1))
def test_a_range_gives_back_its_variation(cv):
    assert cv_between(15, *range_of(15, cv)) == approx(cv, abs=0.002)
