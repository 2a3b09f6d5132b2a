"""How a service does, and what its options would do, as cards and tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from ...display.words.amounts import Card, joined, measured, number, percent, sentence
from ...model.inputs import Quantity
from ...model.pathway.results import Attained, OutOfReach, PathwayResult
from ...scenario import Service
from ...scenario.units import to_minutes
from .values import AnyAnswer, Fix, Options, Swept
from .wording import all_of, in_time, title
from .words import about, average, average_label, in_brief, share_in_time, swept_name, swept_value, time_in
from .words_changes import change, cost, cost_change

_WAITING = Quantity("Average wait", "duration", "All of one patient's waits, added up.")
_MOST_TARGET_CARDS = 2


def _target_card(one: Attained, service: Service) -> Card:
    label = "Within target" if one.target.step else title(one.target, service)
    quantity = Quantity(label, "share", sentence(f"how many {in_time(one.target, service)}"))
    return quantity, share_in_time(one), f"the target is {percent(one.target.share, 4)}"


def _target_cards(now: AnyAnswer) -> list[Card]:
    """One for each target, if they are few and their titles are short; or else for the tightest."""
    all_fit = len(now.attained) <= _MOST_TARGET_CARDS and not any(one.target.step for one in now.attained)
    return [_target_card(one, now.scenario) for one in now.attained if all_fit or one == now.worst]


def _card(name: str, result: PathwayResult, service: Service) -> Card:
    quantity = _WAITING if name == "mean_wait" else service.words[name]
    if quantity.kind == "duration":
        return quantity, time_in(result, result.totals[name], service.unit), "on average"
    return quantity, measured(name, result.totals, service.words), f"of all {service.kind.people.many}"


def cards(now: AnyAnswer) -> list[Card]:
    if now.result is None:
        return []
    service, result = now.scenario, now.result
    applying = {
        "mean_time": True,
        "mean_wait": service.kind.main_average == "mean_wait",
        "p_leave": result.p_leave > 0,
        "overtime": result.finish is not None,
    }
    return [*_target_cards(now), *(_card(name, result, service) for name, applies in applying.items() if applies)]


def outcome(one: AnyAnswer) -> dict[str, str]:
    """The cells of an option's row."""
    service = one.scenario
    shares = list(map(share_in_time, one.attained)) or ["–"] * len(service.targets)
    cells = {"Targets": in_brief(one)} if service.targets else {}
    cells |= {title(target, service): share for target, share in zip(service.targets, shares, strict=True)}
    cells[average_label(service)] = average(one)
    if one.result and one.result.finish is not None:
        cells["Overtime"] = about(one.result.overtime, service.unit)
    return cells | ({"Cost": cost(service)} if service.is_priced else {})


def numbers(one: AnyAnswer) -> dict[str, object]:
    """The cells of a row of a spreadsheet. Those of a service that has no figures are empty."""
    service, result = one.scenario, one.result
    cells: dict[str, object] = {"Targets": in_brief(one)}
    cells |= {"Cost a day": service.daily_cost} if service.is_priced else {}
    if result is None:
        return cells
    for name in ("mean_wait", "mean_time"):
        label, width = service.words[name].label, result.half_width[name]
        cells[f"{label}, min"] = to_minutes(result.totals[name], service.unit)
        cells[f"{label} ± (95%), min"] = to_minutes(width, service.unit) if result.settled else None
    return cells | {title(share.target, service): share.share for share in one.attained}


def options(now: AnyAnswer, others: Sequence[AnyAnswer]) -> pd.DataFrame:
    """Today's service, and then each of the others. With any price, each has what it would add to the cost."""
    today, rows = now.scenario, []
    for one in (now, *others):
        extra = "–" if one is now else cost_change(today, one.scenario) or "no price given"
        rows.append(
            {"Change": change(today, one.scenario)} | outcome(one) | ({"Cost": extra} if today.daily_cost else {})
        )
    return pd.DataFrame(rows)


def option_numbers(now: AnyAnswer, others: Sequence[AnyAnswer]) -> pd.DataFrame:
    each = {one.scenario: one for one in (now, *others)}
    return pd.DataFrame({"Change": change(now.scenario, service)} | numbers(one) for service, one in each.items())


def _no_help(found: Options) -> str:
    now = found.best.now
    names = [name for name, one in found.arrangements.items() if not one.improves_on(now)]
    lead = (
        "These are not enough to keep up, each by itself"
        if now.overloads
        else "These would help little, each by itself"
    )
    return f"{lead}: {'; '.join(names)}." if names and not now.needs_no_mending else ""


def _never_enough(alone: Mapping[str, Fix]) -> str:
    """The resources of which no number meets the targets. Empty if that is so of all, which the advice then shows."""

    def at_best(found: Fix) -> str:
        if not isinstance(found.refusal, OutOfReach) or not found.refusal.waited_for:
            return ""
        return f" (at best {share_in_time(found.refusal.best, 'about')})"

    names = [all_of(found.now.scenario, name) + at_best(found) for name, found in alone.items() if found.refusal]
    if not 0 < len(names) < len(alone):
        return ""
    return f"It is not enough to add only {' or only '.join(names)}, however many."


def what_would_not_do(found: Options) -> str:
    return joined(_no_help(found), _never_enough(found.counts))


def sweep(swept: Swept, answers: Sequence[AnyAnswer]) -> pd.DataFrame:
    name = swept_name(swept, answers[0].scenario)
    return pd.DataFrame({name: number(swept_value(swept, one.scenario), 4)} | outcome(one) for one in answers)


def sweep_numbers(swept: Swept, answers: Sequence[AnyAnswer]) -> pd.DataFrame:
    name = swept_name(swept, answers[0].scenario)
    return pd.DataFrame({name: swept_value(swept, one.scenario)} | numbers(one) for one in answers)
