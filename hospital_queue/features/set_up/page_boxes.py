"""The boxes of a row in one of Set up's tables. Each shows a field of the typed row, and writes it back."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from ...model.inputs import MAX_NAME

BOX = 160  # pixels
_ICONS = {
    "count": ":material/group:",
    "patients": ":material/group:",
    "minutes": ":material/schedule:",
    "share": ":material/percent:",
}


class Boxes:
    """Those of one row. Only a first row shows its labels, and the others' say which row they are in."""

    def __init__(self, row: Any, which: str = "", labelled: bool = True) -> None:
        self._row, self._which = row, which
        self._look: dict[str, Any] = {} if labelled else {"label_visibility": "collapsed"}

    def _show(self, widget: Any, label: str, field: str, **options: Any) -> None:
        key, value = f"typed {self._row.id} {field}", getattr(self._row, field)
        setattr(self._row, field, widget(label + self._which, value=value, key=key, **self._look, **options))

    def text(self, label: str, field: str, hint: str, width: Any = BOX) -> None:
        self._show(st.text_input, label, field, placeholder=hint, max_chars=MAX_NAME, width=width)

    def number(self, label: str, field: str, hint: str, width: Any = BOX) -> None:
        """Its icon says what it is on a narrow screen, where the labels are far above."""
        key = f"typed {self._row.id} {field}"
        if key not in st.session_state:  # given as its `value`, the box could not be emptied
            st.session_state[key] = getattr(self._row, field)
        options = {"value": None, "format": "%.8g", "step": 1.0, "placeholder": hint, "width": width, **self._look}
        setattr(self._row, field, st.number_input(label + self._which, key=key, icon=_ICONS.get(field), **options))

    def clock(self, label: str, field: str) -> None:
        self._show(st.time_input, label, field, step=300, width=BOX)

    def tick(self, label: str, field: str) -> None:
        key = f"typed {self._row.id} {field}"
        setattr(self._row, field, st.checkbox(label + self._which, getattr(self._row, field), key=key))

    def menu(self, label: str, field: str, options: Mapping[Any, str], width: Any = "stretch") -> None:
        chosen = choose(
            label + self._which,
            f"{self._row.id} {field}",
            getattr(self._row, field),
            options,
            width=width,
            **self._look,
        )
        setattr(self._row, field, chosen)


def choose(label: str, key: str, chosen: Any, options: Mapping[Any, str], **look: Any) -> Any:
    """One of the options' keys. The list is drawn afresh when they are renamed, and keeps its choice."""
    keys, texts = list(options), list(options.values())
    texts = [f"{text} ({k + 1})" if texts.count(text) > 1 else text for k, text in enumerate(texts)]
    index = keys.index(chosen) if chosen in keys else 0 if None in keys else None
    text = st.selectbox(label, texts, index, key=f"typed {key} {texts}", filter_mode=None, **look)
    return None if text is None else keys[texts.index(text)]


def row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


def add_button(label: str, rows: list[Any], new: Callable[[], object], most: int) -> None:
    if len(rows) < most:
        st.button(label, on_click=lambda: rows.append(new()), icon=":material/add:")


def remove_button(what: str, remove: Callable[[Any], None], one: Any) -> None:
    st.button(f"Remove {what}", key=f"remove {one.id}", on_click=remove, args=(one,), type="tertiary")
