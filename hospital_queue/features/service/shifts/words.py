"""Shifts, rotas and posts, in sentences."""

from collections import Counter

from ....display.words.amounts import counted, joined, listed, money, number, percent, sentence
from ....display.words.estimates import CUT_SHORT
from ....model.pathway.targets import ON_WAITS
from ....scenario import Service
from ....scenario.service.hours import WEEKDAYS
from ....scenario.service.resources import BY_THE_HOUR
from ....scenario.service.shifts import Contracts
from ....scenario.wording import Noun
from ...day.words import more_shifts
from ..values import Answer, Options, SuggestedRota
from ..wording import all_of, any_one, patients
from ..words import how_it_stands, outcome, too_few_for, waited_for
from ..words_day import worst_stretch
from ..words_effects import effect, gets_worse
from .people import weekly_hours
from .words_gaps import posts_short

_WORTH_A_CHANGE = 0.05  # of today's hours: the least saving that is worth a longer wait
_PEOPLE, _DAYS = Noun("more person", "more people"), Noun("day off", "days off")
_LONG_SHIFT = 12  # hours


def _hours(service: Service, name: str) -> str:
    return number(weekly_hours(service, name), 4)


def _worked(service: Service, name: str) -> str:
    who, hours = all_of(service, name), _hours(service, name)
    if not service.resource(name).has_real_shifts:
        return f"{who} work {hours} hours a week"
    shifts = counted(sum(one.row.people for one in service.week_worked(name)), Noun("shift", "shifts"))
    return f"{who} work {shifts} a week, of {hours} hours in all"


def hours_worked(service: Service, name: str) -> str:
    """Doctors work 28 shifts a week, of 238 hours in all, costing 14,280; as a clause."""
    staff = service.resource(name)
    is_priced = staff.price and staff.priced_by == BY_THE_HOUR
    return _worked(service, name) + (
        f", costing {money(weekly_hours(service, name) * staff.price)}" if is_priced else ""
    )


def posts(service: Service, name: str, subject: str = "For that") -> str:
    """For that you need 9.4 whole-time posts of 37.5 hours, and have 8."""
    team = service.resource(name).team or Contracts()
    needed = f"{team.posts_for(weekly_hours(service, name)):.1f} whole-time posts of {number(team.hours)} hours"
    have = f", and have {number(round(team.posts, 1), 4)}" if team.people else ""
    leave = f"{percent(team.leave)} of their time" if team.leave else "nothing"
    short = f", so you are {number(missing)} short" if (missing := posts_short(service, name)) else ""
    return f"{subject} you need {needed}{have}{short}. That allows {leave} for leave and sickness."


def _people_on_each_day(service: Service, name: str) -> Counter[str]:
    people = Counter[str]()
    for one in service.week_worked(name):
        people[WEEKDAYS[one.day]] += one.row.people
    return people


def contract_summary(team: Contracts) -> str:
    rest, days_off = f"{number(team.rest)} hours' rest between shifts", counted(team.days_off, _DAYS)
    part_time = f"{team.part_timers} of them work {number(team.part_time_hours)} hours." if team.part_timers else ""
    return joined(f"Each has one shift a day at most, {rest}, and {days_off} a week.", part_time)


def handout_note(now: Answer, name: str) -> str:
    """Say whose rota it is, and anything that is wrong with it."""
    subject = "If every shift is worked, it" if name in now.too_few else "It"
    standing = f"{subject} {'meets' if now.needs_no_mending else 'misses'} your targets: {outcome(now)}."
    return joined(
        too_few_for(now, name), sentence(_worked(now.scenario, name)), standing if now.scenario.targets else ""
    )


def _longer_shifts(found: SuggestedRota) -> str:
    service = found.answer.scenario
    longest, day = max(service.rules_for(found.resource).lengths), service.usual_hours.length
    if not longest < day <= _LONG_SHIFT:
        return ""
    return f"Shifts of {number(day)} hours, which span the day, may need fewer people."


def _held_up_by(at_best: Answer, name: str) -> str:
    service, worst = at_best.scenario, at_best.bottleneck
    if worst is None:
        return "The steps alone take too long."
    if worst.resource != name:
        return f"They would still wait for {waited_for(worst, service)}, so you need more of those too."
    causes = {
        "opening time": service.waits_overnight,
        f"{any_one(service.kind.batches.one)} to fill": any(row.waits_to_fill for row in service.steps),
        "a break to end": service.resource(name).breaks_taken,
    }
    said = " or for ".join(cause for cause, applies in causes.items() if applies)
    return f"They would still wait for {said}." if said else ""


def _beyond_them(found: SuggestedRota, at_best: Answer) -> str:
    assert at_best.worst
    service, more = at_best.scenario, counted(found.more_people, _PEOPLE)
    who, stands = all_of(service, found.resource), how_it_stands(at_best.worst, service)
    return joined(
        f"No number of {who} can meet your targets: at best, {stands}.",
        _held_up_by(at_best, found.resource),
        f"To get close to that would take {more}." if found.more_people else "This rota gets close to that.",
        "Apply it, and then see Overview for what else to change.",
    )


def _at_the_peak(found: SuggestedRota) -> str:
    team = found.answer.scenario.resource(found.resource).team
    if not team or found.more_for_every_hour <= found.more_people:
        return ""
    in_all = len(team.each) + found.more_for_every_hour
    return f"Those who come at the busiest times would still do badly: to serve them too takes {in_all} people in all."


def shortage(found: SuggestedRota) -> str:
    """Say so if the rota misses a target, or meets it only by giving up its busiest hours."""
    if found.answer.needs_no_mending:
        peak = _at_the_peak(found)
        return peak and f"Your team can meet the targets over the week as a whole. {peak}"
    if found.at_best:
        return _beyond_them(found, found.at_best)
    team = found.answer.scenario.resource(found.resource).team
    best = "Below is the best for today's team."
    if team and team.people and found.more_people:
        in_all = team.people + found.more_people
        more = f"{counted(found.more_people, _PEOPLE)} on {number(team.hours)} hours, making {in_all}"
        return f"No rota was found in which your team of {team.people} meets the targets. It would take {more}. {best}"
    if found.extra:
        more = more_shifts(found.extra)
        return f"No rota was found in which your team meets the targets. It could with {more} a day. {best}"
    return "This rota is too close to your targets to be sure of them. Add a shift where the queue is longest."


def _what_it_lacks(enough: Service, leanest: Service, name: str, team: Contracts) -> str:
    """It may lack only people, and not hours."""
    ((day, needed),) = _people_on_each_day(leanest, name).most_common(1)
    if (people := min(needed, _people_on_each_day(enough, name)[day])) > len(team.each):
        return f"{day} alone takes {people} people, as nobody works two shifts in a day."
    if weekly_hours(leanest, name) <= sum(team.each):
        return "Your team has enough hours, but they do not divide into these shifts: try other lengths."
    return f"Your team has only {number(sum(team.each), 4)} contracted hours a week."


def why_too_few(found: SuggestedRota) -> list[str]:
    """Return a short paragraph for each thing that a team with too few people should know. Any other has none."""
    name, team = found.resource, found.answer.scenario.resource(found.resource).team
    if found.at_best or not (found.with_more and found.leanest and team):
        return []
    least = f"With enough part-timers, {_hours(found.leanest, name)} hours a week would meet the targets."
    peak = _at_the_peak(found)
    said = [
        joined(_what_it_lacks(found.with_more, found.leanest, name, team), _longer_shifts(found)),
        joined(least, posts(found.leanest, name, "For those")),
        peak and f"{len(team.each) + found.more_people} people meet the targets over the week as a whole. {peak}",
    ]
    return list(filter(None, said))


def _is_fine_today(found: SuggestedRota, today: Answer) -> bool:
    return found.now.needs_no_mending and found.resource not in today.too_few


def _hours_saved(found: SuggestedRota) -> float:
    return weekly_hours(found.now.scenario, found.resource) - weekly_hours(found.answer.scenario, found.resource)


def is_for_the_better(found: SuggestedRota, today: Answer) -> bool:
    """Whether it meets the targets, and either today's does not, or it saves hours and nothing gets worse."""
    is_a_clear_saving = _hours_saved(found) > 0 and not gets_worse(found.now, found.answer)
    return found.answer.needs_no_mending and (is_a_clear_saving or not _is_fine_today(found, today))


def is_no_use(found: SuggestedRota, today: Answer) -> bool:
    """Whether today's shifts will do, and it has no fewer hours."""
    return _is_fine_today(found, today) and _hours_saved(found) <= 0 and found.now.scenario == today.scenario


def suggestion(found: SuggestedRota, today: Answer) -> tuple[str, str]:
    """Return a headline, and what the rota would do."""
    name, before, after = found.resource, today.scenario, found.answer.scenario
    if before.resource(name).shifts == after.resource(name).shifts and before.counts == after.counts:
        return "Keep today's shifts.", "No better rota was found."
    saved, does = _hours_saved(found), effect(found.now, found.answer)
    saves_little = saved < _WORTH_A_CHANGE * weekly_hours(before, name)
    if _is_fine_today(found, today) and saves_little and not is_for_the_better(found, today):
        saving = f"only {number(saved)} of your {_hours(before, name)} hours a week" if saved > 0 else "no hours"
        return "Keep today's hours.", f"The best rota that was found saves {saving}. {does}"
    return f"In this rota, {_worked(after, name)} (now {_hours(before, name)}).", does


def _without_a_limit(found: SuggestedRota, before: Service) -> str:
    """Say which lengths it uses that have no limit, if others have."""
    rules = before.rules_for(found.resource).cut_to(before.usual_hours.length)
    used = {row.hours.length for row in found.answer.scenario.resource(found.resource).shifts if row.hours}
    free = [number(length) for length in rules.lengths if length in used and length not in dict(rules.available)]
    if not (rules.available and free):
        return ""
    return f"It uses shifts of {listed(free)} hours, which you set no limit on. Give 0 if nobody can work them."


def _keeps_the_average(service: Service) -> str:
    if service.has_a_target_for_all:
        return ""
    on_waits = [one for one in service.targets if one.measure in ON_WAITS]
    whom = list(dict.fromkeys(patients(one.type, service.kind.people) for one in on_waits))
    if not on_waits:
        why = "You have no target on the wait"
    elif all(one.type for one in on_waits):
        why = f"You have a target on the wait only for {listed(whom)}"
    else:
        why = "Your targets leave out some of the waiting"
    return f"{why}, so this rota also keeps the average wait near today's."


def _only_if_paid_hours_fall(found: SuggestedRota) -> str:
    staff = found.answer.scenario.resource(found.resource)
    applies = staff.price and staff.team and staff.team.people and _hours_saved(found) > 0
    return "The money is saved only if you stop paying for the hours that this frees." if applies else ""


def rota_notes(found: SuggestedRota, before: Service) -> str:
    rules = before.rules_for(found.resource)
    is_cut = any(day.hours and day.hours.length < max(rules.lengths) for day in before.days)
    only_just = "" if found.answer.is_sound else "only just "
    has_other_breaks = found.now.scenario != before
    return joined(
        f"This rota {only_just}meets your targets." if found.answer.needs_no_mending else "",
        _only_if_paid_hours_fall(found),
        worst_stretch(found.answer),
        "It has breaks and you gave none for today, so “now” is measured with the same breaks." * has_other_breaks,
        _keeps_the_average(before),
        _without_a_limit(found, before),
        "On a short day, a shift lasts only as long as you are open." if is_cut else "",
        CUT_SHORT if found.cut_short else "",
    )


def on_the_spare_shift(found: Options) -> str:
    if found.spare is None:
        return ""
    is_enough = found.spare.is_sound and found.spare.scenario.targets and not found.spare.too_few
    return joined(
        "If a shift had to go, the last row is the one that could best be spared.",
        "You would still meet your targets." * bool(is_enough),
    )
