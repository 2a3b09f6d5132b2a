"""How a service does, and what its options would do, as cards and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ...display.documents.sheets import Sheet, frame_sheet
from ...display.words.amounts import Card, joined, number, percent, sentence
from ...model.inputs import Quantity
from ...model.pathway.results import OutOfReach, PathwayResult
from ...model.pathway.targets import CEILINGS_ON_A_TIME, LOST, OVERTIME, SHARES_IN_TIME, Attained, Target
from ...scenario import Service
from ...scenario.service.hours import DAY
from ...scenario.units import to_minutes
from .appointments.options import of_an_answer
from .appointments.words import WAIT_IF_BOOKED, finish_label, finish_time
from .losses import losses
from .panels import runs
from .values import Answer, Fix, Options, Swept
from .wording import (
    about,
    all_of,
    finishes,
    limit_text,
    on_days,
    patients,
    promise,
    those_at_risk,
    title,
    ways_to_be_lost,
)
from .words import attained_text, average, average_label, in_brief, loss_text, time_in
from .words_changes import change, cost, cost_change
from .words_sweeps import swept_name, swept_value

_WAITING = Quantity("Average wait", "duration", "All the waits of one of them, added up. Those who give up count too.")
_MOST_TARGET_CARDS, _MOST_CARDS = 2, 5


def _target_card(one: Attained, service: Service) -> Card:
    brief = [title(target, service, is_brief=True) for target in service.targets]
    label = title(one.target, service, is_brief=len(set(brief)) == len(brief))
    quantity = Quantity(label, "share", sentence(f"your target is that {promise(one.target, service)}"))
    most = "" if one.target.measure in SHARES_IN_TIME else "at most "
    limit, step = most + limit_text(one.target, service), one.target.step
    is_unclear = step and len(service.steps) > 1 and "“" not in label
    return (
        quantity,
        attained_text(one),
        f"{step}: target {limit}" if is_unclear else f"target: {limit}" if most else f"the target is {limit}",
    )


def _target_cards(now: Answer) -> list[Card]:
    """One for each target, if they are few; or else for the tightest."""
    all_fit = len(now.attained) <= _MOST_TARGET_CARDS
    return [_target_card(one, now.scenario) for one in now.attained if all_fit or one == now.worst]


def _time_card(name: str, result: PathwayResult, service: Service) -> Card:
    quantity = _WAITING if name == "mean_wait" else service.words[name]
    note = "on average"
    if name == "mean_wait" and service.nouns.has_stays and len(service.steps) > 1:
        note = f"of all {service.kind.people.many}"
    if name == OVERTIME:
        quantity = replace(quantity, help=f"On average, from closing until {finishes(service)}.")
        note = f"over {on_days(result.p_overtime)}" if result.p_overtime else note
    if name == "mean_time" and service.nouns.has_stays and result.settled and result.mean_time >= DAY:
        return quantity, f"{'' if result.exact else '≈ '}{result.mean_time / DAY:,.1f} days", note
    return quantity, time_in(result, result.totals[name], service.unit), note


def _booked_cards(now: Answer) -> list[Card]:
    """The waits of those who are booked and of any others, and when a session finishes."""
    service, booked = now.scenario, of_an_answer(now)
    mark, has_others = "" if booked.result.exact else "≈", "walk_in_wait" in booked.result
    waits = {"mean_wait": replace(_WAITING, label=WAIT_IF_BOOKED) if has_others else _WAITING}
    waits |= {"walk_in_wait": replace(_WAITING, label="Wait of walk-ins")} if has_others else {}
    shown = [
        (quantity, about(booked.result[name], service.unit, mark), "on average") for name, quantity in waits.items()
    ]
    if service.is_one_session:
        finish = Quantity(finish_label(service), "duration", f"On average, the time by which {finishes(service)}.")
        shown.append((finish, finish_time(booked), f"late {on_days(booked.result['p_overtime'])}"))
    return shown


def booked_cells(now: Answer) -> dict[str, str]:
    """The same figures, for a comparison."""
    has_them = now.result and now.scenario.has_appointments
    return {quantity.label: text for quantity, text, _ in _booked_cards(now)} if has_them else {}


def _loss_label(service: Service) -> str:
    return title(Target(measure=LOST), service)


def _lost(result: PathwayResult) -> str:
    return loss_text(result.p_block + result.p_leave, "" if result.exact else "≈")


def _loss_card(service: Service, kind: str | None, share: str) -> Card:
    label, people = title(Target(measure=LOST, type=kind), service), service.kind.people
    quantity = Quantity(label, "share", f"Those who {ways_to_be_lost(service, kind)}.")
    return quantity, share, f"of {patients(kind, people)}" if kind else f"of all {people.many}"


def _loss_cards(now: Answer, result: PathwayResult) -> list[Card]:
    """With stays, each type that may be turned away has its own."""
    service = now.scenario
    shares: dict[str | None, str] = {None: _lost(result)} if service.may_lose_some else {}
    if service.nouns.has_stays and service.types and not result.p_leave:
        shares = {kind: loss_text(losses(now, kind).share) for kind in those_at_risk(service)}
    return [_loss_card(service, kind, share) for kind, share in shares.items()]


def _load_card(now: Answer) -> Card:
    service = now.scenario
    if now.result and service.has_only_places:
        name = service.places[0]
        quantity = Quantity("Occupancy", "share", "The share that are in use or being cleaned, on average.")
        return quantity, percent(now.result.resources.at[name, "utilization"]), f"of {all_of(service, name)}"
    (load,) = now.loads.values()
    quantity = Quantity("Busy" if load <= 1 else "Load", "share", "Their work, as a share of their time on duty.")
    return quantity, percent(load), "of the time on duty"


def cards(now: Answer) -> list[Card]:
    """Its targets, and then each other figure that applies."""
    if now.result is None:
        return []
    service, result, shown = now.scenario, now.result, _target_cards(now)
    has_one_average_wait = not (service.has_appointments or service.nobody_waits)
    times = {
        "mean_time": True,
        "mean_wait": service.kind.main_average == "mean_wait" and has_one_average_wait,
        OVERTIME: not service.demand.repeats,
    }
    others = [_time_card(name, result, service) for name, applies in times.items() if applies]
    others[1:1] = _booked_cards(now) if service.has_appointments else []
    others += _loss_cards(now, result)
    has_one_load = len(now.loads) == 1 or service.has_only_places
    others += [_load_card(now)] if has_one_load and not service.run else []
    others = [one for one in others if one[0].label not in [card[0].label for card in shown]] + runs.cards(now)
    if service.nouns.has_stays:  # its total stay is mostly what was given, and so comes last
        return [*shown, *others[1:], others[0]][:_MOST_CARDS]
    is_crowded = len(shown) + len(others) > _MOST_CARDS and service.kind.main_average == "mean_wait"
    return [*shown, *(others[1:] if is_crowded else others)][:_MOST_CARDS]  # the total time is the first to go


def outcome(one: Answer) -> dict[str, str]:
    """The cells of an option's row."""
    service = one.scenario
    shares = list(map(attained_text, one.attained)) or ["–"] * len(service.targets)
    cells = {"Targets": in_brief(one)} if service.targets else {}
    cells |= {title(target, service): share for target, share in zip(service.targets, shares, strict=True)}
    cells |= {} if service.nobody_waits else {average_label(service): average(one)}
    for quantity, share, _ in _loss_cards(one, one.result) if one.result else ():
        cells.setdefault(quantity.label, share)
    if one.result and service.has_only_places:
        cells.setdefault("Occupancy", _load_card(one)[1])
    if one.result and not service.demand.repeats:
        cells["Overtime"] = time_in(one.result, one.result.overtime, service.unit)
    return cells | ({"Cost": cost(one)} if service.is_priced else {})


def _cost_label(service: Service) -> str:
    return f"Cost a {service.period}"


def numbers(one: Answer) -> dict[str, object]:
    """The cells of a row of a spreadsheet. Those of a service that has no figures are empty."""
    service, result = one.scenario, one.result
    cells: dict[str, object] = {"Targets": in_brief(one)}
    cells |= {_cost_label(service): one.daily_cost * service.days_in_period} if service.is_priced else {}
    if result is None:
        return cells
    for name in ("mean_wait", "mean_time"):
        label, width = service.words[name].label, result.half_width[name]
        cells[f"{label}, min"] = to_minutes(result.totals[name], service.unit)
        cells[f"{label} ± (95%), min"] = (
            to_minutes(width, service.unit) if result.settled and not result.exact else None
        )
    shares = [each for each in one.attained if each.target.measure not in CEILINGS_ON_A_TIME]
    cells |= {} if service.demand.repeats else {"Overtime, min": to_minutes(result.overtime, service.unit)}
    cells |= {_loss_label(service): result.p_block + result.p_leave} if service.may_lose_some else {}
    return cells | {title(each.target, service): each.value for each in shares}


def numbers_sheet(table: pd.DataFrame, *services: Service) -> Sheet:
    """Return rows of these services' numbers as a sheet, without any column that none of them has."""
    shares = [title(one, each) for each in services for one in each.targets if one.measure not in CEILINGS_ON_A_TIME]
    return frame_sheet(table.dropna(axis="columns", how="all"), [*shares, *map(_loss_label, services)])


def options(now: Answer, others: Sequence[Answer]) -> pd.DataFrame:
    """Today's service, and then each of the others. With any price, each has what it would add to the cost."""
    today, rows = now.scenario, []
    for one in (now, *others):
        extra = "–" if one is now else cost_change(now, one) or "no price given"
        rows.append(
            {"Change": change(today, one.scenario)} | outcome(one) | ({"Cost": extra} if today.daily_cost else {})
        )
    return pd.DataFrame(rows).fillna("–")


def option_numbers(now: Answer, others: Sequence[Answer]) -> pd.DataFrame:
    """A change that needs a price which is missing has no cost."""
    rows = []
    for one in {one.scenario: one for one in (now, *others)}.values():
        unknown = {_cost_label(now.scenario): None} if now.extra_cost(one) is None else {}
        rows.append({"Change": change(now.scenario, one.scenario)} | numbers(one) | unknown)
    return pd.DataFrame(rows)


def _no_help(found: Options) -> str:
    now = found.best.now
    names = [name for name, one in found.arrangements.items() if not one.improves_on(now)]
    lead = "These are not enough to keep up" if now.overloads else "These would help little"
    within = " and within the hours that you could open" if now.scenario.could_open else ""
    return f"{lead}, each by itself{within}: {'; '.join(names)}." if names and not now.needs_no_mending else ""


def _never_enough(alone: Mapping[str, Fix]) -> str:
    """The resources of which no number meets the targets. Empty if that is so of all, which the advice then shows."""

    def at_best(found: Fix) -> str:
        if not isinstance(found.refusal, OutOfReach) or not found.refusal.waited_for:
            return ""
        return f" (at best {attained_text(found.refusal.best, 'about')})"

    names = [all_of(found.now.scenario, name) + at_best(found) for name, found in alone.items() if found.refusal]
    if not 0 < len(names) < len(alone):
        return ""
    return f"It is not enough to add only {' or only '.join(names)}, however many."


def what_would_not_do(found: Options) -> str:
    return joined(_no_help(found), _never_enough(found.counts))


def sweep(swept: Swept, answers: Sequence[Answer], today: Service) -> pd.DataFrame:
    name = swept_name(swept, today)
    rows = ({name: number(swept_value(swept, one.scenario, today), 4)} | outcome(one) for one in answers)
    return pd.DataFrame(rows).fillna("–")


def sweep_numbers(swept: Swept, answers: Sequence[Answer], today: Service) -> pd.DataFrame:
    name = swept_name(swept, today)
    return pd.DataFrame({name: swept_value(swept, one.scenario, today)} | numbers(one) for one in answers)


def without_intervals(table: pd.DataFrame) -> pd.DataFrame:
    """Return one of a result's tables with only its estimates."""
    return table.loc[:, ~table.columns.str.endswith("_half_width")]
