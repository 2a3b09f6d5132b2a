"""What is my clinic like?"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hospital_queue.dashboard import elements, state
from hospital_queue.dashboard.escaping import literal
from hospital_queue.dashboard.page_list import page_file
from hospital_queue.dashboard.questions import Questions
from hospital_queue.model.clinic import INPUTS, MAX_SERVERS, MAX_WINDOW
from hospital_queue.presentation.text.refusals import plain
from hospital_queue.scenario import HOURS, Scenario, set_up
from hospital_queue.scenario.kinds import KINDS, LAB, WALK_IN

FEWEST_PEOPLE, MOST_PEOPLE, DEAREST = 0.01, 1_000_000, 1e9
Builder = Callable[[], Scenario]


def walk_in(questions: Questions) -> Builder:
    with questions.ask("How many patients come?"):
        patients = questions.number("Patients", "number", FEWEST_PEOPLE, MOST_PEOPLE, 20)
        daily = questions.choice("Per hour or day", {False: "an hour", True: "a day"}, False)
        hours = questions.number("Open hours a day", "number", 0.5, 24, 8) if daily else 1
    with questions.ask("How long does one patient's test or visit take?"):
        minutes = questions.number("Minutes, on average", "number", 0.01, 10_000, 10)
        cv = questions.choice("How much it varies", set_up.STEADINESS, 0.5)
    with questions.ask("Do some need more time straight afterwards? Leave this empty if not."):
        share = questions.share("Share who do, %", 10)
        extra = questions.number("Extra minutes", "number", 0.01, 10_000, 15, otherwise=None if share else minutes)
    with questions.ask("How many staff see patients at the same time today?"):
        staff = questions.number("Staff", "count", 1, MAX_SERVERS, 4)
    with questions.ask("How many can wait before the next is turned away?"):
        seats = questions.number("Seats", "count", 0, MAX_WINDOW, 25)
    with questions.ask("What is your wait target?"):
        target = questions.number("9 in 10 start within, min", "number", 0, 10_000, 20)
    with questions.ask("What does one member of staff cost? You can leave this empty."):
        cost = questions.number("Cost an hour", "number", 0, DEAREST, 30, otherwise=0)
    st.caption("This takes it that patients come without appointments, and that at most 5% may be turned away.")
    minute = HOURS["minute"]
    return partial(
        set_up.walk_in,
        per_hour=patients / hours,
        test_time=minutes * minute,
        cv=cv,
        follow_up_share=share,
        follow_up_time=extra * minute,
        staff=staff,
        seats=seats,
        wait_within=target * minute,
        hourly_cost=cost,
        open_hours=hours if daily else None,
    )


def laboratory(questions: Questions) -> Builder:
    with questions.ask("How many samples come?"):
        samples = questions.number("Samples", "number", FEWEST_PEOPLE, MOST_PEOPLE, 800)
        periods = {HOURS["day"]: "a day", HOURS["hour"]: "an hour", HOURS["week"]: "a week"}
        hours = questions.choice("Per day, hour or week", periods, HOURS["day"])
    with questions.ask("How many samples fit in one run?"):
        size = questions.number("Samples in a full run", "count", 1, INPUTS["batch_size"].high, 48)
    with questions.ask("How long does a run take?"):
        run_time = questions.hours("Run time", 2, ("hours", "minutes"))
    with questions.ask("What share of runs are repeated? Leave this empty if none are."):
        share = questions.share("Runs repeated, %", 5)
    with questions.ask("How many machines do you run today?"):
        machines = questions.number("Machines", "count", 1, MAX_SERVERS, 4)
    with questions.ask("What is your wait target?"):
        target = questions.hours("9 in 10 start within", 4, ("hours", "minutes", "days"))
    with questions.ask("What does one machine cost to run? You can leave this empty."):
        cost = questions.number("Cost a day", "number", 0, DEAREST, 500, otherwise=0)
    st.caption(
        "This takes it that samples come one by one and machines run round the clock, that a free machine starts with "
        "whatever is waiting, and that there is ample storage."
    )
    return partial(
        set_up.laboratory,
        per_hour=samples / hours,
        run_size=size,
        run_time=run_time,
        repeat_share=share,
        machines=machines,
        wait_within=target,
        daily_cost=cost,
    )


FORMS = {WALK_IN: walk_in, LAB: laboratory}
DESCRIPTIONS = {WALK_IN: "Patients turn up and wait their turn.", LAB: "Samples are tested in runs, on machines."}

kind = st.radio(
    "What do you run?",
    list(FORMS),
    format_func=lambda key: KINDS[key].label,
    captions=[DESCRIPTIONS[key] for key in FORMS],
    horizontal=True,
    key="kind to set up",
    persist_state="session",
)
questions = Questions(f"set up {kind}")
build = FORMS[kind](questions)
with st.container(horizontal=True, vertical_alignment="center"):
    finished = st.button(f"Show my {KINDS[kind].clinic}", type=elements.emphasis(), icon=":material/arrow_forward:")
    st.page_link(page_file("overview"), label="Cancel")
st.caption("You can change every answer afterwards, or undo this.")
if finished and questions.problems:
    lines = "\n".join(f"- {literal(plain(problem, state.scenario().words))}" for problem in questions.problems)
    st.error(lines, icon=":material/error:")
elif finished:
    state.load(build())
    st.session_state.pop("chosen levers", None)
    st.switch_page(page_file("overview"))
