"""Which column is which: right, not found or a question, and never wrong."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Clinic
from hospital_queue.model.errors import Refused
from hospital_queue.records.estimating.fit import fit
from hospital_queue.records.estimating.guess import guess
from hospital_queue.records.estimating.reading import Ask
from hospital_queue.records.example import synthetic_log
from hospital_queue.records.reading.table import read_table
from tests.records.logs import found, values
from tests.support import needs_real_cases, real_case

MISREAD = Path(__file__).parent / "misread"
RIGHT = json.loads((MISREAD / "right.json").read_text())
ANSWERS = {"elapsed_events.csv": ["--duration-unit", "minute"], "interarrival.csv": ["--servers", "1"]}
HOURS = 8


def simulated(servers=3, load=0.85, days=4, seed=1, cv=0.6):
    clinic = Clinic(
        arrival_rate=load * servers * 8, primary_rate=8, primary_cv=cv, secondary_share=0, batch_size=1,
        servers=servers, window=500,
    )  # fmt: skip
    log = synthetic_log(clinic, days, HOURS, seed)
    return log[["patient", "arrival", "primary_start", "primary_end", "station"]].reset_index(drop=True)


def truth(log, servers):
    return {
        "arrival_rate": len(log) / HOURS / log.arrival.dt.date.nunique(),
        "primary_rate": 3600 / (log.primary_end - log.primary_start).dt.total_seconds().mean(),
        "servers": servers,
        "batch_size": 1,
    }


LOG = simulated()
TRUTH = truth(LOG, 3)
TIMES = LOG[["arrival", "primary_start", "primary_end"]]


def assert_right(result, expected=TRUTH, tolerance=0.05):
    for name, value in expected.items():
        assert result.get(name) == (None if value is None else approx(value, rel=tolerance)), name


@pytest.mark.parametrize("name", RIGHT)
def test_logs_that_are_easy_to_misread(name, command):
    result = command(MISREAD / name, *ANSWERS.get(name, []))
    assert_right(result, RIGHT[name], tolerance=0.1)


def test_those_that_need_an_answer_say_so(command):
    assert "--duration-unit" in command(MISREAD / "elapsed_events.csv")
    assert command(MISREAD / "interarrival.csv")["servers"] is None


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (1, 2, 0)])
def test_three_times_with_meaningless_names(order):
    assert_right(values(TIMES.iloc[:, list(order)].set_axis(["t1", "t2", "t3"], axis=1)))


def test_values_outweigh_names_that_are_wrong():
    assert_right(values(TIMES.set_axis(["start", "end", "arrival"], axis=1)))


@pytest.mark.parametrize(
    "names",
    [
        ("Hora de llegada", "Inicio de atención", "Duración de atención (minutos)"),
        ("Chegada", "Início do atendimento", "Tempo de atendimento (min)"),
        ("Heure d'arrivée", "Début", "Durée de la consultation (min)"),
        ("Ankunftszeit", "Behandlungsbeginn", "Behandlungsdauer in Minuten"),
        ("Waktu kedatangan", "Mulai", "Lama pelayanan (menit)"),
    ],
)
def test_names_settle_it_in_each_language_where_nobody_ever_waits(names):
    log = simulated(servers=30, load=0.05)
    table = pd.DataFrame(
        zip(log.arrival, log.primary_start, (log.primary_end - log.primary_start).dt.total_seconds() / 60, strict=True),
        columns=names,
    )
    assert_right(values(table), truth(log, None))


def test_a_turnaround_that_is_called_start_and_end_is_asked_about():
    with pytest.raises(Ask, match="without any waiting"):
        found(pd.DataFrame({"start": LOG.arrival, "end": LOG.primary_end}))


def test_two_readings_get_one_question_whose_flags_answer_it(command):
    quiet = simulated(servers=30, load=0.05)
    table = pd.DataFrame({"x": quiet.arrival, "y": quiet.primary_end})
    question = command(table)
    assert str(quiet.arrival[0]) in question
    as_test, as_neither = (shlex.split(part.split(".")[0]) for part in question.split("give ")[1:])
    assert_right(
        command(table, *as_test), {name: truth(quiet, None)[name] for name in ("primary_rate", "arrival_rate")}
    )
    assert_right(
        command(table, *as_neither), {"arrival_rate": truth(quiet, None)["arrival_rate"], "primary_rate": None}
    )


def test_an_activity_is_named_by_its_own_name(command):
    log = MISREAD / "events_as_visits.csv"
    assert command(log, "--activity", "arrival=desk", "--activity", "primary_start=Swab")["primary_rate"] == approx(
        11.9, rel=0.01
    )
    assert "Each row is one event" in command(log, "--activity", "arrival=Lunch")


@pytest.mark.parametrize(("rate", "days"), [(20, 5), (3, 30)])
def test_arrivals_floored_to_the_hour(rate, days):
    log = simulated(servers=4, load=rate / 32, days=days)
    assert values(log[["arrival"]].assign(arrival=log.arrival.dt.floor("h")))["arrival_rate"] == approx(
        len(log) / HOURS / days, rel=0.02
    )


BOOK = pd.DataFrame(
    {
        "booked_for": [
            day + pd.Timedelta(minutes=20 * k)
            for day in pd.bdate_range("2025-03-03 09:00", periods=5, normalize=False)
            for k in range(12)
        ],
        "state": ["A", "A", "A", "M", "C", "A"] * 10,
    }
)


@pytest.mark.parametrize(
    "words",
    [
        ("Attended", "Did not attend", "Cancelled by patient"),
        ("Atendido", "No asistió", "Anulada"),
        ("erschienen", "nicht erschienen", "abgesagt"),
        ("", "no-show", "cancelled"),
    ],
)
def test_missed_and_cancelled_bookings_are_not_arrivals(words):
    result = found(BOOK.assign(state=BOOK.state.map(dict(zip("AMC", words, strict=True)))))
    assert (result.estimates["arrival_rate"].value, result.no_show.value) == approx((2, 0.2))
    assert result.skipped.empty


def test_unknown_statuses_are_asked_about(command):
    assert "--status" in command(BOOK)
    result = command(BOOK, "--status", "attended=A", "--status", "missed=M", "--status", "cancelled=C")
    assert (result["arrival_rate"], result["no_show"]) == approx((2, 0.2))


def test_a_book_with_only_the_day_of_each_appointment():
    made = BOOK.booked_for - pd.to_timedelta(np.arange(60) * 7919 + 90_000, "s")
    table = pd.DataFrame(
        {
            "ScheduledDay": made,
            "AppointmentDay": BOOK.booked_for.dt.date,
            "Age": 40,
            "No-show": ["No", "No", "Yes"] * 20,
        }
    )
    result = found(table, open_hours=4)
    assert (result.estimates["arrival_rate"].value, result.no_show.value) == approx((2, 1 / 3))


def test_times_with_no_dates_and_no_order_need_the_number_of_days():
    table = TIMES.sample(frac=1, random_state=0).map(lambda time: f"{time:%H:%M:%S}")
    with pytest.raises(Ask, match="how many days"):
        found(table)
    assert values(table, days=4)["arrival_rate"] == approx(TRUTH["arrival_rate"], rel=0.05)
    assert "servers" not in values(table, days=4)


NAMES = {
    "arrival": ["arrival", "Check-in", "Llegada", "Ankunft"],
    "start": ["service_start", "Called", "Início", "Mulai"],
    "end": ["service_end", "Time out", "Fin", "Ende"],
    "wait": ["wait_min", "Espera (min)", "Wartezeit Minuten"],
    "length": ["service_min", "Durée consultation (min)", "Lama periksa menit"],
    "gap": ["interarrival_min", "Time between arrivals (min)"],
    "date": ["date", "Fecha", "Tanggal"],
    "case": ["patient_id", "Paciente", "Case"],
    "activity": ["activity", "Evento"],
    "stage": ["lifecycle", "type"],
    "time": ["timestamp", "Hora"],
    "count": ["arrivals", "Anzahl", "n"],
    "positives": ["positives", "Positivos"],
    "pool": ["pool", "Lote"],
}


def minutes(span):
    return (span.dt.total_seconds() / 60).round(2)


def in_layout(log, layout):
    """The columns, by their keys in NAMES."""
    arrival, start, end = log.arrival, log.primary_start, log.primary_end
    three = {"arrival": arrival, "start": start, "end": end}
    clocks = {name: times.dt.strftime("%H:%M:%S") for name, times in three.items()}
    lengths = {"wait": minutes(start - arrival), "length": minutes(end - start)}
    if layout.startswith("events"):
        kinds = {
            "events": [("a", ""), ("b", ""), ("c", "")],
            "events with stages": [("desk", "complete"), ("swab", "start"), ("swab", "complete")],
        }
        parts = [
            pd.DataFrame({"case": log.patient, "activity": kind, "stage": stage, "time": times})
            for (kind, stage), times in zip(kinds[layout], three.values(), strict=True)
        ]
        return pd.concat(parts).sort_values("time", kind="stable").drop(columns=["stage"] * (layout == "events"))
    if layout == "hourly counts":
        counts = arrival.dt.floor("h").value_counts().sort_index()
        return pd.DataFrame({"time": counts.index, "count": counts.to_numpy()})
    if layout == "pools":
        return pd.DataFrame({"pool": range(1, 101), "positives": [0, 0, 0, 1, 2] * 20})
    opening = arrival.dt.normalize() + pd.Timedelta(hours=8)
    return pd.DataFrame(
        {
            "stamps": three,
            "to the minute": {name: times.dt.floor("min") for name, times in three.items()},
            "date and clocks": {"date": arrival.dt.date, **clocks},
            "clocks": clocks,
            "start and end": {"start": start, "end": end},
            "arrival and end": {"arrival": arrival, "end": end},
            "arrival and start": {"arrival": arrival, "start": start},
            "arrival and wait": {"arrival": arrival, "wait": lengths["wait"]},
            "lengths": {"arrival": arrival, **lengths},
            "everything": three | lengths,
            "elapsed": {name: minutes(times - opening) for name, times in three.items()},
            "gaps": {
                "gap": minutes(arrival.diff().where(opening.duplicated(), arrival - opening)),
                "length": lengths["length"],
            },
            "a row for each test": {"case": log.patient.repeat(2), "arrival": arrival.repeat(2)},
        }[layout]
    )


LAYOUTS = [
    "stamps", "to the minute", "date and clocks", "clocks", "start and end", "arrival and end", "arrival and start",
    "arrival and wait",
    "lengths", "everything", "elapsed", "gaps", "a row for each test", "events",
    "events with stages", "hourly counts", "pools",
]  # fmt: skip

WITHOUT_A_TEST_TIME = {"pools": "secondary_share"} | dict.fromkeys(
    ["arrival and end", "arrival and start", "arrival and wait", "a row for each test", "hourly counts"], "arrival_rate"
)
"""What each of these layouts gives instead."""


def distractions(rows, rng):
    return {
        "No": np.arange(1, rows + 1),
        "Age": rng.integers(1, 95, rows),
        "Fee": rng.gamma(2, 20, rows).round(2),
        "Servers": np.full(rows, 7),
        "Doctor type": rng.choice(["staff", "agency"], rows),
        "Priority": rng.integers(1, 6, rows),
        "Phone": rng.integers(600_000_000, 700_000_000, rows),
        "Born": pd.Timestamp("1950-01-01") + pd.to_timedelta(rng.integers(0, 20_000, rows), "D"),
    }


def disguised(layout, servers, load, seed, meaningless, extra):
    rng, log = np.random.default_rng(seed), simulated(servers, load, days=4, seed=seed, cv=[0.3, 0.6, 1][seed % 3])
    table = in_layout(log, layout).reset_index(drop=True)
    table = table.rename(columns={key: rng.choice(names) for key, names in NAMES.items()})
    others = distractions(len(table), rng)
    table = table.assign(**{name: others[name] for name in rng.choice(list(others), extra, replace=False)})
    table = table.iloc[:, rng.permutation(table.shape[1])]
    if meaningless:
        table.columns = [f"v{number}" for number in range(table.shape[1])]
    expected = {"secondary_share": 0.4} if layout == "pools" else truth(log, servers)
    return read_table(table.to_csv(index=False).encode()), expected


def outcome(table, expected):
    """Fails on a wrong figure."""
    try:
        estimates = {
            name: one.value for name, one in fit(table, guess(table)).estimates.items() if name != "primary_cv"
        }
    except Refused as refusal:
        return "question" if isinstance(refusal, Ask) else "not found"
    assert_right(estimates, {name: expected.get(name) for name in estimates}, tolerance=0.12)
    return "right"


@pytest.mark.slow
@needs_real_cases(read_by_its_names=120, read_without_names=30)
@settings(max_examples=400)
@example("arrival and wait", 6, 0.7, 8996, True, 4)  # a constant that is no wait
@example("stamps", 1, 0.7, 2516, False, 0)  # a lull that is no closure
@example("arrival and wait", 2, 0.9, 7737, True, 1)  # and one that is no test time
@example("gaps", 4, 0.4, 2, False, 3)  # birthdays that are no periods
@given(
    st.sampled_from(LAYOUTS), st.integers(1, 6), st.sampled_from([0.4, 0.7, 0.9]), st.integers(0, 10_000),
    st.booleans(), st.integers(0, 4),
)  # fmt: skip
def test_a_disguised_log_is_never_read_wrongly(layout, servers, load, seed, meaningless, extra):
    if outcome(*disguised(layout, servers, load, seed, meaningless, extra)) == "right":
        real_case("read_without_names" if meaningless else "read_by_its_names")


@pytest.mark.slow
@pytest.mark.parametrize("layout", sorted(set(LAYOUTS) - {"elapsed"}))
def test_a_log_with_the_usual_names_needs_no_question(layout):
    table, expected = disguised(layout, servers=3, load=0.85, seed=1, meaningless=False, extra=3)
    assert outcome(table, expected) == "right"
    assert WITHOUT_A_TEST_TIME.get(layout, "primary_rate") in fit(table, guess(table)).estimates
