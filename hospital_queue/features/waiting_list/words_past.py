"""Where a waiting list came from, and how its forecast fits its past, in sentences."""

import datetime as dt

from ...display.words.amounts import joined, listed, number, percent
from ...model.list_past import Stretch, last_year
from ...scenario import ReferralList
from ...scenario.list_so_far import with_slots_for_its_removals
from .values import Answer, Rehearsal
from .words import clinics, crowded_out, date_text, day, heads, outlook

_CLOSE, _FAR_OUT = 0.01, 0.1  # as a share of the list
_BY_CHANCE = 20  # patients. A list may be out by so many, however short it is.
_STILL_CURRENT = dt.timedelta(weeks=13)


def origin(scenario: ReferralList) -> str:
    counted, source = f"The list was counted on {day(scenario, 0)}", scenario.source
    if source is None:
        return f"{counted}."
    return f"{counted}, and comes from “{source.file}”{f', for {source.part}' if source.part else ''}."


def old_list(scenario: ReferralList) -> str:
    """Return a note if it was counted long ago. It depends on today's date, so it is no part of any answer."""
    if dt.date.today() - scenario.date(0) <= _STILL_CURRENT:
        return ""
    return (
        f"This list is from {day(scenario, 0)}, so the forecast and the advice start then. For a plan from today, "
        "give today's number, and change “Counted on” under “The list so far” in the sidebar."
    )


def what_would_help(scenario: ReferralList) -> str:
    """Return what the user could still say, in place of an assumption."""
    is_assumed = bool(scenario.waiting and not scenario.bands)
    lacks = {"its share in time today": is_assumed, "its size a year ago": not scenario.past}
    asked = [fact for fact, is_lacking in lacks.items() if is_lacking]
    return joined(
        "Real lists have more long waits than that, so the first months may look too good." if is_assumed else "",
        f"For a better forecast, give {listed(asked)} under “The list so far” in the sidebar." if asked else "",
    )


def _went(stretch: Stretch) -> str:
    first, last = stretch.first, stretch.last
    dates = f"From {date_text(first.day)} to {date_text(last.day)}"
    went = "stayed at" if round(first.waiting) == round(last.waiting) else f"went from {first.waiting:,.0f} to"
    return f"{dates} the list {went} {last.waiting:,.0f}."


def _flows(stretch: Stretch) -> str:
    return (
        f"With {number(stretch.referrals)} referred and {number(stretch.removals)} seen a week, it would have come to "
        f"about {heads(stretch.size_by_the_flows)}."
    )


def disagreement(stretch: Stretch | None) -> str:
    """Return a warning if the list's size did not follow from its referrals and removals."""
    if stretch is None or not (stretch.grew_unexplained or stretch.too_many_vanished):
        return ""
    if stretch.grew_unexplained:
        cause = "Some referrals may be missing, or some slots not used for this list, so the forecast may be too low."
    else:
        cause = (
            f"The forecast takes it that {number(stretch.other_removals)} a week leave unseen, which is very many. "
            "Some who were seen may not have been counted."
        )
    return joined("Your numbers do not add up.", _went(stretch), _flows(stretch), cause)


def slots_are_removals(scenario: ReferralList) -> str:
    """Return a warning if the slots came from a file, and missed ones or closed weeks have been given since."""
    if (more := with_slots_for_its_removals(scenario)) is None:
        return ""
    return (
        f"Your file's {number(scenario.slots)} a week are patients who were seen, and not every slot sees somebody. "
        f"You must have had about {number(more.slots)} slots. Until that is put right, the forecast and the extra "
        "slots below are both too high."
    )


def _in_clinics(scenario: ReferralList, stretch: Stretch) -> str:
    slots = stretch.removals / scenario.used_share
    return f"That takes last year to have had about {clinics(scenario, slots)} a week." if scenario.clinic_size else ""


def other_removals(scenario: ReferralList) -> str:
    """Return what the past shows of those who leave unseen, unless the `disagreement` says it."""
    if (stretch := last_year(scenario.past)) is None:
        return "Give your slots in the sidebar, and its past can show how many leave unseen." if scenario.past else ""
    if disagreement(stretch):
        return ""
    if round(stretch.other_removals, 1) == 0:
        fits = "That fits its referrals and those who were seen, with nobody leaving unseen."
        return joined(_went(stretch), fits)
    left = f"So about {number(stretch.other_removals, 2)} a week left in some other way."
    since = "The forecast allows for them." if scenario.leave == stretch.leave else "You have since changed that share."
    return joined(_went(stretch), _flows(stretch), left, since, _in_clinics(scenario, stretch))


def _is_far_out(tried: Rehearsal) -> bool:
    return abs(tried.error) > _FAR_OUT and abs(tried.sizes[-1] - tried.last.waiting) > _BY_CHANCE


def how_close(tried: Rehearsal | None) -> str:
    if tried is None:
        return ""
    error = abs(tried.error)
    close = (
        f"within {percent(_CLOSE)}"
        if error < _CLOSE
        else f"{percent(error)} too {'high' if tried.error > 0 else 'low'}"
    )
    return joined(
        f"A forecast from the counts up to {date_text(tried.start.day)} would have given {tried.sizes[-1]:,.0f} for "
        f"{date_text(tried.last.day)}, when there were {tried.last.waiting:,.0f}. That is {close}.",
        "Something changed in those six months, so treat this forecast with care." if _is_far_out(tried) else "",
    )


def checked_against_the_past(scenario: ReferralList, tried: Rehearsal | None) -> str:
    return joined(origin(scenario), other_removals(scenario), how_close(tried))


def warnings(now: Answer) -> list[str]:
    """Return whatever must be said before the forecast."""
    scenario = now.scenario
    return list(
        filter(None, [disagreement(last_year(scenario.past)), slots_are_removals(scenario), crowded_out(scenario)])
    )


def verdict(now: Answer) -> str:
    return joined(*warnings(now), outlook(now))
