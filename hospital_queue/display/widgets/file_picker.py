"""A file uploader that leaves no copy of the file behind it."""

import io
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from . import privacy, state


@dataclass
class _Pickers:
    files_taken: Counter[str] = field(default_factory=Counter)


def pick_file(label: str, types: list[str], key: str, take: Callable[[str, bytes], object], **options: Any) -> None:
    """Hand an upload's name and bytes to `take`, and empty the uploader."""
    taken = state.own(_Pickers).files_taken
    widget = f"{key} {taken[key]}"  # a new key makes a new, empty uploader

    def uploaded() -> None:
        file = st.session_state.get(widget)
        if not isinstance(file, io.BytesIO) or file.closed:  # a slow page can be sent an upload that it has taken
            return
        name, data = file.name, file.getvalue()
        file.close()
        privacy.drop_streamlits_copy()
        taken[key] += 1
        take(name, data)

    st.file_uploader(label, types, key=widget, on_change=uploaded, **options)
