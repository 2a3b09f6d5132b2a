"""Set up's questions for a laboratory."""

from functools import partial
from typing import Any

import streamlit as st

from ...display.widgets import state
from ...model.clinic import INPUTS
from ...model.errors import Refused
from ...scenario import HOURS, set_up
from ...scenario.lab_rules import Start
from . import page_lab_days
from .page_questions import DEAREST, FEWEST_PEOPLE, MOST_PEOPLE, Builder, Questions
from .typed_lab import LabReading, TypedLab


def _ask_about_runs(questions: Questions) -> dict[str, Any]:
    with questions.ask("What is a run like? Leave the last box empty if none are repeated."):
        size = questions.number("Samples in a full run", "count", 1, INPUTS["batch_size"].high, 48)
        run_time = questions.hours("Run time", 2, ("hours", "minutes"))
        share = questions.share("Runs repeated, %", 5)
    with questions.ask("When does a run start?"):
        start = questions.choice("When it starts", {way: way.value for way in Start}, Start.WHEN_FREE)
        timer = questions.hours("After", 1, ("hours", "minutes")) if start is Start.ON_A_TIMER else None
    with questions.ask("How many machines do you run? Leave this empty to find out."):
        machines = questions.stations("Machines")
    return {
        "run_size": size,
        "run_time": run_time,
        "repeat_share": share,
        "start": start,
        "timer": timer,
        "machines": machines,
    }


def _ask_for_a_result_target(questions: Questions) -> dict[str, Any]:
    with questions.ask("How soon after a sample arrives should its result be ready? (optional)"):
        share = questions.share_in_time()
        within = questions.target("Have a result within", 8, ("hours", "minutes", "days", "weeks"))
    return {"result_share": share, "result_within": within}


def _ask_about_urgent_samples(questions: Questions) -> dict[str, Any]:
    with questions.ask("Are some urgent, so that they go first? (optional)"):
        share = questions.share("Urgent, %", 10)
        within = questions.target("Urgent result within", 4, ("hours", "minutes")) if share else None
    return {"urgent_share": share, "urgent_within": within}


def _ask_for_other_prices(questions: Questions, typed: TypedLab) -> dict[str, Any]:
    labels = {"hour_price": "One staffed hour"} | ({"delivery_price": "One delivery"} if typed.usual.couriers else {})
    return {name: questions.number(label, "number", 0, DEAREST, 60, otherwise=0) for name, label in labels.items()}


def laboratory(questions: Questions) -> Builder:
    typed = state.own(TypedLab)
    with questions.ask("How many samples come?"):
        samples = questions.number("Samples", "number", FEWEST_PEOPLE, MOST_PEOPLE, 800)
        periods = {HOURS["day"]: "a day", HOURS["hour"]: "an hour", HOURS["week"]: "a week"}
        hours = questions.choice("Per day, hour or week", periods, HOURS["day"])
    has_samples = not questions.problems
    questions.heading("When do they come? Leave this empty if they come steadily, round the clock.")
    page_lab_days.ask_when_samples_come(typed)
    questions.heading("When can a run be started? Leave this empty if at any time, on any day.")
    page_lab_days.ask_for_hours(typed)
    runs = _ask_about_runs(questions)
    questions.heading("Are there further steps, such as booking in, extraction or signing out? (optional)")
    page_lab_days.ask_for_steps(typed)
    aims, urgent = _ask_for_a_result_target(questions), _ask_about_urgent_samples(questions)
    is_steady = typed.is_blank and not urgent["urgent_share"]
    with questions.ask("What does it cost? (optional)"):
        cost = questions.number("One machine, a day", "number", 0, DEAREST, 500, otherwise=0)
        prices = {} if is_steady else _ask_for_other_prices(questions, typed)
    if is_steady:
        st.caption("This assumes that samples come and machines run round the clock, and that there is ample storage.")
        return partial(set_up.laboratory, per_hour=samples / hours, daily_cost=cost, **runs, **aims)
    st.caption("This assumes that a run which starts before closing finishes by itself, and that storage is ample.")
    if runs["repeat_share"]:
        st.caption("The samples of a run that is repeated take wells on a later run.")
    if hours != HOURS["day"]:
        questions.problems.append(
            Refused("with couriers, hours or steps, give the samples of a usual day in question 1")
        )
    reading = LabReading(typed, samples if has_samples else None)
    questions.problems += reading.problems if has_samples else []
    return partial(
        set_up.timed_lab, days=reading.days, steps=reading.steps, machine_price=cost, **runs, **aims, **urgent, **prices
    )
