"""Totals for weeks and longer, and waiting lists."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.records.logs import found
from tests.records.test_guessing_less import answers

MONTHS = pd.date_range("2022-04-01", periods=24, freq="MS")
QUARTERS, YEARS = MONTHS[::3], pd.date_range("2015-04-01", periods=6, freq="12MS")
WEEKS = pd.date_range("2021-11-01", periods=60, freq="7D")


def financial(day):
    year = day.year - (day.month < 4)
    return f"{year}/{(year + 1) % 100:02}"


def in_each(days, a_day=100):
    return [a_day * (end - start).days for start, end in zip(days, days.shift(1), strict=True)]


def referrals(table, **corrections):
    return found(table, **corrections).waiting_list.referrals.value


SPELLINGS = {
    "2022-04": (MONTHS, lambda day: {"Period": f"{day:%Y-%m}"}),
    "Apr-22": (MONTHS, lambda day: {"When": f"{day:%b-%y}"}),
    "April 2022": (MONTHS, lambda day: {"x": f"{day:%B %Y}"}),
    "Apr-22 (1)": (MONTHS, lambda day: {"When": f"{day:%b-%y}{['', ' (1)', '*'][day.month % 3]}"}),
    "202204": (MONTHS, lambda day: {"Month": f"{day:%Y%m}"}),
    "04/2022": (MONTHS, lambda day: {"Mes": f"{day:%m/%Y}"}),
    "2022M04": (MONTHS, lambda day: {"Period": f"{day:%YM%m}"}),
    "01/04/2022": (MONTHS, lambda day: {"Day": f"{day:%d/%m/%Y}"}),
    "04/01/2022": (MONTHS, lambda day: {"Date": f"{day:%m/%d/%Y}"}),
    "month end": (MONTHS, lambda day: {"Week": f"{day + pd.offsets.MonthEnd():%Y-%m-%d}"}),
    "year and month": (MONTHS, lambda day: {"Year": day.year, "Month": day.month}),
    "financial year and month": (MONTHS, lambda day: {"Year": financial(day), "Period": f"{day:%B}".upper()}),
    "2022Q2": (QUARTERS, lambda day: {"Quarter": f"{day.year}Q{day.quarter}"}),
    "Q1 2022/23": (QUARTERS, lambda day: {"Period": f"Q{(day.quarter - 2) % 4 + 1} {financial(day)}"}),
    "year and quarter": (QUARTERS, lambda day: {"Year": day.year, "Quarter": day.quarter}),
    "a quarter by its month": (QUARTERS, lambda day: {"Month": f"{day:%b %Y}"}),
    "2021-W44": (WEEKS, lambda day: {"Period": f"{day:%G-W%V}"}),
    "year and week": (WEEKS, lambda day: {"Year": f"{day:%G}", "Week": int(f"{day:%V}")}),
    "2015/16": (YEARS, lambda day: {"Financial year": financial(day)}),
    "2015-16": (YEARS, lambda day: {"Period": financial(day).replace("/", "-")}),
    "2015": (YEARS, lambda day: {"Year": day.year}),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_periods_length_comes_from_its_spacing(spelling):
    days, written = SPELLINGS[spelling]
    table = pd.DataFrame(map(written, days))
    assert referrals(table.assign(Referrals=in_each(days))) == approx(700, rel=0.005)
    assert found(table.assign(Patients=in_each(days))).estimates["arrival_rate"].value == approx(100 / 24, rel=0.005)


def test_only_the_last_twelve_months_count():
    table = pd.DataFrame({"Month": MONTHS, "Referrals": in_each(MONTHS[:12], 10) + in_each(MONTHS[12:], 20)})
    assert referrals(table) == approx(140)


def by_site(seed, sites=6):
    rng = np.random.default_rng(seed)
    sizes = rng.choice([300, 1000, 5000], sites)
    rows = [
        (f"{month:%Y-%m}", f"R{site % 2}", f"S{site}", specialty, rng.poisson(size))
        for month in MONTHS[:12]
        for site, size in enumerate(sizes)
        for specialty in ("Eyes", "Skin", "Total hip replacement")
    ]
    return pd.DataFrame(rows, columns=["Month", "Region", "Site", "Specialty", "Referrals"])


def with_totals(table, **names):
    kept = [name for name in table if name not in (*names, "Referrals")]
    return pd.concat([table, table.groupby(kept, as_index=False)["Referrals"].sum().assign(**names)])


TOTALS = {
    "none": lambda table: table,
    "called Total": lambda table: with_totals(table, Specialty="Total"),
    "called All specialties": lambda table: with_totals(table, Specialty="All specialties"),
    "a code": lambda table: with_totals(table, Specialty="C_999"),
    "a country": lambda table: with_totals(table, Region="England", Site="England"),
    "a country with no site": lambda table: with_totals(table, Region="S92000003", Site=""),
    "regions among the sites": lambda table: pd.concat(
        [table, with_totals(table, Site="").iloc[len(table) :].assign(Site=lambda t: t.Region)]
    ),
    "at three levels, in words": lambda table: with_totals(
        pd.concat(
            [with_totals(table, Site="All sites"), with_totals(table, Region="All regions", Site="All sites")]
        ).drop_duplicates(),
        Specialty="All specialties",
    ),
    "both ways": lambda table: with_totals(with_totals(table, Specialty="Total"), Region="ENG", Site="ENG"),
}


@pytest.mark.slow
@settings(max_examples=40)
@given(st.sampled_from(list(TOTALS)), st.integers(0, 1000), st.sampled_from([4, 6, 12]))
def test_rows_that_total_others_are_not_counted_twice(kind, seed, sites):
    table = by_site(seed, sites)
    shuffled = TOTALS[kind](table).sample(frac=1, random_state=seed)
    assert referrals(shuffled) == approx(table.Referrals.sum() * 7 / 365)
    assert referrals(shuffled, only={"Specialty": "eyes"}) == approx(
        table.Referrals[table.Specialty == "Eyes"].sum() * 7 / 365
    )


def test_a_column_that_totals_others_is_not_counted_twice():
    parts = np.random.default_rng(0).poisson(1000, (24, 3))
    table = pd.DataFrame(parts, columns=["North", "South", "Isles"]).assign(Month=MONTHS, Scotland=parts.sum(axis=1))
    assert found(table).estimates["arrival_rate"].value == approx(parts.sum() / 731 / 24)


@pytest.mark.parametrize("months", [MONTHS, MONTHS[9:17]])
def test_running_totals_within_a_year_are_noticed(months):
    own = pd.Series(
        np.random.default_rng(0).poisson(in_each(MONTHS.shift(-3).union(MONTHS), 100)), MONTHS.shift(-3).union(MONTHS)
    )
    running = own.groupby(own.index.year).cumsum()[months]
    result = found(pd.DataFrame({"Período": running.index.strftime("%Y-%m"), "Consultas": running.to_numpy()}))
    assert result.estimates["arrival_rate"].value == approx(100 / 24, rel=0.02)
    assert "running totals" in " ".join(result.warnings)


def test_steady_growth_is_no_running_total():
    table = pd.DataFrame({"Month": MONTHS, "Patients": 1000 + 20 * np.arange(24)})
    assert found(table).estimates["arrival_rate"].value == approx(1230 * 24 / 731 / 24)


def test_thousands_and_suppressed_counts():
    text = "Month,Site,Referrals\n" + "".join(
        f'2023-0{m},A,"3,100"\n2023-0{m},B,{mark}\n' for m, mark in ((1, "*"), (2, "<5"), (3, "[c]"))
    )
    result = found(text)
    assert (result.waiting_list.referrals.value, result.skipped.empty) == (approx(9300 * 7 / 90), True)
    assert "3 counts are suppressed" in " ".join(result.notes)


def test_a_list_with_a_row_for_each_band():
    rows = [
        (day, site, band, count * (1 + (site == "B")))
        for day in ("2024-05-30", "2024-06-27")
        for site in "AB"
        for band, count in (("0-3 Months", 50), ("3-6 Months", 30), ("6+ Months", 10), ("Total", 90))
    ]
    result = found(pd.DataFrame(rows, columns=["Archive Date", "Hospital", "Time Bands", "Count"]))
    assert (result.estimates, result.waiting_list.size, result.waiting_list.counted) == ({}, 270, dt.date(2024, 6, 27))
    assert result.waiting_list.bands == ((0, 13, 150), (13, 26, 90), (26, 39, 30))


def test_a_part_of_the_list_is_not_added_to_it():
    parts = {
        "Completed Pathways For Admitted Patients": (10, 20, 30),
        "Completed Pathways For Non-Admitted Patients": (40, 50, 90),
        "Incomplete Pathways": (300, 200, 500), "Incomplete Pathways with DTA": (30, 20, 50),
        "New RTT Periods - All Patients": ("", "", 150),
    }  # fmt: skip
    rows = [
        ("RTT-June-2024", part, first, second, "" if first == "" else total, total)
        for part, (first, second, total) in parts.items()
    ]
    result = found(pd.DataFrame(rows, columns=["Period", "Part", "0-1 weeks", "1-2 weeks", "Total", "Total All"]))
    waiting = result.waiting_list
    assert (waiting.referrals.value, waiting.removals.value, waiting.size) == approx((35, 28, 500))
    assert "Left out: “Incomplete Pathways with DTA”" in " ".join(result.notes)


def test_a_size_or_a_count_past_a_threshold_is_no_flow():
    sizes = np.random.default_rng(0).poisson([5000, 900, 40], (24, 3))
    table = pd.DataFrame(sizes, columns=["Total waiting", "Number waiting over 18 weeks", "Patients waiting 52+ weeks"])
    result = found(table.assign(Month=MONTHS))
    size, over_18, over_52 = sizes[-1]
    assert (result.estimates, result.waiting_list.size) == ({}, size)
    bands = [(band.start, band.patients) for band in result.waiting_list.bands]
    assert bands == [(0, size - over_18), (18, over_18 - over_52), (52, over_52)]


@pytest.mark.parametrize(
    "name", ["Treated after waiting over 18 weeks", "Not rebooked over 28 days", "Share over 18 weeks", "Over 65 years"]
)
def test_other_counts_past_a_threshold_are_no_band(name):
    sizes = np.random.default_rng(0).poisson([5000, 90], (24, 2))
    table = pd.DataFrame(sizes, columns=["Total waiting", name])
    result = found(table.assign(Month=MONTHS))
    assert (result.waiting_list.bands, result.warnings) == ((), [])


def test_rows_past_thresholds_are_no_list_unless_they_start_at_nought():
    bands = found("Weeks waiting,Patients\n0+ weeks,400\n6+ weeks,300\n12+ weeks,200\n").waiting_list.bands
    assert [(band.start, band.patients) for band in bands] == [(0, 400), (6, 300), (12, 200)]
    with pytest.raises(ValueError, match="the rows overlap"):
        found("Weeks waiting,Patients\nOver 18 weeks,600\nOver 52 weeks,100\nOver 65 weeks,30\n")


def a_return():
    joined, seen, others = np.random.default_rng(0).poisson([400, 330, 50], (24, 3)).T
    size = 2000 + np.cumsum(joined - seen - others)
    return pd.DataFrame({"Month": MONTHS, "Referrals": joined, "A": seen, "B": others, "Waiting at month end": size})


def test_columns_that_balance_the_list_are_offered_as_its_removals(command):
    table = a_return().assign(Discharged=lambda t: t.Referrals // 3)
    removals = command(table, *answers(command(table))["“A”, “B”"])["removals_per_week"]
    assert removals == approx((table.A + table.B)[12:].sum() * 7 / 366)


def test_months_that_are_still_to_come_are_left_out():
    to_come = pd.DataFrame({"Month": MONTHS.shift(24)[:3]}).reindex(columns=a_return().columns, fill_value=0)
    assert found(pd.concat([a_return(), to_come])).waiting_list == found(a_return()).waiting_list is not None


def test_a_financial_year_may_number_its_months_by_the_calendar():
    table = a_return().assign(Year=list(map(financial, MONTHS)), Month=MONTHS.month)
    assert found(table).waiting_list == found(a_return()).waiting_list is not None


def test_referrals_that_are_one_outcome_of_attendances_make_no_list():
    result = found(
        pd.DataFrame({"Month": MONTHS, "Total attendances": in_each(MONTHS), "Referrals": 90 + np.arange(24) % 5})
    )
    assert (result.waiting_list, result.estimates["arrival_rate"].value) == (None, approx(100 / 24))


DAYS = pd.DataFrame({"Date": pd.date_range("2025-01-01", periods=40)})
COUNTS = np.random.default_rng(0).poisson([72, 6, 70], (40, 3)).T


def at_sites(**columns):
    sites = [DAYS.assign(Site=site, Attendances=counts) for site, counts in zip("ABC", COUNTS, strict=True)]
    return pd.concat(sites, ignore_index=True).assign(**columns)


DAILY = {
    "a few left waiting": (DAYS.assign(**{"Walk-ins": COUNTS[0], "Waiting at close": COUNTS[1]}), COUNTS[0]),
    "people": (DAYS.assign(**{"Total people seen": COUNTS[0], "New patients": COUNTS[1]}), COUNTS[0]),
    "sites for all": (at_sites(Who=np.repeat(["All", "Under 16", "All"], 40)), COUNTS),
    "a site called All": (at_sites(Site=np.repeat(["A", "All Saints", "C"], 40)), COUNTS),
    "an id for each row": (
        pd.concat([at_sites(Group=group) for group in "XY"]).assign(**{"Record ID": [f"R{k}" for k in range(240)]}),
        2 * COUNTS,
    ),
}


@pytest.mark.parametrize("kind", DAILY)
def test_daily_counts_are_whole_whatever_stands_beside_them(kind):
    table, counts = DAILY[kind]
    result = found(table, open_hours=10)
    assert (result.estimates["arrival_rate"].value, result.warnings) == (approx(counts.sum() / 400), [])


@pytest.mark.parametrize("last", ["09.02.25", "00.00.00"])
def test_short_dates_with_full_stops_are_no_times_of_day(last):
    table = pd.DataFrame({"Datum": [*DAYS.Date[:-1].dt.strftime("%d.%m.%y"), last], "Anzahl": 72})
    assert found(table).estimates["arrival_rate"].value == approx(3)


def test_hours_may_be_called_starts():
    table = DAYS.merge(pd.DataFrame({"Start": range(8, 18)}), how="cross").assign(Arrivals=12)
    assert found(table).estimates["arrival_rate"].value == approx(12)


def test_a_lists_size_on_each_day_is_no_flow():
    days = pd.date_range("2025-01-01", periods=40)
    result = found(pd.DataFrame({"date": days, "total_waiting": 2000 + 3 * np.arange(40)}))
    assert (result.estimates, result.waiting_list.size) == ({}, 2117)


def test_a_second_source_of_the_same_count_is_not_added_to_it():
    table = by_site(0).rename(columns={"Referrals": "Attendances, aggregate"})
    counts = table["Attendances, aggregate"]
    table["Attendances, episode"] = counts.where(table.Site != "S0")
    assert found(table).estimates["arrival_rate"].value == approx(counts.sum() / 365 / 24)


@pytest.mark.parametrize("highest", [1, 100])
def test_shares_are_not_counts(highest):
    shares = highest * np.random.default_rng(0).uniform(0.8, 1, len(WEEKS))
    with pytest.raises(ValueError, match="no column of counts"):
        found(pd.DataFrame({"Date": WEEKS, "Hospital value": shares.round(3)}))


def by_cause(days):
    rng, rows = np.random.default_rng(0), []
    for day in days:
        for site in ("A", "B"):
            colds, lungs, injuries, others = rng.poisson([40, 20, 30, 90])
            counts = {"Colds": colds, "Total chest": colds + lungs, "Total injuries": injuries, "Total other": others}
            counts["1. Total attendances"] = colds + lungs + injuries + others
            rows += [(day, site, cause, count) for cause, count in counts.items()]
    return pd.DataFrame(rows, columns=["Date", "Hospital", "Cause", "Patients"])


@pytest.mark.parametrize(("days", "length"), [(WEEKS, 7), (pd.date_range("2025-01-01", periods=60), 1)])
def test_a_total_of_totals_counts_once_and_one_that_does_not_add_up_is_named(days, length):
    table = by_cause(days)
    is_the_total = table.Cause == "1. Total attendances"
    assert found(table).estimates["arrival_rate"].value == approx(table.Patients[is_the_total].sum() / 60 / length / 24)
    assert "Some rows of “Cause” say “total”" in " ".join(found(table[~is_the_total]).warnings)


def test_periods_may_run_across_the_columns(command):
    table = a_return().assign(Treated=lambda t: t.pop("A") + t.pop("B")).drop(columns=["A", "B"], errors="ignore")
    across = table.set_index(MONTHS.strftime("%b-%y")).drop(columns="Month").T.reset_index()
    keys = ("referrals_per_week", "removals_per_week", "list_size", "bands")
    assert all(command(table)[key] for key in keys[:3])
    assert [command(across)[key] for key in keys] == [command(table)[key] for key in keys]
    sites = by_site(0).pivot_table(index="Site", columns="Month", values="Referrals", aggfunc="sum", margins=True)
    flags = answers(command(sites.reset_index()))
    assert command(sites.reset_index(), *flags["Arrivals"])["arrival_rate"] == approx(sites.All["All"] / 365 / 24)
    assert command(sites.reset_index(), *flags["Patients on a waiting list"])["list_size"] == sites.iloc[-1, -2]


def test_a_year_among_its_months_is_not_counted_again(command):
    down = pd.DataFrame(
        {"Period": [*MONTHS[:12].strftime("%b-%y"), "2022/23"], "Referrals": [*in_each(MONTHS[:12]), 36500]}
    )
    assert referrals(down) == approx(700)
    across = down.set_index("Period").T.rename_axis("Measure").reset_index()
    assert command(across)["referrals_per_week"] == approx(700)


def test_numbered_categories_and_months_are_not_hours():
    rows = [(f"{day:%Y-%m}", site, urgency) for day in QUARTERS for site in "ABC" for urgency in range(1, 6)]
    table = pd.DataFrame(rows, columns=["Quarter", "Hospital", "Triage"]).assign(Attendances=2192)
    assert found(table).estimates["arrival_rate"].value == approx(15, rel=0.005)
    with pytest.raises(ValueError, match="no column"):
        found(pd.DataFrame({"Site": np.repeat(["A", "B"], 12), "x": [*range(1, 13)] * 2, "Visits": 1900}))


def test_the_lowest_of_several_headings_names_the_bands():
    headings = ",Up to 2 weeks,.,.\n,Over 0 and up to 1 week,Over 1 and up to 2 weeks,Over 2 weeks\n"
    assert found(headings + "Jan-2022,50,40,9\nFeb-2022,60,30,8\nMar-2022,70,20,7\n").waiting_list.size == 97


def test_a_category_with_about_half_of_the_patients_is_not_their_total():
    counts = {1: 20, 2: 300, 3: 1000, 4: 500, 5: 100, 6: 40}
    rows = [(month, urgency, count) for month in MONTHS[:12] for urgency, count in counts.items()]
    table = pd.DataFrame(rows, columns=["Month", "Triage", "Attendances"])
    assert found(table).estimates["arrival_rate"].value == approx(12 * 1960 / 365 / 24)


def test_weeks_in_no_order_are_not_taken_for_birthdays():
    weeks = pd.DataFrame({"x": WEEKS.strftime("%Y-%m-%d"), "Referrals": 70}).sample(frac=1, random_state=0)
    assert referrals(weeks) == approx(70)
