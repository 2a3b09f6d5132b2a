"""Set up's questions for a waiting list."""

from functools import partial
from typing import Any

import streamlit as st

from ...model.errors import Refused
from ...model.inputs import inputs_of
from ...scenario import ReferralList
from ...scenario.bands import bands_in
from ...scenario.referral_list import MOSTLY, ORDERS, YEAR
from ...scenario.units import tidied
from ..waiting_list.page_inputs import BANDS_EXAMPLE, BANDS_HELP, BANDS_LABEL, ORDER_HELP
from .page_questions import Builder, Questions

IN_BANDS = "How it is given"
_NOT_GIVEN = -1  # outside the range of the box


def _answer(questions: Questions, name: str, example: float, **more: Any) -> dict[str, Any]:
    """One of the scenario's own inputs. A share is typed in per cent."""
    spec = inputs_of(ReferralList)[name]
    if spec.kind != "share":
        value = questions.number(spec.label, spec.kind, spec.low, spec.high, example, **more)
        return {name: None if value == _NOT_GIVEN else value}
    typed = questions.number(f"{spec.label}, %", "number", 100 * spec.low, 100 * spec.high, example, **more)
    return {name: tidied(typed / 100)}


def _ask_who_is_waiting(questions: Questions) -> dict[str, Any]:
    with questions.ask("How many are on the list now?"):
        in_bands = questions.choice(IN_BANDS, {False: "One number", True: "By weeks waited"}, False)
        if not in_bands:
            return _answer(questions, "waiting", 1400)
    look: dict[str, Any] = {"placeholder": BANDS_EXAMPLE, "help": BANDS_HELP, "width": 420}
    try:
        if bands := bands_in(questions.text(BANDS_LABEL, **look)):
            return {"bands": bands}
        raise Refused("the list by weeks waited needs an answer")
    except Refused as problem:
        questions.problems.append(problem.located("in question 3, "))
        return {}


def waiting_list(questions: Questions) -> Builder:
    answer = partial(_answer, questions)
    with questions.ask("How many patients are referred? Leave the growth empty if there is none."):
        given = answer("referrals", 260) | answer("growth", 3, otherwise=0)
    with questions.ask("How many slots do you offer them? Give the size of a clinic to get answers in clinics too."):
        given |= answer("slots", 250) | answer("clinic_size", 12, otherwise=_NOT_GIVEN)
    given |= _ask_who_is_waiting(questions)
    with questions.ask("How many miss their appointment? (optional)"):
        given |= answer("no_show", 6, otherwise=0) | answer("rebook", 100, otherwise=100, filled_in=True)
    with questions.ask("Does whoever has waited longest get the next slot?"):
        given["in_turn"] = questions.choice("Order of booking", ORDERS, MOSTLY)
    st.caption(ORDER_HELP)
    with questions.ask("What is your target for those still waiting, and by when?"):
        given |= answer("share", 92) | answer("within", 18) | answer("by", YEAR, filled_in=True)
    with questions.ask("What does an extra slot cost? (optional)"):
        given |= answer("slot_price", 150, otherwise=0)
    st.caption("Afterwards you can add closed weeks, and patients who leave the list unseen.")
    return partial(ReferralList, **given)
