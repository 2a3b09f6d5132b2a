"""How large should a pool be, with one in each well?"""

import streamlit as st

from ...display.widgets import elements
from ...display.widgets.escaping import literal
from ...model.pathway.definition import MAX_BATCH
from ...scenario import Service
from ...scenario.service.steps import MAX_POOL
from . import advice, words_pooling
from .editor import page_aims
from .editor.page_boxes import Boxes, Editor, side_by_side
from .panels import pools
from .runs import run_of
from .words import outcome
from .words_assumptions import RETESTS_APART
from .words_changes import pool_text

_BOX = 190  # pixels


def _ask(service: Service) -> None:
    editor, run = Editor.live(service, "pools"), run_of(service)
    step = editor.draft.steps[service.steps.index(run)]
    boxes = Boxes(editor, step.pools, width=_BOX)
    with side_by_side():
        boxes.percent("Prevalence", "prevalence", "e.g. 1", help="The share that are positive.")
        Boxes(editor, step, width=_BOX).number("Wells in a run", "batch_size", "1", 1, MAX_BATCH, kind="count", empty=1)
        if run.pools:
            boxes.number("Pool size", "size", "1", 1, MAX_POOL, kind="count", empty=1)
            boxes.percent(
                "Sensitivity", "sensitivity", "100", empty=1.0, help="The share of positive pools that test so."
            )
            boxes.percent(
                "Specificity", "specificity", "100", empty=1.0, help="The share of negative pools that test so."
            )
    editor.show_problem()
    if run.pools:
        page_aims.ask_for_targets(editor.at("targets"))


def _answer(service: Service) -> None:
    with elements.working("Trying pool sizes"):
        found = advice.pools(service)
    suggestion = words_pooling.pooling_advice(found)
    elements.lead(suggestion.headline)
    st.markdown(literal(suggestion.detail))
    elements.apply_button(suggestion.proposed, "pools")
    if found.best.scenario != service:
        st.markdown(f"Now you {pool_text(service)}, and {literal(outcome(found.now))}.")


def _each_size(service: Service) -> None:
    found = advice.pools(service)
    elements.table(pools.sizes(found), "Each size of pool")
    with st.grid(2, min_column_width=300):
        for number, drawn in enumerate(pools.by_size(found)):
            elements.chart(drawn, f"pools {number}")
    st.caption(
        "Each well holds one pool. Every sample of a positive pool is retested in its own well, on a later run. "
        "A positive sample is taken to be found as easily in a large pool as in a small one, so validate the size. "
        + RETESTS_APART
    )


def show(service: Service) -> None:
    if service.run is None:
        elements.not_for_this_clinic(
            "Pooling is for a service with a step that is done in batches, and yours has none."
        )
        return
    answer = st.container()
    with st.container(border=True):
        _ask(service)
    with answer:
        if service.run.pools is None:
            elements.lead(f"What share of your {service.kind.people.many} are positive?")
            st.markdown(
                "Pooling tests several samples in each well, and retests them singly only if the pool is positive. "
                "Enter the prevalence below to see what size of pool needs the fewest tests."
            )
            return
        _answer(service)
    _each_size(service)
