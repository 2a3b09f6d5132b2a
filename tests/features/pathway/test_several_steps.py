"""A clinic of several steps as a scenario: its table, its hours, its names, and how it is stored."""

from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import PatientType
from hospital_queue.features.service.wording import noun
from hospital_queue.features.set_up.typed_steps import Reading, TypedSteps
from hospital_queue.scenario import HOURS
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.links import from_query, to_link
from hospital_queue.scenario.step_table import StepRow, pathway_of
from tests.pathways import case
from tests.several_steps import BY_HOUR, EXAMPLES, ON_A_ROTA, URGENT_CENTRE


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


@pytest.mark.parametrize("scenario", [URGENT_CENTRE, BY_HOUR, ON_A_ROTA, *EXAMPLES])
def test_it_travels_in_links_and_files_and_through_the_table_and_any_unit(scenario):
    assert from_query(parse_qs(urlsplit(to_link(scenario, "/")).query)) == (scenario, [])
    assert read_file(write_file(scenario).encode()) == (scenario, [])
    hourly = scenario.in_unit("hour")
    typed = Reading(TypedSteps.of(scenario)).applied_to(scenario)
    assert [row.mean_time for row in typed.steps] == approx([row.mean_time for row in hourly.steps])
    assert (typed.resources, typed.targets, typed.types) == (hourly.resources, hourly.targets, hourly.types)
    assert typed.pathway.routes == approx(hourly.pathway.routes) and typed.sorted_at == hourly.sorted_at
    for other in map(scenario.in_unit, HOURS):
        assert (other.daily_people, other.daily_cost) == approx((scenario.daily_people, scenario.daily_cost))


def test_a_link_cut_anywhere_says_so_or_has_lost_nothing():
    link = to_link(URGENT_CENTRE, "/")
    assert from_query(parse_qs(urlsplit(link).query)) == (URGENT_CENTRE, [])
    for length in range(len("/?v"), len(link)):
        found, problems = from_query(parse_qs(urlsplit(link[:length]).query, keep_blank_values=True))
        assert problems or found == URGENT_CENTRE


def test_a_target_follows_its_step_through_a_change_of_name_and_goes_with_it():
    typed = TypedSteps.of(URGENT_CENTRE)
    typed.steps[1].name = "consultation"
    assert Reading(typed).applied_to(URGENT_CENTRE).targets[0].step == "consultation"
    typed.remove(typed.steps[1])
    assert Reading(typed).applied_to(URGENT_CENTRE).targets == ()


def test_renamed_staff_keep_their_price_and_hours_and_a_plural_is_the_same_team():
    typed = TypedSteps.of(BY_HOUR)
    typed.steps[1].staff = "vaccinator"
    assert Reading(typed).applied_to(BY_HOUR).resources[1] == replace(BY_HOUR.resources[1], name="vaccinator")
    typed.steps[1].staff = "Clerks"
    assert Reading(typed).applied_to(BY_HOUR).resources == BY_HOUR.resources[:1]


def test_a_rota_and_other_hours_give_the_counts_by_the_clock():
    assert ON_A_ROTA.demand.counts["nurse"].tolist() == [3, 3, 1, 2, 2] and ON_A_ROTA.paid_hours("nurse") == 10
    later = BY_HOUR.with_hours("09:00", "13:30")
    assert later.resource("nurse").by_hour == (3, 2, 2, 2, 2) and later.hourly_rates == approx([12, 6, 6, 6, 6])


@pytest.mark.parametrize(
    "pair",
    [
        "nurse nurses",
        "GP GPs",
        "X-ray X-rays",
        "couch couches",
        "secretary secretaries",
        "midwife midwives",
        "staff staff",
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
