import datetime as dt
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from hospital_queue.model.errors import Refused
from hospital_queue.model.waiting_list import Band
from hospital_queue.scenario import ReferralList
from hospital_queue.scenario.bands import bands_in, bands_text
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.links import from_query, to_link
from hospital_queue.scenario.list_so_far import share_in_time, with_a_year_ago, with_share_in_time
from hospital_queue.scenario.list_text import Template, Wait, template_in, wait_in
from tests.support import needs_real_cases, real_case
from tests.waiting_lists import BACKLOG, MRI, SKIN

THREE_BANDS = (Band(0, 6, 1900), Band(6, 13, 400), Band(13, 20, 100))


@pytest.mark.parametrize(
    "scenario",
    [
        MRI,
        BACKLOG,
        SKIN.with_slots_to_be_found(),
        with_a_year_ago(MRI, 1200),
        replace(SKIN, to_the_day=(0, 3, 0, 7.5), within_days=62, urgent_days=10, follow_up_slots=0, overdue=40),
    ],
)
def test_a_list_comes_back_whole_from_its_file_and_its_link(scenario):
    assert read_file(write_file(scenario).encode()) == (scenario, [])
    assert from_query(parse_qs(urlsplit(to_link(scenario, "")).query)) == (scenario, [])


def test_a_list_keeps_the_date_on_which_it_was_first_given():
    before, link = dt.date.today(), to_link(ReferralList(), "")
    assert parse_qs(urlsplit(link).query)["counted"][0] in (str(before), str(dt.date.today()))


@pytest.mark.parametrize(
    "text",
    [
        "0-6 weeks: 1900\n6-13 weeks: 400\n13+ weeks: 100",
        "Weeks waited\tPatients\r\n0-5\t1,900\r\n6-12\t400\r\n13+\t100\r\nTotal\t2,400\r\n",
        "<6 wks, 1900\n6 to <13 wks, 400\n13 or more, 100",
        "Over 13 weeks;100\n6 – 13 weeks;400\nUp to 6 weeks;1\u00a0900",
        "0-6\t6-13\t>13\n1900\t400\t100",
        '"0-6","1,900"\n"6-13","400"\n"13+","100"',
        "0-6\t1900\t79%\n6-13\t400\t16.7%\n13+\t100\t4%",
        "Day cases at month end\n0-6: 1900\n6-13: 400\n13+: 100",
        "\t0-6\t6-13\t13+\nPatients\t1900\t400\t100",
        "0-6,1900\n6-13,400\n13+,100",
        "0 to 6 weeks 1,900 patients\n\n>6-13 400\n13 weeks and over 100",
    ],
)
def test_the_usual_ways_of_writing_bands_read_alike(text):
    assert bands_in(text) == THREE_BANDS


@pytest.mark.parametrize(
    ("text", "bands"),
    [
        ("Months\tPatients\n0-3\t50\n3-6\t20\n6+\t5", [(0, 13, 50), (13, 26, 20), (26, 39, 5)]),
        ("0-6 months 50\n6-12 months 20\n1-2 years 5", [(0, 26, 50), (26, 52, 20), (52, 104, 5)]),
        ("0-6 10\n7-12 20\nover 12 5", [(0, 7, 10), (7, 12, 20), (12, 17, 5)]),
        ("260\n250\n0", [(0, 1, 260), (1, 2, 250), (2, 3, 0)]),
        ("0 260\n1 250\n3 7", [(0, 1, 260), (1, 2, 250), (3, 4, 7)]),
        ("0-4 30\n4-8 20\n8+ 30", [(0, 4, 30), (4, 8, 20), (8, 14, 30)]),
        ("0-3: 50\n3-6: 20\n6+ months: 5", [(0, 13, 50), (13, 26, 20), (26, 39, 5)]),
        ("0-3 months: 9\n4-12 months: 5\n1-2 years: 4", [(0, 17, 9), (17, 52, 5), (52, 104, 4)]),
        ("1,200\n2,100\nTotal 3,300", [(0, 1, 1200), (1, 2, 2100)]),
        (" ", []),
        ("Within 18 weeks: 920", [(0, 18, 920)]),
        ("Within 18 weeks: 920\nOver 18 weeks: 80", [(0, 18, 920), (18, 36, 80)]),
        ("Within 18 weeks: 920\nTotal: 1,000", [(0, 18, 920), (18, 36, 80)]),
        ("18 weeks or less 920\n18+ 80", [(0, 18, 920), (18, 36, 80)]),
    ],
)
def test_other_bands(text, bands):
    assert list(bands_in(text)) == bands


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0-6 weeks", "needs a band and then a number"),
        ("1400", "needs a band and then a number"),
        ("0-6 weeks: -5", "needs a band and then a number"),
        ("0-6 900\nurgent 40", "'urgent' is not a band"),
        ("0-6 900 850", "is not a band"),
        ("0-13 900\n6-18 400", "overlap"),
        ("6 weeks: 900\n13 weeks: 400", "no band has the week before week 6"),
        ("0-6: 900\n52+: 100", "no band has the week before week 52"),
        ("13-6 900", "at least a week"),
        ("0-6 800\n6-9 100\nTotal 1400", "add up to 900, and the total says 1,400"),
        ("6 weeks to 3 months 900", "mixes units"),
        ("0-600 900", "from 0 to 521"),
        ("1\n" * 600, "at most 521"),
    ],
)
def test_unclear_bands_are_refused(text, cause):
    with pytest.raises(Refused, match=cause):
        bands_in(text)


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(1, 30), st.integers(0, 50_000)), max_size=12))
def test_bands_read_back_as_they_are_shown(rows):
    bands, end = [], 0
    for gap, width, patients in rows:
        bands.append(Band(end + gap, end := end + gap + width, patients))
    assert [band for band in bands_in(bands_text(bands)) if band.patients] == [band for band in bands if band.patients]


@needs_real_cases(band=2)
@example("0-6 weeks\t12\n6-12 weeks\t5")
@given(st.text("0123456789 \t\n-+<>,.:weksmontuv²٣", max_size=30))
def test_any_text_is_read_or_refused(text):
    try:
        bands = bands_in(text)
    except Refused as error:
        assert str(error)
        return
    for band in bands:
        real_case("band")
        assert band.start < band.end


@given(st.dates(dt.date(2024, 1, 1), dt.date(2029, 1, 1)), st.sets(st.integers(1, 52), max_size=5))
def test_the_weeks_that_are_chosen_are_closed_every_year(counted, weeks):
    scenario = replace(MRI, counted=str(counted)).closed_in(list(weeks))
    assert scenario.closed_weeks == sorted(weeks)
    assert 4 * len(weeks) <= scenario.model.slots.count(0) <= 5 * len(weeks)


def test_growth_compounds_by_the_year():
    assert replace(MRI, growth=0.1).model.referrals[104] == pytest.approx(260 * 1.21, rel=0.001)


def test_fewer_referrals_from_now_do_not_change_how_long_people_have_waited():
    assert MRI.referring(0.4).model.by_weeks_waited.tolist() == [260] * 5 + [100]


def test_a_new_total_keeps_the_shape_of_the_bands():
    halved = replace(MRI, bands=THREE_BANDS).with_waiting(1200)
    assert (halved.waiting, [band.patients for band in halved.bands]) == (1200, [950, 200, 50])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"counted": "31/03/2027"}, "counted"), ({"counted": 20270331}, "counted"), ({"closed": ("13-01",)}, "closed"),
        ({"unit": "day"}, "unit"), ({"referrals": 2}, "over 520 weeks"), ({"share": 1}, "share"), ({"by": 261}, "by"),
        ({"bands": (Band(0, 1, 6e6), Band(1, 2, 6e6))}, "waiting"), ({"rule": "about"}, "rule"),
        ({"clinic_follow_ups": 10}, "clinic_follow_ups"), ({"find_slots": True}, "find_slots"),
        ({"urgent": -1}, "urgent"), ({"past": (1,)}, "past"),
        ({"to_the_day": ("a",)}, "to_the_day"), ({"within_days": 0}, "within_days"),
    ],
)  # fmt: skip
def test_bad_input_is_refused_by_name(change, cause):
    with pytest.raises(Refused, match=cause):
        replace(MRI, **change)


@pytest.mark.parametrize(
    ("text", "wait"),
    [
        ("18", Wait(18)), (" Within 18  weeks", Wait(18, None, "within")), ("under 42 days", Wait(6, 42, "under")),
        ("62d", Wait(9, 62)), ("<1 wk", Wait(1, None, "under")), ("2 days", Wait(1, 2)),
        ("1,000 days", Wait(143, 1000)), ("3 months", Wait(13)),
    ],
)  # fmt: skip
def test_a_wait_is_read_and_reads_back(text, wait):
    assert wait_in(text) == wait == wait_in(wait.text)


@pytest.mark.parametrize(
    ("text", "template"),
    [
        ("6 new and 10 follow-ups", (6, 10)), ("6 New, 10 FU", (6, 10)), ("6+10", (6, 10)), ("12", (12, None)),
        ("10 reviews & 6 new patients", (6, 10)), ("6.5 new 9.5 follow ups", (6.5, 9.5)), ("1 patient", (1, None)),
    ],
)  # fmt: skip
def test_a_template_is_read_and_reads_back(text, template):
    assert template_in(text) == template == template_in(Template(*template).text)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        *((wait_in, text) for text in ("", "0", "3 years", "2.5 weeks", "521 weeks", "over 18", "²")),
        *((template_in, text) for text in ("10 follow-ups", "0 new and 9 FU", "six", "6 new and", "20000", "6/10")),
    ],
)
def test_an_unclear_wait_or_template_is_refused(read, text):
    with pytest.raises(Refused):
        read(text)


def test_another_template_keeps_the_clinics_and_none_keeps_the_slots():
    assert SKIN.with_template(Template(7, 9)).slots == 22 * 7
    assert SKIN.with_template(None).model == SKIN.model
    assert SKIN.with_template(None).with_template(Template(6, 10)) == SKIN


def test_a_target_in_weeks_takes_the_place_of_one_in_days():
    assert replace(MRI, within_days=62).changed(within=4).wait == Wait(4, None, "under")


@given(st.sampled_from([MRI, SKIN, BACKLOG]), st.integers(2, 100))
def test_the_share_in_time_today_is_used_and_keeps_the_total(scenario, percent):
    given = with_share_in_time(scenario, percent / 100)
    assert given.waiting == pytest.approx(scenario.waiting, abs=0.01)
    assert share_in_time(given) == pytest.approx(percent / 100, abs=0.0011)
