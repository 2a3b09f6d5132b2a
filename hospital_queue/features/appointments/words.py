"""A diary, and advice on it, as sentences."""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from ...display.words.amounts import amount, counted, duration, joined, listed, money, percent, said, sentence
from ...display.words.estimates import CUT_SHORT
from ...display.words.standing import Check, checks
from ...model.bookable import Bookable
from ...model.diary import pattern_of
from ...model.targets import borderline, limits_a_wait
from ...scenario import OneStep
from ...scenario.diaries import booked_counts, clock_of, diary_of, minutes_at
from ...scenario.laying_out import layout_of
from ...scenario.session import FurtherStep, Session, noun_of
from ...scenario.units import MINUTES_A_DAY
from ...scenario.wording import Noun
from ..service.words import about
from .values import CLOSING, BookingOptions, DiaryOption

Quote = Callable[[str], str]
"""Makes the name of a type of appointment safe to show."""

_A_LONG_GAP = "This diary has a long gap, and nobody is moved into it. If the staff are away then, add it as a break."
ONE_SESSION = (
    "This diary has a long gap. Add it as a break, or give one session at a time, to see how many it can hold."
)
WITH_TODAYS_DIARY = "Each row keeps today's diary. Other times may do better."
_MADE_UP = (
    "If you gave no slots, these booking times are made up: they are spread from opening to closing, so the figures "
    "for “today” may be unlike your own day. You can give your own times on Appointments."
)
_BOOKINGS = Noun("booking", "bookings")
_MOST_RUNS = 4  # of one type after another, that are worth spelling out


def finish_time(option: DiaryOption) -> str:
    scenario, finish = option.scenario, option.result["finish"]
    ends, closes = (round(minutes_at(scenario, time)) // MINUTES_A_DAY for time in (finish, diary_of(scenario).closes))
    later = "" if ends <= closes else " the next day" if ends == closes + 1 else f", {ends - closes:,} days later"
    return clock_of(scenario, finish) + later


def closing_time(scenario: OneStep) -> str:
    return clock_of(scenario, diary_of(scenario).closes)


def diary_sentence(option: DiaryOption) -> str:
    """The wait, the finish and the chance of running over, and how those stand against the targets."""
    result, words, closes = option.result, option.scenario.words, closing_time(option.scenario)
    waits = f"wait {said('mean_wait', result, words)} on average" if result["mean_wait"] else "do not wait"
    over = f"runs past {closes} on {said('p_overtime', result, words)} of days"
    return joined(
        f"Booked {words.kind.people.many} {waits}. The {words.kind.clinic} finishes at {finish_time(option)} on "
        f"average, and {over if result['p_overtime'] else f'does not run past {closes}'}.",
        _standing(option),
    )


def made_up_times(scenario: OneStep) -> str:
    """Warn of a diary that is what is laid out when no slots are given. A user's own may be the same by chance."""
    layout = layout_of(scenario)
    return _MADE_UP if layout and layout.every is None and any(diary_of(scenario).times) else ""


def _standing(option: DiaryOption) -> str:
    close = {limit.name for limit in borderline(option.targets, option.result)}
    if option.misses - close == {CLOSING}:
        return "That is too far past closing time."
    if option.misses - close:
        return "It misses its targets."
    if close:
        return "It is borderline on its targets."
    return "It meets its targets." if limits_a_wait(option.targets) else ""


def diary_checks(option: DiaryOption) -> list[Check]:
    """The targets, but for the one on losses where nobody can be lost."""
    losses_first = checks(option.judged, option.result)
    return losses_first if option.result["p_lost"] else losses_first[1:]


def each_types_wait(option: DiaryOption, quote: Quote = str) -> str:
    waits = [f"“{quote(name)}” {about(wait, option.scenario.unit)}" for name, wait in option.waits_by_type.items()]
    return f"Average wait by type: {', '.join(waits)}." if waits else ""


def break_sentence(option: DiaryOption) -> str:
    scenario = option.scenario
    if "break_lost" not in option.result:
        return ""
    whole, several = sum(end - start for start, end in scenario.breaks), len(scenario.breaks) > 1
    lost = about(option.result["break_lost"], scenario.unit, "about")
    breaks = f"{duration(whole, scenario.unit)} of breaks" if several else f"{duration(whole, scenario.unit)} break"
    return f"Time lost from the {breaks} to visits that run over: {lost}."


def _regular(scenario: OneStep, times: list[float]) -> str | None:
    """The pattern that these times follow, with a pause for each break, if they follow one."""
    first, last = clock_of(scenario, times[0]), clock_of(scenario, times[-1])
    if times[0] == times[-1]:
        return f"{len(times):,} at {first}"
    pattern = pattern_of(Bookable(0, scenario.breaks).working(np.array(times)).tolist())
    if pattern is None:
        return None
    evenly = f"{pattern.at_a_time} every {duration(pattern.every, scenario.unit)}"
    if pattern.extra:
        return f"{pattern.at_a_time + pattern.extra} at {first}, then {evenly} until {last}"
    return f"{evenly}, from {first} to {last}"


def _type_by_type(scenario: OneStep, quote: Quote) -> str | None:
    diary = diary_of(scenario)
    times: dict[str, list[float]] = {}
    for time, name in zip(diary.times, diary.types or (), strict=False):
        times.setdefault(name, []).append(time)
    patterns = {name: _regular(scenario, own) for name, own in times.items()}
    if len(patterns) < 2 or not all(patterns.values()):
        return None
    return "; ".join(f"“{quote(name)}”: {pattern}" for name, pattern in patterns.items())


def pattern_text(scenario: OneStep, quote: Quote = str) -> str:
    """How a diary is booked, in a few words."""
    times = list(diary_of(scenario).times)
    if not (text := _type_by_type(scenario, quote) or _regular(scenario, times)):
        first, last = clock_of(scenario, times[0]), clock_of(scenario, times[-1])
        runs = [f"{len(list(same)):,} “{quote(name)}”" for name, same in groupby(diary_of(scenario).types or ())]
        order = f": {', then '.join(runs)}" if 1 < len(runs) <= _MOST_RUNS else ""
        return f"{len(times):,} patients at uneven times, from {first} to {last}{order}"
    pauses = any(times[0] < start < times[-1] for start, _ in scenario.breaks)
    return f"{text}. The slots pause for a break, and go on after it" if pauses else text


def _further_step(step: FurtherStep, scenario: OneStep, quote: Quote) -> str:
    who = f"{percent(step.share, 4)} of patients" if step.share < 1 else "patients"
    who += f" of type “{quote(step.only_for)}”" if step.only_for else ""
    place = scenario.session.held_place if step.in_place else None
    what = f" with the {step.staff}" if step.staff else ""
    where = f" in their {place}" if place else ""
    return (
        f"{who} spend {duration(step.mean_time, scenario.unit)}{what}{where} {'first' if step.before else 'afterwards'}"
    )


def _on_breaks(session: Session) -> str:
    breaks = listed(list(map(str, session.breaks)))
    if session.has_staff:
        return f"the staff stop for {breaks}"
    return f"nothing stops for {breaks}, because no step needs staff and {noun_of(session.seen_by).many} take no break"


def idle_breaks(scenario: OneStep) -> str:
    """Say so if it has breaks that make no difference."""
    return sentence(_on_breaks(scenario.session)) if scenario.session.breaks and not scenario.session.has_staff else ""


def session_facts(scenario: OneStep, quote: Quote = str) -> list[str]:
    """Its types, breaks and further steps, as sentences."""
    session = scenario.session
    types = [
        f"{count:,} “{quote(kind.name)}” of {duration(kind.mean_time, scenario.unit)}"
        for kind, count in zip(session.appointments, booked_counts(scenario), strict=False)
    ]
    facts = [
        f"appointments: {listed(types)}" if types else "",
        _on_breaks(session) if session.breaks else "",
        *(_further_step(step, scenario, quote) for step in session.further_steps),
        f"each patient needs a {session.place} for their appointment" if session.place else "",
    ]
    return [sentence(fact) for fact in facts if fact]


def described(scenario: OneStep, quote: Quote = str) -> str:
    """The whole diary in a sentence or two."""
    diary, unit = diary_of(scenario), scenario.unit
    habit = "late" if diary.lateness > 0 else "early"
    facts = {
        f"{percent(diary.no_show, 3)} do not attend": diary.no_show,
        f"patients are {duration(abs(diary.lateness), unit)} {habit} on average": diary.lateness,
        f"arrivals vary by {duration(diary.lateness_sd, unit)}": diary.lateness_sd,
        f"walk-ins come at {amount('walk_in_rate', diary.walk_in_rate, scenario.words)}": diary.walk_in_rate,
    }
    true = [fact for fact, applies in facts.items() if applies] or ["everybody comes, on time"]
    pattern = pattern_text(scenario, quote)
    count = (
        ""
        if pattern.startswith((f"{len(diary.times):,} at", f"{len(diary.times):,} patients"))
        else f"{counted(len(diary.times), _BOOKINGS)}: "
    )
    return f"{count}{pattern}. {sentence(listed(true))}"


def outcome_sentence(option: DiaryOption) -> str:
    days, overtime = (said(name, option.result, option.scenario.words) for name in ("p_overtime", "overtime"))
    return sentence(f"{gives(option)}. It runs over on {days} of days, and overtime averages {overtime}")


def search_notes(found: BookingOptions) -> list[str]:
    return [note for note, applies in ((_A_LONG_GAP, found.has_a_long_gap), (CUT_SHORT, found.cut_short)) if applies]


def session_cost(option: DiaryOption) -> float:
    """The stations' pay, until closing or the finish."""
    return option.result["cost"] * (diary_of(option.scenario).closes + option.result["overtime"])


def gives(option: DiaryOption) -> str:
    wait = said("mean_wait", option.result, option.scenario.words)
    cost = f", for {money(round(session_cost(option)))} a session" if option.result["cost"] else ""
    return f"the wait averages {wait} and the finish is {finish_time(option)}{cost}"


def noun_for(scenario: OneStep, resource: str) -> Noun:
    return scenario.words.kind.stations if resource == scenario.session.seen_by else noun_of(resource)


def team(scenario: OneStep, unlike: OneStep | None = None) -> str:
    """Its staff and places, or only those whose number is `unlike` another scenario's."""
    others = unlike.counts if unlike else {}
    return listed(
        [
            counted(count, noun_for(scenario, name))
            for name, count in scenario.counts.items()
            if count != others.get(name)
        ]
    )
