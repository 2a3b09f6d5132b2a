"""Going to Set up with the answers that a file has given. The others stay empty."""

from collections.abc import Collection, Mapping
from typing import Any

import streamlit as st

from ...display.widgets import state
from ...model.inputs import inputs_of
from ...scenario import ReferralList, SeveralSteps, WalkInClinic
from ...scenario.bands import bands_text
from ...scenario.wording import Kind
from ..waiting_list.page_inputs import BANDS_LABEL
from .page import FORMS, KIND_TO_SET_UP
from .page_list_form import IN_BANDS
from .page_questions import Start
from .typed_numbers import new_id
from .typed_steps import TypedSteps


def _go(kind: Kind, answers: dict[str, Any]) -> None:
    label = next(label for label, form in FORMS.items() if form.kind is kind)
    state.visit().own[Start] = Start(label, answers, new_id())
    st.session_state[KIND_TO_SET_UP] = label
    st.switch_page(state.page("set_up"))


def with_a_list(given: Mapping[str, Any]) -> None:
    answers = {spec.label: given[name] for name, spec in inputs_of(ReferralList).items() if name in given}
    in_bands = {IN_BANDS: True, BANDS_LABEL: bands_text(given["bands"])} if given.get("bands") else {}
    _go(ReferralList.kind, answers | in_bands)


def with_demand(a_day: float, open_hours: float | None) -> None:
    state.visit().own[TypedSteps] = TypedSteps()
    hours = {"Open hours a day": open_hours} if open_hours else {}
    _go(WalkInClinic.kind, {"Patients": float(f"{a_day:.3g}"), "Per hour or day": True} | hours)


def with_steps(clinic: SeveralSteps, untimed: Collection[str], knows_its_demand: bool) -> None:
    typed = state.visit().own[TypedSteps] = TypedSteps.of(clinic)
    for step in typed.steps:
        if step.name in untimed:
            step.minutes = step.count = None
    demand = {"Patients": clinic.arrival_rate, "Open hours a day": clinic.open_hours}
    _go(WalkInClinic.kind, demand if knows_its_demand else {})
