"""A file uploader that leaves no copy of the file behind it."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile


def pick_file(label: str, types: list[str], key: str, take: Callable[[str, bytes], object], **options: Any) -> None:
    """Hand an upload's name and bytes to `take`, and empty the uploader.

    Streamlit would keep the file until the session ends, even once its uploader has gone from the page.
    """
    session = st.session_state
    widget = f"{key} {session.get(f'{key}: taken', 0)}"

    def uploaded() -> None:
        file = session.get(widget)
        if not isinstance(file, UploadedFile):  # a slow page can be sent an upload that it has already taken
            return
        name, data = file.name, file.getvalue()
        file.close()
        if context := get_script_run_ctx():
            context.uploaded_file_mgr.remove_session_files(context.session_id)
        session[f"{key}: taken"] = session.get(f"{key}: taken", 0) + 1  # a new key makes a new, empty uploader
        take(name, data)

    st.file_uploader(label, types, key=widget, on_change=uploaded, **options)
