import datetime as dt
import io
import zipfile
from contextlib import suppress
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Clinic
from hospital_queue.model.errors import Refused
from hospital_queue.planning.evaluate import EXACT
from hospital_queue.planning.fit_check import check_waits
from hospital_queue.records.demand import typical_day
from hospital_queue.records.example import EXAMPLE, TEMPLATE, synthetic_log
from hospital_queue.records.fit import fit, fitted_clinic
from hospital_queue.records.guess import Ask, guess
from hospital_queue.records.roles import MOMENTS
from hospital_queue.records.table import read_table

LOG = synthetic_log(replace(EXAMPLE, arrival_rate=10), days=12, open_hours=5).assign(
    patient=lambda t: "Zoë " + t.patient
)
TIMES = list(MOMENTS)


def found(data, **corrections):
    data = data.to_csv(index=False) if isinstance(data, pd.DataFrame) else data
    table = read_table(data.encode() if isinstance(data, str) else data)
    return fit(table, replace(guess(table), **corrections))


def values(data, **corrections):
    return {name: interval.value for name, interval in found(data, **corrections).estimates.items()}


def written(form, log=LOG):
    return log.assign(**{name: log[name].dt.strftime(form) for name in TIMES})


def workbook(table, **extra_cells):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="openpyxl") as writer:
        pd.DataFrame({"About": ["Exported for planning"]}).to_excel(writer, sheet_name="Notes", index=False)
        table.to_excel(writer, sheet_name="Log", index=False, startrow=2)
        for cell, value in extra_cells.items():
            writer.sheets["Log"][cell] = value
    return file.getvalue()


def with_date_column(log):
    return written("%H:%M:%S", log).assign(date=log.arrival.dt.strftime("%d-%b-%y"))


def events(log):
    names = dict(zip(TIMES, ["Check-in", "Test start", "Test end", "Retest start", "Retest end"], strict=True))
    long = log.rename(columns=names).melt(
        ["patient", "batch", "station", "result"], var_name="activity", value_name="timestamp"
    )
    return long.dropna().rename(columns={"patient": "case"})


CSV = LOG.to_csv(index=False)
LATE = LOG.assign(**{name: LOG[name] + pd.Timedelta(hours=13) for name in TIMES})
SAVED = {
    "bom": CSV.encode("utf-8-sig"),
    "utf-16": LOG.to_csv(index=False, sep="\t").encode("utf-16"),
    "utf-16 with no mark": CSV.encode("utf-16-be"),
    "windows": CSV.replace("\n", "\r\n").encode("cp1252"),
    "cyrillic": CSV.replace("Zoë", "Пациент").encode("cp1251"),
    "semicolons": LOG.to_csv(index=False, sep=";"),
    "shouting": LOG.rename(columns=lambda name: f"  {name.upper()} "),
    "title and footer": "Clinic log\nExported 2025-04-01, by the front desk\n\n" + CSV + "\nTotal,600\nEnd of report\n",
    "empty rows": CSV.replace("\n", "\n,,,,,,,,\n\n", 30),
    "unsorted": LOG.sample(frac=1, random_state=0),
    "day first": written("%d/%m/%Y %H:%M:%S"),
    "month first, am and pm": written("%m/%d/%y %I:%M:%S %p"),
    "month names": written("%d %b %Y, %H:%M:%S"),
    "zone": written("%Y-%m-%dT%H:%M:%S+03:00"),
    "mixed zones": written("%Y-%m-%dT%H:%M:%S+03:00").assign(
        primary_end=(LOG.primary_end - pd.Timedelta(hours=3)).dt.strftime("%Y-%m-%dT%H:%M:%SZ")
    ),
    "date column": with_date_column(LOG),
    "past midnight": with_date_column(LATE),
    "no dates": written("%H:%M:%S"),
    "excel serials": LOG.assign(
        **{name: (LOG[name] - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1) for name in TIMES}
    ).to_csv(index=False, sep=";", decimal=","),
    "durations": LOG.assign(test_minutes=(LOG.primary_end - LOG.primary_start).dt.total_seconds() / 60)
    .drop(columns="primary_end")
    .to_csv(index=False, sep=";", decimal=","),
    "workbook": workbook(LOG, A1="Clinic log"),
    "a second test under another name": LOG.rename(
        columns={"secondary_start": "PCR started", "secondary_end": "PCR finished"}
    ),
    "words for no second test": written("%Y-%m-%d %H:%M:%S").fillna("Not needed"),
    "a date once a day": with_date_column(LOG).assign(date=lambda t: t.date.where(~t.date.duplicated())),
    "no dates, newest first": written("%H:%M:%S")[::-1],
    "a batch id that is no batch": LOG.assign(batch=LOG.index // 200),
    "no batch id": LOG.drop(columns="batch"),
    "no station": LOG.drop(columns="station"),
    "a batch called NA": LOG.assign(batch=LOG.batch.astype(str).replace("7", "NA")),
    "batch ids used again each day": LOG.assign(
        batch=LOG.batch - LOG.groupby(LOG.arrival.dt.date).batch.transform("min")
    ),
    "events": events(LOG),
    "events with a case called NA": events(LOG).replace(LOG.patient[3], "NA").sample(frac=1, random_state=0),
    "events of returning patients": events(LOG.assign(patient=LOG.groupby(LOG.arrival.dt.date).cumcount())),
}


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(name):
    assert values(SAVED[name]) == approx(values(CSV), rel=1e-9)
    assert found(SAVED[name]).skipped.empty


@pytest.mark.parametrize(
    "clinic",
    [
        EXAMPLE,
        Clinic(
            arrival_rate=30,
            primary_rate=6,
            secondary_rate=4,
            secondary_share=0.2,
            batch_size=1,
            servers=8,
            window=99,
            secondary_cv=0.3,
        ),
    ],
)
def test_intervals_cover_the_parameters_of_simulated_logs(clinic):
    runs = [found(synthetic_log(clinic, days=8, seed=seed)).estimates for seed in range(40)]
    for name in runs[0].keys() - ({"secondary_share"} if clinic.prevalence else set()):
        truth = getattr(clinic, name)
        assert np.mean([run[name].value for run in runs]) == approx(truth, rel=0.04), name
        assert sum(run[name].low <= truth <= (run[name].high or truth) for run in runs) >= 32, name


@pytest.mark.parametrize(("rate", "hours", "days"), [(20, 3, 40), (0.6, 8, 400), (300, 2, 5), (4, 24, 60)])
def test_the_arrival_rate_is_per_open_hour(rate, hours, days):
    rng = np.random.default_rng(1)
    opened = rng.choice(3 * days, days, replace=False) if hours < 24 else range(days)
    times = np.concatenate([day * 24 + 7 + rng.uniform(0, hours, rng.poisson(rate * hours)) for day in opened])
    result = found(pd.DataFrame({"arrival": (pd.Timestamp("2024-01-01") + pd.to_timedelta(times, "h")).round("min")}))
    assert list(result.estimates) == ["arrival_rate"]
    assert result.estimates["arrival_rate"].value == approx(len(times) / hours / days, rel=0.03)
    assert not result.warnings


def test_chance_ties_in_rounded_times_are_not_batches():
    clinic = Clinic(arrival_rate=30, primary_rate=6, batch_size=1, servers=9, window=99, secondary_share=0)
    log = written("%Y-%m-%d %H:%M", synthetic_log(clinic)).drop(columns=["batch", "station"])
    assert log.duplicated(["primary_start", "primary_end"]).any()
    assert values(log)["batch_size"] == 1


def test_durations_and_the_share_count_each_batch_once():
    rows = ["1,10,5"] * 7 + ["2,20,", "3,30,", "4,20,"]
    assert values("batch,test_minutes,retest_minutes\n" + "\n".join(rows)) == approx(
        {
            "primary_rate": 3,
            "primary_cv": np.std([10, 20, 30, 20], ddof=1) / 20,
            "secondary_share": 0.25,
            "batch_size": 7,
        }
    )


def test_turnaround_is_not_test_time():
    result = found(pd.DataFrame({"order time": LOG.arrival, "result time": LOG.primary_end, "turnaround_min": 30}))
    assert list(result.estimates) == ["arrival_rate"]
    assert "turnaround" in result.warnings[0]


def test_impossible_rows_are_listed_without_their_contents():
    log = written("%Y-%m-%d %H:%M:%S")
    log.loc[0, "primary_end"], log.loc[1, "arrival"], log.loc[2, "primary_start"] = "2025-03-02 10:00", "", "soon"
    log.loc[3, ["primary_end", "secondary_start", "secondary_end"]] = "2032-03-03 09:00", "", ""
    result = found("A title\n" + log.to_csv(index=False))
    assert result.skipped.row.tolist() == [3, 4, 5, 6]
    for reason, word in zip(
        result.skipped.reason, ["before", "missing", "cannot be read", "impossibly long"], strict=True
    ):
        assert word in reason
    assert result.rows_used == len(log) - 4
    assert "Zoë" not in repr(vars(result))


def test_an_ambiguous_date_order_is_asked_only_if_it_matters():
    def days(log):
        return written("%d/%m/%Y %H:%M:%S", log[LOG.arrival < "2025-03-08"])

    assert values(days(LOG)) == approx(values(LOG[LOG.arrival < "2025-03-08"]))
    with pytest.raises(Ask, match="day-first or month-first"):
        found(days(LATE))
    assert values(days(LATE), day_first=True) == approx(values(days(LOG)))


def test_a_duration_with_no_unit_is_asked():
    with pytest.raises(Ask, match="seconds, minutes or hours"):
        found("ServTime\n600\n300\n900\n")
    assert values("ServTime\n600\n300\n900\n", duration_unit="second")["primary_rate"] == approx(6)


def test_results_in_unknown_words_give_no_prevalence():
    result = found(LOG.replace("negative", "hasi"))
    assert "prevalence" not in result.estimates
    assert "neither positive nor negative" in result.warnings[0]


def test_daily_counts_with_a_trend():
    table = pd.DataFrame(
        {
            "date": pd.date_range("2020-03-21", periods=30).strftime("%d-%b-%y"),
            "tests": np.arange(1, 31) * 80,
            "daily_positive": np.arange(1, 31) * 4,
            "percentage": 5,
        }
    )
    result = found(table)
    assert values(table) == approx({"arrival_rate": 1240 / 24, "prevalence": 0.05})
    assert "trends up" in " ".join(result.warnings)
    assert values(table, since=dt.date(2020, 4, 18), open_hours=8)["arrival_rate"] == approx(295)


def test_bursts_are_noticed():
    rng, hours = np.random.default_rng(0), pd.date_range("2024-01-01", periods=400, freq="h")
    calm, bursty = (
        found(pd.DataFrame({"time": hours, "arrivals": n})) for n in (rng.poisson(12, 400), 4 * rng.poisson(3, 400))
    )
    assert not calm.warnings
    assert "burstier" in bursty.warnings[0]


def test_hourly_rates_make_a_day():
    result = found("period,arrival_rate\n10PM-11PM,2\n11PM-12AM,4.5\n12AM-1AM,1\n")
    assert result.estimates["arrival_rate"].value == approx(2.5)
    assert typical_day(result.profile) == (22, approx([2, 4.5, 1]))


def test_a_column_for_each_site():
    text = 'date,hour,North,South\n2024-01-01,8,3,"1,000"\n2024-01-01,9,5,2\n2024-01-02,8,4,0\n2024-01-02,9,4,2\n'
    assert values(text)["arrival_rate"] == 255
    assert values(text, counts=("North",))["arrival_rate"] == 4
    assert typical_day(found(text, counts=("North",)).profile, weekday=0) == (8, [3, 5])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Date,Positive,Negative\n2024-01-01,96,144", {"arrival_rate": 10, "prevalence": 0.4}),
        ("period,patients\n11:00-12:00,12\n12:00-1:00,12\n1:00-2:00,12", {"arrival_rate": 12}),
        ("Date,Hour,Site,Patients\n2024-01-01,8,A,6\n2024-01-01,8,Total,10\n2024-01-01,8,B,4", {"arrival_rate": 10}),
        ("Hour,Mon,Tue\n8,10,14\n9,11,13", {"arrival_rate": 12}),
        ("Date,08:00,08:30\n2024-01-01,5,7\n2024-01-02,4,8", {"arrival_rate": 12}),
        ("Date,Time,Count\n2024-01-01,8:00,1\n2024-01-01,9:00,2\n2024-01-02,9:00,1", {"arrival_rate": 1}),
        ("Week,Tests\n2024-01-01,168\n2024-01-08,336\n2024-01-15,504", {"arrival_rate": 2}),
        ("Date,Tests\n2024-01-05,48\n2024-01-06,0\n2024-01-12,48\n2024-01-13,0", {"arrival_rate": 2}),
        ("Date,Result\n" + "2024-01-01,neg\n2024-01-01,pos\n" * 12, {"arrival_rate": 1, "prevalence": 0.5}),
        ("Test duration (mm:ss)\n10:00\n10:00\n10:00", {"primary_rate": 6, "primary_cv": 0}),
        ("Test start,Test end\n0805,0815\n0955,1005\n1300,1310", {"primary_rate": 6}),
        ("Test start,Test end\n08.05,08.15\n09.55,10.05\n13.01,13.11", {"primary_rate": 6}),
        ("Pool ID,Pool size,Pool positive\n1,2,1\n2,2,1\n3,2,1\n4,2,0", {"prevalence": 0.5, "batch_size": 2}),
    ],
)
def test_small_tables_worked_by_hand(text, expected):
    assert {name: values(text).get(name) for name in expected} == approx(expected)


def test_a_few_repeated_rows_do_not_make_batches():
    log = synthetic_log(replace(EXAMPLE, batch_size=1, servers=8), days=6).drop(columns="batch")
    assert values(pd.concat([log, log.head(15)]))["batch_size"] == 1


def test_clustered_pools():
    text = "\ufeffpool,positives\n" + "".join(f"{k},{3 * (k < 20)}\n" for k in range(100))
    assert values(text) == {"secondary_share": 0.2}
    result = found(text, pool_size=6)
    assert result.estimates["prevalence"].value == approx(0.1)
    assert "cluster" in result.warnings[0]
    clinic = fitted_clinic(Clinic(prevalence=0.5), result, 1)
    assert (clinic.prevalence, clinic.secondary_share, clinic.batch_size) == (None, 0.2, 6)


def test_results_of_whole_pools():
    text = "pool,size,result\n" + "".join(f"{k},2,{'positive' if k < 19 else 'negative'}\n" for k in range(100))
    assert values(text)["prevalence"] == approx(0.1)


def test_estimates_are_converted_to_the_clinics_unit():
    assert fitted_clinic(Clinic(), found("hour,count\n8,3\n9,5\n"), 24) == Clinic(arrival_rate=96)


def test_the_model_fits_its_own_log_but_not_slower_waits():
    result = found(synthetic_log())
    clinic = fitted_clinic(Clinic(), result, 1)
    ranges = {name: result.estimates[name][1:3] for name in ("arrival_rate", "primary_rate")}
    check = check_waits(clinic, ranges, result.waits, EXACT)
    assert check.fits
    assert check.low < check.predicted < check.high < 1.3 * check.low
    assert check_waits(clinic, ranges, 2 * result.waits, EXACT).fits is False


def zipped(size):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(size))
    return file.getvalue()


def far_cell():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD900000"] = "arrival", 1
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"", "empty"),
        (lambda: TEMPLATE, "no rows"),
        (lambda: "1,2\n3,4\n", "column names"),
        (lambda: "colour,shape\nred,round\n", "recognised"),
        (lambda: b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "text file"),
        (lambda: b"a" * (50 * 2**20 + 1), "50 MB"),
        (lambda: "arrival\n" + "8:00\n" * 1_000_001, "1,000,000 rows"),
        (lambda: zipped(251_000_000), "unpacks"),
        (lambda: zipped(10), "damaged"),
        (far_cell, "cells"),
        (lambda: workbook(LOG)[:900], "damaged"),
        (lambda: CSV.replace("positive", '"positive', 1), "quotation mark"),
    ],
)
def test_files_that_cannot_be_used(make, message):
    with pytest.raises(Refused, match=message):
        found(make())


NAMES = [
    *TIMES,
    "date",
    "time",
    "hour",
    "tests",
    "rate",
    "positives",
    "pool",
    "pool size",
    "case",
    "activity",
    "result",
    "station",
    "duration_min",
    "wait_min",
    "weekday",
    "North",
    "",
]
CELLS = [
    "",
    "NA",
    "0",
    "1",
    "3",
    "-2",
    "1,5",
    "1e99",
    "45000.5",
    "0.5",
    "8:00",
    "23:59",
    "24:00",
    "6AM-7AM",
    "01/02/2024",
    "13/02/2024 9:00",
    "2024-01-01",
    "2024-01-01 08:00",
    "2024-01-01 08:20",
    "2024-02-30 08:00",
    "1900-01-01 00:00",
    "2199-01-01T08:00Z",
    "arrival",
    "test end",
    "positive",
    "Mon",
    '"',
    "²",
    "٣",
]


@st.composite
def tables(draw):
    header = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=5))
    pools = [st.sampled_from(draw(st.lists(st.sampled_from(CELLS), min_size=1, max_size=4))) for _ in header]
    rows = draw(st.lists(st.tuples(*pools), max_size=12))
    return "\n".join(map(draw(st.sampled_from(";\t")).join, [header, *rows])).encode()


@st.composite
def damaged(draw):
    data = bytearray(
        draw(st.sampled_from([CSV.encode()[:3000], SAVED["workbook"], events(LOG.head(12)).to_csv().encode()]))
    )
    for _ in range(draw(st.integers(1, 6))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 40))] = draw(st.binary(max_size=4))
    return bytes(data)


@settings(max_examples=600)
@given(tables() | damaged() | st.binary(), st.sampled_from([None, None, "visits", "events", "counts", "pools"]))
def test_any_file_gives_a_result_or_a_message(data, layout):
    with suppress(Refused):
        table = read_table(data)
        result = fit(table, guess(table, layout))
        assert all(np.isfinite([value, low, high or 0]).all() for value, low, high, _ in result.estimates.values())
        fitted_clinic(Clinic(), result, 1)
        if result.profile is not None:
            assert np.isfinite(typical_day(result.profile)[1]).all()
