"""The one home of a visitor's state. Widgets show the scenario and ask for changes; the address bar follows it."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from ...model.errors import Refused
from ...scenario import OneStep, ReferralList, Scenario, Service
from ...scenario.diaries import diary_of
from ...scenario.links import from_query, to_query
from ...scenario.service.as_a_clinic import as_a_clinic
from ..words.amounts import joined, number
from ..words.refusals import plain
from .escaping import literal

T = TypeVar("T")
_MOST_UNDONE = 50


class Step(NamedTuple):
    """A change that can be undone: the scenario before it, and the control that made it."""

    before: Scenario
    control: str


class Notice(NamedTuple):
    """Something to say above the page for as long as the scenario is this one."""

    scenario: Scenario
    text: str


@dataclass
class Visit:
    """Besides this, Streamlit's session holds only the widgets' own values."""

    scenario: Scenario
    link_problems: list[str]
    history: deque[Step] = field(default_factory=lambda: deque(maxlen=_MOST_UNDONE))
    editing: str | None = None  # the control whose run of edits is the last step of the history
    problems: dict[str, str] = field(default_factory=dict)  # refused edits, by where they are to be shown
    pressed: list[Callable[[], object]] = field(default_factory=list)  # see `after_edits`
    notice: Notice | None = None
    levers: tuple[str, ...] = ()  # what a plan may change, if the visitor has said
    kept: list[Scenario] = field(default_factory=list)  # change them with `set_kept`
    kept_revision: int = 0
    storage_problem: str = ""
    pages: dict[str, Any] = field(default_factory=dict)  # Streamlit's, by address
    last_page_drawn: str | None = None
    on_a_new_page: bool = True
    own: dict[type, Any] = field(default_factory=dict)
    drafts: dict[type, Any] = field(default_factory=dict)


def begin() -> bool:
    """Open the link on a visitor's first run, and say whether this is it.

    After that the address only follows, so a late rerun cannot undo an edit.
    """
    if "visit" in st.session_state:
        return False
    st.session_state["visit"] = Visit(*from_query({key: st.query_params.get_all(key) for key in st.query_params}))
    return True


def visit() -> Visit:
    return st.session_state["visit"]


def own(cls: type[T]) -> T:
    """What one module remembers for the whole visit, as a dataclass of its own."""
    return visit().own.setdefault(cls, cls())


def draft(cls: type[T]) -> T:
    """Like `own`, but forgotten when the scenario is replaced, as by Undo or a preset."""
    return visit().drafts.setdefault(cls, cls())


def scenario() -> Scenario:
    """The clinic that every page shows. A page is handed it; a callback must ask for the latest."""
    return visit().scenario


def one_step() -> OneStep:
    """The same, for the controls of a clinic of one step. They can only read a service of one queue."""
    now = scenario()
    assert isinstance(now, OneStep | Service)
    return as_a_clinic(now) if isinstance(now, Service) else now


def service() -> Service:
    now = scenario()
    assert isinstance(now, Service)
    return now


def referral_list() -> ReferralList:
    now = scenario()
    assert isinstance(now, ReferralList)
    return now


def page(address: str) -> Any:
    """To link or switch to."""
    return visit().pages[address]


def set_kept(scenarios: list[Scenario]) -> None:
    """Replace the kept scenarios, and have the browser store them. If it still cannot, it will say so again."""
    now = visit()
    now.kept, now.kept_revision, now.storage_problem = scenarios, now.kept_revision + 1, ""


def load(new: Scenario, control: str = "") -> None:
    """Replace the whole scenario, as one step that can be undone."""
    if new != scenario():
        visit().history.append(Step(scenario(), control))
    _put(new)


def undo() -> None:
    if visit().history:
        _put(visit().history.pop().before)


def _put(new: Scenario) -> None:
    now = visit()
    if new.kind is not now.scenario.kind:
        now.levers = ()
    now.scenario, now.link_problems, now.editing, now.drafts = new, [], None, {}


def apply(new: Scenario, control: str, notice: str = "") -> None:
    """Take some advice, and `tell` any notice. The scenario is then no longer the one that was named."""
    load(replace(new, name=Scenario.name), control)
    if notice:
        tell(notice)


def edit(new: Scenario, control: str) -> None:
    """Like `apply`, but a run of edits with one control, such as a slider's steps, is undone as one."""
    now = visit()
    if new != now.scenario and now.editing != control:
        now.history.append(Step(now.scenario, control))
        now.editing = control
    now.scenario = replace(new, name=Scenario.name)


def tell(text: str) -> None:
    """Say this above the page, for as long as the scenario stays as it is now."""
    visit().notice = Notice(scenario(), text)


def edit_hours(
    new: Scenario, control: str, also: str = "", count: Callable[[Any], float] = attrgetter("daily_people")
) -> None:
    """Like `edit`. If the hours change how many come, that is said, and so is whatever else they `also` do."""
    now, then = (number(count(one)) for one in (scenario(), new))
    edit(new, control)
    told = f"With these hours {then} {new.kind.people.many} come in a day, not {now}." if then != now else ""
    if text := joined(told, also):
        tell(text)


def change(part: str | None = None, /, **values: Any) -> None:
    """Edit fields of the scenario, or of one of its parts. Raises `Refused` and changes nothing."""
    now = one_step()
    if part == "costs":
        new = now.with_prices(**values)
    elif part == "clinic":
        new = now.edited(**values)
    elif part == "speeds":
        new = now.repriced(now.clinic, replace(now.speeds, **values))
    elif part == "diary":
        new = replace(now, diary=replace(diary_of(now), **values))
    else:
        new = replace(now, **({part: replace(getattr(now, part), **values)} if part else values))
    edit(new, control=f"{part} {list(values)}")


def after_edits(action: Callable[..., object], *arguments: object) -> Callable[[], None]:
    """A button's callback. Leaving a box to press it sends the edit and the press together, and the edit came first."""
    return lambda: visit().pressed.append(partial(action, *arguments))


def attempt(where: str, action: Callable[[], object]) -> None:
    """Run a callback. If it is refused, `show_problem(where)` will say why."""
    try:
        action()
    except Refused as error:
        visit().problems[where] = plain(error, scenario().words)


def show_problem(where: str) -> None:
    """Say why the last edit at this place was refused, if it was."""
    if message := visit().problems.pop(where, None):
        st.error(f"{literal(message)} Nothing was changed.", icon=":material/error:")


def update_address() -> None:
    """Make the address bar a link to the scenario."""
    query = to_query(scenario())
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)
