"""The targets of a clinic of several steps, each as a sentence to fill in."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.controls import mirror, mirror_number
from ...display.widgets.escaping import literal
from ...model.errors import Refused
from ...model.pathway.definition import MAX_TARGETS, TimeTarget
from ...scenario import SeveralSteps
from ...scenario.units import from_minutes, tidied, to_minutes
from ..service.wording import task, whose
from ..service.words import checks
from .values import StepsAnswer

_WHERE = "targets"
_NUMBER, _MENU = 150, 200  # pixels


@dataclass
class _Unfinished:
    """A new target, which counts only once it has a time."""

    target: TimeTarget = TimeTarget(within=0)
    is_shown: bool = False


def _set(row: int, **changes: Any) -> None:
    now, new = state.several_steps(), state.draft(_Unfinished)
    targets = list(now.targets)
    if row < len(targets):
        targets[row] = replace(targets[row], **changes)
    elif "within" in changes:
        targets.append(replace(new.target, **changes))
    else:
        new.target = replace(new.target, **changes)
    state.edit(replace(now, targets=tuple(targets)), f"target {row} {list(changes)}")
    if len(targets) > len(now.targets):
        new.target, new.is_shown = _Unfinished.target, False


def _set_share(row: int, percentage: float) -> None:
    if not 0 <= percentage <= 100:
        raise Refused(f"the share must be from 0% to 100%; got {percentage:,.10g}%")
    _set(row, share=tidied(percentage / 100))


def _set_time(row: int, minutes: float | None) -> None:
    now = state.several_steps()
    if minutes is None:
        state.edit(replace(now, targets=now.targets[:row] + now.targets[row + 1 :]), f"no target {row}")
    elif minutes < 0:
        raise Refused("a target's time cannot be negative")
    else:
        _set(row, within=from_minutes(minutes, now.unit))


def _menu(label: str, row: int, field: str, shown: str, options: dict[str, str | None]) -> None:
    def choose(text: str) -> None:
        _set(row, **{field: options[text]})

    mirror(st.selectbox, label, f"target {row} {field}", shown, choose, _WHERE, options=list(options), width=_MENU)


def _row(scenario: SeveralSteps, row: int, target: TimeTarget) -> None:
    """Labels after the first row's are numbered, so that each box has its own."""
    which = f" (target {row + 1})" if row else ""
    minutes = to_minutes(target.within, scenario.unit) if row < len(scenario.targets) else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        share, setter = tidied(100 * target.share), partial(_set_share, row)
        mirror_number(f"At least, %{which}", f"target {row} share", share, setter, _WHERE, width=_NUMBER)
        if scenario.types:
            kinds = {whose(kind): kind for kind in (None, *scenario.pathway.type_names)}
            _menu(f"Of{which}", row, "type", whose(target.type), kinds)
        steps = {task(step): step for step in (None, *scenario.pathway.step_names)}
        _menu(f"Should{which}", row, "step", task(target.step), steps)
        mirror_number(
            f"Within, min{which}", f"target {row} time", minutes, partial(_set_time, row), _WHERE, value=None,
            placeholder="Not set", help="From arriving at the clinic. Empty it to remove the target.", width=_NUMBER,
        )  # fmt: skip


def _show_another() -> None:
    state.draft(_Unfinished).is_shown = True


def show(now: StepsAnswer) -> None:
    scenario, new = now.scenario, state.draft(_Unfinished)
    unfinished = [new.target] if new.is_shown or not scenario.targets else []
    for row, target in enumerate([*scenario.targets, *unfinished]):
        _row(scenario, row, target)
    state.show_problem(_WHERE)
    elements.target_checks(one._replace(promise=literal(one.promise)) for one in checks(now))
    if not unfinished and len(scenario.targets) < MAX_TARGETS:
        st.button("Add a target", on_click=_show_another, type="tertiary", icon=":material/add:")
