"""What the pages of a service show for a laboratory by the clock."""

from functools import partial

import streamlit as st

from ...display.widgets import elements
from ...display.widgets.escaping import literal
from ...display.widgets.own_inputs import row
from ...scenario import TimedLab
from ...scenario.lab_days import WEEKDAYS
from ..service import page as service
from ..service.words import checks, verdict
from . import advice, charts, tables, words
from .values import LabAnswer


def _typical_day(now: LabAnswer) -> None:
    lab, day = now.scenario, 0
    if lab.period == "week":
        look = {"format_func": lambda name: name[:3], "label_visibility": "collapsed", "wrap": True}
        day = WEEKDAYS.index(elements.choice("Day of the week", WEEKDAYS, "lab weekday", **look))
    runs = advice.typical_runs(lab)
    elements.chart(charts.typical_day(now, runs, day), "typical day")
    if len(charts.runs_on(runs, day)) > charts.MOST_RUNS_DRAWN:
        st.caption("There are too many runs to draw.")
    else:
        st.caption("The runs are those of one typical day, each with how full it is. The queue is the average of all.")
    if lab.demand.deliveries and len(table := tables.deliveries(now, day)):
        elements.table(table, "The time to result for each delivery")


def _week(now: LabAnswer) -> None:
    st.subheader("The week", anchor=False)
    st.markdown(words.overnight(now))
    elements.chart(charts.week(now), "week")


def _picture(now: LabAnswer) -> None:
    if now.result:
        service.show_cards(tables.cards(now))
        st.markdown(tables.worst_delivery(now))
        _typical_day(now)
    if now.result and now.scenario.period == "week":
        _week(now)
    st.caption(words.method(now))


def _targets(now: LabAnswer) -> None:
    lab = now.scenario
    row(lab, ["result_share", "result_within", *(["urgent_within"] if lab.urgent_share else [])], "lab targets")
    elements.target_checks(checks(now))


def _prices(now: LabAnswer) -> None:
    lab = now.scenario
    row(lab, ["machine_price", "hour_price", *(["delivery_price"] if lab.demand.deliveries else [])], "lab prices")


_PANELS = service.Panels(_picture, _targets, _prices)
show_overview = partial(service.show_overview, _PANELS)
show_plan = partial(service.show_plan, _PANELS)


def show_day(lab: TimedLab) -> None:
    now = service.current(lab)
    elements.lead(words.overnight(now) if now.result else literal(verdict(now)))
    fix = st.container(border=True)
    if now.result:
        _typical_day(now)
    st.caption("To change the couriers or the hours, press “Couriers, hours and steps” in the sidebar.")
    with fix:
        service.advise(lab)


def show_method(lab: TimedLab) -> None:
    service.show_method(lab, words.assumptions(lab), tables.settings(lab))


def show_instead(_: TimedLab) -> None:
    elements.not_for_this_clinic("This page is not for a lab with couriers, hours or further steps.")
