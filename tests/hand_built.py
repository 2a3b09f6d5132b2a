"""Answers whose figures are simply given, so that words and tables can be tested without a search or a simulation."""

import numpy as np
import pandas as pd

from hospital_queue.features.service.appointments.values import BookingOptions, DiaryOption
from hospital_queue.features.service.values import Answer
from hospital_queue.model.clinic import Clinic
from hospital_queue.model.measures import MEANS
from hospital_queue.model.pathway.results import PathwayResult
from hospital_queue.model.pathway.targets import OVERTIME, Attained
from hospital_queue.model.results import Result


def long_run(settled=True, half_width=None, **values):
    """Of a simulated clinic of one step. A measure that is not given is 0."""
    figures = vars(Clinic()) | dict.fromkeys(MEANS, 0.0) | values
    return Result(values=figures, exact=False, half_width=half_width or {"mean_wait": 0}, settled=settled)


def diary_option(scenario, wait, finish, overtime=0, in_time=0.95, waits_by_type=None, runs_over=0.1):
    """Its times are in minutes, and its scenario's are in hours."""
    diary, minutes = scenario.diary, {"mean_wait": wait, "finish": finish, "overtime": overtime, "idle": 0}
    values = {name: time / 60 for name, time in minutes.items()}
    values |= {"p_within": in_time, "p_lost": 0, "p_overtime": runs_over, "utilization": 0.8}
    patients = pd.DataFrame({"time": diary.times, "mean_wait": wait / 60})
    if waits_by_type:
        patients = patients.assign(type=diary.types, mean_wait=[waits_by_type[name] / 60 for name in diary.types])
    attained = [Attained(one, overtime / 60 if one.measure == OVERTIME else in_time, 0) for one in scenario.targets]
    return DiaryOption(scenario, Result(values=values | {"bookings": len(diary.times)}, exact=True), patients, attained)


def booking_options(today, best, cut_short=False):
    return BookingOptions(today, best, today, has_a_long_gap=False, cut_short=cut_short)


def _pathway_result(scenario, wait, half_width, in_time, settled):
    """All the waiting is at the last step, for the last resource."""
    pathway = scenario.pathway
    waits = np.zeros((len(pathway.kinds), len(pathway.steps), len(pathway.resources)))
    waits[0, -1, -1] = wait
    return PathwayResult(
        judged=np.ones((len(scenario.targets), 1)), at_work=None,
        mean_time=wait + max(pathway.times_seen.values()), mean_wait=wait, p_leave=0, p_block=0, overtime=0,
        finish=None, half_width={"mean_wait": half_width, "mean_time": half_width}, patients=1_000_000, settled=settled,
        steps=pd.DataFrame({"share": 1, "mean_wait": waits.sum(axis=(0, 2))}, index=pathway.step_names),
        types=pd.DataFrame({"share": 1}, index=pathway.type_names), resources=pd.DataFrame(), timeline=None,
        attained=[Attained(target, in_time, 0.004, settled) for target in scenario.targets],
        p_overtime=None, late=np.zeros(0),
        waits=waits, shortages=waits, blocked=0 * waits[0], items=None, diary=None, fates=None, occupancy_of=None,
        times_to=None,
    )  # fmt: skip


def service_answer(scenario, wait, half_width=0.0, in_time=0.95, settled=True):
    result = _pathway_result(scenario, wait, half_width, in_time, settled)
    return Answer(scenario, result, (), dict.fromkeys(scenario.pathway.resources, 0.8))
