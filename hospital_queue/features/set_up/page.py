"""What is my service like?"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple
from uuid import uuid4

import streamlit as st

from ...display.widgets import elements, state
from ...model.errors import Refused
from ...scenario import ReferralList, Scenario, Service
from ...scenario.released.booked import Booked
from ...scenario.service.templates import TEMPLATES
from ...scenario.wording import Kind
from ..service.editor.draft import Draft
from ..service.editor.reading import problems
from ..service.editor.rows import Row
from ..service.editor.starting import draft_of, new_draft
from . import page_service
from .page_list_form import waiting_list
from .page_questions import Builder, Questions, Start, show_problems

KIND_TO_SET_UP = "kind to set up"


class Form(NamedTuple):
    kind: Kind
    description: str
    ask: Callable[[Questions], Builder]


FORMS = {
    "A waiting list": Form(ReferralList.kind, "Patients are referred, and wait weeks.", waiting_list),
}
"""Those that are not services."""


@dataclass
class Typed:
    """What has been typed outlasts a visit to another page. A new service is by its template, with its first step."""

    new: dict[str, tuple[Draft, Row]] = field(default_factory=dict)
    changing: tuple[Service, Draft] | None = None
    starts_anew_from: Scenario | None = None


def _finish(label: str, unanswered: list[Refused], load: Callable[[], object]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        finished = st.button(label, type=elements.emphasis(), icon=":material/arrow_forward:")
        cancelled = st.button("Cancel", type="tertiary")
    st.caption("You can change every answer afterwards, or undo this.")
    if finished and unanswered:
        show_problems(unanswered)
    elif finished or cancelled:
        with elements.explained():
            if finished:
                load()
            typed = state.own(Typed)
            typed.changing = typed.starts_anew_from = None
            st.switch_page(state.page("overview"))


def _from_a_template(label: str) -> None:
    typed, template = state.own(Typed), TEMPLATES[label]
    if label not in typed.new:
        draft = new_draft(template)
        typed.new[label] = draft, draft.steps[0]
    draft, first = typed.new[label]

    def load() -> None:
        page_service.load(draft, None)
        del typed.new[label]

    page_service.ask(draft, f"new {label}", (first, template.asks))
    _finish(f"Show my {template.nouns.place}", problems(draft), load)


def _start_a_new_one(scenario: Scenario) -> None:
    if isinstance(scenario, ReferralList | Booked):
        st.info(
            scenario.words.filled("This replaces your {clinic}. To change it instead, go back and use the sidebar.")
        )
    descriptions = {label: one.description for label, one in (TEMPLATES | FORMS).items()}
    look: dict[str, Any] = {"captions": list(descriptions.values()), "horizontal": True, "persist_state": "session"}
    label = st.radio("What do you run?", list(descriptions), key=KIND_TO_SET_UP, **look)
    if label in TEMPLATES:
        _from_a_template(label)
        return
    form, questions = FORMS[label], Questions(label)
    build = form.ask(questions)

    def load() -> None:
        state.load(build())
        state.visit().own[Start] = Start(key=uuid4().hex)  # old answers would look like the list as it now is

    _finish(f"Show my {form.kind.clinic}", questions.problems, load)


def start_anew() -> None:
    state.own(Typed).starts_anew_from = state.scenario()


def _change(service: Service) -> None:
    typed = state.own(Typed)
    if typed.changing is None or typed.changing[0] != service:
        typed.changing = service, draft_of(service)
    draft, whose = typed.changing[1], "a made-up" if service.illustrative else "your"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"This is {whose} {service.kind.clinic}. Whatever you do not change stays as it is.", width="content"
        )
        st.button("Start a new one", on_click=start_anew, icon=":material/add:")
    page_service.ask(draft, "changing", before=service)
    _finish(f"Show my {service.kind.clinic}", problems(draft), partial(page_service.load, draft, service))


def show(scenario: Scenario) -> None:
    if isinstance(scenario, Service) and state.own(Typed).starts_anew_from != scenario:
        _change(scenario)
    else:
        _start_a_new_one(scenario)
