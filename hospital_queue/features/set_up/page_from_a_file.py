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
from ..service.editor.draft import Draft
from ..service.editor.starting import draft_of, new_draft
from ..waiting_list.page_inputs import BANDS_LABEL
from .page import FORMS, KIND_TO_SET_UP, Typed, start_anew
from .page_list_form import FROM_THE_FILE, IN_BANDS
from .page_questions import Start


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


def _without_its_hours(draft: Draft) -> None:
    for row in draft.week.days.values():
        row.was, row.hours = None, ""
    draft.week.usual.way = None


def with_a_service(
    service: Service, template: str, demand: bool, hours: bool, times: Collection[str], counts: Collection[str]
) -> None:
    """Leave empty its `demand` or its `hours`, if those are true, and these steps' `times` and resources' `counts`."""
    draft = draft_of(service)
    for step in draft.steps:
        if step.name in times:
            step.mean_time, step.cv = None, TEMPLATES[template].cv
    for resource in draft.resources:
        if resource.name in counts:
            draft.seen_in_a_file |= {resource: resource.count} if resource.count > 1 else {}
            resource.count = None
    if demand:
        draft.week = new_draft(TEMPLATES[template]).week
    elif hours:
        _without_its_hours(draft)
    draft.add_target()
    state.own(Typed).new[template] = draft, draft.steps[0]
    _go(template)
