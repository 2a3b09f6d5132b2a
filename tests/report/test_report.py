import io
import re
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Clinic, Targets
from hospital_queue.display.documents.section import Context
from hospital_queue.display.documents.sheets import as_csv
from hospital_queue.display.words import amounts
from hospital_queue.display.words.estimates import ESTIMATE
from hospital_queue.display.words.standing import verdict
from hospital_queue.features.day import advice as day_advice
from hospital_queue.features.performance import advice as performance_advice
from hospital_queue.features.staffing import advice as staffing_advice
from hospital_queue.features.staffing.speeds import advice as speeds_advice
from hospital_queue.features.staffing.words import staffing_recommendation
from hospital_queue.features.what_if import advice as what_if_advice
from hospital_queue.features.what_if.comparing import tables as comparing_tables
from hospital_queue.features.what_if.comparing.advice import compare
from hospital_queue.model.results import Result
from hospital_queue.report.assembly import gather, report_html, report_workbook
from hospital_queue.scenario import DayPlan, PaperClinic, ReferralList
from hospital_queue.scenario.kept import merged
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.quantities import QUANTITIES
from hospital_queue.scenario.stored import stored_kind
from tests.labs import SMALL_LAB
from tests.services import WAYS_OF_ARRIVING
from tests.support import BLOOD_DRAW, KINDS, TWO_STEPS

NAMES = ["=1+1", "<b>x</b>", "[a](b)", "</script>http://x.y"]
KEPT = [PaperClinic(name=name, clinic=Clinic(servers=k)) for k, name in enumerate(NAMES, 2)]


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [(1.5358, "hour", "1 h 32 min"), (0.9999, "hour", "1 h"), (2.5, "minute", "2 min 30 s"), (1e-9, "day", "under 1 s"),
     (0, "day", "0 min"), (0.5, "week", "3 days 12 h"), (1000, "day", "1,000 days")],
)  # fmt: skip
def test_durations(value, unit, text):
    assert amounts.duration(value, unit) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(1.881e-4, "1 in 5,300"), (0.123, "12%"), (3.8e-57, "under 1 in a billion"), (0, "none"), (0.99999, "over 99.9%"),
     (2e-7, "1 in 5 million")],
)  # fmt: skip
def test_shares(value, text):
    assert amounts.share(value) == text


@given(st.sampled_from(list(QUANTITIES)), st.floats(-200, 15), st.sampled_from(KINDS))
def test_no_exponent_and_no_false_zero(name, power, kind):
    text = amounts.amount(name, 10**power, stored_kind(kind).named(stored_kind(kind).model()).words)
    assert not re.search(r"\de[-+]|nan|inf", text)
    assert re.search("[1-9]", text)


def test_an_estimate_is_never_shown_as_exact():
    scenario = PaperClinic(clinic=Clinic(primary_cv=0))
    row = performance_advice.priced(scenario)
    assert re.fullmatch(r"≈ .* ± .*", amounts.measured("mean_wait", row, scenario.words, interval=True))
    assert "about" in verdict(scenario, row)
    assert ESTIMATE in report_html(gather(scenario))


def test_the_plan_leads_with_the_answer_or_the_nearest_miss():
    def lead(**targets):
        s = PaperClinic(targets=Targets(**targets))
        return staffing_recommendation(s, performance_advice.priced(s), staffing_advice.choice(s))

    assert lead(max_mean_wait=1).headline.startswith("Open 3 stations")
    assert lead(max_mean_wait=1).proposed.clinic == Clinic(servers=3)
    assert lead(max_utilization=0.001).headline == "No option meets your targets."
    assert "at most 0.1% busy" in lead(max_utilization=0.001).detail


def test_applied_speeds_still_meet_a_binding_target_and_leave_an_unused_rate_alone():
    best = speeds_advice.speeds(PaperClinic(clinic=Clinic(secondary_share=0), targets=Targets(max_mean_wait=0.1)))
    assert 0.0999 < best.result["mean_wait"] <= 0.1
    assert best.proposed.clinic.secondary_rate == 0.3


def test_scenarios_in_different_units_are_compared_in_one():
    daily = PaperClinic(
        name="Daily", unit="day", clinic=Clinic(arrival_rate=14.4, primary_rate=9.6, secondary_rate=7.2)
    )
    assert (
        comparing_tables.comparison(compare([PaperClinic(), daily], with_day=False)).loc["Average wait", "Daily"]
        == "1 h 32 min (same)"
    )


def test_the_workbook_has_real_numbers_and_names_stay_text():
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(gather(KEPT[0], Context(KEPT)))))
    results = {row[0]: row[1:3] for row in book["Results"].values}
    assert results["Average wait (Wq)"] == (approx(1.53583465751), "hours")
    assert [cell.value for cell in book["Comparison"]["A"][1:]] == NAMES
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet for cell in row)
    assert any(row[:2] == approx((0.6, 1.53583465751)) for row in list(book["Curves"].values)[1:])


def test_the_page_escapes_names_and_loads_nothing():
    page = re.sub(r"<script.*?</script>", "", report_html(gather(KEPT[1], Context(KEPT))), flags=re.S)
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert "<b>x</b>" not in page
    assert "src=" not in page
    assert "1 h 32 min" in page


def test_csv_cannot_hold_a_formula():
    lines = as_csv(comparing_tables.scenario_numbers(compare(KEPT, with_day=False))).decode("utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["'=1+1", *NAMES[1:]]


def test_a_part_that_fails_is_named_and_the_rest_is_written():
    assert "The day is left out" in report_html(gather(PaperClinic(day=DayPlan(shape="peaks", start_queue=99))))


def test_opening_a_file_loses_no_kept_scenario():
    kept = merged(KEPT[:2], [KEPT[0], replace(KEPT[2], name=NAMES[1])])
    assert [(s.name, s.clinic.servers) for s in kept] == [(NAMES[0], 2), (NAMES[1], 3), (f"{NAMES[1]} (2)", 4)]
    assert merged(kept, [replace(KEPT[2], name=NAMES[1])]) == kept  # nor does it add a copy the second time


def test_writing_a_report_starts_no_solve(monkeypatch):
    contents = gather(KEPT[0], Context(KEPT))
    monkeypatch.setattr("hospital_queue.exact.steady.solver.ready", None)
    monkeypatch.setattr("hospital_queue.exact.transient.uniformization.ready", None)
    monkeypatch.setattr("hospital_queue.simulation.station.event_loop.ready", None)
    for module in (performance_advice, what_if_advice, staffing_advice, speeds_advice, day_advice):
        for function in vars(module).values():
            getattr(function, "cache_clear", lambda: None)()
    assert "1 h 32 min" in report_html(contents)
    assert report_workbook(contents).startswith(b"PK")
    with pytest.raises(TypeError):
        gather(KEPT[0])


def test_the_workbook_compares_scenarios_in_the_current_ones_unit():
    daily = PaperClinic(unit="day", clinic=Clinic(arrival_rate=12))
    header, hourly, current = openpyxl.load_workbook(io.BytesIO(report_workbook(gather(daily, Context(KEPT[:1])))))[
        "Comparison"
    ].values
    assert (header[1], hourly[1], current[1]) == ("Appointment rate (patients per day)", approx(0.6 * 24), 12)


@pytest.mark.parametrize(
    ("name", "value", "width", "text"),
    [
        ("p_within", 0.9995, 0.0042, "over 99.5%"),
        ("p_within", 0.0, 4e-7, "under 0.1%"),
        ("p_within", 0.5234, 0.031, "≈ 52% ± 3%"),
        ("mean_queue", 3.0912, 0.24, "≈ 3.1 patients ± 0.2"),
        ("mean_wait", 1e-5, 1e-6, "under 1 s"),
        ("mean_wait", 187 / 3600, 14 / 3600, "≈ 3 min 10 s ± 14 s"),
        ("p_block", 0.0, 1e-5, "none seen"),
        ("lost", 0.037, 0.01, "under 1"),
    ],
)
def test_an_estimate_has_no_more_digits_than_are_known(name, value, width, text):
    result = Result(values={name: value}, exact=False, half_width={name: width})
    assert amounts.measured(name, result, PaperClinic().words, interval=True) == text


def test_the_report_and_the_workbook_give_the_pages_advice_in_the_clinics_words():
    contents = gather(BLOOD_DRAW)
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(contents)))
    summary, page = dict(book["Summary"].values), re.sub(r"<script.*?</script>", "", report_html(contents), flags=re.S)
    for text in (summary["Recommendation"], page):
        assert "Have 6 staff on duty" in text
        assert "132 an hour" in text
    assert not re.search("[Ss]tation|[Bb]ooking window|[Bb]atch", re.sub(r"The model extends.*", "", page, flags=re.S))
    assert {row[0]: row[1:3] for row in book["Inputs"].values}["Test time"] == (6, "min")
    numbers = [cell for sheet in book for row in sheet for cell in row if isinstance(cell.value, int | float)]
    assert len(numbers) > 500
    assert not any(cell.number_format == "General" for cell in numbers)


@pytest.mark.parametrize(
    ("scenario", "sheets", "heading"),
    [
        (SMALL_LAB, ["Options", "Deliveries", "Comparison"], "Within 8 h"),
        (WAYS_OF_ARRIVING["evenly"], ["Options", "Curves", "Comparison"], "Wait at most"),
        (next(one for one in PRESETS.values() if isinstance(one, ReferralList)), ["Weeks", "Options"], "Share"),
    ],
)
def test_shares_are_shown_as_percentages_and_no_column_is_of_empty_intervals(scenario, sheets, heading):
    book = openpyxl.load_workbook(
        io.BytesIO(report_workbook(gather(scenario, Context([replace(TWO_STEPS, name="b")]))))
    )
    for name in sheets:
        columns = {top.value: [one for one in cells if one.value is not None] for top, *cells in book[name].columns}
        shares = [cell for title, cells in columns.items() if title.startswith(heading) for cell in cells]
        assert shares and all(cell.number_format.endswith("%") and 0 <= cell.value <= 1 for cell in shares)
        assert all(any(cell.value for cell in cells) for title, cells in columns.items() if "±" in title)
