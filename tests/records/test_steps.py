"""Logs of several steps."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import PatientType
from hospital_queue.features.service import advice
from hospital_queue.features.service.advice import answer
from hospital_queue.features.service.panels.day import dated
from hospital_queue.features.your_data import advice_service
from hospital_queue.records.estimating.fit import fit
from hospital_queue.records.estimating.guess import corrected, guess
from hospital_queue.records.example import TEMPLATES
from hospital_queue.records.reading.table import read_table
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import StepRow
from tests.records.logs import found
from tests.support import evenly


def exported(scenario):
    return dated(advice.event_log(scenario), scenario)


def with_types(log):
    table = read_table(log.to_csv(index=False).encode())
    return fit(table, corrected(guess(table), [("type", "complaint")]))


def staffed(rows, rate, hours="all day", load=0.8, **more):
    """Each team has just enough, so that all of them are seen at work."""
    names = {row.staff for row in rows} - {None}
    ample = Service(
        days=evenly(rate, hours), steps=rows, resources=[Resource(name=n, count=500) for n in sorted(names)], **more
    )
    return ample.with_counts({name: int(np.ceil(500 * busy / load)) for name, busy in answer(ample).loads.items()})


@st.composite
def clinics(draw):
    def one_of(*values):
        return draw(st.sampled_from(values))

    rows = [StepRow(name="check-in", staff="clerk", mean_time=one_of(2, 4) / 60)]
    for name in ("triage", "X-ray", "review", "pharmacy")[: one_of(1, 2, 3, 4)]:
        may_follow = rows[-1].name if rows[-1].share < 1 and not rows[-1].only_after else None
        rows.append(StepRow(
            name=name, staff=one_of("nurse", "doctor", None), mean_time=one_of(3, 8, 15) / 60, cv=one_of(0, 0.5, 1),
            share=one_of(1, 0.7, 0.4), only_after=one_of(None, may_follow),
        ))  # fmt: skip
    if one_of(True, False):
        rows[-1] = replace(rows[-1], back_to=rows[1].name, back_share=0.2)
    return staffed(rows, rate=150, hours=one_of("08:00 to 20:00", "all day"))


@pytest.mark.slow
@settings(max_examples=20)
@given(clinics())
def test_the_log_that_a_pathway_exports_reads_back_as_that_pathway(clinic):
    back = advice_service.as_found(found(exported(clinic))).service
    assert (back.people, back.usual.hours) == (approx(clinic.people, rel=0.08), clinic.usual.hours)
    assert back.pathway.resources == clinic.pathway.resources
    for step, own in zip(back.steps, clinic.steps, strict=True):
        assert (step.name, step.staff) == (own.name, own.staff)
        assert (step.mean_time, step.cv) == (approx(own.mean_time, rel=0.2), approx(own.cv, abs=0.2))
    assert back.pathway.routes == approx(clinic.pathway.routes, abs=0.09)


CENTRE = staffed(
    [
        StepRow(name="triage", staff="nurse", mean_time=0.1),
        StepRow(name="consultation", staff="doctor", mean_time=0.25),
        StepRow(name="scan", staff="scanner", mean_time=0.15, share=0.5, only_for="injury"),
        StepRow(name="review", staff="doctor", mean_time=0.08, only_after="scan"),
    ],
    rate=40, types=(PatientType(name="illness", share=0.6), PatientType(name="injury", share=0.4)),
)  # fmt: skip
EVENTS = exported(CENTRE)
ROWS = EVENTS.pivot(index=["patient", "type", "step"], columns="event", values="time").reset_index()
ROWS = ROWS.merge(EVENTS.query("event == 'start'")[["patient", "step", "resource"]]).sort_values("start")


def in_columns():
    wide = ROWS.pivot(index="patient", columns="step", values=["start", "complete", "resource"])
    wide.columns = [
        f"{step} { {'complete': 'end time', 'resource': 'staff'}.get(part, part) }" for part, step in wide.columns
    ]
    return wide.assign(Arrival=ROWS.groupby("patient")["join"].min()).reset_index()


def named_events():
    stages = {"join": "_wait_begins", "start": "_begins", "complete": "_ends"}
    return EVENTS.assign(event=EVENTS.step + EVENTS.event.map(stages)).drop(columns="step")


def with_lengths():
    minutes = (pd.to_datetime(ROWS.complete) - pd.to_datetime(ROWS.start)).dt.total_seconds() / 60
    return ROWS[["patient", "step", "start", "resource"]].assign(duration_min=minutes)


LAYOUTS = {
    "the template": lambda: ROWS.rename(columns={"join": "arrival", "complete": "end"})[
        TEMPLATES["steps"].splitlines()[0].split(",")
    ],
    "rows in no order": lambda: ROWS.drop(columns="join").sample(frac=1, random_state=0),
    "rows with lengths": with_lengths,
    "columns": in_columns,
    "events with stages in their names": named_events,
    "events in unknown words": lambda: EVENTS.query("event != 'join'").replace({"start": "alku", "complete": "loppu"}),
    "events with no joining": lambda: EVENTS.query("event != 'join'"),
}


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_steps(layout):
    steps, expected = found(LAYOUTS[layout]()).steps, found(EVENTS).steps
    assert len(steps) == 4
    assert [(step.name, step.team, step.then) for step in steps] == [
        (step.name, step.team, step.then) for step in expected
    ]
    assert [step.minutes for step in steps] == approx([step.minutes for step in expected])
    assert [step.mean_wait_minutes for step in steps[1:]] == approx([step.mean_wait_minutes for step in expected[1:]])


def test_waits_shares_and_shared_staff_are_the_logs_own():
    waits = (pd.to_datetime(ROWS.start) - pd.to_datetime(ROWS["join"])).dt.total_seconds().groupby(
        ROWS.step
    ).mean() / 60
    steps = {step.name: step for step in found(EVENTS).steps}
    assert {name: step.mean_wait_minutes for name, step in steps.items()} == approx(waits.to_dict())
    assert steps["scan"].share == approx((ROWS.step == "scan").sum() / ROWS.patient.nunique())
    assert steps["review"].team == steps["consultation"].team


def test_types_come_from_the_column_that_is_picked():
    unknown = EVENTS.rename(columns={"type": "complaint"})
    assert found(unknown).types == {} != found(EVENTS).types
    back = advice_service.as_found(with_types(unknown)).service
    assert {kind.name: kind.share for kind in back.types} == approx({"illness": 0.6, "injury": 0.4}, abs=0.05)
    assert [(row.only_for, row.share) for row in back.steps[1:3]] == [(None, 1), ("injury", approx(0.5, abs=0.08))]
    assert (back.steps[3].only_after, back.steps[3].share) == ("scan", 1)


def test_with_no_names_staff_come_from_overlap_or_are_not_found():
    servers = {step.name: step.team.servers for step in found(EVENTS.drop(columns="resource")).steps}
    assert (servers["triage"], servers["scan"]) == (
        CENTRE.pathway.resources["nurse"],
        CENTRE.pathway.resources["scanner"],
    )


def steps_with_staff(names):
    """As text, once the teams are seen to be of the usual sizes."""
    steps = found(EVENTS.assign(resource=names)).steps
    assert len(steps) == 4
    assert [step.team.servers for step in steps] == [step.team.servers for step in found(EVENTS).steps]
    return repr(steps)


def test_peoples_names_never_become_a_teams():
    people = {
        unit: f"Dr Zoë {'abcdefghijklmnopqrstuvwxyz'[k]}" for k, unit in enumerate(EVENTS.resource.unique()) if unit
    }
    assert "zo" not in steps_with_staff(EVENTS.resource.map(people)).lower()


def test_teams_that_each_number_their_own_from_1_are_not_one_team():
    numbered = EVENTS.assign(resource=EVENTS.resource.str.extract(r"(\d+)")[0]).rename(
        columns={"resource": "resource_id"}
    )
    assert found(numbered).steps[0].team.servers == CENTRE.pathway.resources["nurse"]


def test_a_login_never_becomes_a_teams_name():
    assert "smith" not in steps_with_staff(EVENTS.resource.str.replace("nurse ", "jsmith"))


def test_a_team_is_one_whatever_its_capitals():
    shouting = EVENTS.resource.where(EVENTS.step != EVENTS.step.iloc[0], EVENTS.resource.str.upper())
    mixed = EVENTS.resource.where(EVENTS.patient.factorize()[0] % 2 == 0, EVENTS.resource.str.capitalize())
    assert steps_with_staff(shouting).lower() == steps_with_staff(mixed).lower() == repr(found(EVENTS).steps).lower()


def test_a_stay_around_one_step_is_no_step():
    table = in_columns()[["Arrival", "triage start", "triage end time"]].rename(columns={"Arrival": "Visit start"})
    result = found(table.assign(**{"Visit end": pd.to_datetime(table["triage end time"]) + pd.Timedelta("2min")}))
    assert (result.steps, result.estimates["primary_rate"].value) == ([], approx(10, rel=0.06))


def test_one_stamp_for_each_step_gives_the_route_and_no_times():
    stamps = pd.concat(
        [
            ROWS[["patient", "step", "start"]],
            ROWS.groupby("patient", as_index=False)
            .complete.max()
            .rename(columns={"complete": "start"})
            .assign(step="home"),
        ]
    )
    stamps["start"] = pd.to_datetime(stamps.start) + pd.to_timedelta(
        np.random.default_rng(0).integers(0, 40, len(stamps)), "s"
    )
    result = found(
        pd.concat(
            [
                stamps,
                stamps[stamps.step == "home"].assign(
                    step="letter sent", start=lambda t: t.start + pd.Timedelta("9min")
                ),
            ]
        )
    )
    assert [step.name for step in result.steps] == ["triage", "consultation", "scan", "review", "home", "letter sent"]
    assert {(step.minutes, step.mean_wait_minutes, step.team.servers) for step in result.steps} == {(None, None, None)}
    assert result.steps[-1].gap_minutes == approx(9) and not advice_service.as_found(result).is_complete


def test_a_step_that_is_left_out_is_named():
    rare = ROWS.head(2).assign(step="interpreter")
    assert "because they are rare: “interpreter”" in " ".join(found(pd.concat([ROWS, rare])).notes)


def test_branches_with_no_step_in_common_still_load():
    apart = ROWS[
        np.where(ROWS.type == "injury", ROWS.step == "triage", ROWS.step == "consultation") | (ROWS.step == "scan")
    ]
    back = advice_service.as_found(found(apart)).service
    work = (
        (pd.to_datetime(apart.complete) - pd.to_datetime(apart.start))
        .dt.total_seconds()[apart.step == "consultation"]
        .sum()
    )
    assert answer(back).loads["doctor"] * back.pathway.resources["doctor"] == approx(work / 86_400, rel=0.05)


def steps_and_rate(table, **corrections):
    result = found(table, **corrections)
    assert len(result.steps) == 4
    return [(step.name, step.team, round(step.minutes, 1)) for step in result.steps], result.estimates["arrival_rate"]


def test_runs_that_count_minutes_may_list_each_patient_in_turn():
    times = pd.to_datetime(EVENTS.time)
    run = EVENTS.assign(time=(times - times.min()).dt.total_seconds() / 60).sort_values(["patient", "time"])
    steps, rate = steps_and_rate(pd.concat([run] * 3), duration_unit="minute")
    expected_steps, expected_rate = steps_and_rate(EVENTS)
    assert (steps, rate.value) == (expected_steps, approx(expected_rate.value, rel=0.03))


def test_times_of_day_may_have_full_stops():
    table = in_columns()
    clocks = {name: pd.to_datetime(table[name]) for name in table if name.endswith(("start", "time", "Arrival"))}
    dated = table.assign(Date=clocks["Arrival"].dt.strftime("%d.%m.%y"))
    dotted = dated.assign(**{name: times.dt.strftime("%H.%M.%S") for name, times in clocks.items()})
    assert steps_and_rate(dotted) == steps_and_rate(table)


def test_only_real_arrivals_can_show_that_patients_do_not_come_at_random():
    assert found(ROWS.drop(columns="join")).warnings == []
    arrival = pd.Series(pd.date_range("2025-03-03 08:00", periods=90, freq="8min"))
    minutes = {"Arrival": 0, "Triage start": 1, "Triage end": 5, "Doctor start": 6, "Doctor end": 13}
    booked = found(pd.DataFrame({name: arrival + pd.Timedelta(minutes=later) for name, later in minutes.items()}))
    assert ("do not come at random" in booked.warnings[0], booked.pattern) == (True, {})


def test_a_steps_plain_time_is_its_start_and_a_copy_of_its_end_is_no_step():
    table = in_columns().rename(columns={"triage start": "triage time"})
    table["ready for scan"] = table["consultation end time"].where(table["scan start"].notna())
    assert steps_and_rate(table) == steps_and_rate(in_columns())
