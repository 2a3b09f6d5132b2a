"""A diary, and advice on it, as sentences."""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from ....display.words.amounts import amount, counted, duration, joined, listed, percent, sentence
from ....display.words.estimates import CUT_SHORT
from ....display.words.standing import Standing
from ....model.diary import pattern_of
from ....model.pathway.targets import OVERTIME
from ....scenario import Service
from ....scenario.diaries import HasADiary, bookable, clock_of, diary_of, minutes_at
from ....scenario.laying_out import layout_of
from ....scenario.service.nouns import noun
from ....scenario.units import MINUTES_A_DAY
from ....scenario.wording import Noun
from ..wording import about, finished, on_days, patients, worst_of
from .values import BookingOptions, DiaryOption

Quote = Callable[[str], str]
"""Makes the name of a type of appointment safe to show."""

_A_LONG_GAP = "This diary has a long gap, and nobody is moved into it. If the staff are away then, add it as a break."
ONE_SESSION = (
    "This diary has a long gap. Add it as a break, or give one session at a time, to see how many it can hold."
)
WAIT_IF_BOOKED = "Wait, if booked"
_MADE_UP = (
    "If you gave no slots, these booking times are made up: they are spread from opening to closing, so the figures "
    "for “today” may be unlike your own day. You can give your own times on Appointments."
)
_AGAINST = {
    Standing.MISSED: "It misses its targets.",
    Standing.BORDERLINE: "It is borderline on its targets.",
    Standing.MET: "It meets its targets.",
}
_BOOKINGS = Noun("booking", "bookings")
_MOST_RUNS = 4  # of one type after another, that are worth spelling out


def finish_time(option: DiaryOption) -> str:
    scenario, finish = option.scenario, option.result["finish"]
    ends, closes = (round(minutes_at(scenario, time)) // MINUTES_A_DAY for time in (finish, diary_of(scenario).closes))
    later = "" if ends <= closes else " the next day" if ends == closes + 1 else f", {ends - closes:,} days later"
    return clock_of(scenario, finish) + later


def time_said(option: DiaryOption, name: str) -> str:
    """Say one of its figures that is a time."""
    time, unit = option.result[name], option.scenario.unit
    return duration(time, unit) if option.result.exact else about(time, unit, "about")


def days_over(option: DiaryOption) -> str:
    return on_days(option.result["p_overtime"], "" if option.result.exact else "about")


def waits_sentence(option: DiaryOption) -> str:
    waits = f"wait {time_said(option, 'mean_wait')} on average" if option.result["mean_wait"] else "do not wait"
    others = f", and walk-ins {time_said(option, 'walk_in_wait')}" if option.result.values.get("walk_in_wait") else ""
    return f"Booked {option.scenario.kind.people.many} {waits}{others}."


def _finish_of(scenario: HasADiary) -> tuple[str | None, str | None]:
    """Return any step, and any staff, whose end counts as the day's, although not everybody has left."""
    return scenario.finish if isinstance(scenario, Service) and scenario.finish else (None, None)


def it_finishes(scenario: HasADiary, quote: Quote = str) -> str:
    """A clause, to go before a time."""
    step, staff = _finish_of(scenario)
    if step:
        return f"the last “{quote(step)}” is over"
    return quote(finished(staff)) if staff else f"the {scenario.kind.clinic} finishes"


def finish_label(scenario: HasADiary) -> str:
    """For a card, or a row of a table."""
    step, staff = _finish_of(scenario)
    return f"Last “{step}” ends" if step else f"Finish, for {noun(staff).many}" if staff else "Finishes"


def finish_sentence(option: DiaryOption, quote: Quote = str) -> str:
    ends, closes = it_finishes(option.scenario, quote), closing_time(option.scenario)
    over = f"runs past {closes} {days_over(option)}" if option.result["p_overtime"] else f"does not run past {closes}"
    return sentence(f"{ends} at {finish_time(option)} on average, and {over}")


def outcome_sentence(option: DiaryOption, quote: Quote = str) -> str:
    return joined(
        waits_sentence(option),
        finish_sentence(option, quote),
        f"Overtime averages {time_said(option, 'overtime')}.",
    )


def diary_sentence(option: DiaryOption) -> str:
    """The wait, the finish and the chance of running over, and how those stand against the targets."""
    standing = worst_of(option.attained)
    if standing is Standing.MISSED and all(target.measure == OVERTIME for target in option.misses):
        against = "That is too far past closing time."
    else:
        against = _AGAINST[standing] if standing and (option.limits_a_wait or standing is not Standing.MET) else ""
    return joined(waits_sentence(option), finish_sentence(option), against)


def made_up_times(scenario: HasADiary) -> str:
    """Warn of a diary that is what is laid out when no slots are given. A user's own may be the same by chance."""
    layout = layout_of(scenario)
    return _MADE_UP if layout and layout.every is None and len(set(diary_of(scenario).times)) > 1 else ""


def on_no_list(scenario: HasADiary) -> list[str]:
    """Return those types, where others are on one."""
    if not (isinstance(scenario, Service) and scenario.lists):
        return []
    return [name for who, name in scenario.booked_types.items() if who.sees is None]


def each_types_wait(option: DiaryOption, quote: Quote = str) -> str:
    unit, people = option.scenario.unit, option.scenario.kind.people
    unlisted = on_no_list(option.scenario)
    waits = [
        f"{quote(patients(name, people))}{' on no list' * (name in unlisted)} {about(wait, unit, 'about')}"
        for name, wait in option.waits_by_type.items()
    ]
    return f"Average waits: {', '.join(waits)}." if waits else ""


def break_sentence(option: DiaryOption) -> str:
    if "break_lost" not in option.result:
        return ""
    lost = about(option.result["break_lost"], option.scenario.unit, "about")
    return f"Break time lost to visits that run over: {lost} each."


def closing_time(scenario: HasADiary) -> str:
    return clock_of(scenario, diary_of(scenario).closes)


def _regular(scenario: HasADiary, times: list[float]) -> str | None:
    """The pattern that these times follow, with a pause for each break, if they follow one."""
    first, last = clock_of(scenario, times[0]), clock_of(scenario, times[-1])
    if times[0] == times[-1]:
        return f"{len(times):,} at {first}"
    pattern = pattern_of(bookable(scenario).working(np.array(times)).tolist())
    if pattern is None:
        return None
    evenly = f"{pattern.at_a_time} every {duration(pattern.every, scenario.unit)}"
    if pattern.extra:
        return f"{pattern.at_a_time + pattern.extra} at {first}, then {evenly} until {last}"
    return f"{evenly}, from {first} to {last}"


def _type_by_type(scenario: HasADiary, quote: Quote) -> str | None:
    diary = diary_of(scenario)
    times: dict[str, list[float]] = {}
    for time, name in zip(diary.times, diary.types or (), strict=False):
        times.setdefault(name, []).append(time)
    patterns = {name: _regular(scenario, own) for name, own in times.items()}
    if len(patterns) < 2 or not all(patterns.values()):
        return None
    return "; ".join(f"“{quote(name)}”: {pattern}" for name, pattern in patterns.items())


def _on_each_list(scenario: HasADiary) -> str | None:
    if not (isinstance(scenario, Service) and scenario.lists and (layout := layout_of(scenario)) and layout.every):
        return None
    times, extra = diary_of(scenario).times, f", with {layout.extra} more at the start" if layout.extra else ""
    when = f"from {clock_of(scenario, times[0])} to {clock_of(scenario, times[-1])}"
    return f"{layout.at_a_time} every {duration(layout.every, 'minute')} on each list, {when}{extra}"


def pattern_text(scenario: HasADiary, quote: Quote = str) -> str:
    """How a diary is booked, in a few words."""
    times = list(diary_of(scenario).times)
    if text := _on_each_list(scenario):
        return text
    if not (text := _type_by_type(scenario, quote) or _regular(scenario, times)):
        first, last = clock_of(scenario, times[0]), clock_of(scenario, times[-1])
        runs = [f"{len(list(same)):,} “{quote(name)}”" for name, same in groupby(diary_of(scenario).types or ())]
        order = f": {', then '.join(runs)}" if 1 < len(runs) <= _MOST_RUNS else ""
        return f"{len(times):,} patients at uneven times, from {first} to {last}{order}"
    pauses = any(times[0] < start < times[-1] for start, _ in bookable(scenario).breaks)
    return f"{text}. The slots pause for a break, and go on after it" if pauses else text


def described(scenario: HasADiary, quote: Quote = str) -> str:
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


def search_notes(found: BookingOptions) -> list[str]:
    return [note for note, applies in ((_A_LONG_GAP, found.has_a_long_gap), (CUT_SHORT, found.cut_short)) if applies]
