"""The app advises only from what its user has said."""

import json
import re
from dataclasses import replace

import pytest

from hospital_queue import Clinic, Targets
from hospital_queue.display.documents.section import Context
from hospital_queue.features.staffing.speeds.advice import speeds
from hospital_queue.model.speed_options import SpeedOptions
from hospital_queue.report.assembly import gather
from hospital_queue.scenario import DayPlan, OwnClinic, PaperClinic, Service
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.service.as_a_clinic import as_a_clinic
from hospital_queue.scenario.service.bill import Prices
from hospital_queue.scenario.source import DataSource
from tests.dashboard.app import App
from tests.support import BLOOD_DRAW, PCR_LAB, walk_in

STAFFED = BLOOD_DRAW.with_clinic(servers=6)
PAPERS_WORDS = re.compile("paper's|[μλ]|[Aa]ppointment rate")


def report_text(scenario, kept=()):
    """Without the assumptions, which credit the paper."""
    sections = gather(scenario, Context(list(kept))).sections[:-1]
    return " ".join(str(block) for section in sections for block in section.blocks).replace("&#39;", "'")


def sheets(scenario):
    return [title for section in gather(scenario).sections for title in section.sheets]


@pytest.mark.slow
@pytest.mark.parametrize("preset", list(PRESETS)[:2])
def test_a_log_leaves_an_examples_prices_words_and_rush_behind(preset):
    app = App().preset(preset).go("data").press("Try a synthetic example").press("Use these").go("overview")
    own, report = app.scenario, report_text(app.scenario)
    assert isinstance(own, Service) and not own.daily_cost and own.prices == Prices()
    assert not PAPERS_WORDS.search(app.text + report)
    assert "synthetic" in app.text and "synthetic" in report
    assert not own.has_a_rush  # the log's demand is flat
    assert read_file(write_file(own).encode())[0] == own


def test_a_released_file_of_a_logs_clinic_leaves_the_papers_prices_behind():
    source = DataSource(inputs={"arrival_rate": 0.6}, rows=100, dates=2, fits=None)
    app = App().go("what_if", "Compare scenarios")
    app.at.session_state["visit"].kept = [PaperClinic(name="From a log", source=source)]
    own = app.run().press("Restore").scenario
    assert as_a_clinic(own).clinic == Clinic() and not own.daily_cost and own.prices == Prices()


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [PaperClinic(), STAFFED])
def test_a_report_has_a_day_only_if_the_user_gave_one(scenario):
    assert not any("day" in title.lower() for title in sheets(scenario))
    assert any("day" in title.lower() for title in sheets(scenario.with_day(shape="lunch")))


@pytest.mark.slow
def test_greek_waits_until_speed_is_priced():
    quicker = replace(BLOOD_DRAW.with_clinic(servers=5), speeds=SpeedOptions(primary_quickest=4 / 60))
    app = App.showing(quicker)
    app.open["slow speeds"] = True
    assert "Do the test in" in app.run().text and not PAPERS_WORDS.search(app.text)
    assert "μ1*" in app.enter("What that would add", 3.0).text


@pytest.mark.slow
def test_a_new_patience_means_leaving_near_that_time():
    room = Clinic(arrival_rate=25, primary_rate=15, primary_cv=0.5, secondary_share=0, batch_size=1, window=25)
    app = App.showing(OwnClinic(clinic=room)).enter("Give up after", 20.0)

    def share_who_give_up():
        return next(card.value for card in app.at.metric if "up" in card.label.split())

    assert float(re.search(r"([\d.]+)%", share_who_give_up())[1]) < 2
    assert "9.8%" in app.enter("They give up", 1.0, "segmented_control").text
    assert app.enter("Give up after", 25.0).scenario.clinic.patience_cv == 1


def test_a_released_link_keeps_its_exponential_patience():
    assert App("?v=2&patience=5").scenario.clinic.patience_cv == 1


@pytest.mark.slow
def test_scenarios_are_named_by_what_differs_and_their_costs_compared():
    app = App.showing(STAFFED).go("what_if", "Compare scenarios").press("Keep").enter("Staff", 7.0)
    table = app.at.table[0].value
    assert list(table.columns) == ["6 staff", "7 staff"]
    assert [cost.split()[0] for cost in table.loc["Cost"]] == ["132", "154"]
    report = report_text(app.scenario, app.at.session_state["visit"].kept)
    assert "7 staff" in report and not re.search("Scenario 1|Current clinic", report + app.text)


def test_the_day_names_and_charts_the_target_that_fails():
    clinic = Clinic(arrival_rate=30, primary_rate=10, secondary_share=0, batch_size=1, servers=3, window=1)
    app = App.showing(OwnClinic(clinic=clinic, targets=Targets(wait_within=0.5), day=DayPlan(shape="flat")))
    verdict = app.go("day").at.header[0].value
    assert re.search(r"The target that .*5%.* is missed in 10 of 10 periods", verdict) and "30 min" not in verdict
    assert "target" in app.charts[0].alt and "lost" in app.charts[0].alt.lower()


@pytest.mark.slow
def test_the_days_table_asks_how_many_come_in_a_row():
    app = App.showing(PCR_LAB).go("day", "Edit the day")
    assert app.at.dataframe[0].value["arrival_rate"].sum() == pytest.approx(1500, rel=1e-3)


@pytest.mark.parametrize("opens", ["07:00", "10:00"])
def test_a_lunch_peak_is_at_lunch_whatever_the_hours(opens):
    rates = STAFFED.with_day(shape="lunch", opens=opens, closes="19:00").periods()["arrival_rate"]
    assert int(opens[:2]) + rates.idxmax() == 12 and rates.mean() == pytest.approx(45, rel=1e-3)


@pytest.mark.slow
def test_a_test_time_edited_by_hand_is_charged_its_premium_and_refunded():
    app = App.showing(replace(STAFFED, speeds=SpeedOptions(primary_quickest=4 / 60, primary_premium=5)))
    # From 10 tests an hour to 12 is two fifths of the way to 15.
    prices = [app.enter("Test time", minutes).scenario.costs.server for minutes in (5.0, 4.0, 6.0)]
    assert prices == pytest.approx([24, 27, 22])


@pytest.mark.slow
def test_other_duties_show_only_the_inputs_that_matter():
    app = App.showing(walk_in(
        per_hour=5, test_time=0.1, cv=1, second_share=0, second_time=None, staff=1, seats=5, wait_within=None,
        hourly_cost=0,
    ))  # fmt: skip

    def asked():
        return sum(bool(re.search("come back|are back", box.label)) for box in app.at.sidebar.number_input)

    assert asked() == 1
    app.enter("Time to come back", 3.0)
    assert asked() == 2
    app.enter("Pace until", 50.0)
    assert asked() == 3


ROOM_OF_FOUR = OwnClinic(
    clinic=Clinic(arrival_rate=20, primary_rate=6, secondary_share=0, batch_size=1, window=25, servers=4),
    targets=Targets(wait_within=1 / 6, wait_share=0.95),
    day=DayPlan(shape="flat"),
)


@pytest.mark.parametrize("page", ["overview", "plan"])
@pytest.mark.parametrize("day", [{"shape": "morning"}, {"periods": ((8, 20, 6),), "shifts": ((0, 8),) * 6}])
def test_no_cut_is_offered_on_the_average_to_a_clinic_with_a_rush_or_a_rota(page, day):
    speed = SpeedOptions(primary_quickest=0.1, primary_premium=3, primary_slowest=0.3)
    ample = replace(ROOM_OF_FOUR.with_clinic(servers=9).with_prices(server=22), speeds=speed)
    assert [button.label for button in App.showing(ample).go(page).at.button].count("Apply") == 2
    app = App.showing(ample.with_day(**day)).go(page)
    assert "Apply" not in [button.label for button in app.at.button]
    assert "on The day" in app.text and "(suggested)" not in app.text


def test_more_staff_for_a_rush_are_not_promised_to_be_enough():
    app = App.showing(ROOM_OF_FOUR.with_day(shape="morning"))
    assert "on duty: at steady demand" in app.text
    assert app.press("Apply").at.header[0].value.startswith("At steady demand, this clinic meets")


def test_a_link_typed_by_hand_has_no_rush_unless_it_says_so():
    links = ("?kind=walk_in", "?kind=walk_in&shape=morning", "?v=2&kind=walk_in")
    assert [App(link).scenario.has_a_rush for link in links] == [False, True, True]


def test_the_verdict_gives_the_figure_that_misses():
    verdict = App.showing(ROOM_OF_FOUR).at.header[0].value
    assert re.search(r"misses its targets: \d+% start within 10 min", verdict)


def test_the_curve_of_losses_counts_those_who_give_up():
    drawn = json.loads(App.showing(ROOM_OF_FOUR.with_clinic(patience=0.1)).charts[2].spec)["data"][0]
    assert drawn["y"][-1] >= 100 * (1 - 4 * 6 / drawn["x"][-1]) > 30  # whatever the staff cannot serve


@pytest.mark.slow
def test_other_work_is_named_before_more_staff_are_hired():
    away = ROOM_OF_FOUR.with_clinic(primary_rate=12, vacation_time=1 / 12)
    assert "coming back sooner from other work" in App.showing(away).text
    assert "coming back sooner" not in App.showing(away.with_clinic(servers=1)).text  # overloaded anyway


@pytest.mark.parametrize(("premium", "slowest", "rate"), [(4, None, 15), (300, 0.5, 6)])
def test_a_saving_is_the_change_in_cost_even_outside_the_range_that_was_priced(premium, slowest, rate):
    speed = SpeedOptions(primary_quickest=0.1, primary_premium=premium, primary_slowest=slowest)
    today = replace(ROOM_OF_FOUR.with_clinic(servers=9).with_prices(server=30), speeds=speed).edited(primary_rate=rate)
    found = speeds(today)
    saving = 9 * today.costs.server - found.proposed.clinic.servers * found.proposed.costs.server
    assert found.cost_now - found.cost_then == pytest.approx(saving) and saving > 0
