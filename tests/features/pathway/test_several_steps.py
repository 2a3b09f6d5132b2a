"""A clinic of several steps as a scenario: its table, its advice, its pages, its command and its report."""

import html
import io
import json
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import openpyxl
import pandas as pd
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import PatientType, TimeTarget
from hospital_queue.cli import main
from hospital_queue.display.documents.section import Context
from hospital_queue.features.pathway.advice import event_log, rota
from hospital_queue.features.service import advice, words, words_advice
from hospital_queue.features.service.wording import noun
from hospital_queue.features.set_up.typed_steps import Reading, TypedSteps
from hospital_queue.report.assembly import gather, report_html, report_workbook
from hospital_queue.scenario import HOURS, SeveralSteps, WalkInClinic
from hospital_queue.scenario.day_plan import Shift
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.links import from_query, to_link
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.resources import Resource
from hospital_queue.scenario.step_table import StepRow, pathway_of
from tests.budgets import SMALL_SERVICE
from tests.dashboard.app import ADDRESSES, App
from tests.pathways import CASES, case
from tests.support import BLOOD_DRAW, TWO_STEPS, needs_real_cases, real_case, slow_but_for

EXAMPLES = [one for one in PRESETS.values() if isinstance(one, SeveralSteps)]
URGENT_CENTRE = SeveralSteps(
    unit="minute",
    arrival_rate=0.15,
    steps=(
        StepRow(name="triage", staff="nurse", mean_time=5),
        StepRow(name="doctor", staff="doctor", mean_time=15),
        StepRow(name="x-ray", staff="xray", mean_time=12, share=0.3),
        StepRow(name="review", staff="doctor", mean_time=5, only_after="x-ray"),
    ),
    resources=(Resource(name="nurse"), Resource(name="doctor", count=3), Resource(name="xray")),
    types=(PatientType(name="urgent", share=0.15, priority=1), PatientType(name="standard", share=0.85)),
    sorted_at="triage",
    targets=(TimeTarget(within=15, step="doctor", type="urgent"),),
)
RUSH = TWO_STEPS.with_hourly_patients([24, 12, 6, 6])
BY_HOUR = RUSH.with_resources(Resource(name="nurse", by_hour=[5, 3, 2, 2], price=30))
ON_A_ROTA = RUSH.with_resources(Resource(name="nurse", count=3, shifts=(Shift(0, 4, 2, 2.5), Shift(0, 4), Shift(0, 2))))
VIEWS = [
    ("overview", None),
    ("what_if", "Change an input"),
    ("plan", None),
    ("day", "Through the day"),
    ("day", "Edit the day"),
    ("day", "Rota"),
    ("method", None),
]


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


@pytest.mark.parametrize(
    "scenario",
    slow_but_for([URGENT_CENTRE, TWO_STEPS], [URGENT_CENTRE, TWO_STEPS, BY_HOUR.with_counts({"nurse": 3}), *EXAMPLES]),
)
def test_advice_keeps_its_promise_and_once_applied_asks_for_nothing_more(scenario):
    found = advice.fix(scenario, SMALL_SERVICE)
    then = found.then.scenario if found.then else scenario
    assert advice.answer(then, SMALL_SERVICE.answer).meets_targets
    assert not found.cut_short and advice.fix(then, SMALL_SERVICE).then is None


def test_nobody_is_cut_for_a_target_that_covers_only_some_patients():
    ample = URGENT_CENTRE.with_counts({"nurse": 3, "doctor": 5})
    priced = ample.with_resources(*(replace(one, price=1) for one in ample.resources))
    assert advice.fix(priced, SMALL_SERVICE).then is None
    covered = replace(priced, targets=(*priced.targets, TimeTarget(within=240)))
    assert advice.fix(covered, SMALL_SERVICE).then.scenario.pathway.resources == {"nurse": 2, "doctor": 3, "xray": 1}


def test_one_price_alone_does_not_make_that_resource_the_answer():
    said = words_advice.recommendation(advice.fix(URGENT_CENTRE.with_price("doctor", 1.5)))
    assert said.headline == "Add 1 nurse." and "Some prices are missing" in said.detail


@pytest.mark.parametrize("targets", [(), (TimeTarget(within=240),)])
def test_an_overloaded_clinic_is_told_its_limit_and_what_would_do(targets):
    app = App(to_link(replace(URGENT_CENTRE.with_counts({"doctor": 2}), targets=targets), ""))
    assert (
        "cannot keep up: 2 doctors are enough for at most 174 patients a day, and 216 come" in app.text
        and not app.at.metric
    )
    assert app.press("Apply").scenario.resource("doctor").count == 3


@pytest.mark.parametrize(("closes", "hours"), [("12:00", 4), (None, 24)])
def test_patients_who_give_up_do_not_hide_a_shortage(closes, hours):
    steps = (TWO_STEPS.steps[0], replace(TWO_STEPS.steps[1], mean_time=0.25, patience=0.25))
    said = words.verdict(advice.answer(replace(TWO_STEPS, steps=steps, closes=closes)))
    assert f"2 nurses are enough for at most {8 * hours} patients a day, and {12 * hours} come" in said
    assert "of patients give up" in said


def test_too_many_patients_are_not_blamed_on_the_steps():
    crowded = replace(TWO_STEPS, arrival_rate=6000, closes="09:00").with_counts({"clerk": 400, "nurse": 400})
    said = words_advice.recommendation(advice.fix(crowded, SMALL_SERVICE))
    assert said.headline == "It would take over 500 nurses."
    said = words_advice.recommendation(advice.fix(replace(ON_A_ROTA, arrival_rate=30)))
    assert said.headline == "Ask for a new rota for nurses, on The day."


def test_the_staff_who_hold_a_clinic_up_are_named_although_others_have_a_rota():
    ample = Resource(name="nurse", count=9, shifts=(Shift(0, 4),) * 9)
    scenario = TWO_STEPS.with_resources(ample, Resource(name="clerk", by_hour=[2, 0, 0, 2]))
    assert words_advice.recommendation(advice.fix(scenario)).headline.startswith("Cover the hours that have no clerks")


CHECK_IN_ONLY = replace(TWO_STEPS, targets=(TimeTarget(within=0.5, step="check-in"),))


@pytest.mark.parametrize("price", [0, 20])
def test_a_target_that_is_met_does_not_excuse_an_overload(price):
    scenario = CHECK_IN_ONLY.with_counts({"nurse": 1}).with_price("nurse", price).with_price("clerk", price)
    assert advice.answer(scenario).meets_targets
    assert words_advice.recommendation(advice.fix(scenario)).headline == "Add 1 nurse."


def test_a_rota_does_not_starve_patients_whom_no_target_covers():
    scenario = replace(CHECK_IN_ONLY.with_counts({"nurse": 3}), shift_rules=replace(RUSH.rules, lengths=[2, 4]))
    found, today = rota(scenario, "nurse", SMALL_SERVICE).answer, advice.answer(scenario, SMALL_SERVICE.answer)
    assert found.is_sound and found.result.mean_wait <= 1.1 * today.result.mean_wait


def test_a_count_stays_with_its_resource_when_rows_are_renamed_or_removed():
    app = App().go("set_up").enter("Who or what", "nurse", "text_input").enter("How many", 2.0)
    for number, name in ((2, "doctor"), (3, "nurse")):
        app.press("Add a step").enter(f"Who or what does it (step {number})", name, "text_input")
    app.enter("How many (step 2)", 3.0).press("Remove step 1")
    assert [box.value for box in app.at.number_input if box.label.startswith("How many")] == [3, 2]
    app.enter("Who or what", "nurses", "text_input")
    assert [box.value for box in app.at.number_input if box.label.startswith("How many")] == [2]


def test_no_cut_overloads_a_day_that_closes_and_plan_says_how_few_would_do():
    loose = replace(TWO_STEPS.with_counts({"nurse": 9}), targets=(TimeTarget(within=10),))
    assert advice.fix(loose.with_price("nurse", 30).with_price("clerk", 20)).then.scenario.resource("nurse").count == 2
    assert "Have 7 fewer nurses" in App(to_link(loose, "")).go("plan").text


def test_a_target_that_the_steps_alone_miss_is_said_to_be_so():
    said = words_advice.recommendation(advice.fix(replace(TWO_STEPS, targets=(TimeTarget(within=0.1),))))
    assert "the longest step, “injection”, takes" in said.detail and said.proposed is None


@pytest.mark.slow
@needs_real_cases(missed_outright=1)
def test_a_rota_follows_the_rush_and_meets_the_target_with_no_shift_to_spare():
    scenario = replace(RUSH, shift_rules=replace(RUSH.rules, lengths=[2, 4])).with_counts({"clerk": 2})
    found = rota(scenario, "nurse").answer
    on_duty = found.scenario.demand.counts["nurse"]
    assert on_duty[0] > on_duty[-1] and found.meets_targets and found.result.late.max() < 0.31
    shifts = found.scenario.resource("nurse").shifts
    for dropped in set(shifts):
        fewer = tuple(shift for k, shift in enumerate(shifts) if k != shifts.index(dropped))
        leaner = found.scenario.with_resources(replace(found.scenario.resource("nurse"), shifts=fewer))
        result = advice.answer(leaner).result
        assert not result.meets_targets or result.is_borderline or result.late.max() > 0.29
        if not result.meets_targets:
            real_case("missed_outright")
    with pytest.raises(ValueError, match=r"no rota for 'doctor'.*still wait for 'nurse'"):
        rota(URGENT_CENTRE, "doctor")


@pytest.mark.parametrize("scenario", [URGENT_CENTRE, BY_HOUR])
def test_the_event_log_is_a_day_that_the_staff_could_have_worked(scenario):
    log = event_log(scenario)
    assert log.time.is_monotonic_increasing and log.time.iloc[0] >= 0
    assert log.patient.nunique() == approx(scenario.daily_people, abs=4 * np.sqrt(scenario.daily_people))
    assert all(
        events == ["join", "start", "complete"] * (len(events) // 3)
        for events in log.groupby("patient").event.agg(list)
    )
    assert {unit.split()[0] for unit in log.resource if unit} == set(scenario.pathway.resources)
    for unit, events in log[log.resource != ""].groupby("resource").event.agg(list).items():
        name, number = unit.split()
        assert events == ["start", "complete"] * (len(events) // 2) and int(number) <= scenario.resource(name).count


NO_STAFF = SeveralSteps(steps=(StepRow(name="rest", mean_time=0.1),), resources=(), closes="08:30")


@pytest.mark.parametrize(
    "scenario",
    slow_but_for([ON_A_ROTA], [EXAMPLES[2], ON_A_ROTA, replace(URGENT_CENTRE, arrival_rate=1, targets=()), NO_STAFF]),
    ids=["preset", "rota", "overloaded", "no staff"],
)
@needs_real_cases(chart=2)
def test_every_page_and_the_report_with_valid_titled_and_described_charts(scenario):
    app = App(to_link(scenario, ""))
    for page, tab in [*VIEWS, *((address, None) for address in ADDRESSES)]:
        assert not app.go(page, tab).at.warning, (page, app.text)
        assert "pathway" not in app.text.lower()
        for chart in app.charts:
            real_case("chart")
            figure = go.Figure(json.loads(chart.spec))
            assert figure.layout.xaxis.title.text and figure.layout.yaxis.title.text and chart.alt
    report = gather(scenario, Context([replace(BLOOD_DRAW, name="One step"), replace(TWO_STEPS, name="Two")]))
    assert not report.notes and "Scenarios compared" in report_html(report)
    assert {"Inputs", "Options", "Comparison"} <= set(
        openpyxl.load_workbook(io.BytesIO(report_workbook(report))).sheetnames
    )


def test_a_users_names_stay_text():
    name = "=<b>*a*</b> $x$"
    scenario = replace(
        TWO_STEPS, steps=(StepRow(name=name, staff=name, mean_time=0.05),), resources=(Resource(name=name),)
    )
    app, report = App(to_link(scenario, "")), gather(scenario)
    assert "\\*a\\*" in app.at.header[0].value and "<b>*a*" not in json.dumps(json.loads(app.charts[0].spec)["layout"])
    assert "<b>*a*" not in report_html(report) and "&lt;b&gt;*a*" in report_html(report)
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(report)))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert name in [cell.value for cell in cells] and all(cell.data_type != "f" for cell in cells)


@pytest.mark.slow
def test_the_page_the_command_and_the_report_agree(tmp_path, capsys):
    (path := tmp_path / "clinic.json").write_text(write_file(URGENT_CENTRE), "utf-8")
    assert main(["pathway", str(path), "--json", "--event-log", str(tmp_path / "log.csv")]) == 0
    printed, app = json.loads(capsys.readouterr().out), App(to_link(URGENT_CENTRE, ""))
    assert printed["mean_wait"] == approx(CASES["urgent_centre"]["expected"]["mean_wait"][0], rel=0.04)
    assert main(["report", str(path), "-o", str(tmp_path / "report.html")]) == 0
    report = html.unescape((tmp_path / "report.html").read_text("utf-8"))
    assert "misses your target" in printed["verdict"]
    sentences = printed["advice"]["text"].split(". ")
    assert all(text in place for text in (printed["verdict"], *sentences) for place in (app.text, report))
    assert app.press("Apply").scenario.pathway.resources == printed["advice"]["resources"]
    assert list(pd.read_csv(tmp_path / "log.csv")) == ["patient", "type", "step", "event", "time", "resource"]
    assert main(["solve", str(path)]) == main(["report", str(path), "--servers", "2"]) == 2
    assert "use the pathway command" in capsys.readouterr().err


def test_the_command_takes_the_librarys_arguments(tmp_path, capsys):
    given = {key: value for key, value in CASES["urgent_centre"].items() if key != "expected"}
    given |= {"targets": [{"within": 15, "step": "doctor", "type": "urgent"}], "prices": {"nurse": 30}}
    (path := tmp_path / "pathway.json").write_text(json.dumps(given))
    assert main(["pathway", str(path), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["targets"][0]["attained"] == approx(0.561, abs=0.015)
    assert printed["cheapest"]["resources"] == {"nurse": 2, "doctor": 3, "xray": 1}
    for broken in ({"pathway": 3}, given | {"periods": [3]}, given | {"prices": []}, given | {"colour": 1}):
        path.write_text(json.dumps(broken))
        assert main(["pathway", str(path)]) == 2 and capsys.readouterr().err.count("\n") == 1


@pytest.mark.slow
def test_targets_prices_counts_and_hours_are_edited_and_undone():
    app = App(to_link(replace(TWO_STEPS, targets=()), "")).enter("Should", "start “injection”", "selectbox")
    assert app.enter("Within", 12.0).scenario.targets == (TimeTarget(within=0.2, step="injection"),)
    assert "from 0% to 100%" in app.enter("At least", 120.0).text
    assert "number of nurses must be from 1" in app.enter("Nurses", 0).text
    assert app.go("plan").enter("One nurse", 40.0).scenario.resource("nurse").price == 40
    assert "288 patients come in a day, not 48" in app.go("day").enter("Open round", True, "toggle").text
    assert app.press("Undo").press("Undo").press("Undo").scenario == replace(TWO_STEPS, targets=())


def test_scenarios_are_named_and_compared_by_what_differs():
    app = App(to_link(TWO_STEPS, "")).go("what_if", "Compare scenarios").press("Keep").enter("Nurses", 4)
    assert "“Nurses: 4” has the shortest wait" in app.text and "Clerks" not in app.at.table[0].value.index


@pytest.mark.slow
def test_set_up_finds_the_counts_that_are_left_empty_and_one_row_is_the_exact_clinic():
    app = App().go("set_up").enter("Patients", 12.0).enter("Minutes", 3.0).enter("Seats", 9.0).press("Show my clinic")
    assert isinstance(app.scenario, WalkInClinic)
    app.go("set_up").enter("Who or what", "clerk", "text_input").press("Add a step").press("Show my clinic")
    assert "“Minutes, on average” in step 2 needs an answer" in app.text
    app.enter("Minutes, on average (step 2)", 14.0).enter("Who or what does it (step 2)", "nurse", "text_input")
    assert app.press("Show my clinic").scenario.pathway.resources == {"clerk": 1, "nurse": 3}
