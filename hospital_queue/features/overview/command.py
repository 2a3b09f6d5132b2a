"""The `advise` subcommand: Overview's answer, for any scenario."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...display.terminal.command import Command
from ...display.terminal.output import as_json, paragraphs
from ...display.terminal.scenario_flags import add_file_flags, from_file
from ...display.words.amounts import joined
from ...display.words.data_source import against_the_data
from ...display.words.recommending import Advice
from ...display.words.standing import Check, checks, verdict
from ...scenario import OneStep, PaperClinic, ReferralList, Scenario, Service, Unbooked
from ...scenario.released.booked import Booked
from ..day.words import steady_only
from ..performance.advice import priced
from ..service import advice as service
from ..service import words as service_words
from ..service.appointments import advice as booked
from ..service.appointments import words as booked_words
from ..service.appointments.words_advice import booking_advice
from ..service.words_advice import recommendation
from ..staffing.speeds.advice import speeds
from ..staffing.speeds.words import speeds_recommendation
from ..waiting_list import advice as waiting_list
from ..waiting_list import words_advice as list_words_advice
from ..waiting_list import words_past as list_words
from .on_stations import on_stations

_CENTS = 2  # decimals


class Overview(NamedTuple):
    """`extra_cost` is that of the leading `advice`, for a day. Some pages have a second piece of advice `also`."""

    verdict: str
    targets: Sequence[Check]
    advice: Advice
    extra_cost: float | None = None
    also: Advice | None = None


def _extra_cost(now: OneStep, advice: Advice, daily_cost: Callable[[Any], float]) -> float | None:
    if not now.advice_costs.server:
        return None
    return round(daily_cost(advice.proposed or now) - daily_cost(now), _CENTS)


def _cost_of_a_steady_day(scenario: Unbooked) -> float:
    return float(scenario.periods()["length"].sum() * priced(scenario)["cost"])


def _of_one_step(scenario: Unbooked) -> Overview:
    """The paper's model leads with its speeds, and any other clinic with its stations."""
    now = priced(scenario)
    first, second = on_stations(scenario, now), None
    if isinstance(scenario, PaperClinic):
        first, second = speeds_recommendation(scenario, now, speeds(scenario)), first
    said = joined(verdict(scenario, now), steady_only(scenario))
    return Overview(said, checks(scenario, now), first, _extra_cost(scenario, first, _cost_of_a_steady_day), second)


def _of_a_diary(scenario: Booked) -> Overview:
    found = booked.better(scenario)
    said = joined(booked_words.diary_sentence(found.today), booked_words.made_up_times(scenario))
    return Overview(said, (), booking_advice(found), 0.0 if scenario.advice_costs.server else None)


def _of_a_service(scenario: Service) -> Overview:
    found = service.fix(scenario)
    return Overview(
        service_words.verdict(found.now), service_words.checks(found.now), recommendation(found), found.extra_cost
    )


def _of_a_list(scenario: ReferralList) -> Overview:
    found = waiting_list.fix(scenario)
    return Overview(list_words.verdict(waiting_list.answer(scenario)), (), list_words_advice.recommendation(found))


_BY_KIND: dict[type, Callable[[Any], Overview]] = {
    Unbooked: _of_one_step, Booked: _of_a_diary, Service: _of_a_service, ReferralList: _of_a_list,
}  # fmt: skip


def advise(options: Namespace) -> str:
    scenario, _ = from_file(options.file, options.name, Scenario)
    found = scenario.pick(_BY_KIND)(scenario)
    also = found.also.text if found.also else None
    checked = against_the_data(scenario)
    if options.json:
        targets = [{"text": one.promise, "now": one.actual, "standing": one.standing.value} for one in found.targets]
        advised = {"headline": found.advice.headline, "text": found.advice.text, "extra_cost": found.extra_cost}
        return as_json(
            {"verdict": found.verdict, "targets": targets, "advice": advised, "also": also, "check": checked or None}
        )
    targets_text = "\n".join(f"{one.standing.value}. {one.text}" for one in found.targets)
    return paragraphs(found.verdict, found.advice.text, also or "", checked, targets_text)


ADVISE = Command("advise", "How a scenario is doing, and what to change, as on Overview.", add_file_flags, advise)
