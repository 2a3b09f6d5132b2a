"""An input that the exact rules do not list is never ignored. Patience stands in for a new one."""

import pandas as pd
import pytest
from pytest import approx

from hospital_queue import Clinic, optimize, plan, roster, solve, solve_day, sweep
from hospital_queue.exact.rules import MODELLED

IMPATIENT = Clinic(patience=2)
DAY = pd.DataFrame({"length": [2, 3], "arrival_rate": [0.3, 0.5], "servers": 2})


@pytest.fixture
def unmodelled(monkeypatch):
    monkeypatch.setattr("hospital_queue.exact.limits.MODELLED", MODELLED - {"patience"})


@pytest.mark.parametrize("call", [solve, sweep, optimize, plan])
def test_an_exact_call_refuses_it_by_name(unmodelled, call):
    with pytest.raises(ValueError, match=r"^patience is set") as caught:
        call(IMPATIENT)
    assert caught.value.field == "patience"


def test_everything_else_simulates_it(request):
    truth = solve(IMPATIENT).mean_wait
    request.getfixturevalue("unmodelled")
    table = sweep(Clinic(), patience=[None, 2], estimate=True)
    assert table.exact.tolist() == [True, False]
    assert table.mean_wait[1] == approx(truth, abs=2 * table.mean_wait_half_width[1])
    assert not solve_day(IMPATIENT, DAY).exact
    assert roster(IMPATIENT, DAY).attrs == {"exact": False}
    assert solve_day(Clinic(), DAY).exact
