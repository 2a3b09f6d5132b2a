"""A clinic of several steps, in sentences. They hold the user's own names, so a page must escape them."""

import math

from ...display.words.amounts import (
    clock,
    counted,
    duration,
    joined,
    listed,
    money,
    number,
    percent,
    sentence,
)  # fmt: skip
from ...display.words.estimates import CUT_SHORT, UNSETTLED
from ...display.words.recommending import Advice
from ...display.words.refusals import plain
from ...display.words.standing import Check, Standing
from ...model.pathway.results import Attained, OutOfReach
from ...scenario import HOURS, SeveralSteps
from ...scenario.day_plan import EARLIEST_CHANGE, LATEST_CHANGE
from ...scenario.units import to_minutes
from ...scenario.wording import Noun
from .values import Answer, Fix, Lever, SuggestedRota
from .wording import capital, in_time, noun, patients, promise

GROWS = "keeps growing"
_HARDLY_A_QUEUE = 0.5  # patients
_A_PEAK = 1.5  # times the day's average queue
_ONE_MINUTE = HOURS["minute"]
_FINEST, _FEW_MINUTES = 1 / 6, 3  # minutes: a time under the second is rounded to the first
_MANY_STEPS = 20  # a longer one is rounded to 1, 10 or 100 minutes, so as to be at least this many of them
_ONE_POINT, _NEARLY_ALL = 0.01, 0.999


def about(time: float, unit: str, mark: str = "≈") -> str:
    """A simulated time, no more finely than a manager would say it."""
    minutes = to_minutes(time, unit)
    if minutes < _FINEST:
        return "under 10 s" if minutes else "none"
    step = _FINEST if minutes < _FEW_MINUTES else 10.0 ** max(math.floor(math.log10(minutes / _MANY_STEPS)), 0)
    return f"{mark} {duration(round(minutes / step) * step, 'minute')}"


def share_in_time(one: Attained, mark: str = "≈") -> str:
    """In whole per cent, unless that would hide which side of its target it is on."""
    if one.share > _NEARLY_ALL:
        return "over 99.9%"
    is_close = abs(one.margin) < _ONE_POINT or one.share > 1 - _ONE_POINT
    return f"{mark} {one.share:.{int(is_close)}%}"


def standing(one: Attained) -> Standing:
    return Standing.BORDERLINE if one.is_borderline else Standing.MET if one.is_met else Standing.MISSED


def checks(now: Answer) -> list[Check]:
    scenario = now.scenario
    promises = [sentence(promise(target, scenario.unit)) for target in scenario.targets]
    if now.result is None:
        return [Check(text, f"the queue {GROWS}", Standing.MISSED) for text in promises]
    pairs = zip(promises, now.attained, strict=True)
    return [Check(text, share_in_time(one, "about"), standing(one)) for text, one in pairs]


def in_brief(now: Answer) -> str:
    """How the clinic stands against its targets, for a table's cell."""
    if now.result is None:
        return "Overloaded"
    standings = set(map(standing, now.attained))
    worst_first = (Standing.MISSED, Standing.BORDERLINE, Standing.MET)
    return next((one.value for one in worst_first if one in standings), "None set")


def _tightest(now: Answer) -> str:
    scenario, worst = now.scenario, now.bottleneck
    if now.overloads:
        first, *others = now.overloads
        who = capital(listed([noun(one.resource).many for one in now.overloads]))
        load = f"demand is {'up to ' if others else ''}{percent(first.load)} of what they can do"
        return f"{who} cannot keep up: {load}{' by closing' if now.result else f', so the queue {GROWS}'}."
    if worst is None or to_minutes(worst.wait, scenario.unit) < _FINEST:
        return "Hardly anybody has to wait."
    wait = about(worst.wait, scenario.unit, "about")
    return f"{capital(noun(worst.resource).many)} are tightest: {patients(worst.type)} wait {wait} for them."


def _against_the_targets(now: Answer) -> str:
    if (worst := now.worst) is None:
        return ""
    if now.meets_targets and not (now.result and now.result.is_borderline) and len(now.attained) > 1:
        return "The clinic meets all its targets."
    verb = {Standing.MET: "meets", Standing.MISSED: "misses", Standing.BORDERLINE: "is borderline on"}[standing(worst)]
    return f"The clinic {verb} its target that {promise(worst.target, now.scenario.unit)}."


def verdict(now: Answer) -> str:
    return joined(_tightest(now), _against_the_targets(now))


def hours(scenario: SeveralSteps) -> str:
    return "round the clock" if scenario.never_closes else f"from {scenario.opens} to {scenario.closes}"


def method(now: Answer) -> str:
    """How the figures were made, and what they take the demand to be."""
    scenario = now.scenario
    pace = "as in your table by the hour" if scenario.busyness else "at an even pace"
    demand = f"{number(scenario.daily_patients)} patients a day come {hours(scenario)}, {pace}, without appointments."
    if now.result is None:
        return demand
    simulated = f"Estimated by simulating {now.result.patients:,} patients; ± gives a 95% interval."
    return joined(demand, simulated, "" if now.result.settled else UNSETTLED)


def change(now: SeveralSteps, then: SeveralSteps) -> str:
    """Add 1 nurse, and have 2 fewer chairs."""
    more = {one.name: one.count - now.resource(one.name).count for one in then.resources}

    def some(name: str, count: int, word: str = "") -> str:
        named, throughout = noun(name), " in every hour" if now.resource(name).by_hour else ""
        return counted(count, Noun(f"{word}{named.one}", f"{word}{named.many}")) + throughout

    added = [some(name, count) for name, count in more.items() if count > 0]
    cut = [some(name, -count, "fewer ") for name, count in more.items() if count < 0]
    parts = [f"{verb} {listed(items)}" for verb, items in (("add", added), ("have", cut)) if items]
    return capital(", and ".join(parts))


def daily_cost(scenario: SeveralSteps) -> str:
    return f"{money(scenario.daily_cost)} a day"


def _effect(now: Answer, then: Answer) -> str:
    assert then.result
    scenario, wait = now.scenario, about(then.result.mean_wait, now.scenario.unit, "about")
    if now.result is None:
        return f"The queue stops growing, and patients wait {wait} in all."
    waits = f"the average wait goes from {about(now.result.mean_wait, scenario.unit, 'about')} to {wait}"
    if now.worst is None:
        return sentence(waits)
    after = then.attained[now.attained.index(now.worst)]
    return f"Then {share_in_time(after, 'about')} of {in_time(after.target, scenario.unit)}, and {waits}."


def _basis(found: Fix, then: SeveralSteps) -> str:
    now = found.now.scenario
    if not now.targets:
        return "That is only enough to keep up: set a target to see what you need."
    if found.by_price:
        extra = then.daily_cost - now.daily_cost
        whose = "this example's" if now.illustrative else "your"
        return f"It is the cheapest way at {whose} prices: {money(abs(extra))} a day {'less' if extra < 0 else 'more'}."
    what = "people and places" if any(row.place for row in now.steps) else "people"
    why = "Some prices are missing" if any(one.price for one in now.resources) else "No prices were given"
    return f"{why}, so this is the fewest extra {what} that meet your targets."


def _no_way(found: Fix) -> Advice:
    assert found.refusal
    scenario, refusal = found.now.scenario, found.refusal
    rotas = [noun(one.name).many for one in scenario.resources if one.shifts]
    new_rota = f"Ask for a new rota for {listed(rotas)} on The day." if rotas else ""
    if not isinstance(refusal, OutOfReach):
        return Advice("No counts were found that keep up.", joined(plain(refusal, scenario.words), new_rota))
    best = f"at best {share_in_time(refusal.best, 'about')} would be in time"
    headline = f"More staff cannot meet the target that {promise(refusal.best.target, scenario.unit)}."
    if refusal.steps_alone:
        return Advice(headline, f"The steps alone take too long: {best}. Shorten a step, or ease the target.")
    return Advice(headline, joined(f"Patients wait for staff who are off duty or on a rota, and {best}.", new_rota))


def _no_change(found: Fix) -> Advice:
    now, scenario = found.now, found.now.scenario
    if not scenario.targets:
        return Advice("Set a target to see how many you need.", "Plan shows what one more or one fewer of each does.")
    close = "It is too close to call, so see on Plan what one more does." if in_brief(now) != Standing.MET.value else ""
    if not found.by_price:
        return Advice("You need no more staff.", close or "Plan shows whether you could do with fewer.")
    if any(target.step is None and target.type is None for target in scenario.targets):
        return Advice("Keep the staff that you have.", close or "No cheaper counts were found that meet your targets.")
    unprotected = "To look for savings, add a target for when all patients are done."
    return Advice("You need no more staff.", close or unprotected)


def recommendation(found: Fix) -> Advice:
    if found.refusal:
        return _no_way(found)
    if found.then is None:
        return _no_change(found)
    then = found.then.scenario
    doubts = ["It is borderline." if in_brief(found.then) == Standing.BORDERLINE.value else ""]
    doubts += [CUT_SHORT if found.cut_short else ""]
    detail = joined(_effect(found.now, found.then), _basis(found, then), *doubts)
    return Advice(f"{change(found.now.scenario, then)}.", detail, then)


def lever_name(lever: Lever) -> str:
    if lever.what == "demand":
        return "Patients an hour"
    return f"Number of {noun(lever.name).many}" if lever.what == "count" else f"Minutes for “{lever.name}”"


def lever_value(lever: Lever, scenario: SeveralSteps) -> float:
    """In the unit that `lever_name` gives."""
    in_hours = HOURS[scenario.unit]
    return lever.value(scenario) * {"demand": 1 / in_hours, "count": 1, "time": in_hours / _ONE_MINUTE}[lever.what]


def sweep_sentence(lever: Lever, answers: list[Answer]) -> str:
    """How far the lever can go, among the values tried."""
    has_targets = bool(answers[0].scenario.targets)
    good = [one for one in answers if one.meets_targets and (has_targets or not one.overloads)]
    does, name = "meets its targets" if has_targets else "keeps up", lever_name(lever)
    if not good:
        return f"{name}: the clinic {does} at none of the values tried."
    if len(good) == len(answers):
        return f"{name}: the clinic {does} at every value tried."
    edge, side = (good[0], "or more") if lever.what == "count" else (good[-1], "or fewer")
    return f"{name}: of the values tried, the clinic {does} at {number(lever_value(lever, edge.scenario))} {side}."


def clock_at(scenario: SeveralSteps, time: float) -> str:
    return clock(scenario.opening_hour + time * HOURS[scenario.unit])


def day_sentence(now: Answer) -> str:
    """Where and when the queue is longest, and when the day ends."""
    if now.result is None or (timeline := now.result.timeline) is None:
        return verdict(now)
    step, scenario = timeline.max().idxmax(), now.scenario
    peak, queue = timeline[step].max(), timeline[step]
    size = counted(max(round(peak), 1), scenario.kind.people)
    if peak < _HARDLY_A_QUEUE:
        text = "There is hardly a queue all day."
    elif peak < _A_PEAK * queue.mean():
        text = f"The longest queue is for “{step}”, at about {size} for most of the day."
    else:
        text = (
            f"The longest queue is for “{step}”, and peaks near {clock_at(scenario, queue.idxmax())} at about {size}."
        )
    finish = now.result.finish
    return joined(text, f"The last patient leaves at about {clock_at(scenario, finish)}." if finish else "")


def rota_sentence(now: Answer, resource: str) -> str:
    scenario = now.scenario
    staffed, paid = scenario.resource(resource), scenario.paid_hours(resource)
    shifts = counted(len(staffed.shifts or ()), Noun("shift", "shifts"))
    cost = f", costing {money(paid * staffed.price / HOURS[scenario.unit])}" if staffed.price else ""
    return f"{capital(noun(resource).many)} work {shifts}, of {number(paid, 4)} hours in all{cost}."


def rota_notes(found: SuggestedRota, before: SeveralSteps) -> str:
    added = [number(length) for length in found.answer.scenario.rules.lengths if length not in before.rules.lengths]
    return joined(
        f"They now work {number(before.paid_hours(found.resource), 4)} hours.",
        "This rota meets your targets for those who arrive in each hour, which asks more than the day's average does.",
        f"It also uses shifts of {listed(added)} hours, or the day could not be covered." if added else "",
        f"No shift starts or ends between {clock(LATEST_CHANGE)} and {clock(EARLIEST_CHANGE)}."
        if found.sociable
        else "",
        CUT_SHORT if found.cut_short else "",
    )


def assumptions(scenario: SeveralSteps) -> list[str]:
    shared = [noun(one.name).many for one in scenario.resources if scenario.pathway.uses(one.name).sum() > 1]
    first = [
        patients(kind.name) for kind in scenario.types if kind.priority > min(one.priority for one in scenario.types)
    ]
    when = f" once they have had “{scenario.sorted_at}”" if scenario.sorted_at else " at every step"
    impatient = [f"{duration(row.patience, scenario.unit)} for “{row.name}”" for row in scenario.steps if row.patience]
    lines = [
        f"Patients come one at a time, at random, {hours(scenario)}. Nobody is turned away.",
        "Each patient's need for a step, and the time that it takes, are independent of their other steps.",
        "Patients are seen in the order in which they joined a step's queue, and nobody is interrupted.",
        sentence(f"{listed(first)} go first{when}") if first else "",
        sentence(f"{listed(shared)} serve several steps, and take whoever is first among them") if shared else "",
        "A patient has their place before they wait for staff, and keeps it while their next step needs the same."
        if any(row.place for row in scenario.steps) else "",
        f"Patients give up after waiting about {listed(impatient)}, and then count as late." if impatient else "",
        "Staff lose no time between patients, and take no breaks unless The day gives them some.",
        "The figures are for the day that the clinic settles into, with its queues carried over from the day before."
        if scenario.never_closes
        else "Each day starts empty. Those on duty at closing stay until everybody has left, which is not priced.",
    ]  # fmt: skip
    return [line for line in lines if line]
