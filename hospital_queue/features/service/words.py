"""How a service is doing, in sentences. They hold the user's own names, so a page must escape them."""

import math
from collections.abc import Sequence

from ...display.words.amounts import (
    counted,
    duration,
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
from ...model.pathway.results import Attained, PathwayResult
from ...model.pathway.workload import Overload
from ...scenario import HOURS, Service
from ...scenario.units import to_minutes
from ...scenario.wording import Noun
from .values import AnyAnswer, Swept
from .wording import all_of, any_one, capital, in_time, patients, promise, resource_noun

GROWS, CANNOT_KEEP_UP = "keeps growing", "cannot keep up"
_FINEST, _FEW_MINUTES = 1 / 6, 3  # minutes: a time under the second is rounded to the first
_MANY_STEPS = 20  # a longer one is rounded to 1, 10 or 100 minutes, so as to be at least this many of them
_ONE_POINT, _NEARLY_ALL = 0.01, 0.999
_ROUNDING = 1e-6  # of one patient
_EVERY_DIGIT = 9
_OTHER_TARGETS = Noun("other target is", "other targets are")
_VERBS = {Standing.MET: "meets", Standing.MISSED: "misses", Standing.BORDERLINE: "is borderline on"}


def about(time: float, unit: str, mark: str = "≈") -> str:
    """A simulated time, no more finely than a manager would say it."""
    minutes = to_minutes(time, unit)
    if minutes < _FINEST:
        return "under 10 s" if minutes else "none"
    step = _FINEST if minutes < _FEW_MINUTES else 10.0 ** max(math.floor(math.log10(minutes / _MANY_STEPS)), 0)
    return f"{mark} {duration(round(minutes / step) * step, 'minute')}"


def time_in(result: PathwayResult, time: float, unit: str, mark: str = "≈") -> str:
    """Say one of this result's times. A run that has not settled shows only the least that it can be."""
    if result.settled or to_minutes(time, unit) < _FINEST:
        return about(time, unit, mark)
    uncertainty = result.half_width["mean_wait"] / (result.mean_wait or 1)
    return about(least_likely(time, uncertainty * time), unit, "at least")


def share_text(share: float, mark: str = "≈", is_close: bool = False) -> str:
    """A simulated share in whole per cent, unless it `is_close` to something that it must be told from."""
    if share > _NEARLY_ALL:
        return "over 99.9%"
    if share < _ONE_POINT:
        return "under 1%"
    return f"{mark} {share:.{int(is_close or share > 1 - _ONE_POINT)}%}"


def share_in_time(one: Attained, mark: str = "≈") -> str:
    """In whole per cent, unless that would hide which side of its target it is on."""
    if not one.settled:
        return most_likely_share(one.share, one.half_width)
    return share_text(one.share, mark, is_close=abs(one.margin) < _ONE_POINT)


def standing(one: Attained) -> Standing:
    """A run that has not settled can show that a target is missed, but not that it is met."""
    if one.is_borderline or (one.is_met and not one.settled):
        return Standing.BORDERLINE
    return Standing.MET if one.is_met else Standing.MISSED


def checks(now: AnyAnswer) -> list[Check]:
    service = now.scenario
    promises = [sentence(promise(target, service)) for target in service.targets]
    if now.result is None:
        return [Check(text, f"the queue {GROWS}", Standing.MISSED) for text in promises]
    pairs = zip(promises, now.attained, strict=True)
    return [Check(text, share_in_time(one, "about"), standing(one)) for text, one in pairs]


def worst_standing(now: AnyAnswer) -> Standing | None:
    """None if there are no targets, or no figures."""
    standings = set(map(standing, now.attained))
    return next((one for one in (Standing.MISSED, Standing.BORDERLINE, Standing.MET) if one in standings), None)


def in_brief(now: AnyAnswer) -> str:
    """How the service stands against its targets, for a table's cell."""
    worst = worst_standing(now)
    if now.overloads and worst is not Standing.MISSED:
        return capital(CANNOT_KEEP_UP)
    return worst.value if worst else "None set"


def average_label(service: Service) -> str:
    """The name of the average that says most about this service."""
    label = service.words[service.kind.main_average].label
    return f"Average {lower(label).removeprefix('average ')}"


def average(now: AnyAnswer, mark: str = "≈") -> str:
    service, result = now.scenario, now.result
    return time_in(result, result.totals[service.kind.main_average], service.unit, mark) if result else GROWS


def how_many_in_time(one: Attained, service: Service) -> str:
    return f"{share_in_time(one, 'about')} of {in_time(one.target, service)}"


def _those_on_duty_are(service: Service, overload: Overload) -> str:
    name, count = overload.resource, overload.on_duty
    if name in (*service.on_a_rota, *service.by_the_hour):
        return f"the {all_of(service, name)} on duty are"
    return f"{counted(count, resource_noun(service, name))} {'is' if count == 1 else 'are'}"


def _most_it_can_do(service: Service, overload: Overload) -> str:
    """2 doctors are enough for at most 174 patients a day, and 216 come."""
    most = math.floor(service.people / overload.load + _ROUNDING)
    limit = f"{counted(most, service.kind.people)} a {service.period}"
    if service.period == "week":
        limit += f" ({math.floor(service.usual_day.capacity(overload.resource)):,} on a usual day)"
    coming = number(round(service.people) or service.people, _EVERY_DIGIT)
    return f"{_those_on_duty_are(service, overload)} enough for at most {limit}, and {coming} come"


def not_keeping_up(now: AnyAnswer) -> str:
    """The clinic cannot keep up, and why."""
    return f"the {now.scenario.kind.clinic} {CANNOT_KEEP_UP}: {_most_it_can_do(now.scenario, now.overloads[0])}"


def outcome(now: AnyAnswer) -> str:
    """How the service does, as a clause."""
    if now.overloads:
        return not_keeping_up(now)
    shares = [how_many_in_time(one, now.scenario) for one in now.attained]
    return listed(shares) if shares else f"the {lower(average_label(now.scenario))} is {average(now, 'about')}"


def _overloaded(now: AnyAnswer) -> str:
    others = [all_of(now.scenario, one.resource) for one in now.overloads[1:]]
    return joined(sentence(not_keeping_up(now)), f"There are too few {listed(others)} as well." if others else "")


def _longest_wait(now: AnyAnswer) -> str:
    service, worst = now.scenario, now.bottleneck
    if now.result is None or worst is None or to_minutes(worst.wait, service.unit) < _FINEST:
        return "Hardly anybody has to wait."
    who = patients(worst.type, service.kind.people)
    is_up_to_a_step = now.worst is not None and not now.worst.is_met and now.worst.target.step is not None
    who = f"Up to that step, {who}" if is_up_to_a_step else capital(who)
    wait = time_in(now.result, worst.wait, service.unit, "about")
    where = f" at “{worst.step}”" if service.pathway.uses(worst.resource).sum() > 1 else ""
    if len(service.counts) == 1:
        return f"{who} wait {wait} for {any_one(worst.resource)}{where}."
    return f"{who} wait longest for {any_one(worst.resource)}: {wait}{where}."


def _against_the_targets(now: AnyAnswer) -> str:
    if (worst := now.worst) is None:
        return ""
    if worst_standing(now) is Standing.MET and len(now.attained) > 1 and not now.overloads:
        return f"The {now.scenario.kind.clinic} meets all its targets."
    verb, share = _VERBS[standing(worst)], percent(worst.target.share, 4)
    others = sum(standing(one) is Standing.MISSED for one in now.attained if one is not worst)
    too = f"{counted(others, _OTHER_TARGETS)} missed too." if others else ""
    return joined(sentence(f"{how_many_in_time(worst, now.scenario)}, which {verb} your target of {share}"), too)


def verdict(now: AnyAnswer) -> str:
    """That it cannot keep up, if so; how it stands against its tightest target; and where the waiting is."""
    leave, service = now.result.p_leave if now.result else 0, now.scenario
    leaving = f"About {percent(leave)} of {service.kind.people.many} give up." if leave >= _ONE_POINT else ""
    if now.overloads:
        return joined(_overloaded(now), leaving, _against_the_targets(now))
    if service.kind.main_average == "mean_wait":
        return joined(_against_the_targets(now), _longest_wait(now), leaving)
    return joined(_against_the_targets(now) or sentence(outcome(now)), leaving)


def swept_name(swept: Swept, service: Service) -> str:
    if swept.what == "demand":
        return f"{capital(service.kind.people.many)} a day"
    if swept.what == "time":
        return f"{'Minutes' if service.kind.thinks_in_minutes else 'Hours'} for “{swept.name}”"
    of = "" if swept.name in service.known_by_their_step else "of "
    return f"Number {of}{resource_noun(service, swept.name).many}"


def swept_value(swept: Swept, service: Service) -> float:
    """In the unit that `swept_name` gives."""
    value = swept.value(service)
    if swept.what != "time":
        return value
    return to_minutes(value, service.unit) if service.kind.thinks_in_minutes else value * HOURS[service.unit]


def sweep_sentence(swept: Swept, answers: Sequence[AnyAnswer]) -> str:
    """How far the swept figure can go, among the values tried."""
    service = answers[0].scenario
    good = [one for one in answers if one.is_sound]
    name = swept_name(swept, service)
    does = f"the {service.kind.clinic} {'meets its targets' if service.targets else 'keeps up'}"
    if not good:
        return f"{name}: {does} at none of the values tried."
    if len(good) == len(answers):
        return f"{name}: {does} at every value tried."
    edge, side = (good[0], "or more") if swept.what == "count" else (good[-1], "or fewer")
    return f"{name}: of the values tried, {does} at {number(swept_value(swept, edge.scenario), 4)} {side}."
