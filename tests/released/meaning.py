"""What a scenario means, in plain numbers and names that do not depend on how the code holds it.

When the scenario's classes change, change these functions to match. The fixtures that they are compared with stay.
"""

import json
from dataclasses import asdict, is_dataclass, replace

import numpy as np

from hospital_queue import Clinic
from hospital_queue.scenario import OneStep, ReferralList
from hospital_queue.scenario.diaries import diary_of, mix_of, model_for, overtime_allowed
from hospital_queue.scenario.released.booked import Booked

_WEEKS_RECORDED = 104


def pathway_meaning(pathway):
    """The routes are [type, step or the door, next step], and say all that each step's `then` does."""
    steps = [{name: value for name, value in asdict(step).items() if name != "then"} for step in pathway.steps]
    return {"resources": dict(pathway.resources), "steps": steps, "types": pathway.types, "routes": pathway.routes}


def demand_meaning(pathway, demand):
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
    targets = replace(scenario.targets, turnaround_within=None, max_overtime=overtime_allowed(scenario))
    meant = _one_step(scenario) | {"diary": diary_of(scenario), "targets": targets}
    counts = {scenario.session.seen_by: scenario.clinic.servers, **scenario.session.counts}
    meant |= {"counts": counts, "mix": list(mix_of(scenario).values()) if scenario.mix else [1]}
    if isinstance(model := model_for(scenario), Clinic):
        return meant
    return meant | {"pathway": pathway_meaning(model.pathway), "demand": demand_meaning(model.pathway, model.demand)}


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
    Booked: _booked,
    ReferralList: _waiting_list,
}


def meaning(scenario):
    return as_json({"unit": scenario.unit, **scenario.pick(_BY_KIND)(scenario)})


def as_json(meant):
    return json.loads(json.dumps(meant, default=lambda value: vars(value) if is_dataclass(value) else value.tolist()))
