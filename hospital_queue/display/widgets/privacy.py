"""What keeps an upload private. It leans on the insides of Streamlit and Starlette, so each step checks them first."""

import importlib
import sys
from typing import Any


def _inside(module: str, *names: str) -> Any:
    """None if it has moved."""
    try:
        found: Any = importlib.import_module(module)
    except ImportError:
        return None
    for name in names:
        found = getattr(found, name, None)
    return found


def keep_uploads_off_the_disk() -> bool:
    """Streamlit's web server would put any upload over 1 MB in a temporary file. Returns whether that was stopped."""
    parser = _inside("starlette.formparsers", "MultiPartParser")
    if not hasattr(parser, "spool_max_size"):
        return False
    parser.spool_max_size = sys.maxsize
    return _inside("streamlit.web.server.starlette") is not None


def _upload_store() -> tuple[Any, Any]:
    """Streamlit's way to drop a session's uploads, and this session's id. Either is None if it has moved."""
    get_context = _inside("streamlit.runtime.scriptrunner", "get_script_run_ctx")
    context = get_context() if get_context else None
    remove = getattr(getattr(context, "uploaded_file_mgr", None), "remove_session_files", None)
    return remove, getattr(context, "session_id", None)


def drop_streamlits_copy() -> None:
    """It would keep an upload until the session ends, even once its uploader has gone from the page."""
    remove, session = _upload_store()
    if remove and session:
        remove(session)


def broken_promises() -> list[str]:
    """What can no longer be ruled out, as clauses."""
    kept = {
        "a large upload may be written to a temporary file on the server": keep_uploads_off_the_disk(),
        "an upload may stay in the server's memory after you forget it": all(_upload_store()),
    }
    return [risk for risk, ruled_out in kept.items() if not ruled_out]
