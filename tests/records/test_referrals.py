"""Files with a row for each referral."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hospital_queue.records.estimating.reading import Ask
from hospital_queue.records.example import TEMPLATES
from hospital_queue.scenario.files import read_file
from tests.records.logs import found
from tests.records.test_guessing_less import answers


def extract(days=500, a_day=10, wait=60):
    """A steady list: everybody waits from half the usual time to one and a half times it."""
    rng, today = np.random.default_rng(0), pd.Timestamp("2025-06-30")
    referred = today - pd.to_timedelta(rng.integers(0, days, a_day * days), "D")
    seen = referred + pd.to_timedelta(rng.integers(wait // 2, wait * 3 // 2, len(referred)), "D")
    columns = (referred, seen.where(seen <= today), "", rng.choice(["Eyes", "Skin"], len(referred)))
    return pd.DataFrame(dict(zip(TEMPLATES["referrals"].splitlines()[0].split(","), columns, strict=True)))


def test_a_row_for_each_referral():
    table = extract()
    waiting, unseen = found(table).waiting_list, table[table.seen_date.isna()]
    assert (waiting.referrals.value, waiting.removals.value) == approx((70, 70), rel=0.04)
    assert (waiting.size, waiting.counted) == (len(unseen), dt.date(2025, 6, 30))
    assert waiting.bands[0].patients == (unseen.referral_date > "2025-06-23").sum()
    assert found(table, only={"specialty": "Skin"}).waiting_list.size == (unseen.specialty == "Skin").sum()


def test_a_file_of_only_those_who_were_seen_gives_no_list():
    waiting = found(extract().dropna()).waiting_list
    assert (waiting.referrals.value, waiting.size) == (approx(70, rel=0.04), None)


def test_a_file_of_only_those_who_wait_gives_no_referrals(command):
    table = extract().query("seen_date.isna()")[["referral_date", "specialty"]]
    with pytest.raises(Ask, match="who is in this file"):
        found(table)
    result = command(table, "--column", "listed=referral_date")
    assert (result["list_size"], result["referrals_per_week"], result["arrival_rate"]) == (len(table), None, None)


def test_the_command_chooses_a_specialty_and_writes_the_list(command, tmp_path):
    result = command(extract(), "--only", "Specialty=skin", "--output", str(tmp_path / "list.json"))
    written = read_file((tmp_path / "list.json").read_bytes())[0]
    assert (written.waiting, written.referrals) == (result["list_size"], approx(35, rel=0.06))
    assert "no row has 'Ears'" in command(extract(), "--only", "specialty=Ears")


def with_a_later_discharge(table):
    discharged = table.seen_date + pd.Timedelta(days=40)
    table = table.rename(columns={"seen_date": "first_appointment"})
    return table.assign(discharged=discharged.where(discharged < "2025-06-30"))


def with_a_slip(table):
    return pd.concat([table, table.head(1).assign(referral_date=pd.Timestamp("2032-01-01"), seen_date=pd.NaT)])


EXTRACTS = {
    "a deadline": lambda t: t.assign(latest_start=t.referral_date + pd.Timedelta(days=126)),
    "a date of triage": lambda t: t.assign(triage_completed=t.referral_date + pd.to_timedelta(t.index % 9, "D")),
    "a later discharge": with_a_later_discharge,
    "a word for no date": lambda t: t.assign(seen_date=t.seen_date.astype(object).fillna("Still waiting")),
    "1900 for no date": lambda t: t.assign(seen_date=t.seen_date.fillna(pd.Timestamp("1900-01-01"))),
    "a slip in a year": with_a_slip,
    "only a status": lambda t: t.assign(status=np.where(t.pop("seen_date").isna(), "Waiting", "Seen")),
}


@pytest.mark.parametrize("kind", EXTRACTS)
def test_other_dates_and_marks_leave_a_list_as_it_is(kind):
    waiting = found(EXTRACTS[kind](extract())).waiting_list
    assert (waiting.size, waiting.referrals.value) == (extract().seen_date.isna().sum(), approx(70, rel=0.04))


def test_a_census_shows_that_all_still_wait():
    table = extract().query("seen_date.isna()")[["referral_date"]].assign(census_date="2025-07-14")
    waiting = found(table).waiting_list
    assert (waiting.size, waiting.referrals, waiting.bands[0].start) == (len(table), None, 2)


def test_a_range_of_dates_keeps_those_who_were_referred_before_it():
    table, then = extract(), pd.Timestamp("2025-03-31")
    waiting = found(table, since=dt.date(2025, 2, 1), until=then.date()).waiting_list
    assert waiting.size == ((table.referral_date <= then) & ~(table.seen_date <= then)).sum()
    assert waiting.referrals.rows == table.referral_date.between("2025-02-01", then).sum()


def test_appointments_to_come_are_still_waiting():
    table = extract()
    booked = table.assign(
        seen_date=table.seen_date.fillna(
            pd.Timestamp("2025-07-20") + pd.to_timedelta(table.index.to_series() % 30, "D")
        )
    )
    assert found(booked).waiting_list.size == table.seen_date.isna().sum()


@pytest.mark.parametrize("name", ["removed_date", "Withdrawal"])
def test_another_way_off_the_list_counts_even_if_only_later_rows_have_it(name):
    table = extract().drop(columns="removed_date")
    left = table.seen_date.isna() & (table.referral_date < "2025-06-10") & (table.index % 3 == 0)
    table[name] = (table.referral_date + pd.to_timedelta(5 + table.index % 10, "D")).where(left)
    assert found(table).waiting_list.size == table.seen_date.isna().sum() - left.sum()


def test_a_date_that_only_those_who_wait_have_is_asked_about(command):
    table = extract().drop(columns="removed_date")
    is_checked = table.seen_date.isna() & (table.referral_date < "2025-06-10")
    table["Validation"] = (pd.Timestamp("2025-06-30") - pd.to_timedelta(table.index % 10, "D")).where(is_checked)
    flags = answers(command(table))
    assert command(table, *flags["None of these"])["list_size"] == table.seen_date.isna().sum()
    assert command(table, *flags["“Validation”"])["list_size"] == table.seen_date.isna().sum() - is_checked.sum()
