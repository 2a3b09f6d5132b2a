"""A list's forecast against its own past."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hospital_queue.cli import main
from hospital_queue.features.waiting_list import advice, charts, words_past
from hospital_queue.scenario.files import read_file
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.list_so_far import share_in_time, with_a_year_ago
from tests.dashboard.app import App
from tests.support import ROOT
from tests.waiting_lists import MRI, SKIN

UNREPORTED = ROOT / "tests" / "records" / "stand_ins" / "unreported_removals.csv"
LEVEL = replace(MRI, referrals=300, slots=270, waiting=8000, no_show=0, within=18, share=0.92)


@pytest.fixture
def fitted(tmp_path, capsys):
    def fit(table, *flags):
        file, output = tmp_path / "return.csv", tmp_path / "list.json"
        table.to_csv(file, index=False) if isinstance(table, pd.DataFrame) else shutil.copy(table, file)
        assert main(["fit", str(file), "--output", str(output), "--json", *flags]) == 0
        return read_file(output.read_bytes())[0], json.loads(capsys.readouterr().out)

    return fit


def monthly(sizes, referred=1300, completed=1100, last="2024-11"):
    months = pd.period_range(end=last, periods=len(sizes), freq="M").astype(str)
    return pd.DataFrame({"Month": months, "New referrals": referred, "Completed": completed, "Still waiting": sizes})


def test_unreported_removals_are_forecast_to_within_6_percent_of_their_trend(fitted):
    scenario, printed = fitted(UNREPORTED)
    assert advice.answer(scenario).sizes()[52] == pytest.approx(4751, rel=0.06)
    assert printed["other_removals_per_week"] == pytest.approx(37, abs=1) and not printed["warnings"]
    said = words_past.checked_against_the_past(scenario, advice.rehearsal(scenario))
    assert "about 37 a week left in some other way" in said and "when there were 4,507" in said


@pytest.mark.parametrize(("months", "a_year"), [(24, 0), (24, 0.05), (13, -0.1), (4, 0), (60, 0.05)])
def test_a_list_goes_on_as_it_has(months, a_year, fitted):
    scenario, _ = fitted(monthly(np.round(8000 * (1 + a_year * np.arange(1 - months, 1) / 12))))
    change = advice.answer(scenario).sizes()[52] / 8000 - 1
    assert change == pytest.approx(a_year, rel=0.4, abs=0.005)  # more leave a longer list, so a trend slows
    assert (advice.rehearsal(scenario) is not None) == (months >= 12)


def test_weekly_totals_with_a_gap_do_too(fitted):
    weeks = pd.date_range("2024-01-07", periods=70, freq="7D").strftime("%Y-%m-%d")
    table = pd.DataFrame({"Week ending": weeks, "New referrals": 100, "Completed": 85, "Still waiting": 2000})
    scenario, printed = fitted(table.drop(index=range(40, 46)))
    assert printed["other_removals_per_week"] == pytest.approx(15)
    assert advice.answer(scenario).sizes()[52] == pytest.approx(2000, rel=0.01)


def test_the_rehearsal_sees_nothing_of_the_last_six_months(fitted):
    scenario, _ = fitted(monthly([8000] * 12 + [8200, 8400, 8600, 8800, 9000, 9200], completed=[1100] * 12 + [900] * 6))
    tried = advice.rehearsal(scenario)
    assert tried.sizes[-1] == pytest.approx(8000, rel=0.005)
    assert "13% too low. Something changed" in words_past.how_close(tried)


def test_the_chart_has_the_past_and_the_forecast(fitted):
    scenario, _ = fitted(UNREPORTED)
    drawn = charts.size(advice.answer(scenario), advice.doubts(scenario), advice.rehearsal(scenario))
    traces = {trace["name"]: list(trace["y"]) for trace in drawn.figure["data"]}
    assert traces["Counted"] == pd.read_csv(UNREPORTED)["Still waiting"].tolist() and traces["Expected"][0] == 4507


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (monthly(np.arange(8000, 13_000, 400)), "Some referrals may be missing"),
        (monthly([8000] * 13, completed=400), "which is very many"),
    ],
)
def test_flows_and_sizes_that_disagree_are_said_first(table, cause, fitted):
    scenario, printed = fitted(table, "--column", "removals=Completed")
    for text in (words_past.verdict(advice.answer(scenario)), printed["warnings"][0]):
        assert text.startswith("Your numbers do not add up.") and cause in text


def test_an_old_list_keeps_its_date_its_file_and_its_specialty(fitted):
    table = pd.concat(
        [monthly([800] * 3, 130, 110).assign(Specialty="Skin"), monthly([9000] * 3).assign(Specialty="Eyes")]
    )
    scenario, _ = fitted(table, "--only", "Specialty=Skin")
    assert words_past.origin(scenario) == "The list was counted on 30 Nov 2024, and comes from “return.csv”, for Skin."
    assert "from 30 Nov 2024, so the forecast and the advice start then" in words_past.old_list(scenario)


@pytest.mark.parametrize("scenario", [LEVEL, replace(LEVEL, no_show=0.1).closed_in([9, 30]), replace(SKIN, slots=120)])
def test_a_typed_list_that_was_as_large_a_year_ago_stays_level(scenario):
    assert advice.answer(scenario).sizes()[52] > 1.15 * scenario.waiting
    now = advice.answer(with_a_year_ago(scenario, scenario.waiting))
    assert now.sizes()[52] == pytest.approx(now.sizes()[0], rel=0.02)


def test_trying_other_slots_does_not_change_the_past_and_forgetting_it_does():
    known = with_a_year_ago(LEVEL, 8000)
    assert words_past.other_removals(replace(known, slots=400)) == words_past.other_removals(known)
    assert with_a_year_ago(known, None) == LEVEL


def test_a_short_list_with_slots_to_spare_is_no_disagreement():
    short = with_a_year_ago(replace(LEVEL, slots=400, waiting=320), 300)
    assert not words_past.warnings(advice.answer(short)) and short.leave == 0


def test_a_wait_of_126_days_is_within_18_weeks_and_not_under(fitted):
    """One is referred each day, and those of the last 200 days are waiting."""
    referred = pd.Series(pd.date_range(end="2026-03-31", periods=900))
    seen = (referred + pd.Timedelta(days=200)).where(lambda dates: dates <= referred.max())
    scenario, _ = fitted(
        pd.DataFrame({"Referral date": referred, "Date seen": seen}),
        "--column",
        "referred=Referral date",
        "--column",
        "removed=Date seen",
    )
    assert (scenario.rule, scenario.waiting) == ("within", 200)
    assert [share_in_time(replace(scenario, rule=rule)) for rule in ("within", "under")] == [127 / 200, 126 / 200]


def test_last_years_slots_are_taken_only_when_the_user_says_that_they_were():
    unknown = with_a_year_ago(LEVEL.with_slots_to_be_found(), 8000)
    assert "Give your slots in the sidebar" in words_past.other_removals(unknown)
    app = App(to_link(unknown, "")).enter("Slots a week", 200.0).enter("Slots a week: exact value", 270.0)
    assert app.scenario.leave == 0
    app.press("Work out last year again, as if it had 270 slots a week")
    assert app.scenario == with_a_year_ago(LEVEL, 8000)


def test_missed_appointments_that_are_given_after_a_file_are_not_passed_over(fitted):
    """167 are seen a week, and 167 ÷ 0.9 is 186."""
    scenario, _ = fitted(UNREPORTED)
    app = App(to_link(scenario, ""))
    assert not app.at.warning and "about 186 slots" in app.enter("Appointments missed", 10.0).text
    assert not app.press("Use 186 slots").at.warning
    assert advice.answer(app.scenario).size_then == pytest.approx(advice.answer(scenario).size_then, rel=0.01)
