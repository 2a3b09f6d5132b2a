"""Advice to a laboratory by the clock, as sentences."""

from ...display.words.amounts import joined, listed, money, percent, sentence
from ...display.words.recommending import Advice, check_the_units
from ...scenario import TimedLab
from ...scenario.lab_days import ALL_DAY, LabDay
from ...scenario.timed_lab import MACHINE
from .values import Answer, Fix, Lever, Pools
from .words import CANNOT_KEEP_UP, hours, machines, opening, outcome, pool_text, samples, start_rule


def _couriers(now: LabDay, then: LabDay) -> list[str]:
    before, after = ({one.time: one.samples for one in day.deliveries} for day in (now, then))
    gone, new = [time for time in before if time not in after], [time for time in after if time not in before]
    if len(gone) == len(new):
        return [f"have the {old} courier come at {time}" for old, time in zip(gone, new, strict=True)]
    if len(new) == 1 and not gone:
        eased = next(time for time in before if after[time] != before[time])
        return [f"add a courier at {new[0]}, with {samples(after[new[0]])} that now come at {eased}"]
    return [f"have couriers at {listed(list(after))}"]


def _hours(now: TimedLab, then: TimedLab) -> list[str]:
    changed = [new for day, new in zip(now.days, then.days, strict=True) if new.hours != day.hours]
    days_with: dict[str, list[str]] = {}
    for day in changed:
        hours_text = "round the clock" if day.hours == ALL_DAY else opening(day)
        days_with.setdefault(hours_text, []).append(day.weekday or "usual days")
    parts = [text if now.period == "day" else f"{text} on {listed(days)}" for text, days in days_with.items()]
    return [f"staff the lab {', and '.join(parts)}"] if parts else []


def change(now: TimedLab, then: TimedLab) -> str:
    """What to do, to make one into the other."""
    steps = [f"run {machines(then.machines)}"] if then.machines != now.machines else []
    steps += [
        f"have {count} to do “{name}”"
        for name, count in then.counts.items()
        if name != MACHINE and count != now.counts[name]
    ]
    steps += [pool_text(then)] if then.pool_size != now.pool_size else []
    steps += _hours(now, then) + _couriers(now.usual, then.usual)
    steps += [f"start a run {start_rule(then)}"] if start_rule(then) != start_rule(now) else []
    return f"{'; '.join(steps[:-1])}; and {steps[-1]}" if len(steps) > 2 else listed(steps)


def _is_priced(now: TimedLab, then: TimedLab) -> bool:
    bought = {
        Lever.MACHINES: then.machines != now.machines,
        Lever.LONGER_HOURS: then.staffed_hours != now.staffed_hours,
        Lever.EXTRA_COURIER: len(then.demand.deliveries) != len(now.demand.deliveries),
        Lever.STEP: then.steps != now.steps,
    }
    return then.pool_size == now.pool_size and all(
        lever.has_a_price(now) for lever, differs in bought.items() if differs
    )


def cost_change(now: TimedLab, then: TimedLab) -> str | None:
    """None if a price for it is missing."""
    if not _is_priced(now, then):
        return None
    extra = round(then.cost - now.cost, 6)
    return f"{money(abs(extra))} {'more' if extra > 0 else 'less'} a {now.period}" if extra else "no extra cost"


def _keeping(lab: TimedLab, fewer: Answer | None) -> Advice:
    keep = f"Keep {machines(lab.machines)}."
    if fewer is None:
        return Advice(keep, "")
    if fewer.result is None:
        return Advice(keep, f"With one fewer, {outcome(fewer)}.")
    effect = f"With {machines(fewer.scenario.machines)}, {outcome(fewer)}"
    if fewer.is_sound:
        spare = "That would meet your target too, so give a machine's price on Plan to see the saving."
        return Advice("No change is needed.", f"{effect}. {spare}")
    return Advice(keep, effect + (", which is too close to your target to rely on." if fewer.meets_targets else "."))


def _out_of_reach(found: Fix) -> str:
    if found.cut_short:
        return "The search stopped at its limit before it found a way to meet your target."
    return "No change to the machines, hours, couriers or starts was found that meets your target."


def _doubting_the_units(now: Answer) -> Advice:
    lab, worst = now.scenario, now.overloads[0]
    if worst.resource == MACHINE:
        takes, needed = f"a run of {samples(lab.full_run)} takes {hours(lab.run_time)}", machines(worst.needed)
    else:
        step = next(step for step in lab.steps if step.name == worst.resource)
        takes, needed = f"“{step.name}” takes {hours(step.mean_time)}", f"{worst.needed:,} to do “{step.name}”"
    otherwise = f"If the figures are right, it takes at least {needed} just to keep up."
    return check_the_units(worst.load, f"{samples(lab.samples)} come a {lab.period}, and {takes}", otherwise)


def _as_it_is(found: Fix) -> Advice:
    now, lab = found.now, found.now.scenario
    if now.is_far_past_full_load:
        return _doubting_the_units(now)
    if lab.is_too_slow:
        needs = [f"Just to keep up takes {machines(one.needed)}." for one in now.overloads if one.resource == MACHINE]
        headline = f"No change can meet your target: a sample that never waits takes {hours(lab.least_time)}."
        return Advice(headline, joined("Check the run time, and the target.", *needs))
    if not now.meets_targets:
        return Advice(_out_of_reach(found), "Plan shows how near each change comes.")
    if lab.result_within is None:
        return Advice(f"With {machines(lab.machines)} the lab keeps up.", "Set a target for all samples to get advice.")
    return _keeping(lab, found.fewer)


def recommendation(found: Fix) -> Advice:
    if found.then is None:
        return _as_it_is(found)
    now, then = found.now.scenario, found.then.scenario
    cost = cost_change(now, then)
    effect = f"Then {outcome(found.then)}{f', for {cost}' if cost else ''}."
    if not found.then.meets_targets:
        caveat = _out_of_reach(found)
    elif found.cut_short:
        caveat = "The search stopped at its limit, so an easier way may exist."
    elif then.machines == 1 < now.machines:
        caveat = "That leaves no machine to fall back on if it breaks down."
    elif then.usual.deliveries != now.usual.deliveries:
        caveat = "That takes it that the samples are ready to collect by then; Plan has other ways."
    elif then.pool_size != now.pool_size:
        caveat = f"It takes about {found.then.tests:,.0f} tests a {now.period}, against {found.now.tests:,.0f} now."
    else:
        caveat = "Plan has other ways, and compares their costs if you give prices." if found.lacks_prices else ""
    return Advice(sentence(change(now, then)), joined(effect, caveat), then)


def _tests_saved(best: Answer) -> str:
    lab = best.scenario
    singly = lab.samples / (1 - lab.repeat_share)
    saved = f", {percent(1 - best.tests / singly)} fewer than testing singly" if lab.pool_size > 1 else ""
    return f"about {best.tests:,.0f} a {lab.period}{saved if best.tests < singly else ''}"


def pooling_advice(found: Pools) -> Advice:
    """The nearest miss is described, but not offered."""
    best, lab = found.best, found.now.scenario
    step = pool_text(best.scenario)
    if best.result is None:
        return Advice(f"At every size of pool the lab {CANNOT_KEEP_UP}.", "See Plan for what it needs.")
    if not best.is_sound:
        nearest = f"The nearest is to {step}: then {outcome(best)}. See Plan for what else would help."
        return Advice("No size of pool clearly meets your target.", nearest)
    aim = "meet your target" if lab.targets else "keep up"
    detail = f"That needs the fewest tests of the sizes that {aim}: {_tests_saved(best)}. {sentence(outcome(best))}"
    if best.scenario == lab:
        keep = "Keep testing samples singly." if lab.pool_size == 1 else f"Keep pools of {lab.pool_size}."
        return Advice(keep, detail)
    return Advice(sentence(step), detail, best.scenario)
