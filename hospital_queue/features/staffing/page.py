"""What is the cheapest way to meet my targets?"""

import streamlit as st

from ...display import text_tables
from ...display.widgets import elements, state, target_inputs
from ...display.widgets.controls import mirror
from ...display.widgets.typed_inputs import Price
from ...display.words import amounts
from ...display.words.estimates import ESTIMATE
from ...model.costs import PARTS
from ...model.results import Result
from ...model.speed_options import TESTS
from ...scenario import OneStep
from ..day.words import steady_only
from ..performance import page as performance_page
from . import advice, charts, tables
from .choosing import Choice
from .speeds import advice as speeds_advice
from .speeds import charts as speeds_charts
from .speeds import page as speeds_page
from .speeds.values import Basis, Speeds
from .words import headroom_sentence, lever_label, searched, staffing_recommendation


def set_levers(chosen: list[str]) -> None:
    state.visit().levers = tuple(chosen) or advice.STATIONS


def ask(scenario: OneStep) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=320):
            target_inputs.wait_target()
        Price("server").box("costs", width=320)
        if scenario.clinic.group_size > 1:
            Price("delivery").box("costs", width=220)
    more = st.expander("More targets, prices and things to change", key="more plan", on_change="rerun")
    if more.open:
        with more:
            ask_more(scenario)
    state.show_problem("costs")


def ask_more(scenario: OneStep) -> None:
    other_time = "wait_within" if scenario.main_target == "turnaround_within" else "turnaround_within"
    target_inputs.show(
        (*target_inputs.OTHERS, *([other_time] if scenario.kind.gives_results or scenario.kind.technical else []))
    )
    # Other kinds are asked the price of speed in their own words, beside the advice on speeds.
    names = [
        name
        for name in PARTS
        if name not in ("server", "delivery")
        and (name not in TESTS or getattr(scenario.costs, name) or scenario.kind.technical)
    ]
    with st.grid(3, min_column_width=190, vertical_alignment="bottom"):
        for name in names:
            Price(name).box("costs")
    st.caption(
        amounts.joined(
            "Prices are in any one currency. They choose between options once you give the cost of "
            f"one {scenario.kind.stations.one}.",
            "Entering one of your own clears this example's." if scenario.illustrative else "",
        )
    )
    offered = advice.possible_levers(scenario)
    mirror(
        st.pills,
        "What may change",
        f"levers {scenario.kind.key} {offered}",
        list(advice.levers_for(scenario, state.visit().levers)),
        set_levers,
        options=offered,
        selection_mode="multi",
        format_func=lambda name: lever_label(name, scenario.words),
    )
    if scenario.kind.technical:
        label = "Keep the primary test at least as fast as the secondary"
        mirror(st.toggle, label, "ordered", scenario.ordered, lambda on: state.change(ordered=on))


def advise(scenario: OneStep, now: Result) -> Choice:
    with elements.working("Trying the options"):
        choice = advice.choice(scenario, state.visit().levers)
    suggestion = staffing_recommendation(scenario, now, choice)
    elements.lead(suggestion.headline)
    st.markdown(suggestion.detail)
    elements.apply_button(suggestion.proposed, "staffing")
    if advice.levers_for(scenario, state.visit().levers) != advice.levers_for(scenario):
        alone = staffing_recommendation(scenario, now, advice.choice(scenario)).headline
        st.caption(f"Overview lets other things change, and says: {alone}")
    return choice


def show_options(scenario: OneStep, now: Result, choice: Choice) -> None:
    elements.table(tables.choices(scenario, choice), "Today beside the suggestion and its neighbours")
    st.caption(searched(scenario, choice))
    if choice.priced and choice.fewest and len(choice.met) > 1:
        elements.chart(charts.options(choice, now, scenario.words, text_tables.cost_label(scenario)), "options")


def show_spending(scenario: OneStep, now: Result, best: Speeds | None) -> None:
    if not any(vars(scenario.costs).values()):
        st.markdown("Give a price above to see where the cost goes.")
        return
    title = "Cost, with example prices" if scenario.example_prices else "Cost"
    # Only speeds that were chosen at the scenario's own `costs` can be drawn on their surface.
    if not best or not (best.basis is Basis.PAPER or scenario.illustrative):
        elements.chart(charts.cost_parts(scenario.costs, {"Now": now}, scenario.words, title), "cost parts")
        return
    left, right = st.columns(2)
    with left:
        both = {"Now": now, "Best speeds": best.result}
        elements.chart(charts.cost_parts(scenario.costs, both, scenario.words, title), "cost parts")
    with right:
        with elements.working("Mapping the cost"):
            surface = speeds_advice.cost_surface(scenario, best.result)
        elements.chart(speeds_charts.cost_contour(surface, now, best.result, scenario.words, title), "contour")
        if not surface.all_exact:
            st.caption(ESTIMATE)


def show_room(scenario: OneStep) -> None:
    with elements.working("Finding the headroom"):
        room = advice.headroom(scenario.clinic, scenario.targets)
    st.markdown(f"**{headroom_sentence(scenario, room)}**")
    measure = elements.choice(
        "What matters most to", ["mean_wait", "p_lost"], "tornado", format_func=scenario.words.title
    )
    with elements.working("Nudging each input"):
        nudged = advice.sensitivity(scenario.clinic, measure)
    swings = nudged.swings[nudged.swings["input"].isin(text_tables.inputs_that_apply(scenario))]
    if not len(swings):
        st.caption("No small change to one input moves this measure.")
        return
    elements.chart(charts.tornado(swings, measure, scenario.words), "tornado")
    note = "Each input is moved about a tenth down and up; a whole number by at least 1."
    st.caption(amounts.joined(note, "" if nudged.exact else ESTIMATE))


def show(scenario: OneStep) -> None:
    with st.container():
        if note := steady_only(scenario):
            st.info(note, icon=":material/info:")
    staffing, speeds = st.columns([3, 2], border=True)
    speeds.caption("A different question: what if the speed of the work changed instead?")
    ask(scenario)
    options, spending, room = st.tabs(
        ["Options", "Where the cost goes", "Room to grow"], key="plan tab", on_change="rerun"
    )
    with staffing:
        now = performance_page.current(scenario)
        choice = advise(scenario, now)
    if options.open:
        with options:
            show_options(scenario, now, choice)
    with speeds:
        best = speeds_page.show(scenario, now)
    if spending.open:
        with spending:
            show_spending(scenario, now, best)
    if room.open:
        with room:
            show_room(scenario)
