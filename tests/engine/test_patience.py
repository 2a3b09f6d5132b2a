"""Patience that is not exponential."""

from dataclasses import replace
from math import factorial

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid, trapezoid

from hospital_queue import Clinic, Diary, simulate, solve, solve_day, solve_diary

ROOM = Clinic(arrival_rate=25, primary_rate=15, secondary_share=0, batch_size=1, servers=2, window=200, patience=1 / 3)


def share_who_give_up(clinic):
    """Baccelli and Hebuterne's formula for M/M/c+G, with Erlang or fixed patience."""
    rate, servers, cv = clinic.arrival_rate, clinic.servers, clinic.patience_cv
    capacity, offered, waits = servers * clinic.primary_rate, rate / clinic.primary_rate, np.linspace(0, 8, 400_001)
    stays = stats.gamma.sf(waits, cv**-2, scale=clinic.patience * cv**2) if cv else 1.0 * (waits < clinic.patience)
    queueing = trapezoid(np.exp(rate * cumulative_trapezoid(stays, waits, initial=0) - capacity * waits), waits)
    terms = [offered**busy / factorial(busy) for busy in range(servers)]
    return (1 + (rate - capacity) * queueing) / (sum(terms) / terms[-1] + rate * queueing)


def test_the_formula_agrees_with_the_exact_solver():
    assert share_who_give_up(ROOM) == pytest.approx(solve(ROOM).p_leave, rel=1e-6)


@pytest.mark.parametrize("cv", [0, 0.25, 0.5])
@pytest.mark.parametrize("arrival_rate", [25, 40])
def test_the_share_who_give_up_agrees_with_theory(cv, arrival_rate):
    clinic = replace(ROOM, arrival_rate=arrival_rate, patience_cv=cv)
    run = simulate(clinic, 400_000)
    assert run.p_leave == pytest.approx(share_who_give_up(clinic), abs=2 * run.half_width["p_leave"])


def test_no_exact_answer_passes_over_it():
    steady, periods = replace(ROOM, patience_cv=0), pd.DataFrame({"length": [1], "arrival_rate": 25, "servers": 2})
    with pytest.raises(ValueError, match="patience_cv"):
        solve(steady)
    assert not solve_day(steady, periods).exact
    assert not solve_diary(steady, Diary(times=[0] * 5, closes=1)).exact


def test_it_changes_nothing_if_nobody_gives_up():
    assert solve(Clinic(patience_cv=0)).mean_wait == solve(Clinic()).mean_wait
