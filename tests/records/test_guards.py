"""Workbooks of each kind, and limits that are checked before they are paid for."""

import io
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.styles import Font
from pytest import approx

from hospital_queue.model.errors import Refused
from hospital_queue.records.reading.table import read_table
from tests.records.logs import LOG, TIMES, found, values, with_a_test_time
from tests.support import ROOT

SHORT = LOG.head(120)
PEAK = """
import re, sys
from hospital_queue.records.reading.table import read_table
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
read_table(b"arrival\\n8:00")
data, before = sys.stdin.buffer.read(), peak()
try:
    read_table(data)
    outcome = "read"
except ValueError as error:
    outcome = error
print((peak() - before) / 1000, outcome)
"""


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(edit=lambda book: None):
    file = io.BytesIO()
    SHORT.to_excel(file, index=False, sheet_name="Log", engine="openpyxl")
    book = openpyxl.load_workbook(file)
    edit(book)
    return saved(book)


def xls():
    book, stamp = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD hh:mm:ss")
    sheet = book.add_sheet("Log")
    for column, name in enumerate(SHORT):
        sheet.write(0, column, name)
        for row, value in enumerate(SHORT[name].tolist(), 1):
            if not pd.isna(value):
                sheet.write(row, column, value, *([stamp] if name in TIMES else []))
    return saved(book)


def ods(table=SHORT):
    file = io.BytesIO()
    table.to_excel(file, index=False, engine="odf")
    return file.getvalue()


def stray(cell):
    return xlsx(lambda book: book["Log"].__setitem__(cell, "see me later"))


def blank_lines(after=""):
    return (",".join(f"c{k}" for k in range(500)) + "\n" * 300_000 + after).encode()


def repeated_ods():
    old, file = zipfile.ZipFile(io.BytesIO(ods(SHORT.head(2)))), io.BytesIO()
    with zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(
                name,
                old.read(name).replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="900000"'),
            )
    return file.getvalue()


@pytest.mark.parametrize("make", [xlsx, xls, ods])
def test_each_kind_of_workbook(make):
    assert values(make()) == approx(with_a_test_time(values(SHORT)), rel=1e-4)


def test_a_stray_value_far_down_is_set_aside_under_its_own_row_number():
    assert values(stray("Z200000")) == approx(with_a_test_time(values(SHORT)))
    assert "Row 200000 is a footer" in " ".join(found(stray("Z200000")).notes)


def test_a_formatted_blank_cell_is_nothing():
    def far_off(book):
        book.create_sheet("Notes")["XFD900000"].font = Font(bold=True)

    assert values(xlsx(far_off)) == approx(with_a_test_time(values(SHORT)))


def test_a_hidden_sheet_is_read_only_when_it_is_named():
    def longer(book):
        hidden = book.copy_worksheet(book["Log"])
        hidden.title, hidden.sheet_state = "Old", "hidden"
        for row in list(hidden.values)[1:]:
            hidden.append(row)

    assert read_table(xlsx(longer)).sheet == "Log"
    assert len(read_table(xlsx(longer), "Old").rows) == 2 * len(SHORT)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: stray("SG2"), "500 columns"),
        (blank_lines, "no rows"),
        (lambda: blank_lines("1"), "cells"),
        (repeated_ods, "rows"),
    ],
)
def test_limits(make, message):
    with pytest.raises(Refused, match=message):
        read_table(make())


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(
    ("make", "expected"),
    [(lambda: blank_lines("1"), "rows"), (lambda: stray("Z200000"), "read"), (repeated_ods, "rows")],
)
def test_a_small_file_takes_little_memory(make, expected):
    done = subprocess.run([sys.executable, "-c", PEAK], input=make(), cwd=ROOT, capture_output=True, check=True)
    megabytes, outcome = done.stdout.decode().split(maxsplit=1)
    assert float(megabytes) < 40 and expected in outcome


def test_one_stray_byte_does_not_change_the_encoding():
    table = read_table("Arrivée,nom\n8:00,Zoë\n8:05,".encode() + b"\xa0x\n")
    assert list(table.columns) == ["Arrivée", "nom"]
    assert list(read_table("Arrivée,nom\n8:00,Zoë\n".encode("cp1252")).columns) == ["Arrivée", "nom"]
