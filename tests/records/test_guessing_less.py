"""Chance is no evidence, and what was read is said."""

import json
import re
import shlex
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue.cli import main
from hospital_queue.records.estimating.guess import guess
from hospital_queue.records.estimating.reading import NONE_OF_THESE, Ask
from hospital_queue.records.reading.table import read_table
from tests.records.logs import found, values, with_a_test_time
from tests.records.test_meaning import LOG, TIMES, in_layout, simulated
from tests.support import needs_real_cases, real_case

STAND_INS = Path(__file__).parent / "stand_ins"
RIGHT = json.loads((STAND_INS / "right.json").read_text())


def assert_close(result, expected):
    for name, value in expected.items():
        if name == "steps":
            for step, right in zip(result[name], value, strict=True):
                assert_close(step, right)
        else:
            assert result[name] == (None if value is None else approx(value, rel=0.1)), name


def answers(question):
    """Each option's flags, by the end of its label."""
    parts = question.rstrip(".\n").split(": give ")
    return {re.split(r"[.?] ", before)[-1]: shlex.split(after.split(". ")[0]) for before, after in pairwise(parts)}


@pytest.mark.parametrize("name", sorted(set(RIGHT) - {"monthly_totals_as_visits.csv"}))
def test_the_stand_ins_are_right_unaided(name, command):
    assert_close(command(STAND_INS / name), RIGHT[name])


def test_totals_that_no_name_explains_are_right_after_one_answer(command):
    file = STAND_INS / "monthly_totals_as_visits.csv"
    flags = answers(command(file))
    assert_close(command(file, *flags["All of them, added up"]), RIGHT[file.name])
    assert "no column of counts" in command(file, *flags[NONE_OF_THESE])


def noise(arrival, rng):
    rows = len(arrival)
    return {
        "ProvidersOnShift": rng.integers(2, 9, rows),
        "crew": 3 + arrival.dt.hour.to_numpy() % 3,
        "ArrivalHour": arrival.dt.hour.to_numpy(),
        "h": arrival.dt.hour.to_numpy(),
        "Minute": arrival.dt.minute.to_numpy(),
        "Weekday": arrival.dt.day_of_week.to_numpy(),
        "Patients waiting": rng.poisson(4, rows),
        "Queue length": rng.poisson(6, rows),
        "Acuity": rng.integers(1, 6, rows),
        "x1": rng.exponential(6, rows).round(1),
        "x2": rng.integers(1, 15, rows),
        "Pulse": rng.normal(80, 12, rows).round(),
    }


def with_noise(table, arrival, seed, count):
    rng = np.random.default_rng(seed)
    others = noise(arrival, rng)
    return table.assign(**{name: others[name] for name in rng.choice(list(others), count, replace=False)})


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(0, 10_000), st.sampled_from(["s", "min"]), st.sampled_from([1, 3, 8]), st.integers(1, 6))
def test_arrivals_and_noise_never_give_a_test_time(seed, rounding, servers, count):
    arrival = simulated(servers, days=8, seed=seed).arrival.dt.floor(rounding)
    result = found(with_noise(arrival.to_frame("ActualArrivalTime"), arrival, seed, count))
    assert (list(result.estimates), result.waits) == (["arrival_rate"], None)


@pytest.mark.slow
@needs_real_cases(with_a_test_time=5)
@settings(max_examples=40)
@given(
    st.sampled_from(["stamps", "to the minute", "date and clocks", "arrival and start", "everything"]),
    st.integers(0, 10_000), st.integers(1, 6),
)  # fmt: skip
def test_irrelevant_columns_never_change_an_estimate(layout, seed, count):
    log = simulated(seed=seed)
    table = in_layout(log, layout).rename(columns={"wait": "wait_min", "length": "service_min"})
    assert values(with_noise(table, log.arrival, seed, count)) == values(table)
    if "primary_rate" in values(table):
        real_case("with_a_test_time")


def test_a_whole_stay_is_not_taken_for_a_test():
    stays = np.random.default_rng(0).gamma(3, 90, len(LOG)).round()
    with pytest.raises(Ask, match="without any waiting"):
        found(pd.DataFrame({"arrival": LOG.arrival, "duration (min)": stays}))


def test_a_questions_options_differ_and_end_with_none():
    quiet = simulated(servers=30, load=0.05)
    lengths = np.random.default_rng(0).gamma(4, 3, (2, len(quiet))).round(1)
    tables = [
        pd.DataFrame({"x": quiet.arrival, "y": quiet.primary_start, "z": quiet.primary_end}),
        pd.DataFrame({"arrival": quiet.arrival, "scan_min": lengths[0], "consult_min": lengths[1]}),
        pd.DataFrame({"date": pd.date_range("2024-01-01", periods=9), "a": range(11, 38, 3), "b": [5, 9, 2] * 3}),
        pd.DataFrame({"Referral date": pd.date_range("2024-01-01", periods=90)}),
    ]
    for table in tables:
        labels, readings = zip(*guess(read_table(table.to_csv(index=False).encode())).question.options, strict=True)
        assert len(set(labels)) == len(set(map(repr, readings))) == len(labels) and labels[-1].startswith(NONE_OF_THESE)


def test_what_a_row_is_comes_first_with_an_example_but_no_name(tmp_path, capsys):
    TIMES.assign(Patient=[f"Zoë {k // 2}" for k in range(len(TIMES))]).to_csv(tmp_path / "log.csv", index=False)
    assert main(["fit", str(tmp_path / "log.csv")]) == 0
    first = capsys.readouterr().out.splitlines()[0]
    assert first.startswith("Each row is one visit: row 2") and str(TIMES.arrival[0]) in first and "Zoë" not in first


def test_activities_that_were_left_out_are_named():
    events = in_layout(LOG, "events")
    paying = events[events.activity == "c"].assign(activity="pays", time=lambda t: t.time + pd.Timedelta("7min"))
    assert "left out: “pays”" in " ".join(found(pd.concat([events, paying])).notes)


def test_free_slots_are_neither_arrivals_nor_missed():
    slots = pd.date_range("2025-03-03 09:00", periods=12, freq="20min")
    times = [slot + pd.Timedelta(days=day) for day in range(5) for slot in slots]
    result = found(pd.DataFrame({"Time": times, "Patient ID": [f"P{k}" if k % 4 else "" for k in range(60)]}))
    assert (result.estimates["arrival_rate"].value, result.no_show, len(result.book.clocks)) == (approx(2.25), None, 9)


def test_slots_that_are_called_free_count_only_on_days_that_have_been():
    slots = pd.date_range("2025-03-03 09:00", periods=12, freq="20min")
    times = [slot + pd.Timedelta(days=day) for day in range(5) for slot in slots]
    statuses = ["Completed", "Available", "No-show", "Completed"] * 9 + ["Scheduled", "Available"] * 12
    result = found(pd.DataFrame({"Appointment time": times, "Status": statuses}))
    assert (result.estimates["arrival_rate"].value, result.no_show.value) == approx((1.5, 1 / 3))


def test_from_one_start_to_the_next_is_no_test():
    log = simulated()
    stays = pd.to_timedelta(np.random.default_rng(0).gamma(4, 45, len(log)).round(), "min")
    table = log[["arrival"]].assign(
        triage_start=log.primary_start, treatment_start=log.primary_end, discharge=log.primary_end + stays
    )
    assert list(found(table).estimates) == ["arrival_rate"]


def test_a_count_beside_each_patient_is_no_count_of_arrivals():
    arrival = simulated(days=8).arrival
    table = pd.DataFrame({"record_id": [f"R{k}" for k in arrival.index], "date": arrival.dt.date})
    counts = np.random.default_rng(0).poisson(20, len(table))
    assert values(table.assign(hour=arrival.dt.hour, tests_pending=counts)) == values(table)


def test_a_long_book_keeps_its_statuses():
    booked = pd.Series(pd.date_range("2025-03-03", periods=2400, freq="15min"))
    status = np.tile(["Completed"] * 6 + ["Cancelled", "No show"], 300)
    came = (booked + pd.to_timedelta(booked.index % 7, "min")).where(status == "Completed")
    table = pd.DataFrame({"Scheduled": booked.dt.floor("30min"), "Check in": came, "Status": status})
    assert found(table).no_show.value == approx(1 / 7)


@pytest.mark.parametrize("end", ["Seen to", "Seen until"])
def test_a_test_may_run_from_and_to(end):
    log = simulated()[["arrival", "primary_start", "primary_end"]]
    assert values(log.set_axis(["Arrived", "Seen from", end], axis=1)) == with_a_test_time(values(log))


def test_open_may_be_a_free_slot_or_a_visit_and_so_is_asked_about():
    slots = pd.date_range("2025-03-03 09:00", periods=24, freq="20min")
    with pytest.raises(Ask, match="“Open”"):
        found(pd.DataFrame({"Appointment time": slots, "Status": ["Completed", "Open", "No-show"] * 8}))
