"""What a scenario means, in plain numbers and names that do not depend on how the code holds it.

When the scenario's classes change, change these functions to match. The fixtures that they are compared with stay.
"""

import json
from dataclasses import asdict, is_dataclass

import numpy as np

from hospital_queue import Clinic
from hospital_queue.scenario import BookedClinic, OneStep, ReferralList, SeveralSteps, TimedLab
from hospital_queue.scenario.booked_steps import model_for
from hospital_queue.scenario.diaries import diary_of, mix_of, with_diary_targets

_WEEKS_RECORDED = 104


def _pathway(pathway):
    """The routes are [type, step or the door, next step], and say all that each step's `then` does."""
    steps = [{name: value for name, value in asdict(step).items() if name != "then"} for step in pathway.steps]
    return {"resources": dict(pathway.resources), "steps": steps, "types": pathway.types, "routes": pathway.routes}


def _demand(pathway, demand):
    return {
        "lengths": demand.lengths,
        "rates": demand.rates,
        "on_duty": dict(zip(pathway.resources, demand.on_duty(pathway).T, strict=True)),
        "deliveries": demand.deliveries,
        "repeats": demand.repeats,
    }


def _one_step(scenario):
    day = scenario.day
    return {
        "clinic": scenario.clinic,
        "costs": scenario.costs,
        "costs_for_advice": scenario.advice_costs,
        "targets": scenario.targets,
        "speeds": scenario.speeds,
        "ordered": scenario.ordered,
        "opens": day.opens,
        "periods": scenario.periods().to_dict("list"),
        "repeats": day.repeats,
        "start_queue": day.start_queue,
        "shift_rules": scenario.shift_rules,
        "shifts": day.shifts,
        "diary": scenario.diary,
        "source": scenario.source,
    }


def _booked(scenario):
    meant = _one_step(scenario) | {"diary": diary_of(scenario), "targets": with_diary_targets(scenario).targets}
    meant |= {"counts": scenario.counts, "mix": mix_of(scenario)}
    if isinstance(model := model_for(scenario), Clinic):
        return meant
    return meant | {"pathway": _pathway(model.pathway), "demand": _demand(model.pathway, model.demand)}


def _several_steps(scenario):
    return {
        "pathway": _pathway(scenario.pathway),
        "demand": _demand(scenario.pathway, scenario.demand),
        "targets": scenario.targets,
        "opens": scenario.opens,
        "prices": {one.name: one.price for one in scenario.resources},
        "prices_are_examples": scenario.illustrative,
        "daily_cost": scenario.daily_cost,
        "shift_rules": scenario.rules,
        "shifts": {one.name: one.shifts for one in scenario.resources},
    }


def _timed_lab(scenario):
    return {
        "pathway": _pathway(scenario.pathway),
        "demand": _demand(scenario.pathway, scenario.demand),
        "targets": scenario.targets,
        "pools": {name: getattr(scenario, name) for name in ("pool_size", "prevalence", "sensitivity", "specificity")},
        "prices": {name: getattr(scenario, f"{name}_price") for name in ("machine", "hour", "delivery")},
        "cost": scenario.daily_cost * scenario.days_in_period,
    }


def _waiting_list(scenario):
    weekly = {name: np.resize(getattr(scenario.model, name), _WEEKS_RECORDED) for name in ("referrals", "slots")}
    return {
        "list": asdict(scenario.model) | weekly,
        "target": {name: getattr(scenario, name) for name in ("share", "within", "by")},
        "clinic_size": scenario.clinic_size,
        "slot_price": scenario.slot_price,
    }


_BY_KIND = {
    OneStep: _one_step,
    BookedClinic: _booked,
    SeveralSteps: _several_steps,
    TimedLab: _timed_lab,
    ReferralList: _waiting_list,
}


def meaning(scenario):
    """As JSON would hold it."""
    meant = {"unit": scenario.unit, **scenario.pick(_BY_KIND)(scenario)}
    return json.loads(json.dumps(meant, default=lambda value: vars(value) if is_dataclass(value) else value.tolist()))
