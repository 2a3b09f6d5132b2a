"""Set up's questions for a waiting list."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ...model.errors import Refused
from ...model.inputs import inputs_of
from ...scenario import ReferralList
from ...scenario.bands import bands_in
from ...scenario.list_so_far import A_YEAR_AGO, IN_TIME_TODAY, with_a_year_ago, with_past, with_share_in_time
from ...scenario.list_text import TEMPLATE_EXAMPLE, WAIT_EXAMPLE, WITHIN, template_in, wait_in
from ...scenario.referral_list import MOSTLY, ORDERS, YEAR
from ...scenario.units import tidied
from ..waiting_list import page_inputs as inputs
from .page_questions import Builder, Questions

IN_BANDS, FROM_THE_FILE = "How it is given", "What else the file gave"
_ROUNDING = 0.01  # of the list. Bands are shown in whole patients.

Given = dict[str, Any]


def _answer(questions: Questions, name: str, example: float, optional: bool = False, filled_in: bool = False) -> Given:
    """Return one of the scenario's own inputs by its name, or nothing if it was left empty."""
    value = questions.number(replace(inputs_of(ReferralList)[name], optional=optional), example, filled_in)
    return {} if value is None else {name: value}


def _ask_follow_ups(questions: Questions) -> Given:
    answer = partial(_answer, questions)
    with questions.ask("Do patients come back for follow-ups? (optional)"):
        if (given := answer("follow_ups", 1.4, optional=True)).get("follow_ups"):
            given |= answer("follow_up_after", ReferralList.follow_up_after, filled_in=True)
            given |= answer("overdue", 300, optional=True)
    return given


def _ask_clinics(questions: Questions, has_follow_ups: bool) -> Given:
    count = questions.number(
        replace(inputs_of(ReferralList)["slots"], label=inputs.CLINICS_LABEL, help="", optional=True), 22
    )
    template = questions.line(inputs.TEMPLATE_LABEL, template_in, TEMPLATE_EXAMPLE, True, help=inputs.TEMPLATE_HELP)
    if template is None:
        return {}
    if template.follow_ups and not has_follow_ups:
        questions.refuse(Refused("the clinics have follow-ups, so say in question 2 how many a new patient has"))
    slots = {} if count is None else {"slots": tidied(count * template.new)}
    return slots | {"clinic_size": template.new, "clinic_follow_ups": template.follow_ups}


def _ask_slots(questions: Questions, has_follow_ups: bool) -> Given:
    with questions.ask("What do you offer now? Leave the number empty, to be told what it takes."):
        if questions.choice("Slots or clinics", {False: "Slots", True: "Clinics"}, False):
            return _ask_clinics(questions, has_follow_ups)
        given = _answer(questions, "slots", 250, optional=True)
        return given | (_answer(questions, "follow_up_slots", 220, optional=True) if has_follow_ups else {})


def _ask_bands(questions: Questions) -> Given:
    look: dict[str, Any] = {"placeholder": inputs.BANDS_EXAMPLE, "help": inputs.BANDS_HELP, "width": 420}
    try:
        if bands := bands_in(questions.text(inputs.BANDS_LABEL, **look)):
            return {"bands": bands}
        raise Refused("the list by weeks waited needs an answer")
    except Refused as problem:
        questions.refuse(problem)
        return {}


def _ask_who_is_waiting(questions: Questions) -> tuple[Given, float | None, float | None]:
    """Return the list, the share of it that is in time, and its size a year ago."""
    with questions.ask("How many are on the list now? The other numbers are optional, and make the forecast better."):
        in_bands = questions.choice(IN_BANDS, {False: "One number", True: "By weeks waited"}, False)
        given = {} if in_bands else _answer(questions, "waiting", 1400)
        share = None if in_bands else questions.number(IN_TIME_TODAY, 64)
        has_its_past = questions.given.get(FROM_THE_FILE, {}).get("past")
        a_year_ago = None if has_its_past else questions.number(A_YEAR_AGO, 1300)
    return _ask_bands(questions) if in_bands else given, share, a_year_ago


def _ask_targets(questions: Questions, has_urgent: bool) -> Given:
    with questions.ask("What is your target for those still waiting, and by when?"):
        given = _answer(questions, "share", 92)
        if wait := questions.line(inputs.WAIT_LABEL, wait_in, WAIT_EXAMPLE, needed=True, help=inputs.WAIT_HELP):
            given |= {"within": wait.weeks, "within_days": wait.days, "rule": wait.rule or WITHIN}
        given |= _answer(questions, "by", YEAR, filled_in=True)
    if has_urgent:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            given |= _answer(questions, "urgent_share", 100 * ReferralList.urgent_share, filled_in=True)
            usual = f"{ReferralList.urgent_within} weeks"
            if wait := questions.line(inputs.URGENT_WAIT_LABEL, wait_in, "14 days", needed=True, value=usual):
                given |= {"urgent_within": wait.weeks, "urgent_days": wait.days}
    return given


def _with_the_file(scenario: ReferralList, file: Given) -> ReferralList:
    """Its date and its name stand only while the list is the file's."""
    if "waiting" in file and math.isclose(scenario.waiting, file["waiting"], rel_tol=_ROUNDING):
        scenario = replace(scenario, **{name: file[name] for name in ("counted", "source", "to_the_day")})
    return with_past(scenario, file.get("past", ()))


def _built(given: Given, file: Given, share: float | None, a_year_ago: float | None) -> ReferralList:
    to_be_found: Given = {} if "slots" in given else {"slots": 0, "find_slots": True}
    scenario = _with_the_file(ReferralList(**given, **to_be_found), file)
    scenario = scenario if share is None else with_share_in_time(scenario, share)
    return scenario if a_year_ago is None else with_a_year_ago(scenario, a_year_ago)


def waiting_list(questions: Questions) -> Builder:
    answer = partial(_answer, questions)
    with questions.ask("How many patients are referred? Urgent referrals and growth are optional."):
        given = answer("referrals", 260) | answer("urgent", 35, optional=True) | answer("growth", 3, optional=True)
    given |= _ask_follow_ups(questions)
    given |= _ask_slots(questions, bool(given.get("follow_ups")))
    waiting, share, a_year_ago = _ask_who_is_waiting(questions)
    with questions.ask("How many miss their appointment? (optional)"):
        given |= answer("no_show", 6, optional=True) | answer("rebook", 100, optional=True, filled_in=True)
    with questions.ask("Does the routine patient who has waited longest get the next slot?"):
        given["in_turn"] = questions.choice("Order of booking", ORDERS, MOSTLY)
    st.caption(inputs.ORDER_HELP)
    given |= _ask_targets(questions, bool(given.get("urgent")))
    with questions.ask("What does an extra slot cost? (optional)"):
        given |= answer("slot_price", 150, optional=True)
        if given.get("clinic_follow_ups") or "follow_up_slots" in given:
            given |= answer("follow_up_price", 80, optional=True)
    st.caption("Afterwards you can add closed weeks, and patients who leave the list unseen.")
    return partial(_built, given | waiting, questions.given.get(FROM_THE_FILE, {}), share, a_year_ago)
