"""Stand-ins for real files that were once misread, and others of their kinds."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hospital_queue.model.errors import Refused
from hospital_queue.records.example import TEMPLATES
from tests.records.logs import LOG, found, values
from tests.records.test_guessing_less import answers

STAND_INS = Path(__file__).parent / "stand_ins"
RIGHT = json.loads((STAND_INS / "right_for_real_faults.json").read_text())
EXTRACT = pd.read_csv(STAND_INS / "extract_that_starts_empty.csv", parse_dates=[0, 1])
SPELLS = pd.read_csv(STAND_INS / "bed_spells.csv", parse_dates=[1, 2])


@pytest.mark.parametrize("name", RIGHT)
def test_no_stand_in_gives_a_wrong_figure(name, command):
    result = command(STAND_INS / name)
    if name == "drawn_to_result.csv":
        result = command(STAND_INS / name, *answers(result)["None of these"])
    for key, right in RIGHT[name].items():
        if isinstance(right, list):
            assert right[0] <= result[key] <= right[1]
        elif key != "size_in_a_year":  # the list's own tests forecast it
            assert result[key] == (None if right is None else approx(right, rel=0.1)), key


@pytest.mark.parametrize(
    "names", [("Referral date", "Date seen"), ("Referred", "Seen"), ("Wait_Start_Date", "Seen_Date")]
)
@pytest.mark.parametrize("form", ["dates", "serial numbers", "serial numbers with a time"])
def test_an_extract_is_a_list_whatever_its_dates_look_like(names, form):
    serial = EXTRACT.apply(lambda dates: (dates - pd.Timestamp("1899-12-30")).dt.days)
    table = {"dates": EXTRACT, "serial numbers": serial.astype("Int64"), "serial numbers with a time": serial + 0.4}[
        form
    ]
    assert found(table.set_axis(names, axis=1)).waiting_list.size == EXTRACT["Date seen"].isna().sum()


def test_a_band_with_few_patients_is_still_a_band(command):
    assert [band["start"] for band in command(STAND_INS / "bands_across_the_top.xlsx")["bands"]] == list(range(105))


def test_a_stray_nul_changes_nothing_and_a_picture_is_still_refused():
    text = LOG.to_csv(index=False)
    assert values(f"{text[:900]}\0{text[900:]}") == values(text)
    with pytest.raises(Refused, match="not a text file"):
        found(b"\x89PNG\r\n" + np.random.default_rng(0).bytes(5000))


def test_totals_that_were_used_are_not_said_to_be_added_to_their_parts():
    """A site with one specialty has a total that is the same as that one."""
    sites = {f"S{k}": [120 + 7 * k, 80 + k, 45] for k in range(9)} | {"S9": [60]}
    rows = [
        (month, site, code, name, count)
        for month in ("2026-01", "2026-02")
        for site, parts in sites.items()
        for code, name, count in [
            ("C_999", "Total of all", sum(parts)),
            *((f"C_{k}", f"Part {'xyz'[k]}", n) for k, n in enumerate(parts)),
        ]
    ]
    result = found(pd.DataFrame(rows, columns=["Month", "Site", "Specialty code", "Specialty", "Waiting"]))
    assert result.waiting_list.size == sum(map(sum, sites.values())) and result.warnings == []


@pytest.mark.parametrize("columns", [["Admitted", "Discharged"], ["Admitted", "Length of stay (days)"]])
def test_a_stay_may_be_two_dates_or_a_length(columns):
    assert 1 / values(SPELLS[columns])["primary_rate"] == approx(24 * SPELLS["Length of stay (days)"].mean())


def test_a_stay_may_be_two_serial_dates_but_large_monthly_counts_are_no_dates():
    serial = SPELLS[["Admitted", "Discharged"]].apply(lambda dates: (dates - pd.Timestamp("1899-12-30")).dt.days)
    assert values(serial.head(100)) == values(SPELLS.head(100))
    counts = np.random.default_rng(0).poisson([45_000, 44_000], (24, 2))
    months = pd.DataFrame(counts, columns=["Referrals", "Seen"]).assign(
        Month=pd.period_range("2024-01", periods=24, freq="M")
    )
    assert found(months).waiting_list.referrals.value == approx(45_000 * 12 / 52, rel=0.02)


def test_those_who_are_still_in_do_not_shorten_the_average_stay():
    rng = np.random.default_rng(0)
    admitted = pd.Timestamp("2026-01-01") + pd.to_timedelta(rng.uniform(0, 60, 3000), "D").round("min")
    left = pd.Series(admitted + pd.to_timedelta(rng.exponential(15, 3000), "D").round("min"))
    table = pd.DataFrame({"Admission": admitted, "Discharge": left.where(left < "2026-03-02")})
    assert 1 / values(table)["primary_rate"] == approx(15 * 24, rel=0.05)


def test_several_sites_in_a_log_are_said_to_be_pooled(command):
    table = LOG.assign(Hospital=np.where(LOG.index % 2, "North", "South"))
    assert "takes 2 values of “Hospital” together" in " ".join(command(table)["notes"])
    assert "together" not in " ".join(command(table, "--only", "Hospital=North")["notes"])


@pytest.mark.parametrize("row", TEMPLATES)
def test_each_template_has_example_rows_that_can_all_be_read(row):
    assert found(TEMPLATES[row]).rows_used == len(TEMPLATES[row].splitlines()) - 1 >= 3
