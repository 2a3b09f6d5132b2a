"""Whether a service means what version 3 recorded of a walk-in clinic, a booked one, one of several steps, or a lab.

Version 3 counted in a scenario's own unit, and from its opening. Both sides are compared in hours, by the clock.
"""

import numpy as np
from pytest import approx

from hospital_queue.model.clinic import MAX_WINDOW
from hospital_queue.model.pathway.definition import expected_visits
from hospital_queue.scenario import HOURS
from hospital_queue.scenario.diaries import mix_of, model_for
from hospital_queue.scenario.service.shifts import single_shifts
from tests.released.meaning import as_json, demand_meaning, pathway_meaning

_TIMES_OF_A_STEP = ("mean_time", "max_hold", "patience")
_ROUNDING_OF_A_MADE_DAY = 5e-4  # its rates have four digits, in whichever unit it is made
_CEILINGS = {"lost": "max_lost", "mean_wait": "max_mean_wait", "busy": "max_utilization", "overtime": "max_overtime"}


def _hour(clock):
    return int(clock[:2]) + int(clock[3:]) / 60


def _by_the_minute(demand, opens, unit=1):
    """A row for each minute: its time on the clock, its arrivals an hour, and who is on duty."""
    minutes = np.round(60 * unit * np.array(demand["lengths"])).astype(int)
    columns = [np.array(demand["rates"]) / unit, *demand["on_duty"].values()]
    rows, first = np.column_stack(columns).repeat(minutes, axis=0), round(60 * opens)
    if demand["repeats"]:
        rows, first = np.roll(rows, first, axis=0), 0
    return np.column_stack([first + np.arange(len(rows)), rows])


def _assert_same_demand(service, then, opens, unit, rounding=1e-9):
    now = as_json(demand_meaning(service.pathway, service.demand))
    assert now["repeats"] == then["repeats"] and np.array(now["deliveries"]) == approx(np.array(then["deliveries"]))
    np.testing.assert_allclose(
        _by_the_minute(now, service.timetable.origin), _by_the_minute(then, opens, unit), rtol=rounding
    )


def _in_hours(record, names, unit):
    return record | {name: record[name] and record[name] * unit for name in names}


def _steps_in_hours(pathway, unit):
    """How much patience varies means nothing where nobody gives up."""
    steps = [_in_hours(step, _TIMES_OF_A_STEP, unit) for step in pathway["steps"]]
    meant = [
        {name: value for name, value in step.items() if name != "patience_cv" or step["patience"]} for step in steps
    ]
    return pathway | {"steps": meant}


def _from_midnight(shifts, opens):
    return shifts and [[None if time is None else time + opens for time in shift] for shift in shifts]


def _several_steps(service, then, unit):
    staff, opens = {row.staff for row in service.steps} - {None}, _hour(then["opens"])
    now = {
        "prices": {one.name: one.price * unit for one in service.resources},
        "prices_are_examples": service.illustrative,
        "daily_cost": service.daily_cost,
        "shifts": {one.name: single_shifts(service.timetable.worked(one)) or None for one in service.resources},
        "shift_rules": [service.rules_for(name) for name in staff],
    }
    shifts = {name: _from_midnight(own, opens) for name, own in then["shifts"].items()}
    return now, {name: then[name] for name in now} | {
        "shifts": shifts,
        "shift_rules": [then["shift_rules"]] * len(staff),
    }


def _timed_lab(service, then, _):
    run, prices = service.step("run"), service.prices
    no_pools = {"prevalence": None, "sensitivity": 1, "specificity": 1}
    now = {
        "pools": {"pool_size": run.pool_size} | (vars(run.pools) if run.pools else no_pools),
        "prices": {"machine": service.resource("machine").price, "hour": prices.open_hour, "delivery": prices.delivery},
        "cost": service.daily_cost * service.days_in_period,
    }
    return now, {name: then[name] for name in now}


def _on_a_pathway(service, then, unit):
    _assert_same_demand(service, then["demand"], _hour(then.get("opens", "00:00")), unit)
    now, own = (_timed_lab if "pools" in then else _several_steps)(service, then, unit)
    targets = [_in_hours(one, ["within"], unit) for one in then["targets"]]
    now |= {"pathway": pathway_meaning(service.pathway), "targets": service.targets}
    return now, own | {"pathway": _steps_in_hours(then["pathway"], unit), "targets": targets}


def _its_day(then, unit):
    """One that had no day of its own was answered as steady, round the clock."""
    periods, clinic = then["periods"], then["clinic"]
    day = {"lengths": periods["length"], "rates": periods["arrival_rate"], "on_duty": {"": periods["servers"]}}
    steady = {"lengths": [24 / unit], "rates": [clinic["arrival_rate"]], "on_duty": {"": [clinic["servers"]]}}
    return day | {"repeats": then["repeats"], "deliveries": []}, steady | {"repeats": True, "deliveries": []}


def _its_targets(service, unit):
    found = {}
    for one in service.targets:
        if one.measure in _CEILINGS:
            found[_CEILINGS[one.measure]] = one.share if one.measure in ("lost", "busy") else one.within / unit
        else:
            found |= {"wait_within" if one.step else "turnaround_within": one.within / unit, "wait_share": one.share}
    return found


def _one_queue(service, then, unit):
    (row,), (step,), (staff,) = service.steps, service.pathway.steps, service.resources
    day, steady = _its_day(then, unit)
    day = steady if service.never_closes and not then["repeats"] else day
    _assert_same_demand(service, day, _hour(then["opens"]), unit, _ROUNDING_OF_A_MADE_DAY)
    clinic = {
        "primary_rate": unit / row.mean_time, "primary_cv": row.cv, "secondary_share": row.extra_share,
        "batch_size": step.batch_size, "min_batch": step.min_batch, "servers": staff.count,
        "window": MAX_WINDOW if row.seats is None else row.seats, "max_hold": row.timer and row.timer / unit,
        "patience": row.patience and row.patience / unit,
    }  # fmt: skip
    clinic |= {"secondary_rate": unit / row.extra_time} if row.extra_share else {}
    hourly = service.daily_cost / service.paid_hours(staff.name)
    costs = {"server": hourly * unit, "waiting": service.prices.waiting * unit, "lost": service.prices.lost}
    targets = {name: value for name, value in then["targets"].items() if value is not None}
    if "wait_within" not in targets and "turnaround_within" not in targets:
        del targets["wait_share"]
    if row.seats is None and row.patience is None:  # nobody can be lost
        del targets["max_lost"]
    now = {"clinic": clinic, "costs": costs, "targets": _its_targets(service, unit)}
    given = {"clinic": then["clinic"], "costs": then["costs_for_advice"]}
    return now, {part: {name: given[part][name] for name in now[part]} for part in given} | {"targets": targets}


def _journeys(pathway, unit=1):
    """For each type: who and what each of its steps needs, how many come to it, and its time. Names do not matter."""
    routes, found = np.array(pathway["routes"]), {}
    for number, (kind, visits) in enumerate(zip(pathway["types"], expected_visits(routes), strict=True)):
        found[kind["name"]] = []
        for step, share in zip(pathway["steps"], visits, strict=True):
            mean, cv = step["parts"][0][number] if "parts" in step else (step["mean_time"], step["cv"])
            found[kind["name"]] += [[step["staff"], step["place"], float(share), mean * unit, cv]] if share else []
    return found


def _booked(service, then, unit):
    diary, given, clinic = then["diary"], then["targets"], then["clinic"]
    limits = {"total_wait": "wait_within", "overtime": "max_overtime"}
    now = {
        "opens": service.usual_hours.start, "counts": service.counts, "share": service.targets[0].share,
        "diary": vars(service.diary) | {"walk_in_rate": service.usual.at_random / service.diary.closes},
        "targets": {limits[one.measure]: one.within / unit for one in service.targets},
        "price": service.resources[0].price * unit,
    }  # fmt: skip
    diary = _in_hours(diary, ("closes", "lateness", "lateness_sd"), unit)
    diary |= {"times": [time * unit for time in diary["times"]], "walk_in_rate": diary["walk_in_rate"] / unit}
    recorded = {"opens": then["opens"], "counts": then["counts"], "share": given["wait_share"], "diary": diary}
    recorded |= {"targets": {name: given[name] for name in limits.values() if given[name] is not None}}
    recorded |= {"price": then["costs_for_advice"]["server"]}
    if "pathway" not in then:
        unused = ("arrival_rate", "window", *(() if clinic["secondary_share"] else ("secondary_rate", "secondary_cv")))
        now["clinic"] = model_for(service)
        return now, recorded | {"clinic": {name: value for name, value in clinic.items() if name not in unused}}
    walk_ins = {"rates": [then["diary"]["walk_in_rate"]] * len(then["demand"]["rates"])}
    _assert_same_demand(service, then["demand"] | walk_ins, _hour(then["opens"]), unit)
    shares = [kind["share"] * bool(diary["walk_in_rate"]) for kind in then["pathway"]["types"]]
    now |= {"steps": _journeys(as_json(pathway_meaning(service.pathway))), "mix": list(mix_of(service).values())}
    now["shares"] = [kind.share for kind in service.types]
    return now, recorded | {"steps": _journeys(then["pathway"], unit), "mix": then["mix"], "shares": shares}


def comparable(service, then):
    """Return what the service means and what was recorded, in one form. Their demand is compared on the way."""
    assert service.command_unit == then["unit"]
    compare = _booked if "mix" in then else _on_a_pathway if "pathway" in then else _one_queue
    now, recorded = compare(service, then, HOURS[then["unit"]])
    return as_json(now), recorded
