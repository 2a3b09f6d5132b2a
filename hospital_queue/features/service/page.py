"""Overview, Plan, What if and Method, for any service."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.escaping import literal
from ...display.words.amounts import Card, joined
from ...display.words.standing import Standing
from ...scenario import Service
from ...scenario.service.as_a_clinic import as_a_clinic, queue_of
from ...scenario.service.hours import WEEKDAYS
from ..performance.page import first_look
from . import advice, charts, tables, words, words_advice, words_assumptions, words_day, words_facts, words_sweeps
from .appointments import page_diary
from .appointments.options import of_an_answer
from .editor import page_aims
from .editor.page_boxes import Editor
from .panels import day, flow, places, runs
from .shifts import tables as shift_tables
from .shifts import words as shift_words
from .values import Answer, Swept
from .words_changes import change

_CARD = 165  # pixels, at the least


def current(service: Service) -> Answer:
    with elements.working(f"Following the {service.kind.people.many}"):
        return advice.answer(service)


def show_cards(shown: Sequence[Card]) -> None:
    escaped = [
        (replace(one, label=literal(one.label), help=literal(one.help)), value, literal(note))
        for one, value, note in shown
    ]
    if escaped:
        elements.show_cards(escaped, width=_CARD)


def show_verdict(now: Answer) -> None:
    standing = Standing.MISSED if now.overloads or now.too_few else words.worst_standing(now)
    with st.container(gap=None):
        if standing:
            st.markdown(elements.badge(standing, words.in_brief(now)))
        elements.lead(literal(words.verdict(now)))


def advise(service: Service) -> None:
    line = st.container()
    elements.data_check(service)
    with line:
        elements.advise_in_a_line(lambda: words_advice.recommendation(advice.fix(service)), "staffing")


def show_targets(now: Answer) -> None:
    st.subheader("Your targets", anchor=False)
    elements.target_checks(one._replace(promise=literal(one.promise)) for one in words.checks(now))
    page_aims.ask_for_targets(Editor.live(now.scenario, "targets"))


def _what_changes(service: Service, label: str, key: str, *others: Service) -> Swept:
    """It must be something that any `others` have too."""
    shared = [
        one for one in advice.things_to_sweep(service) if all(one in advice.things_to_sweep(each) for each in others)
    ]
    by_name = {words_sweeps.swept_name(swept, service): swept for swept in shared}
    return by_name[elements.menu(label, list(by_name), str, key, width=320)]


def _three_curves(service: Service) -> None:
    curves = st.container()
    swept = _what_changes(service, "Draw the curves against", "curves against")
    with curves:
        with elements.working("Drawing the curves"):
            answers = advice.sweep(service, swept)
        with st.grid(3, min_column_width=260):
            for number, drawn in enumerate(charts.three_curves(swept, answers, service)):
                elements.chart(drawn, f"curve {number}")


def show_runs(now: Answer) -> None:
    """A typical day of its runs, and its deliveries."""
    service, number = now.scenario, 0
    if service.period == "week":
        look = {"format_func": lambda name: name[:3], "label_visibility": "collapsed", "wrap": True}
        number = WEEKDAYS.index(elements.choice("Day of the week", WEEKDAYS, "weekday of runs", **look))
    if service.run:
        each, batches = advice.typical_runs(service), service.kind.batches.many
        elements.chart(runs.typical_day(advice.with_its_queue(now), each, number), "typical day")
        drawn = (
            f"The {batches} are those of one typical day, each with how full it is. The queue is the average of all."
        )
        st.caption(
            drawn
            if len(runs.runs_on(each, number)) <= runs.MOST_RUNS_DRAWN
            else f"There are too many {batches} to draw."
        )
    if service.demand.deliveries and len(table := runs.deliveries(now, number)):
        st.markdown(literal(runs.worst_delivery(now)))
        elements.table(table, "How each delivery fares")


def _flow(now: Answer) -> None:
    steps, time = st.columns([3, 2])
    with steps:
        elements.chart(flow.flow(now), "flow")
        st.markdown(literal(words.places_held(now)))
    if now.result:
        with time:
            elements.chart(flow.time_spent(now), "time spent")


def _diary(now: Answer) -> None:
    if now.scenario.period == "day":
        page_diary.details(of_an_answer(now))
        page_diary.picture(of_an_answer(now), "diary")
    st.page_link(
        state.page("appointments"), label="See the slots, or change the diary", icon=":material/arrow_forward:"
    )


def _places(now: Answer) -> None:
    """If it has no staff, the number of places is the main question, and so is drawn too."""
    service, names = now.scenario, now.scenario.places
    st.subheader("Occupancy", anchor=False)
    name = elements.menu("Show", names, str, f"occupancy of {names}", width=260) if len(names) > 1 else names[0]
    with elements.working("Counting the places in use"):
        swept, counted = Swept("count", name), advice.with_its_places(now)
        has_a_curve = service.has_only_places and swept in advice.things_to_sweep(service)
        drawn = charts.sweep(swept, advice.sweep(service, swept), service) if has_a_curve else []
        drawn += [places.how_often(counted, name)] if counted.result else []
    st.markdown(literal(places.summary(counted, name)) if counted.result else "")
    with st.grid(2, min_column_width=320):
        for number, one in enumerate(drawn):
            elements.chart(one, f"places {number}")
    if len(table := places.by_weekday(counted, name)):
        elements.table(table, "Places in use, by weekday")


def _pictures(now: Answer) -> None:
    """Each is there because the service has what it shows."""
    service = now.scenario
    if service.has_only_places:
        _places(now)
        if not service.has_one_wait:
            _flow(now)
        return
    if queue_of(service):
        _three_curves(service)
        return
    if now.result and (service.run or service.demand.deliveries):
        show_runs(now)
    if len(service.steps) > 1 or not (service.run or (service.has_bookings and now.result)):
        _flow(now)
    if now.result and service.has_appointments:
        _diary(now)
    if now.result and service.places:
        _places(now)
    if now.result and service.period == "week":
        st.subheader("The week", anchor=False)
        st.markdown(literal(words_day.overnight(now) or words_day.worst_stretch(now) or words_day.day_sentence(now)))
        elements.chart(day.queues(now), "week")


def show_overview(service: Service) -> None:
    with st.container():
        if service.illustrative:
            st.caption("This is a made-up example, with example prices. Change it, or set up your own.")
        if service.workers and (queue := queue_of(service)) and queue.is_even:
            first_look(as_a_clinic(service), lambda: current(service))
    now = current(service)
    show_verdict(now)
    fix = st.container(border=True)  # it takes longer than the cards and the targets
    with st.container():
        show_cards(tables.cards(now))
    pictures = st.container()
    st.caption(literal(words_facts.method(now)))
    show_targets(now)
    with pictures:
        _pictures(now)
    with fix:
        advise(service)


def _options(now: Answer) -> None:
    with elements.working("Trying each change alone"):
        found = advice.options(now.scenario)
    if shown := found.worth_showing:
        st.subheader("What each change would do", anchor=False)
        elements.table(shift_tables.options(found), "The changes that could be made")
    st.markdown(literal(joined(shift_words.on_the_spare_shift(found), tables.what_would_not_do(found))))
    elements.offer({change(now.scenario, one.scenario): one.scenario for one in shown}, "change")


def _one_more_or_fewer(now: Answer) -> None:
    with elements.working("Trying one more and one fewer"):
        nearby = advice.one_more_and_fewer(now.scenario)
    if nearby:
        st.subheader("One more, or one fewer", anchor=False)
        elements.table(tables.options(now, nearby), "What one more or one fewer of each does")


def show_plan(service: Service) -> None:
    now = current(service)
    show_verdict(now)
    fix, options, margins = st.container(border=True), st.container(), st.container()
    show_targets(now)
    st.subheader("Your prices", anchor=False)
    page_aims.ask_for_prices(Editor.live(service, "prices"))
    with st.expander("The most that you could have", expanded=bool(words_facts.limits(service))):
        page_aims.ask_what_is_possible(Editor.live(service, "limits"))
    with st.expander("Quicker steps, and the cost of waiting"):
        page_aims.ask_what_else_costs(Editor.live(service, "other prices"))
    with fix:
        advise(service)
    with margins:
        _one_more_or_fewer(now)
    with options:
        _options(now)


def show_sweep(service: Service) -> None:
    headline = st.container()
    swept = _what_changes(service, "What changes", "lever")
    with elements.working("Drawing the curves"):
        answers = advice.sweep(service, swept)
    with headline:
        elements.lead(
            literal(words.if_there_were_enough(current(service), words_sweeps.sweep_sentence(swept, answers, service)))
        )
    drawn = charts.sweep(swept, answers, service)
    elements.sweep(drawn, tables.sweep(swept, answers, service), tables.sweep_numbers(swept, answers, service))


def show_overlaid(services: Sequence[Service]) -> None:
    """Curves for services that are being compared. Those that must be simulated wait until they are asked for."""
    first, *others = services
    if any(one.nouns.demand_per != first.nouns.demand_per for one in others):
        return
    if all(map(queue_of, services)) or st.toggle("Draw their curves", key="overlay services"):
        swept = _what_changes(first, "Draw the curves against", "overlay against", *others)
        with elements.working("Drawing the curves"):
            sweeps = {one.name: advice.sweep(one, swept) for one in services}
        elements.chart(charts.overlaid(swept, sweeps, first), "overlay")


def _check_by_simulation(now: Answer) -> None:
    if st.toggle("Check the exact figures by simulation", key="check by simulation"):
        with elements.working("Simulating"):
            both = {"Exact": tables.outcome(now), "Simulated": tables.outcome(advice.simulated(now.scenario))}
        elements.table(pd.DataFrame(both), "The exact figures, beside simulated ones", index=True)


def show_method(service: Service) -> None:
    name, people, now = service.kind.clinic, service.kind.people.many, current(service)
    elements.lead(f"The answers are for a {name} that works like this.")
    st.markdown(elements.bulleted(words_assumptions.assumptions(service)))
    if now.result and now.result.exact:
        method = "Erlang's loss formula" if now.result.occupancy_of else "the source paper's model"
        st.markdown(f"This {name} is one queue, so its figures are worked out exactly, by {method}.")
        _check_by_simulation(now)
    else:
        st.markdown(
            f"No quick formula covers such a {name}, so the app follows a great many made-up {people} through it, and "
            f"marks each result with ≈. The same {name} always gives the same figures. Every option meets the same "
            f"{people}, and advice is then confirmed on fresh ones. The simulator is tested against queueing formulas, "
            "and against Ciw, an independent simulator."
        )
    st.subheader("What you gave", anchor=False)
    st.markdown(
        "\n".join(f"- **{literal(label)}:** {literal(text)}" for label, text in words_facts.settings(service).items())
    )
