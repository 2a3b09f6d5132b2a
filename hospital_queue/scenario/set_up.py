"""A user's own clinic, from the answers to a few questions. Every time here is in hours."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..model.clinic import MAX_WINDOW, Clinic, on_a_timetable
from ..model.costs import NO_PRICES
from ..model.errors import Field, Refused
from ..model.targets import Targets
from ..records.estimating.findings import UsualBook
from .day_plan import DayPlan
from .diaries import diary_of, with_clocks
from .kinds import BookedClinic, Laboratory, WalkInClinic
from .lab_days import MAX_COURIERS, Delivery, LabDay, later
from .lab_rules import Start, deliveries_a_day, start_of, starting
from .laying_out import Layout, laid_out, slots_that_fit
from .one_step import OneStep
from .session import Session
from .several_steps import SeveralSteps
from .timed_lab import TimedLab
from .units import HOURS, from_minutes, tidied

ONCE_BY_THE_CLOCK = (
    "A run then always takes the same time, storage is ample, and a repeat takes a well on a later run. "
    "Any earlier hours, rush, rota or target on the wait no longer apply."
)
"""What a steady lab is told when it is given hours, couriers or plates."""

_ONLY_ROUND_THE_CLOCK = ("prevalence", "patience", "vacation_time")


def _hourly(model: type[OneStep], clinic: Clinic, targets: Targets, station_cost: float) -> OneStep:
    return model(
        clinic=clinic,
        costs=replace(NO_PRICES, server=tidied(station_cost)),
        targets=targets,
        example_prices=(),
        day=DayPlan(shape="flat"),  # nothing has been said of a rush
    )


def walk_in(
    *, per_hour: float, test_time: float, cv: float, second_share: float, second_time: float | None, staff: int,
    seats: int, wait_within: float | None, hourly_cost: float, open_hours: float | None = None,
    wait_share: float = Targets.wait_share,
) -> OneStep:  # fmt: skip
    """Patients are seen one at a time, and a second test is as steady as the test."""
    clinic = Clinic(
        arrival_rate=tidied(per_hour),
        primary_rate=tidied(1 / test_time),
        secondary_rate=tidied(1 / (second_time or test_time)),
        secondary_share=tidied(second_share),
        batch_size=1,
        window=seats,
        servers=staff,
        primary_cv=cv,
        secondary_cv=cv,
    )
    targets = Targets(wait_within=wait_within and tidied(wait_within), wait_share=tidied(wait_share))
    scenario = _hourly(WalkInClinic, clinic, targets, hourly_cost)
    return replace(scenario, day=scenario.day.open_for(open_hours)) if open_hours else scenario


def booked(
    *, opens: int, closes: int, layout: Layout, no_show: float, session: Session | None = None,
    counts: Sequence[int] | None = None, **as_for_a_walk_in: Any,
) -> OneStep:  # fmt: skip
    """Patients are punctual, and seen one at a time. With no `counts`, the slots run until closing."""
    clinic = walk_in(per_hour=1, seats=MAX_WINDOW, second_share=0, second_time=None, **as_for_a_walk_in)
    empty, session = with_clocks(clinic.as_kind(BookedClinic), [opens], closes), session or Session()
    scenario = laid_out(empty, session, counts or [slots_that_fit(empty, session, layout)], layout)
    diary = replace(diary_of(scenario), no_show=tidied(no_show))
    return replace(scenario.with_clinic(arrival_rate=tidied(len(diary.times) / diary.closes)), diary=diary)


def from_book(scenario: OneStep, book: UsualBook, as_booked: bool = True) -> OneStep:
    """With an appointment book's usual diary. A booked clinic keeps none of the paper's prices."""
    if as_booked and not isinstance(scenario, BookedClinic):
        hourly = scenario.in_unit("hour").with_clinic(window=MAX_WINDOW)
        scenario = replace(hourly.as_users_own(BookedClinic), day=DayPlan(shape="flat"))
    scenario = with_clocks(scenario, book.clocks, book.closes)
    known: dict[str, Any] = {} if book.no_show is None else {"no_show": round(book.no_show, 3)}
    if book.lateness is not None:
        minutes = {"lateness": book.lateness, "lateness_sd": book.lateness_sd}
        known |= {name: from_minutes(round(value, 1), scenario.unit) for name, value in minutes.items()}
    return replace(scenario, diary=replace(diary_of(scenario), **known))


def laboratory(
    *, per_hour: float, run_size: int, run_time: float, repeat_share: float, machines: int,
    result_within: float | None, daily_cost: float,
    start: Start = Start.WHEN_FREE, timer: float | None = None, result_share: float = Targets.wait_share,
) -> OneStep:  # fmt: skip
    """Machines run round the clock, a run or its repeat always takes the same time, and there is ample storage."""
    clinic = Clinic(
        arrival_rate=per_hour,
        primary_rate=1 / run_time,
        secondary_rate=1 / run_time,
        secondary_share=tidied(repeat_share),
        batch_size=run_size,
        window=MAX_WINDOW,
        servers=machines,
        primary_cv=0,
        secondary_cv=0,
    )
    targets = Targets(turnaround_within=result_within and tidied(result_within), wait_share=tidied(result_share))
    hourly = _hourly(Laboratory, clinic, targets, daily_cost / HOURS["day"])
    daily = starting(hourly, start, timer).in_unit("day")
    return replace(daily, day=replace(daily.day.open_for(HOURS["day"]), repeats=True))


def several_steps(per_hour: float, open_hours: float, prices: Mapping[str, float], **fields: Any) -> SeveralSteps:
    """It opens at the usual time, and its patients come evenly."""
    closes = DayPlan(opens=SeveralSteps.opens).open_for(open_hours).closes if open_hours < HOURS["day"] else None
    scenario = SeveralSteps(arrival_rate=tidied(per_hour), closes=closes, **fields)
    return scenario.with_resources(*(replace(one, price=prices[one.name]) for one in scenario.resources))


def timed_lab(*, run_size: int, start: Start, timer: float | None, **fields: Any) -> TimedLab:
    tidy: dict[str, Any] = {
        name: tidied(value) if isinstance(value, float) else value for name, value in fields.items()
    }
    return TimedLab(wells=run_size, **tidy).starting(start, timer)


def can_go_by_the_clock(lab: Laboratory) -> bool:
    """Without losing an input, or what it says of its own day."""
    try:
        by_the_clock(lab)
    except Refused:
        return False
    return not lab.has_its_own_day


def by_the_clock(lab: Laboratory) -> TimedLab:
    """A lab that is open round the clock, with the same samples. Any even deliveries start from the day's opening."""
    lab = lab.in_unit("hour")
    clinic, targets, prices = lab.clinic, lab.targets, lab.advice_costs
    unusual = [name for name in _ONLY_ROUND_THE_CLOCK if getattr(clinic, name) is not None]
    if unusual := unusual + (["min_batch"] if start_of(clinic) is None else []):
        raise Refused(
            Field(unusual[0]), " is set, so this lab cannot be given couriers, hours or plates: clear it first"
        )
    return TimedLab(
        days=(_usual_day(lab),),
        machines=clinic.servers,
        wells=clinic.batch_size,
        run_time=tidied(1 / clinic.primary_rate),
        repeat_share=clinic.secondary_share,
        waits_to_fill=clinic.min_batch > 1,
        timer=clinic.max_hold if clinic.min_batch > 1 else None,
        result_within=targets.turnaround_within,
        result_share=targets.wait_share,
        machine_price=tidied(prices.server * HOURS["day"]),
        delivery_price=prices.delivery,
    )


def _usual_day(lab: Laboratory) -> LabDay:
    clinic, samples = lab.clinic, tidied(lab.clinic.arrival_rate * HOURS["day"])
    couriers = max(round(deliveries_a_day(clinic.arrival_rate, clinic.group_size, lab.unit)), 1)
    if not on_a_timetable(clinic) or couriers > MAX_COURIERS:
        return LabDay(steady_samples=samples)
    times = [later(lab.day.opens, HOURS["day"] * number / couriers) for number in range(couriers)]
    return LabDay(deliveries=tuple(Delivery(time=time, samples=tidied(samples / couriers)) for time in times))
