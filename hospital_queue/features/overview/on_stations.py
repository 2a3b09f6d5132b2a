"""Overview's advice on the stations of a clinic of one step. The page and the command both give it."""

from ...display.words.recommending import Advice
from ...model.results import Result
from ...model.targets import acceptable, limits_a_wait
from ...scenario import OneStep
from ..staffing import advice as staffing_advice
from ..staffing.words import NO_WAIT_TARGET, doubting_the_units, staffing_recommendation


def on_stations(scenario: OneStep, now: Result) -> Advice:
    if doubt := doubting_the_units(scenario, now):
        return doubt  # before any search
    if not limits_a_wait(scenario.targets) and acceptable(scenario.targets, now) and not scenario.advice_costs.waiting:
        return Advice(scenario.words.filled(NO_WAIT_TARGET), "")  # the search could only say the same
    return staffing_recommendation(scenario, now, staffing_advice.choice(scenario))
