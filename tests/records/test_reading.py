"""Files as people save them, and files that cannot be used."""

import io
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Clinic
from hospital_queue.model.errors import Refused
from hospital_queue.records.estimating.demand import typical_day
from hospital_queue.records.estimating.fit import fit, fitted_clinic
from hospital_queue.records.estimating.guess import guess
from hospital_queue.records.estimating.reading import Ask
from hospital_queue.records.example import TEMPLATES
from hospital_queue.records.reading.table import read_table
from tests.records.logs import LOG, TIMES, found, values, with_a_test_time, written
from tests.support import needs_real_cases, real_case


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


@pytest.fixture(scope="module")
def from_the_plain_file():
    return with_a_test_time(values(CSV))


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(name, from_the_plain_file):
    result = found(SAVED[name])
    assert {key: one.value for key, one in result.estimates.items()} == approx(from_the_plain_file, rel=1e-9)
    assert result.skipped.empty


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
    assert values(days(LATE)) == approx(values(days(LOG)))  # a visit that passes midnight settles it
    firsts = "Date,Patients\n" + "".join(f"01/{month:02}/2023,{24 * 365 // 12}\n" for month in range(1, 13))
    with pytest.raises(Ask, match="day-first or month-first"):
        found(firsts)
    assert values(firsts, day_first=True)["arrival_rate"] == approx(1)


def test_a_duration_with_no_unit_is_asked():
    with pytest.raises(Ask, match="seconds, minutes or hours"):
        found("ServTime\n600\n300\n900\n")
    assert values("ServTime\n600\n300\n900\n", duration_unit="second")["primary_rate"] == approx(6)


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
        (lambda: TEMPLATES["visits"].splitlines()[0], "no rows"),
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


@pytest.mark.slow
@needs_real_cases(read=15, a_clinic=15)
@settings(max_examples=600)
@given(tables() | damaged() | st.binary(), st.sampled_from([None, None, "visits", "events", "counts", "pools"]))
def test_any_file_gives_a_result_or_a_message(data, layout):
    try:
        table = read_table(data)
        result = fit(table, guess(table, layout))
    except Refused:
        return
    real_case("read")
    assert all(np.isfinite([value, low, high or 0]).all() for value, low, high, _ in result.estimates.values())
    with suppress(Refused):  # an estimate may be outside what a clinic can be
        fitted_clinic(Clinic(), result, 1)
        real_case("a_clinic")
    if result.profile is not None:
        assert np.isfinite(typical_day(result.profile)[1]).all()
