"""A run that has not settled says “at least”, gives no interval, and confirms no target."""

import json
from dataclasses import replace

import pytest

from hospital_queue.cli import main
from hospital_queue.display.words import amounts, standing
from hospital_queue.display.words.estimates import estimate_note
from hospital_queue.features.service import advice, tables, words
from hospital_queue.features.service.words_facts import method
from hospital_queue.model.pathway.targets import Target
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import StepRow
from tests.hand_built import long_run, service_answer
from tests.labs import COURIERS
from tests.support import BLOOD_DRAW, TWO_STEPS, evenly


def all_that_is_said(now):
    cards = [value for _, value, _ in tables.cards(now)]
    return " ".join([words.verdict(now), method(now), *cards, *tables.outcome(now).values()])


def test_a_clinic_of_several_steps():
    settled, unsettled = (service_answer(TWO_STEPS, 96, half_width=32, settled=one) for one in (True, False))
    assert "wait longest for a nurse: about 4 days" in words.verdict(settled) and "meets your target" in words.verdict(
        settled
    )
    assert "known to within 32 h" in method(settled)
    assert "a nurse: at least 3 days" in words.verdict(unsettled) and "borderline" in words.verdict(unsettled)
    assert not [text for text in ("known to", "≈", "about", "±") if text in all_that_is_said(unsettled)]
    assert (
        "at most 96%" in all_that_is_said(unsettled) and tables.numbers(unsettled)["Average wait ± (95%), min"] is None
    )


def test_a_lab():
    now = service_answer(COURIERS, 93.5, half_width=31, in_time=0.5, settled=False)
    assert words.verdict(now).startswith("At most 51% of samples have a result within 8 h, which misses")
    assert tables.outcome(now)["Average time to result"].startswith("at least 3 days")
    untargeted = service_answer(replace(COURIERS, targets=()), 93.5, half_width=31, settled=False)
    assert "is at least 3 days" in words.verdict(untargeted)


def test_a_clinic_of_one_step():
    figures = {"mean_wait": 96, "p_within": 0.95, "load": 0.99, "utilization": 0.99}
    widths = {"mean_wait": 32, "p_within": 0.001, "utilization": 0.01}
    settled, unsettled = (long_run(one, widths, **figures) for one in (True, False))
    assert "meets its targets" in standing.verdict(BLOOD_DRAW, settled) and "±" in estimate_note(settled)
    assert "is borderline on its targets: patients wait at least 3 days" in standing.verdict(BLOOD_DRAW, unsettled)
    cards = amounts.cards(unsettled, dict.fromkeys(widths, ""), BLOOD_DRAW.words)
    assert [value for _, value, _ in cards] == ["at least 3 days", "at most 96%", "≈ 99%"]
    assert "±" not in "".join([estimate_note(unsettled), *(note for *_, note in cards)])


def test_one_queue_at_nearly_full_load_is_never_said_to_wait_longer_than_it_does():
    """With 15-minute visits and a load of 99.9%, the M/M/1 wait is 999 visits: over 10 days."""
    visit = StepRow(name="visit", staff="staff", mean_time=0.25, cv=1)
    queue = Service(days=evenly(3.996), steps=(visit,), resources=(Resource(name="staff"),))
    now = advice.simulated(replace(queue, targets=(Target(within=1000),)))
    days = int(words.verdict(now).partition("wait at least ")[2].split()[0])
    assert 1 <= days <= 10 and "known to within" not in method(now)


@pytest.mark.parametrize(("first", "minutes", "then"), [("nurse", 5, 10), ("clerk", 2, 15)])
@pytest.mark.parametrize("cv", [0.5, 1])
def test_a_queue_just_under_full_load_is_not_said_to_be_overloaded(first, minutes, then, cv):
    steps = (
        StepRow(name="first", staff=first, mean_time=minutes / 60, cv=cv),
        StepRow(name="then", staff="nurse", mean_time=then / 60, cv=cv),
    )
    resources = tuple(Resource(name=name, count=1) for name in dict.fromkeys([first, "nurse"]))
    now = advice.answer(Service(days=evenly(3.996), steps=steps, resources=resources))
    assert not now.overloads and "at least" in words.verdict(now)


@pytest.mark.slow
def test_the_commands_give_no_interval(tmp_path, capsys):
    step = {"name": "visit", "staff": "staff", "mean_time": 1}
    given = {"pathway": {"resources": {"staff": 1}, "steps": [step]}, "arrival_rate": 0.9995}
    (path := tmp_path / "queue.json").write_text(json.dumps(given))
    simulate = "simulate --arrival-rate 0.399 --secondary-share 0 --batch-size 1 --servers 1 --window 10000"
    for command in (["pathway", str(path), "--precision", "1"], simulate.split()):
        assert main(command) == 0
        printed = capsys.readouterr().out
        assert "at least" in printed and "±" not in printed and "too slowly" in printed
