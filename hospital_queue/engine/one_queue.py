"""The exact answer for a pathway that is one queue, in the form that a simulated one has."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..exact import erlang
from ..exact.steady.solver import solve
from ..exact.transient.day import exact_day
from ..exact.transient.diary import exact_diary
from ..model.clinic import Array, Clinic, points
from ..model.diary import Diary, DiaryResult
from ..model.errors import TooLarge
from ..model.measures import Performance, Within
from ..model.pathway.definition import Pathway, TimeTarget
from ..model.pathway.demand import Demand
from ..model.pathway.one_queue import OneQueue, booked_queue, is_a_loss_system, one_queue
from ..model.pathway.results import TOTALS, Fates, Occupancy, PathwayResult, Times
from ..model.pathway.targets import BUSY, LOST, MEAN_WAIT, OVERTIME, SHARES_IN_TIME, TIME, Attained
from ..model.pathway.workload import capacity, certain_overloads, overloaded
from .steady import exact_seconds

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_EVERY_WAIT = 1 - 1e-9  # a quantile
_NOBODY = 1e-9  # as a share. If more find a clinic's largest window full, it does not stand for unlimited room.


class _Figures(NamedTuple):
    """Of a day. `started` and `done` give the share in time, of those who are admitted."""

    mean_wait: float
    mean_time: float
    p_block: float
    p_leave: float
    work: float
    started: Callable[[float], float]
    done: Callable[[float], float] | None = None
    overtime: float = 0.0
    by_period: pd.DataFrame | None = None
    timeline: pd.Series | None = None
    diary: DiaryResult | None = None
    occupancy: Occupancy | None = None


def _is_about_being_done(target: TimeTarget) -> bool:
    return target.measure == TIME and target.step is None


def _time_seen(clinic: Clinic) -> float:
    return 1 / clinic.primary_rate + clinic.secondary_share / clinic.secondary_rate


def _giving_up(solution: Performance, until: float) -> tuple[Array, Array]:
    """Return some waits up to this one, and the share who give up at each. Those waiting do so at a constant rate."""
    if not (patience := solution.clinic.patience):
        return np.zeros(0), np.zeros(0)
    half = min(until, solution.wait_quantile(_EVERY_WAIT)) / 2
    waits = half * (1 + _NODES)
    return waits, half * _WEIGHTS * (1 - solution.wait_cdf(waits)) / patience


def _long_run(clinic: Clinic, targets: Sequence[TimeTarget], day: float, seconds: float) -> _Figures | None:
    within = Within(turnaround=0 if any(map(_is_about_being_done, targets)) else None)
    if exact_seconds(points(clinic), within)[0] > seconds:
        return None
    solution = solve(clinic)
    if solution.wait_seconds * (2 * len(_NODES) if clinic.patience else len(targets)) > seconds:
        return None
    waits, leaving = _giving_up(solution, np.inf)
    wait_if_seen = (solution.mean_wait - waits @ leaving) / (1 - solution.p_leave / (1 - solution.p_block))
    return _Figures(
        solution.mean_wait, wait_if_seen + _time_seen(clinic), solution.p_block, solution.p_leave,
        work=solution.utilization * clinic.servers * day,
        started=lambda time: float(solution.wait_cdf(time) - _giving_up(solution, time)[1].sum()),
        done=solution.turnaround_cdf,
    )  # fmt: skip


def _with_no_waiting(pathway: Pathway, demand: Demand) -> _Figures:
    (step,) = pathway.steps
    places = int(demand.on_duty(pathway).max())
    load = demand.unbooked / demand.length * (step.mean_time + step.turnover)
    in_use = erlang.in_use(places, load)
    return _Figures(
        0.0, step.mean_time, float(in_use[-1]), 0.0, work=float(in_use @ np.arange(places + 1)) * demand.length,
        started=lambda _: 1.0, occupancy=Occupancy(in_use, np.full(len(demand.lengths), in_use[-1])),
    )  # fmt: skip


def _target_time(clinic: Clinic, targets: Sequence[TimeTarget]) -> float | None:
    """An exact day gives the share who start within one time, and cannot tell those from any who give up."""
    times = {target.within for target in targets if target.measure in SHARES_IN_TIME}
    if clinic.patience or len(times) > 1 or any(map(_is_about_being_done, targets)):
        raise TooLarge("a day has no exact figures for these targets")
    return next(iter(times), None)


def _a_session(clinic: Clinic, diary: Diary, targets: Sequence[TimeTarget], seconds: float) -> _Figures:
    found = exact_diary(clinic, diary, _target_time(clinic, targets), seconds)
    return _Figures(
        found.mean_wait, found.mean_wait + _time_seen(clinic), 0.0, 0.0,
        work=found.utilization * clinic.servers * found.finish,
        started=lambda _: found.p_within or 0.0, overtime=found.overtime, diary=found,
    )  # fmt: skip


def _a_day(queue: OneQueue, targets: Sequence[TimeTarget], seconds: float) -> _Figures:
    clinic, periods = queue
    day = exact_day(clinic, periods, 0, _target_time(clinic, targets), seconds)
    on_duty = periods.length * periods.servers
    return _Figures(
        day.mean_wait, day.mean_wait + _time_seen(clinic), day.p_lost, 0.0,
        work=float(day.periods["utilization"] @ on_duty + day.paid_time - on_duty.sum()),
        started=lambda _: day.p_within or 0.0,
        overtime=day.overtime, by_period=day.periods, timeline=day.timeline.set_index("time")["mean_queue"],
    )  # fmt: skip


def _attained(target: TimeTarget, figures: _Figures, utilization: float) -> Attained:
    if target.measure not in SHARES_IN_TIME:
        lost = figures.p_block + figures.p_leave
        values = {LOST: lost, BUSY: utilization, MEAN_WAIT: figures.mean_wait, OVERTIME: figures.overtime}
        return Attained(target, values[target.measure], 0.0)
    in_time = figures.done if _is_about_being_done(target) and figures.done else figures.started
    admitted = 1 if target.of_those_admitted else 1 - figures.p_block
    return Attained(target, float(np.clip(in_time(target.within) * admitted, 0, 1)), 0.0)


def _late(one: Attained, by_period: pd.DataFrame | None, periods: int) -> Array:
    """Return what those who arrive in each period count against a target."""
    target = one.target
    if by_period is None or target.measure in (BUSY, OVERTIME):
        return np.full(periods, 1 - one.value if target.measure in SHARES_IN_TIME else one.value)
    if target.measure not in SHARES_IN_TIME:
        return by_period["p_lost" if target.measure == LOST else "mean_wait"].to_numpy()
    return (1 - by_period["p_within"] * (1 if target.of_those_admitted else 1 - by_period["p_lost"])).to_numpy()


def _at_work(figures: _Figures, servers: Array, demand: Demand) -> Array | None:
    if figures.by_period is not None:
        return (figures.by_period["utilization"].to_numpy() * servers)[None]
    return None if figures.diary else np.full((1, len(servers)), figures.work / demand.length)


def _fates(figures: _Figures, demand: Demand) -> Fates | None:
    if figures.by_period is None:
        return None
    coming = (demand.lengths * demand.all_rates)[None]
    return Fates(coming, coming * figures.by_period["p_lost"].to_numpy())


def _no_times(step: str | None, kind: str | None) -> Times:
    raise NotImplementedError("an exact result has only the shares of its own targets")


def _result(pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget], figures: _Figures) -> PathwayResult:
    (step,), ((resource, count),) = pathway.steps, pathway.resources.items()
    on_duty, servers = capacity(pathway, demand).item(), demand.on_duty(pathway)[:, 0]
    utilization = min(figures.work / (on_duty + figures.overtime * servers[servers > 0][-1]), 1)
    attained = [_attained(target, figures, utilization) for target in targets]
    shared = {name: getattr(figures, name) for name in ("mean_wait", "p_leave", "p_block")}
    waits = np.full((1, 1, 1), figures.mean_wait * (1 - figures.p_block))
    mean_queue = waits.item() * demand.patients(pathway).item() / (demand.length + figures.overtime)
    seen = step.mean_time * (1 - figures.p_leave / (1 - figures.p_block))
    timeline = pd.Series(mean_queue, [0, demand.length]) if figures.timeline is None else figures.timeline
    diary = figures.diary
    return PathwayResult(
        exact=True, mean_time=figures.mean_time, **shared, overtime=figures.overtime, diary=diary,
        finish=diary.finish if diary else None, p_overtime=diary.p_overtime if diary else None,
        half_width=dict.fromkeys(TOTALS, 0.0), patients=0, settled=True,
        steps=_row("step", step.name, share=1, visits=1, mean_queue=mean_queue, **shared),
        types=_row("type", pathway.type_names[0], share=1, mean_time=figures.mean_time, mean_seen=seen, **shared),
        resources=_row("resource", resource, utilization=utilization, load=figures.work / on_duty).assign(count=count),
        timeline=timeline.rename_axis("time").to_frame(step.name) if diary is None else None, attained=attained,
        late=np.array([_late(one, figures.by_period, len(demand.lengths)) for one in attained]),
        judged=np.tile(demand.lengths * demand.all_rates, (len(attained), 1)),
        at_work=_at_work(figures, servers, demand),
        waits=waits, shortages=waits + figures.p_block * step.mean_time,
        blocked=np.zeros((1, 1)), items=None, fates=_fates(figures, demand), times_to=_no_times,
        occupancy_of=figures.occupancy and {resource: figures.occupancy}.__getitem__,
    )  # fmt: skip


def _row(what: str, name: str, **figures: float) -> pd.DataFrame:
    columns = figures | {f"{measure}_half_width": 0.0 for measure in figures}
    return pd.DataFrame([list(columns.values())], pd.Index([name], name=what), list(columns), float)


def exact_result(
    pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget], seconds: float
) -> PathwayResult | None:
    """Return None unless it is one queue, and can be solved in about this long. It may raise `Overloaded`."""
    if seconds and is_a_loss_system(pathway, demand) and not any(map(_is_about_being_done, targets)):
        return _result(pathway, demand, targets, _with_no_waiting(pathway, demand))
    if seconds and demand.diary and (booked := booked_queue(pathway, demand)):
        with suppress(TooLarge):
            return _result(pathway, demand, targets, _a_session(booked, demand.diary, targets, seconds))
    if not (seconds and (queue := one_queue(pathway, demand))):
        return None
    if overloads := certain_overloads(pathway, demand):
        raise overloaded(overloads)
    figures, clinic = None, queue.clinic
    with suppress(TooLarge):
        figures = (
            _long_run(clinic, targets, demand.length, seconds) if queue.is_steady else _a_day(queue, targets, seconds)
        )
    if figures and pathway.steps[0].window is None:
        figures = figures._replace(p_block=0.0) if figures.p_block < _NOBODY else None
    return _result(pathway, demand, targets, figures) if figures else None
