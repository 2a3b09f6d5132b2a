"""How a service is doing, in sentences. They hold the user's own names, so a page must escape them."""

import math

from ...display.words.amounts import (
    counted,
    joined,
    least_likely,
    listed,
    lower,
    most_likely_share,
    number,
    percent,
    sentence,
)
from ...display.words.standing import Check, Standing
from ...model.pathway.needs import names_in, teams_in
from ...model.pathway.results import PathwayResult
from ...model.pathway.targets import CEILINGS_ON_A_TIME, LOST, OVERTIME, SHARES_IN_TIME, Attained
from ...model.pathway.workload import Overload
from ...scenario import Service
from ...scenario.units import to_minutes
from ...scenario.wording import Noun
from ..day.words import more_shifts
from .appointments.options import of_an_answer
from .appointments.words import finish_sentence, waits_sentence
from .losses import Losses, losses
from .values import Answer, Bottleneck
from .wording import (
    FINEST,
    NEARLY_ALL,
    ONE_POINT,
    about,
    all_of,
    any_of,
    any_one,
    capital,
    limit_text,
    on_days,
    patients,
    promise,
    resource_noun,
    share_text,
    standing,
    those_at_risk,
    turned_away,
    with_figure,
    worst_of,
)

GROWS, CANNOT_KEEP_UP = "keeps growing", "cannot keep up"
_MANY_LOST = 0.1
_ROUNDING = 1e-6  # of one patient
_EVERY_DIGIT = 9
_CLEARLY_LONGER = 1.1  # times a wait, at a step that fewer need
_OTHER_TARGETS = Noun("other target is", "other targets are")
_VERBS = {Standing.MET: "meets", Standing.MISSED: "misses", Standing.BORDERLINE: "is borderline on"}


def time_in(result: PathwayResult, time: float, unit: str, mark: str = "≈") -> str:
    """Say one of this result's times. A run that has not settled shows only the least that it can be."""
    if result.settled or to_minutes(time, unit) < FINEST:
        return about(time, unit, "" if result.exact and mark == "≈" else mark)
    uncertainty = result.half_width["mean_wait"] / (result.mean_wait or 1)
    return about(least_likely(time, uncertainty * time), unit, "at least")


def loss_text(share: float, mark: str = "≈") -> str:
    """A share who are lost, to a tenth of a point while it is small."""
    if share < 1 - NEARLY_ALL:
        return "under 0.1%"
    return f"{mark} {share:.{int(round(share, 3) < _MANY_LOST)}%}".strip()


def _close_time(one: Attained, mark: str) -> str:
    """Say a time that would be rounded to its own target."""
    text = about(one.value, "hour", "")
    if text == about(one.target.within, "hour", "") and not one.is_borderline:
        under, over = ("<", ">") if mark == "≈" else ("just under", "just over")  # a card has no room for words
        return f"{under if one.is_met else over} {text}"
    return about(one.value, "hour", mark)


def attained_text(one: Attained, mark: str = "≈") -> str:
    """Say the figure that a target is about. A share is in whole per cent, unless that would hide its standing."""
    mark = mark if one.half_width else ""
    if one.target.measure in CEILINGS_ON_A_TIME:
        return _close_time(one, mark if one.settled else "at least")
    if one.target.measure not in SHARES_IN_TIME and not one.settled:
        mark = "at least"
    elif not one.settled:
        return most_likely_share(one.value, one.half_width)
    if one.target.measure == LOST:
        return loss_text(one.value, mark)
    return share_text(one.value, mark, is_close=abs(one.margin) < ONE_POINT)


def checks(now: Answer) -> list[Check]:
    service = now.scenario
    promises = [sentence(promise(target, service)) for target in service.targets]
    if now.result is None:
        return [Check(text, f"the queue {GROWS}", Standing.MISSED) for text in promises]
    pairs = zip(promises, now.attained, strict=True)
    if now.too_few:
        only = "but only with more people than you have"
        return [Check(text, f"{attained_text(one, 'about')}, {only}", Standing.MISSED) for text, one in pairs]
    return [Check(text, attained_text(one, "about"), standing(one)) for text, one in pairs]


def worst_standing(now: Answer) -> Standing | None:
    """None if there are no targets, or no figures."""
    return worst_of(now.attained)


def in_brief(now: Answer) -> str:
    """How the service stands against its targets, for a table's cell."""
    worst = worst_standing(now)
    if now.too_few:
        return "Missed, and too few people" if worst is Standing.MISSED else "Too few people"
    if now.overloads and worst is not Standing.MISSED:
        return capital(CANNOT_KEEP_UP)
    return worst.value if worst else "None set"


def average_label(service: Service) -> str:
    """The name of the average that says most about this service."""
    label = service.words[service.kind.main_average].label
    whose = f" of all {service.kind.people.many}" if service.nouns.has_stays and len(service.steps) > 1 else ""
    return f"Average {lower(label).removeprefix('average ')}{whose}"


def average(now: Answer, mark: str = "≈") -> str:
    service, result = now.scenario, now.result
    return time_in(result, result.totals[service.kind.main_average], service.unit, mark) if result else GROWS


def how_it_stands(one: Attained, service: Service) -> str:
    """About 82% of patients are done within 30 min."""
    return with_figure(one.target, service, attained_text(one, "about"))


def _those_on_duty_are(service: Service, overload: Overload) -> str:
    names = [overload.resource, *overload.helped_by]
    if {*names} & {*service.on_shifts, *service.by_the_hour}:
        return f"the {listed([all_of(service, name) for name in names])} on duty are"
    each = [counted(service.counts[name], resource_noun(service, name)) for name in names]
    return f"{listed(each)} {'is' if sum(service.counts[name] for name in names) == 1 else 'are'}"


def _most_it_can_do(service: Service, overload: Overload) -> str:
    """2 doctors are enough for at most 174 patients a day, and 216 come."""
    if service.nouns.has_stays:  # whose numbers are too small to round
        most_admitted, admitted = (number(service.daily_people / load) for load in (overload.load, 1))
        enough = f"{_those_on_duty_are(service, overload)} enough for at most {most_admitted} admissions a day"
        return f"{enough}, and there are {admitted}"
    most = math.floor(service.people / overload.load + _ROUNDING)
    limit = f"{counted(most, service.kind.people)} a {service.period}"
    if service.period == "week":
        limit += f" ({math.floor(service.on_days_like(service.usual).capacity(overload.resource)):,} on a usual day)"
    no_slack = ", which leaves no slack" if most >= round(service.people) > 0 else ""
    coming = number(round(service.people) or service.people, _EVERY_DIGIT)
    return f"{_those_on_duty_are(service, overload)} enough for at most {limit}, and {coming} come{no_slack}"


def not_keeping_up(now: Answer) -> str:
    """The clinic cannot keep up, and why."""
    return f"the {now.scenario.kind.clinic} {CANNOT_KEEP_UP}: {_most_it_can_do(now.scenario, now.overloads[0])}"


def outcome(now: Answer) -> str:
    """How the service does, as a clause."""
    if now.overloads:
        return not_keeping_up(now)
    shares = [how_it_stands(one, now.scenario) for one in now.attained]
    return listed(shares) if shares else f"the {lower(average_label(now.scenario))} is {average(now, 'about')}"


def _overloaded(now: Answer) -> str:
    others = [
        all_of(now.scenario, one.resource)
        for one in now.overloads[1:]
        if one.resource not in now.overloads[0].helped_by
    ]
    return joined(sentence(not_keeping_up(now)), f"There are too few {listed(others)} as well." if others else "")


def waited_for(worst: Bottleneck, service: Service) -> str:
    """Name every alternative at its step; but of a team, only the part that is short."""
    step = service.pathway.steps[service.pathway.step_names.index(worst.step)]
    teams = next(teams for teams in step.needs if worst.resource in names_in(teams))
    return any_of(teams) if len(teams) > 1 else any_one(worst.resource)


def _longest_wait(now: Answer) -> str:
    service, worst = now.scenario, now.bottleneck
    if now.result is None or worst is None or to_minutes(worst.wait, service.unit) < FINEST:
        return "Hardly anybody has to wait."
    who = patients(worst.type, service.kind.people)
    is_up_to_a_step = now.worst is not None and not now.worst.is_met and now.worst.target.step is not None
    who = f"Up to that step, {who}" if is_up_to_a_step and len(service.steps) > 1 else capital(who)
    wait = time_in(now.result, worst.wait, service.unit, "about")
    where = f" at “{worst.step}”" if service.pathway.uses(worst.resource).sum() > 1 else ""
    if len(service.counts) == 1:
        return f"{who} wait {wait} for {waited_for(worst, service)}{where}."
    if not (worst.type or is_up_to_a_step) and now.result.steps["mean_wait"].max() > _CLEARLY_LONGER * worst.wait:
        return f"Most of the waiting is for {waited_for(worst, service)}: {wait} each{where}."
    return f"{who} wait longest for {waited_for(worst, service)}: {wait}{where}."


def _against_the_targets(now: Answer) -> str:
    if (worst := now.worst) is None:
        return ""
    if worst_standing(now) is Standing.MET and len(now.attained) > 1 and not now.overloads:
        return f"The {now.scenario.kind.clinic} meets all its targets."
    verb, share = _VERBS[standing(worst)], limit_text(worst.target, now.scenario)
    others = sum(standing(one) is Standing.MISSED for one in now.attained if one is not worst)
    too = f"{counted(others, _OTHER_TARGETS)} missed too." if others else ""
    return joined(sentence(f"{how_it_stands(worst, now.scenario)}, which {verb} your target of {share}"), too)


def _losses(now: Answer) -> str:
    """Say nothing if they are few, or if the verdict is about them already."""
    is_said = now.worst and now.worst.target.measure == LOST and (len(now.attained) == 1 or not now.worst.is_met)
    if now.result is None or is_said:
        return ""
    shares = {"are turned away": now.result.p_block, "give up": now.result.p_leave}
    clauses = [f"{percent(share)} {how}" for how, share in shares.items() if share >= ONE_POINT]
    return f"About {' and '.join(clauses)}." if clauses else ""


def _turned_away_from_a_stay(now: Answer, found: Losses) -> str:
    """The share is left out if the verdict has given it."""
    service, worst, mark = now.scenario, now.worst, "" if now.result and now.result.exact else "about"
    is_said = worst and worst.target.measure == LOST and (len(now.attained) == 1 or not now.meets_targets)
    is_said = is_said and worst and worst.target.type == found.type
    who, how = patients(found.type, service.kind.people), turned_away(service, found.type)
    in_all = "" if is_said else sentence(f"{loss_text(found.share, mark)} of {who} are {how}")
    if found.share < ONE_POINT or not found.worst_day:
        return in_all
    day, share = found.worst_day
    return joined(in_all, f"That is worst on {day}, at {loss_text(share, mark)}.")


def _wait_for_a_stay(now: Answer) -> str:
    """Name the step with the most waiting, whoever the targets are for."""
    assert now.result
    service, steps = now.scenario, now.result.steps
    step = service.pathway.steps[int((steps["mean_wait"] * steps["visits"]).to_numpy().argmax())]
    if to_minutes(wait := steps.at[step.name, "mean_wait"], service.unit) < FINEST:
        return "" if service.nobody_waits else "Hardly anybody has to wait."
    where = f"at “{step.name}”, " if len(service.steps) > 1 else ""
    time, needed = time_in(now.result, wait, service.unit, "about"), any_of(teams_in(step.place) or step.teams)
    return sentence(f"{where}{service.kind.people.many} wait {time} on average for {needed}")


def _of_stays(now: Answer) -> str:
    """Say who finds no place, and how long the others wait for one."""
    service = now.scenario
    lost = [_turned_away_from_a_stay(now, losses(now, kind)) for kind in those_at_risk(service)]
    gave_up = f"About {percent(now.result.p_leave)} give up." if now.result and now.result.p_leave >= ONE_POINT else ""
    return joined(*lost, _wait_for_a_stay(now), gave_up)


def _days_over(now: Answer) -> str:
    """An average can meet its target although most days run over."""
    has_a_target = any(target.measure == OVERTIME for target in now.scenario.targets)
    if not (has_a_target and now.result and now.result.p_overtime):
        return ""
    return f"The day runs over {on_days(now.result.p_overtime, 'about')}."


def _as_booked(now: Answer) -> str:
    """Say how long those who are booked wait; and if its days are alike and start empty, when they finish."""
    service, booked = now.scenario, of_an_answer(now)
    finish = finish_sentence(booked) if service.is_one_session else _days_over(now)
    has_a_choice = len(service.counts) > 1 and not service.lists  # of what to be waiting for
    where = _longest_wait(now) if has_a_choice and to_minutes(booked.result["mean_wait"], service.unit) > 1 else ""
    return joined(waits_sentence(booked), finish, where, _losses(now))


def too_few_for(now: Answer, name: str) -> str:
    """Say so if its team cannot work the hours that the figures are for."""
    if (lacking := now.too_few.get(name)) is None:
        return ""
    service, team = now.scenario, now.scenario.resource(name).team
    what = "these shifts" if name in service.on_shifts else "these hours"
    if lacking.people and team and team.people:
        who, needed = counted(team.people, resource_noun(service, name)), team.people + lacking.people
        still = "" if now.meets_targets else " and still miss your targets"
        return f"Your {who} cannot work {what}, which take {needed} people{still}."
    return f"Your {all_of(service, name)} cannot work {what}: you have nobody for {more_shifts(lacking.shifts)} a day."


def if_there_were_enough(now: Answer, said: str) -> str:
    """Any team that is too small comes before what is said, since the figures then do not hold."""
    too_few = joined(*(too_few_for(now, name) for name in now.too_few))
    return f"{too_few} If they could, {lower(said)}" if too_few else said


def verdict(now: Answer) -> str:
    return if_there_were_enough(now, _with_all_on(now))


def _with_all_on(now: Answer) -> str:
    """That it cannot keep up, if so; how it stands against its tightest target; and where the waiting is."""
    service, besides = now.scenario, joined(_losses(now), _days_over(now))
    if now.result and (service.has_bookings or service.nouns.has_stays):
        how_they_fare = _of_stays(now) if service.nouns.has_stays else _as_booked(now)
        return joined(_overloaded(now) if now.overloads else "", _against_the_targets(now), how_they_fare)
    if now.overloads:
        return joined(_overloaded(now), besides, _against_the_targets(now))
    if service.kind.main_average == "mean_wait":
        return joined(_against_the_targets(now), _longest_wait(now), besides)
    return joined(_against_the_targets(now) or sentence(outcome(now)), besides)


def places_held(now: Answer) -> str:
    """Say for how long places are kept by those who are waiting for the next."""
    if now.result is None:
        return ""
    service, sentences = now.scenario, []
    for at, resource in zip(*now.result.blocked.nonzero(), strict=True):
        step, place = service.pathway.steps[at], list(service.counts)[resource]
        held = about(now.result.blocked[at, resource] * service.people, service.unit, "about")
        each = about(now.result.blocked[at, resource] / now.result.steps["visits"].iloc[at], service.unit, "about")
        why = f"for want of {any_of(teams_in(step.place))}"
        sentences.append(sentence(f"{all_of(service, place)} are held {why} for {held} a {service.period}, in all"))
        sentences.append(f"That is {each} for each who moves on.")
    return joined(*sentences)
