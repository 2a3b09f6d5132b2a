"""A diary, and advice on it, as sentences."""

from ...display.words.amounts import amount, counted, duration, joined, listed, money, percent, said, sentence
from ...display.words.estimates import CUT_SHORT
from ...display.words.recommending import Advice
from ...display.words.standing import Check, checks
from ...model.diary import pattern_of
from ...model.targets import acceptable, borderline, limits_a_wait, missed
from ...scenario import OneStep
from ...scenario.diaries import clock_of, diary_of
from ...scenario.wording import Noun
from .values import BookingOptions, DiaryOption, MostBookings

_HAS_A_BREAK = "This diary has a break, and nobody is moved into it. Work left from before it goes on during it."
ONE_SESSION = "This diary has a break. Give one session at a time to see how many it can hold."
_WORTH_A_CHANGE = 0.9  # of today's wait
_NOTICEABLE = 0.05  # of a test's time; nobody would redo a diary to save less
_BOOKINGS = Noun("booking", "bookings")


def finish_time(option: DiaryOption) -> str:
    return clock_of(option.scenario, option.result["finish"])


def diary_sentence(option: DiaryOption) -> str:
    """The wait, the finish, and the chance of running over; and first, how that stands against a wait target."""
    scenario, result = option.scenario, option.result
    words, closes = scenario.words, clock_of(scenario, diary_of(scenario).closes)
    waits = f"wait {said('mean_wait', result, words)} on average" if result["mean_wait"] else "do not wait"
    over = f"runs past {closes} on {said('p_overtime', result, words)} of days"
    text = (
        f"Booked {words.kind.people.many} {waits}. The {words.kind.clinic} finishes at {finish_time(option)} on "
        f"average, and {over if result['p_overtime'] else f'does not run past {closes}'}."
    )
    if borderline(scenario.targets, result):
        return f"{text} It is borderline on its targets."
    if missed(scenario.targets, result):
        return f"{text} It misses its targets."
    return f"{text} It meets its {_targets(scenario)}." if limits_a_wait(scenario.targets) else text


def _targets(scenario: OneStep) -> str:
    return "wait target" if scenario.targets.max_overtime is None else "targets"


def diary_checks(option: DiaryOption) -> list[Check]:
    """The targets, but for the one on losses where nobody can be lost."""
    losses_first = checks(option.scenario, option.result)
    return losses_first if option.result["p_lost"] else losses_first[1:]


def pattern_text(scenario: OneStep) -> str:
    """How a diary is booked, in a few words."""
    times = diary_of(scenario).times
    first, last, pattern = clock_of(scenario, times[0]), clock_of(scenario, times[-1]), pattern_of(times)
    if times[0] == times[-1]:
        return f"{len(times):,} at {first}"
    if pattern is None:
        return f"{len(times):,} patients at uneven times, from {first} to {last}"
    evenly = f"{pattern.at_a_time} every {duration(pattern.every, scenario.unit)}"
    if pattern.extra:
        return f"{pattern.at_a_time + pattern.extra} at {first}, then {evenly} until {last}"
    return f"{evenly}, from {first} to {last}"


def described(scenario: OneStep) -> str:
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
    count = f"{counted(len(diary.times), _BOOKINGS)}: " if pattern_of(diary.times) else ""
    return f"{count}{pattern_text(scenario)}. {sentence(listed(true))}"


def worth_changing(today: DiaryOption, other: DiaryOption) -> bool:
    now, then, targets = today.result["mean_wait"], other.result["mean_wait"], today.scenario.targets
    rescues = acceptable(targets, other.result) and not acceptable(targets, today.result)
    noticeable = now - then > _NOTICEABLE / today.scenario.clinic.primary_rate
    return bool(rescues or (then < _WORTH_A_CHANGE * now and noticeable))


def is_enough(option: DiaryOption) -> bool:
    return bool(acceptable(option.scenario.targets, option.result))


def outcome_sentence(option: DiaryOption) -> str:
    over = said("p_overtime", option.result, option.scenario.words)
    return sentence(f"{_gives(option)}. It runs over on {over} of days")


def search_notes(found: BookingOptions) -> list[str]:
    return [note for note, applies in ((_HAS_A_BREAK, found.has_a_break), (CUT_SHORT, found.cut_short)) if applies]


def booking_advice(found: BookingOptions) -> Advice:
    """The best way to book, if it is worth the change."""
    today, best, words = found.today, found.best, found.today.scenario.words
    if not worth_changing(today, best):
        if found.cut_short:
            return Advice(
                "No times were found that cut the wait by much.", "The search stopped at its limit, so some may exist."
            )
        late = "Appointments shows what an earlier finish would add to it." if today.result["p_overtime"] > 0.5 else ""
        return Advice("No other times would cut the wait by much without finishing later.", late)
    now, then = (said("mean_wait", one.result, words) for one in (today, best))
    standing = "That meets your {}." if is_enough(best) else "That alone does not meet your {}."
    return Advice(
        f"Spread the same bookings better, and the average wait falls from {now} to {then}.",
        joined(
            f"It costs nothing, and the {words.kind.clinic} finishes no later: at {finish_time(best)}.",
            standing.format(_targets(best.scenario)) if limits_a_wait(best.scenario.targets) else "",
        ),
        best.scenario,
    )


def session_cost(option: DiaryOption) -> float:
    """The stations' pay, until closing or the finish."""
    return option.result["cost"] * (diary_of(option.scenario).closes + option.result["overtime"])


def _gives(option: DiaryOption) -> str:
    wait = said("mean_wait", option.result, option.scenario.words)
    cost = f", for {money(round(session_cost(option)))} a session" if option.result["cost"] else ""
    return f"the wait averages {wait} and the finish is {finish_time(option)}{cost}"


def stations_advice(found: BookingOptions, options: list[DiaryOption]) -> Advice:
    """More stations only if booking better is not enough, and fewer only within a limit on overtime."""
    scenario = found.today.scenario
    targets, kind, today = scenario.targets, scenario.kind, scenario.clinic.servers
    stay = f"Stay with {counted(today, kind.stations)}."
    if not limits_a_wait(targets):
        return Advice("Set a wait target to get advice on this.", "")
    enough = [one for one in options if acceptable(targets, one.result)]
    if acceptable(targets, found.today.result):
        fewer = options[0]
        if fewer.result["servers"] == today:
            return Advice(stay, "")
        limit = found.today.result["overtime"] if targets.max_overtime is None else targets.max_overtime
        if fewer is enough[0] and fewer.result["overtime"] <= limit + _NOTICEABLE / scenario.clinic.primary_rate:
            return Advice(f"{counted(today - 1, kind.stations)} would do.", f"Then {_gives(fewer)}.", fewer.scenario)
        return Advice(stay, f"With {today - 1}, {_gives(fewer)}.")
    if acceptable(targets, found.best.result):
        return Advice(stay, "Booking better meets your targets without more.")
    if not enough:
        return Advice(f"More {kind.stations.many} alone do not meet your targets.", "Book fewer patients at a time.")
    headline = sentence(kind.use_stations.format(counted(enough[0].result["servers"], kind.stations)))
    return Advice(headline, f"With today's diary, {_gives(enough[0])}.", enough[0].scenario)


def capacity_advice(scenario: OneStep, most: MostBookings) -> Advice:
    """The most patients, and what one more station would change."""
    kind, today = scenario.kind, len(diary_of(scenario).times)
    limit = f"Overtime may average {duration(most.overtime, scenario.unit)}"
    limit += ", unless you set a limit above." if scenario.targets.max_overtime is None else "."
    extra = most.one_more_station
    more = f"With one more {kind.stations.one}, you could book {extra.result['bookings']:,}." if extra else ""
    if most.now is None:
        return Advice("Not even one booking meets these limits.", joined(limit, more))
    count = most.now.result["bookings"]
    against = "as you do today" if count == today else f"against {today:,} today"
    detail = joined(sentence(f"then {_gives(most.now)}"), "No-shows are allowed for.", limit, more)
    proposed = None if most.now.scenario.diary == diary_of(scenario) else most.now.scenario
    return Advice(f"You can book {counted(count, kind.people)}, {against}.", detail, proposed)
