"""Going to Set up with the answers that a file has given. The others stay empty."""

from collections.abc import Collection, Mapping
from typing import Any
from uuid import uuid4

import streamlit as st

from ...display.widgets import state
from ...model.inputs import inputs_of
from ...scenario import ReferralList, Service
from ...scenario.bands import bands_text
from ...scenario.service.templates import TEMPLATES
from ..service.editor.draft import Draft, lead
from ..service.editor.starting import draft_of, new_draft
from ..waiting_list.page_inputs import BANDS_LABEL
from .page import FORMS, KIND_TO_SET_UP, Typed, start_anew
from .page_list_form import FROM_THE_FILE, IN_BANDS
from .page_questions import Start

_WALK_IN = next(iter(TEMPLATES))


def _go(label: str) -> None:
    start_anew()
    st.session_state[KIND_TO_SET_UP] = label
    st.switch_page(state.page("set_up"))


def with_a_list(given: Mapping[str, Any]) -> None:
    answers = {spec.label: given[name] for name, spec in inputs_of(ReferralList).items() if name in given}
    in_bands = {IN_BANDS: True, BANDS_LABEL: bands_text(given["bands"])} if given.get("bands") else {}
    label = next(label for label, form in FORMS.items() if form.kind is ReferralList.kind)
    state.visit().own[Start] = Start(label, answers | in_bands | {FROM_THE_FILE: dict(given)}, uuid4().hex)
    _go(label)


def _with_a_draft(draft: Draft) -> None:
    state.own(Typed).new[_WALK_IN] = draft, draft.steps[0]
    _go(_WALK_IN)


def with_demand(a_day: float) -> None:
    draft = new_draft(TEMPLATES[_WALK_IN])
    draft.week.usual.count = float(f"{a_day:.3g}")
    _with_a_draft(draft)


def with_steps(service: Service, untimed: Collection[str], knows_its_demand: bool) -> None:
    draft = draft_of(service)
    for step in draft.steps:
        if step.name in untimed:
            step.mean_time = step.cv = lead(step).count = None
    if not knows_its_demand:
        draft.week = new_draft(TEMPLATES[_WALK_IN]).week
    _with_a_draft(draft)
