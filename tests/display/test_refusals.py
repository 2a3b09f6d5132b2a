import json
import pickle

import pandas as pd
import pytest

from hospital_queue import Clinic, Targets, optimize, simulate, solve, solve_day, sweep
from hospital_queue.cli import main
from hospital_queue.display.words.refusals import plain
from hospital_queue.scenario import DayPlan, PaperClinic
from hospital_queue.scenario.files import read_file, write_file

DAY = pd.DataFrame({"length": [1], "arrival_rate": 1, "servers": 1})


def on_a_page(error):
    return plain(error, PaperClinic().words)


def refusal(call):
    with pytest.raises(ValueError) as caught:
        call()
    return caught.value


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: Clinic(window=-1), "window"),
        (lambda: Clinic(min_batch=9), "min_batch"),
        (lambda: Targets(wait_share=2), "wait_share"),
        (lambda: solve(Clinic(primary_cv=0)), "primary_cv"),
        (lambda: simulate(Clinic(), seed=-1), "seed"),
        (lambda: sweep(Clinic(), servers=[]), "servers"),
        (lambda: solve_day(Clinic(), DAY.assign(length=0)), "length"),
        (lambda: solve_day(Clinic(), DAY, 99), "start_queue"),
        (lambda: optimize(Clinic(min_batch=3), targets=Targets(max_mean_wait=0.5)), "max_mean_wait"),
        (lambda: PaperClinic(unit="year"), "unit"),
        (lambda: DayPlan(opens="noon"), "opens"),
    ],
)
def test_an_error_carries_its_field(call, field):
    error = refusal(call)
    assert error.field == pickle.loads(pickle.dumps(error)).field == field
    assert field in str(error)


def test_a_page_uses_labels_and_no_exponents_or_library_advice():
    assert on_a_page(refusal(lambda: Clinic(arrival_rate=1e13))) == (
        "“Appointment rate” must be a number from just above 0 to 1,000,000,000,000; got 10,000,000,000,000."
    )
    assert "simulate" not in on_a_page(refusal(lambda: solve(Clinic(primary_cv=0))))


@pytest.mark.parametrize("text", ["my window", "about 1e-05", "x, or use simulate for an estimate"])
def test_a_users_own_words_are_quoted_as_they_are(text, tmp_path, capsys):
    document = json.loads(write_file(PaperClinic()))
    document["current"]["clinic"]["servers"] = text
    error = refusal(lambda: read_file(json.dumps(document).encode()))
    assert error.field == "servers"
    assert (
        on_a_page(error) == f"In the current scenario, “Stations” must be a whole number from 1 to 100; got '{text}'."
    )
    (tmp_path / "clinic.json").write_text(json.dumps(document))
    assert main(["optimize", str(tmp_path / "clinic.json")]) == 2
    assert f"'{text}'" in capsys.readouterr().err
