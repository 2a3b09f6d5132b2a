"""A waiting list's follow-ups, and its clinic's template, in sentences."""

import math

import numpy as np

from ...display.words.amounts import counted
from ...scenario.list_text import Template
from ...scenario.referral_list import YEAR
from .goals import for_follow_ups, furthest_behind
from .values import Answer, Fix, balanced_template, weeks_shown
from .words import WEEK, clinics, day, due, heads

_CLEARLY_MORE = 1.05  # times as many
_NEAR_ITS_PEAK = 0.98


def overdue(now: Answer) -> str:
    """Return how many are overdue when they are furthest behind: in the first year that is judged, if they are then."""
    scenario, weeks, parts = now.scenario, for_follow_ups(now.scenario), now.projection.parts
    week = furthest_behind(scenario, parts, weeks[:YEAR]) or furthest_behind(scenario, parts, weeks) or weeks[0]
    return f"about {heads(now.overdue[week])} would be overdue on {day(scenario, week)}"


def wave(found: Fix) -> str:
    """Return how the follow-ups that fall due change, if the advice is taken."""
    scenario, weeks = found.now.scenario, weeks_shown(found.now.scenario)
    before, after = (one.projection.parts.falling_due[:weeks] for one in (found.now, found.planned))
    peak = int(np.argmax(after >= _NEAR_ITS_PEAK * after.max()))
    if after[peak] <= _CLEARLY_MORE * before[peak] or found.extra.slots <= 0 or scenario.find_slots:
        first, then = heads(after[0]), heads(after[scenario.by - 1])
        course = "" if first == then else f" at first, and {then} by {due(scenario)}"
        return f"About {first} follow-ups fall due each week{course}."
    return (
        f"Seeing more new patients brings more follow-ups, from {counted(scenario.follow_up_after, WEEK)} later. With "
        f"the advice, about {heads(after[peak])} a week fall due by {day(scenario, peak + 1)}, against "
        f"{heads(before[peak])} without it."
    )


def template_text(template: Template) -> str:
    """Part of a place means that templates take turns."""
    return template.text if template.new == round(template.new) else f"{template.text} on average"


def balance(found: Fix) -> str:
    """Return the template that would balance new patients and follow-ups, unless the advice changes to it."""
    scenario, template, balanced = (
        found.planned.scenario,
        found.now.scenario.template,
        balanced_template(found.now.scenario),
    )
    if template is None or balanced is None or found.reach is None or template != scenario.template:
        return ""
    if balanced == template:
        return f"Your template of {template.text} balances the two."
    if balanced.new < template.new:
        too_few = "Your template has too few follow-up slots for its new patients."
        dearer = f", but would take more slots until {due(scenario)}" if scenario.follow_up_slots else ""
        return f"{too_few} {template_text(balanced)} would balance the two{dearer}."
    if scenario.follow_up_slots:  # they are behind for now, so none are spare
        return ""
    needed = found.enough or max(found.reach, 0 if scenario.changes_slots else found.stay or 0)
    fewer = math.ceil(needed / balanced.new)
    saves = f" Then {clinics(scenario.with_template(balanced), fewer * balanced.new)} a week would do."
    return (
        "Your template has more follow-up slots than it needs. If a new patient takes no longer than a follow-up, "
        f"{template_text(balanced)} would balance the two.{saves if fewer < math.ceil(needed / template.new) else ''}"
    )


def for_good(found: Fix) -> str:
    """Return how many follow-up slots it takes in the long run, if the advice has clearly more."""
    then = found.planned.scenario
    if then.follow_up_slots == found.now.scenario.follow_up_slots or then.growth > 0:
        return ""
    due_a_week = found.planned.projection.parts.falling_due[-YEAR:].mean()
    needed = math.ceil(due_a_week / (1 - then.model.back_on_the_list) * YEAR / (YEAR - len(then.closed)))
    if then.follow_up_slots_beside(then.when_open[-1]) <= _CLEARLY_MORE * needed + 1:
        return ""
    return f"Once the follow-ups have caught up, about {needed:,} slots a week will do for them."
