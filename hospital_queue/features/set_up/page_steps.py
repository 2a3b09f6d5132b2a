"""The table that asks what happens to a patient."""

from typing import Any

import streamlit as st

from ...display.widgets.escaping import literal
from ...model.pathway.definition import MAX_STEPS, MAX_TYPES
from ...scenario.wording import STEADINESS
from ..service.wording import patients
from .page_boxes import BOX, Boxes, choose
from .typed_steps import COUNT_OF, ON_ARRIVAL, TypedStep, TypedSteps, TypedType

_EXAMPLES = (("check-in", "clerk"), ("consultation", "doctor"), ("X-ray", "radiographer"))


def _count(typed: TypedSteps, step: TypedStep, boxes: Boxes, role: str, label: str, **look: Any) -> None:
    """A resource's count is asked where it is first named."""
    use = typed.first_use(getattr(step, role))
    if use and (use[0] is not step or use[1] != role):
        boxes.redraw(COUNT_OF[role])  # in case this row becomes the first
        boxes.fixed(label, f"as in step {typed.steps.index(use[0]) + 1}", **look)
    else:
        boxes.number(label, COUNT_OF[role], "how many", **look)
        typed.share_count(step, role)


def _name(typed: TypedSteps, step: TypedStep, boxes: Boxes, role: str, label: str, hint: str, **look: Any) -> None:
    before = getattr(step, role)
    boxes.text(label, role, hint, **look)
    if getattr(step, role) != before and len(typed.uses(getattr(step, role))) > 1:
        typed.adopt_count(step, role)
        boxes.redraw(COUNT_OF[role])


def _more(typed: TypedSteps, step: TypedStep, number: int) -> None:
    boxes, names = Boxes(step, f" (step {number})"), list(typed.step_names.items())
    if number > 1:
        boxes.menu("Only after", "only_after", {None: "Any patient may need it", **dict(names[: number - 1])})
    kinds = {key: patients(name) for key, name in typed.type_names.items()}
    if kinds:
        boxes.menu("Only for", "only_for", {None: "Every type of patient", **kinds})
    boxes.menu("Goes back to", "back_to", {None: "Nobody goes back", **dict(names[:number])})
    if step.back_to:
        boxes.number("Share who go back, %", "back_share", "e.g. 10", width="stretch")
    _name(typed, step, boxes, "place", "A place that they need for it", "e.g. chair or cubicle", width="stretch")
    if step.place.strip():
        _count(typed, step, boxes, "place", "How many places", width="stretch")
    boxes.number("Give up after waiting, min", "patience", "Nobody gives up", width="stretch")
    if len(typed.steps) > 1:
        st.button(f"Remove step {number}", key=f"remove {step.id}", on_click=typed.remove, args=(step,))


def _summary(typed: TypedSteps, step: TypedStep) -> str:
    """Of whatever is folded away."""
    names, kinds = typed.step_names, typed.type_names
    parts = [
        f"only after {names[step.only_after]}" if step.only_after else "",
        f"only for {patients(kinds[step.only_for])}" if step.only_for in kinds else "",
        f"some go back to {names[step.back_to]}" if step.back_to else "",
        f"needs a place: {step.place}" if step.place.strip() else "",
        f"patients give up after {step.patience:g} min" if step.patience else "",
        "nobody does it, so it is only time passing" if _is_only_time(typed, step) else "",
    ]
    return "; ".join(filter(None, parts))


def _is_only_time(typed: TypedSteps, step: TypedStep) -> bool:
    return len(typed.steps) > 1 and step.minutes is not None and not (step.staff.strip() or step.place.strip())


def _step(typed: TypedSteps, step: TypedStep, number: int) -> None:
    boxes = Boxes(step, f" (step {number})", labelled=False) if number > 1 else Boxes(step)
    name, staff = _EXAMPLES[min(number, len(_EXAMPLES)) - 1]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        boxes.text("Step", "name", f"e.g. {name}")
        _name(typed, step, boxes, "staff", "Who or what does it", f"e.g. {staff}")
        _count(typed, step, boxes, "staff", "How many")
        boxes.number("Minutes, on average", "minutes", "minutes")
        boxes.menu("How much it varies", "cv", STEADINESS | {step.cv: STEADINESS.get(step.cv, f"{step.cv:g}")}, BOX)
        boxes.number("Share who need it, %", "share", "all need it")
        with st.popover("More", key=f"more {step.id}"):
            _more(typed, step, number)
    if summary := _summary(typed, step):
        st.caption(literal(f"Step {number}: {summary}."))


def _type(kind: TypedType, number: int) -> None:
    boxes = Boxes(kind, f" (type {number})", labelled=False) if number > 1 else Boxes(kind)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        boxes.text("Type of patient", "name", "e.g. children")
        boxes.number("Share of patients, %", "share", "none")
        boxes.menu("In the queue they", "priority", {0: "wait their turn", kind.priority or 1: "go first"}, BOX)


def _types(typed: TypedSteps) -> None:
    for number, kind in enumerate(typed.types, 1):
        _type(kind, number)
    if len(typed.types) < MAX_TYPES - 1:
        st.button(
            "Add a type", on_click=lambda: typed.types.append(TypedType()), type="tertiary", icon=":material/add:"
        )
    st.caption("Everybody else is called “other”. If a type has steps of its own, use “Only for” under a step's More.")


def _when_sorted(typed: TypedSteps) -> None:
    if typed.has_urgent_patients and len(typed.steps) > 1:
        after = {key: f"only after {name}" for key, name in list(typed.step_names.items())[:-1]}
        options, label = {ON_ARRIVAL: "as soon as they arrive", **after}, "When do you know who goes first?"
        typed.sorted_at = choose(label, f"sorted {typed.steps[0].id}", typed.sorted_at, options, width=2 * BOX)


def show(typed: TypedSteps) -> None:
    """The types are drawn first, though they come below, because a step may be only for one of them."""
    table = st.container(gap="xsmall")
    with st.expander("Urgent patients, and other types", expanded=any(kind.was for kind in typed.types)):
        _types(typed)
        sorting = st.container()
    with table:
        for number, step in enumerate(typed.steps, 1):
            _step(typed, step, number)
        with st.container(horizontal=True, vertical_alignment="center"):
            add: dict[str, Any] = {
                "on_click": lambda: typed.steps.append(TypedStep()),
                "disabled": len(typed.steps) >= MAX_STEPS,
            }
            st.button("Add a step", icon=":material/add:", **add)
            st.caption(
                "Use the same name again for staff who do several steps. Leave “How many” empty to find out. "
                "More has “Only after”, “Goes back to”, and places such as chairs.",
                width="stretch",
            )
    with sorting:
        _when_sorted(typed)
