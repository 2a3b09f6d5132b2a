from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pandas as pd
import pytest

from hospital_queue import Clinic, solve, solve_day, sweep
from hospital_queue.exact.mixes import CACHE_BYTES, station_table
from hospital_queue.runtime import memory
from hospital_queue.runtime.memory import ALLOWANCE, reserved

LARGE = Clinic(servers=30, window=10_000)
DAY = pd.DataFrame({"length": [0.1] * 40, "arrival_rate": 1, "servers": 2})
JOBS = {
    "solve": lambda: solve(LARGE),
    "sweep": lambda: sweep(LARGE, arrival_rate=[1, 2]),
    "waits": lambda: solve(Clinic(arrival_rate=3, window=300, patience=200, min_batch=2)).wait_cdf(1),
    "exact day": lambda: solve_day(Clinic(window=10_000), DAY, start_queue=3000),
    "simulated day": lambda: solve_day(Clinic(window=10_000, primary_cv=0), DAY.assign(arrival_rate=1e4)),
}


@pytest.mark.parametrize("job", JOBS)
def test_a_large_job_waits_for_memory_and_a_small_one_does_not(job, monkeypatch):
    is_waiting, really_wait = Event(), memory._changed.wait
    monkeypatch.setattr(memory._changed, "wait", lambda *time: is_waiting.set() or really_wait(*time))
    with ThreadPoolExecutor() as pool:
        with reserved(ALLOWANCE):
            large = pool.submit(JOBS[job])
            assert pool.submit(solve, Clinic()).result(timeout=120).exact
            assert is_waiting.wait(timeout=120) and not large.done()
        assert large.result(timeout=120) is not None


def test_a_share_is_given_back_after_an_error_and_may_be_nested():
    with pytest.raises(KeyError), reserved(ALLOWANCE), reserved(ALLOWANCE):
        raise KeyError
    with ThreadPoolExecutor() as pool:
        assert pool.submit(solve, LARGE).result(timeout=120).exact


def test_station_tables_are_cached_by_size():
    built = sum(station_table(1, phases).table.nbytes for phases in range(1000, 1008))
    assert built > CACHE_BYTES >= station_table.cache.currsize > 0


def test_a_day_that_will_be_simulated_does_not_wait_for_the_memory_of_an_exact_one():
    steady = Clinic(primary_rate=10, primary_cv=0.5, secondary_rate=6, secondary_cv=0.5, batch_size=1, window=30)
    day = pd.DataFrame({"length": [1] * 10, "arrival_rate": 45, "servers": 8})
    with ThreadPoolExecutor() as pool, reserved(1e9):
        assert not pool.submit(solve_day, steady, day, wait_within=0.25).result(timeout=60).exact
