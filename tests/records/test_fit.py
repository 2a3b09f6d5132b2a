"""The estimates, against simulated logs and tables worked by hand."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hospital_queue import Clinic
from hospital_queue.engine.budget import EXACT
from hospital_queue.features.your_data.fit_check import check_waits
from hospital_queue.records.estimating.demand import typical_day
from hospital_queue.records.estimating.fit import fitted_clinic
from hospital_queue.records.example import EXAMPLE, synthetic_log
from tests.records.logs import LOG, found, values, written


@pytest.mark.slow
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
    assert {"arrival_rate", "primary_rate", "secondary_rate", "servers"} <= runs[0].keys()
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
    assert typical_day(result.profile) == (22, approx([2, 4.5, 1]), False)


def test_a_column_for_each_site():
    text = 'date,hour,North,South\n2024-01-01,8,3,"1,000"\n2024-01-01,9,5,2\n2024-01-02,8,4,0\n2024-01-02,9,4,2\n'
    assert values(text)["arrival_rate"] == 255
    assert values(text, groups={"count": ("North",)})["arrival_rate"] == 4
    assert typical_day(found(text, groups={"count": ("North",)}).profile, weekday=0)[:2] == (8, [3, 5])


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


def test_days_with_no_arrival_are_open_if_arrivals_are_rare():
    rng = np.random.default_rng(0)
    hours = 24 * rng.integers(0, 500, 120) + rng.uniform(5, 24, 120)
    table = pd.DataFrame({"arrival": pd.Timestamp("2024-01-01") + pd.to_timedelta(np.sort(hours).round(2), "h")})
    assert values(table)["arrival_rate"] == approx(120 / 500 / 24, rel=0.1)
