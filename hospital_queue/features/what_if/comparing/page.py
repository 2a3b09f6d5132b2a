"""What if: keep, restore and compare scenarios."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ....display.charts import curve_charts
from ....display.widgets import elements, state
from ....display.widgets.controls import mirror
from ....display.widgets.escaping import literal
from ....display.widgets.file_picker import pick_file
from ....model.errors import Refused
from ....model.inputs import MAX_NAME, check_name
from ....model.measures import UNTIMED
from ....model.ranges import active_inputs
from ....scenario import OwnClinic, PaperClinic, Scenario, Service
from ....scenario.files import MAX_BYTES, MAX_KEPT, read_file, write_file
from ....scenario.kept import merged
from ....scenario.stored import opened
from ...service.page import show_overlaid
from ..page_explorer import pick_measure_and_input
from . import advice, tables
from .advice import MAX_COMPARED
from .naming import side_by_side
from .values import Compared
from .words import comparison_sentence, shortest_wait_sentence


def save_button(key: str) -> None:
    """Download the current and kept scenarios as a file."""
    text = partial(write_file, state.scenario(), list(state.visit().kept))
    explanation = state.scenario().words.filled("This {clinic} and every kept scenario. Open it again on What if.")
    elements.download_button("Save scenario file", text, "scenarios.json", "save", key=key, help=explanation)


def _free(name: str) -> str:
    if any(scenario.name == check_name(name) for scenario in state.visit().kept):
        raise Refused("another scenario has that name")
    return name


def _keep() -> None:
    kept = state.visit().kept
    if len(kept) >= MAX_KEPT:
        raise Refused(f"at most {MAX_KEPT} scenarios can be kept: delete one first")
    spare = next(name for k in range(1, MAX_KEPT + 2) if (name := f"Scenario {k}") not in {s.name for s in kept})
    named = replace(state.scenario(), name=_free(st.session_state["new name"].strip() or spare))
    state.visit().scenario = named  # a name alone is nothing to undo
    state.set_kept([*kept, named])
    st.session_state["new name"] = ""


def _rename(scenario: Scenario, name: str) -> None:
    if scenario in state.visit().kept and name.strip() != scenario.name:
        renamed = replace(scenario, name=_free(name))
        state.set_kept([renamed if other == scenario else other for other in state.visit().kept])


def _delete(scenario: Scenario) -> None:
    state.set_kept([other for other in state.visit().kept if other != scenario])


def _restore(scenario: Scenario) -> None:
    """Up to version 2, a clinic that came from a log was stored with the paper's words and prices."""
    if isinstance(scenario, PaperClinic) and scenario.source:
        scenario = opened(scenario.as_users_own().as_kind(OwnClinic))
    state.load(scenario)


def _open(content: bytes) -> None:
    """The file's scenarios join those that are kept already."""
    current, theirs = read_file(content)
    kept = merged(state.visit().kept, theirs)
    if len(kept) > MAX_KEPT:
        raise Refused(f"that would make over {MAX_KEPT} kept scenarios: delete some first")
    state.set_kept(kept)
    _restore(current)


def _manage(names: list[str]) -> None:
    """The kept scenarios are shown under these `names`."""
    words = state.scenario().words
    with st.form("keep", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            words.filled("Name the current {clinic}"),
            key="new name",
            max_chars=MAX_NAME,
            placeholder="Option A",
            width=320,
        )
        keep = state.after_edits(state.attempt, "scenarios", _keep)
        st.form_submit_button("Keep", on_click=keep, type=elements.emphasis(), icon=":material/add:")
    state.show_problem("scenarios")
    if problem := state.visit().storage_problem:
        st.warning(literal(problem))
    elif state.visit().kept:
        st.caption("Kept scenarios are stored in this browser, and nowhere else.")
    for index, scenario in enumerate(state.visit().kept):
        with st.container(horizontal=True, vertical_alignment="center"):
            mirror(
                st.text_input,
                f"Name of scenario {index + 1}",
                f"name {index}",
                names[index],
                partial(_rename, scenario),
                "scenarios",
                label_visibility="collapsed",
                max_chars=MAX_NAME,
                width=320,
            )
            st.button("Restore", key=f"restore {index}", on_click=state.after_edits(_restore, scenario))
            st.button("Delete", key=f"delete {index}", on_click=_delete, args=(scenario,), type="tertiary")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        pick_file(
            "Open a scenario file",
            ["json"],
            "scenario file",
            lambda _, content: state.attempt("scenarios", partial(_open, content)),
            max_upload_size=MAX_BYTES // 2**20,
            width=320,
        )
        save_button("save from compare")


def show(current: Scenario) -> None:
    everything = {scenario.name: scenario for scenario in side_by_side(current, state.visit().kept)}
    headline, manage = st.container(), st.container(border=True)
    with manage:
        _manage(list(everything))
    if len(everything) < 2:
        with headline:
            elements.lead(current.words.filled("Keep this {clinic}, change something, and see them side by side."))
        return
    names = list(everything)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        baseline = st.selectbox("Baseline", names, key=f"baseline of {names}", width=320)
        others = [name for name in names if name != baseline]
        if len(names) > MAX_COMPARED:
            most = MAX_COMPARED - 1
            others = st.multiselect(
                f"Compare with up to {most}", others, others[:most], max_selections=most, key=f"others of {others}"
            )
        chosen = [everything[name] for name in (baseline, *others)]
        at_random = advice.arrive_at_random(chosen)
        with_day = at_random and st.toggle("Include the day", key="compare days", persist_state="session")
    if advice.have_one_step(chosen):
        _compare_one_step(chosen, with_day, headline)
    else:
        _compare_any(chosen, headline)


def _compare_any(chosen: list[Scenario], headline: DeltaGenerator) -> None:
    with elements.working("Comparing"):
        entries = advice.compare_any(chosen)
    with headline:
        elements.lead(shortest_wait_sentence(entries, literal))
    table = tables.any_comparison(entries)
    elements.table(table, "The scenarios side by side", index=True)
    elements.csv_button(table.reset_index(names="Figure", allow_duplicates=True), "scenarios")
    if len(services := [one for one in chosen if isinstance(one, Service)]) == len(chosen):
        show_overlaid(services)


def _compare_one_step(chosen: list[Scenario], with_day: bool, headline: DeltaGenerator) -> None:
    with elements.working("Comparing"):
        compared = advice.compare(chosen, with_day)
    with headline:
        elements.lead(comparison_sentence(compared, literal))
    elements.table(
        tables.comparison(compared), "The scenarios side by side, with changes from the baseline", index=True
    )
    elements.csv_button(tables.scenario_numbers(compared), "scenarios")
    if advice.arrive_at_random(chosen):
        _overlay(compared)


def _overlay(compared: list[Compared]) -> None:
    chosen, marks = [one.scenario for one in compared], {one.scenario.name: one.result for one in compared}
    inputs = [name for name in active_inputs(chosen[0].clinic) if all(name in active_inputs(s.clinic) for s in chosen)]
    with st.grid(2, min_column_width=220):
        measure, name = pick_measure_and_input("compare", inputs, UNTIMED, chosen[0].words)
    with elements.working("Drawing the curves"):
        groups = advice.overlaid(chosen, name, measure)
    elements.chart(curve_charts.lines(groups, name, measure, chosen[0].words, marks), "overlay")
