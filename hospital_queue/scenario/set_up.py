"""A user's own booked clinic, from the answers to a few questions. Every time here is in hours."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..model.clinic import MAX_WINDOW, Clinic
from ..model.costs import NO_PRICES
from ..model.targets import Targets
from ..records.estimating.findings import UsualBook
from .day_plan import DayPlan
from .diaries import diary_of, with_clocks
from .kinds import BookedClinic
from .laying_out import Layout, laid_out, slots_that_fit
from .one_step import OneStep
from .session import Session
from .units import from_minutes, tidied


def booked(
    *, opens: int, closes: int, layout: Layout, no_show: float, test_time: float, cv: float, staff: int,
    wait_within: float | None, hourly_cost: float, wait_share: float = Targets.wait_share,
    session: Session | None = None, counts: Sequence[int] | None = None,
) -> OneStep:  # fmt: skip
    """Patients are punctual, and seen one at a time. With no `counts`, the slots run until closing."""
    rate = tidied(1 / test_time)
    clinic = Clinic(
        arrival_rate=1, primary_rate=rate, secondary_rate=rate, secondary_share=0, batch_size=1, window=MAX_WINDOW,
        servers=staff, primary_cv=cv, secondary_cv=cv,
    )  # fmt: skip
    unbooked = BookedClinic(
        clinic=clinic, costs=replace(NO_PRICES, server=tidied(hourly_cost)),
        example_prices=(), day=DayPlan(shape="flat"),
        targets=Targets(wait_within=wait_within and tidied(wait_within), wait_share=tidied(wait_share)),
    )  # fmt: skip
    empty, session = with_clocks(unbooked, [opens], closes), session or Session()
    scenario = laid_out(empty, session, counts or [slots_that_fit(empty, session, layout)], layout)
    diary = replace(diary_of(scenario), no_show=tidied(no_show))
    return replace(scenario.with_clinic(arrival_rate=tidied(len(diary.times) / diary.closes)), diary=diary)


def from_book(scenario: OneStep, book: UsualBook, as_booked: bool = True) -> OneStep:
    """With an appointment book's usual diary. A booked clinic keeps none of the paper's prices."""
    if as_booked and not isinstance(scenario, BookedClinic):
        hourly = scenario.in_unit("hour").with_clinic(window=MAX_WINDOW)
        scenario = replace(hourly.as_users_own().as_kind(BookedClinic), day=DayPlan(shape="flat"))
    scenario = with_clocks(scenario, book.clocks, book.closes)
    known: dict[str, Any] = {} if book.no_show is None else {"no_show": round(book.no_show, 3)}
    if book.lateness is not None:
        minutes = {"lateness": book.lateness, "lateness_sd": book.lateness_sd}
        known |= {name: from_minutes(round(value, 1), scenario.unit) for name, value in minutes.items()}
    return replace(scenario, diary=replace(diary_of(scenario), **known))
