"""What is my clinic like?"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.escaping import literal
from ...model.clinic import MAX_WINDOW
from ...model.diary import MAX_BOOKINGS
from ...model.pathway.definition import TimeTarget
from ...scenario import (
    HOURS,
    BookedClinic,
    Laboratory,
    OneStep,
    ReferralList,
    Scenario,
    Service,
    SeveralSteps,
    TimedLab,
    WalkInClinic,
    set_up,
)
from ...scenario.diaries import USUAL_OVERTIME
from ...scenario.laying_out import ORDERS, Layout
from ...scenario.service import MACHINE
from ...scenario.units import tidied
from ...scenario.wording import STEADINESS, Kind
from ..service import advice as service_advice
from ..service.wording import noun, patients, task
from . import advice, page_session, page_steps
from .page_boxes import choose
from .page_lab_form import laboratory
from .page_list_form import waiting_list
from .page_questions import DEAREST, FEWEST_PEOPLE, MOST_PEOPLE, Builder, Questions, show_problems
from .typed_session import SessionReading, TypedSession
from .typed_steps import Reading, TypedSteps
from .words import counts_found, stations_found

KIND_TO_SET_UP = "kind to set up"
_MENU = 200  # pixels
_BOOKED_STEADINESS = {0.0: STEADINESS[0], 0.2: "Very steady: ±20%", 0.5: "Steady: ±50%", 1.0: STEADINESS[1]}


def ask_about_more_time(questions: Questions, test_time: float) -> dict[str, Any]:
    with questions.ask("Do some need more time straight afterwards, with the same person? Leave this empty if not."):
        share = questions.share("Share who do, %", 10)
        usual = test_time / HOURS["minute"]
        extra = questions.number("Extra minutes", "number", 0.01, 10_000, 15, otherwise=None if share else usual)
    return {"test_time": test_time, "second_time": extra * HOURS["minute"], "second_share": share}


def _ask_the_price(questions: Questions) -> float:
    with questions.ask("What does one member of staff cost? (optional)"):
        return questions.number("Cost an hour", "number", 0, DEAREST, 30, otherwise=0)


def ask_about_aims(questions: Questions, priced: bool = True) -> dict[str, Any]:
    with questions.ask("What is your wait target? (optional)"):
        share, target = (
            questions.share_in_time(),
            questions.target("Start within", 20, ("minutes", "hours", "days", "weeks")),
        )
    return {"wait_within": target, "wait_share": share, "hourly_cost": _ask_the_price(questions) if priced else 0}


def walk_in(questions: Questions) -> Builder:
    typed = state.own(TypedSteps)
    with questions.ask("How many patients come?"):
        count = questions.number("Patients", "number", FEWEST_PEOPLE, MOST_PEOPLE, 20)
        daily = questions.choice("Per hour or day", {False: "an hour", True: "a day"}, False)
        hours = questions.open_hours(needed=daily)
    questions.heading("What happens to a patient?")
    page_steps.show(typed)
    reading, per_hour = Reading(typed), count / hours if daily and hours else count
    questions.problems += reading.problems
    if typed.is_one_step:
        return _one_step(questions, reading, per_hour, hours)
    return _several_steps(questions, typed, reading, per_hour, hours or HOURS["day"])


def _one_step(questions: Questions, reading: Reading, per_hour: float, hours: float | None) -> Builder:
    (step,), (staff,) = reading.steps, reading.counts.values()
    questions.knows_its_stations = staff is not None
    visit = ask_about_more_time(questions, step["mean_time"]) | {"cv": step["cv"], "staff": staff or 1}
    st.caption("If somebody else does it, or patients queue again for it, add it as a step in question 2.")
    with questions.ask("How many can wait before the next is turned away?"):
        seats = questions.number("Seats", "count", 0, MAX_WINDOW, 25)
    aims = ask_about_aims(questions)
    st.caption("This assumes that patients come without appointments, and that at most 5% may be turned away.")
    return partial(set_up.walk_in, per_hour=per_hour, seats=seats, open_hours=hours, **visit, **aims)


@dataclass
class _Aim:
    """The ids of the type and step that the target is about."""

    type: str | None = None
    step: str | None = None


def _ask_for_a_target(questions: Questions, typed: TypedSteps) -> Callable[[], tuple[TimeTarget, ...]]:
    aim, kinds, steps = state.own(_Aim), typed.type_names, typed.step_names
    with questions.ask("What is your target? It counts from arriving at the clinic. (optional)"):
        share = questions.share_in_time("At least, %")
        if kinds:
            options: dict[str | None, str] = {
                None: "all patients",
                **{key: patients(name) for key, name in kinds.items()},
            }
            aim.type = choose("Of", "target type", aim.type, options, width=_MENU)
        milestones: dict[str | None, str] = {
            None: task(None),
            **{key: task(name) for key, name in steps.items()},
        }
        aim.step = choose("Should", "target step", aim.step, milestones, width=_MENU)
        within = questions.target("Within", 30, ("minutes", "hours"))
    about: dict[str, Any] = {
        "share": tidied(share),
        "step": steps.get(aim.step or ""),
        "type": kinds.get(aim.type or ""),
    }
    return lambda: () if within is None else (TimeTarget(within=tidied(within), **about),)


def _several_steps(questions: Questions, typed: TypedSteps, reading: Reading, per_hour: float, hours: float) -> Builder:
    questions.unknown_counts, targets = reading.unknown, _ask_for_a_target(questions, typed)
    with questions.ask("What does one of each cost an hour? (optional)"):
        prices = {
            name: questions.number(literal(f"One {noun(name).one}"), "number", 0, DEAREST, 30, otherwise=0)
            for name in reading.counts
        }
    when = "round the clock" if hours == HOURS["day"] else "while you are open"
    st.caption(f"This assumes that patients come evenly {when}, without appointments, and that nobody is turned away.")
    return lambda: set_up.several_steps(per_hour, hours, prices, targets=targets(), **reading.fields())


def _ask_how_it_is_booked(questions: Questions, typed: TypedSession) -> Layout:
    fills_every_slot = typed.appointments[0].patients is None and not typed.type_names
    hint = "" if fills_every_slot else " Leave the first box empty if each has a slot to suit its length."
    with questions.ask(f"How do you book them today?{hint}"):
        every = questions.number(
            "A slot every, min", "number", 0.5, 1440, 15, otherwise=None if fills_every_slot else 0
        )
        at_a_time = questions.number("Patients in each slot", "count", 1, MAX_BOOKINGS, 1, otherwise=1)
        mixed = questions.choice("Order", ORDERS, False) if typed.type_names else False
    return Layout(every or None, at_a_time, mixed)


def booked(questions: Questions) -> Builder:
    typed = state.own(TypedSession)
    with questions.ask("When is one session, and does it have a break?"):
        opens, closes = questions.clock("From", "09:00"), questions.clock("Until", "12:00")
    opens, closes = questions.session(opens, closes)
    page_session.ask_for_breaks(typed)
    with questions.ask("Who or what do patients come for? Leave “How many” empty to find out."):
        page_session.ask_who(typed)
        staff = questions.stations("How many")
    questions.heading("What appointments are there in a session?")
    page_session.ask_for_types(typed, needs_counts=False)
    with questions.ask("How much does their length vary, and how many do not attend?"):
        cv = questions.choice("How much it varies", _BOOKED_STEADINESS, 0.5)
        no_show = questions.number("No-shows, %", "number", 0, 99, 10, otherwise=0) / 100
    layout = _ask_how_it_is_booked(questions, typed)
    questions.heading("Is there a further step, such as a nurse first? (optional)")
    page_session.ask_for_further_steps(typed)
    aims, reading = ask_about_aims(questions, priced=not typed.others), SessionReading(typed, needs_counts=False)
    questions.problems += reading.problems
    st.caption(
        f"This assumes that patients are punctual, and that you may run {USUAL_OVERTIME} minutes over on average. "
        "Afterwards you can change both, and paste your own list of times."
    )
    given = {"opens": opens, "closes": closes, "layout": layout, "no_show": no_show, "cv": cv, "staff": staff, **aims}
    counts = None if reading.counts == [None] else reading.counts
    return lambda: set_up.booked(session=reading.session(), counts=counts, test_time=reading.times[0], **given)


class Form(NamedTuple):
    kind: Kind
    description: str
    ask: Callable[[Questions], Builder]


FORMS = {
    "Walk-in clinic": Form(WalkInClinic.kind, "Patients turn up, for one step or several.", walk_in),
    "Booked clinic": Form(BookedClinic.kind, "Patients have appointments.", booked),
    "Laboratory": Form(Laboratory.kind, "Samples are tested in runs, on machines.", laboratory),
    "A waiting list": Form(ReferralList.kind, "Patients are referred, and wait weeks.", waiting_list),
}


def _unknown_counts(built: Service, questions: Questions) -> Sequence[str]:
    if isinstance(built, TimedLab):
        return [] if questions.knows_its_stations else [MACHINE]
    return questions.unknown_counts


def _load(built: Scenario, questions: Questions) -> None:
    if isinstance(built, Service) and (unknown := _unknown_counts(built, questions)):
        with elements.working("Finding how many you need"):
            found = service_advice.enough(built, unknown)
        state.load(found.scenario)
        state.tell(literal(counts_found(found, unknown)))
    elif isinstance(built, OneStep) and not questions.knows_its_stations:
        with elements.working(built.words.filled("Finding how many {stations} you need")):
            enough = advice.with_enough_stations(built)
        state.load(enough.scenario)
        state.tell(stations_found(*enough))
    else:
        state.load(built)
    state.visit().levers = ()


def show(scenario: Scenario) -> None:
    if isinstance(scenario, SeveralSteps) and not scenario.illustrative:
        st.info("This replaces your clinic. To change it instead, go back and press “Change the steps” in the sidebar.")
    if isinstance(scenario, TimedLab | ReferralList):
        st.info(
            scenario.words.filled("This replaces your {clinic}. To change it instead, go back and use the sidebar.")
        )
    label = st.radio(
        "What do you run?",
        list(FORMS),
        captions=[form.description for form in FORMS.values()],
        horizontal=True,
        key=KIND_TO_SET_UP,
        persist_state="session",
    )
    form, questions = FORMS[label], Questions(label)
    build = form.ask(questions)
    with st.container(horizontal=True, vertical_alignment="center"):
        finished = st.button(f"Show my {form.kind.clinic}", type=elements.emphasis(), icon=":material/arrow_forward:")
        st.page_link(state.page("overview"), label="Cancel")
    st.caption("You can change every answer afterwards, or undo this.")
    if finished and questions.problems:
        show_problems(questions.problems)
    elif finished:
        with elements.explained():
            _load(build(), questions)
            st.switch_page(state.page("overview"))
