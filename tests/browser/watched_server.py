"""The real server, with a thread that reports what it holds and what it has written.

Usage: watched_server.py FOLDER [Streamlit's flags]. A text put in FOLDER/ask is answered in FOLDER/answer. The thread
collects no garbage, so what it does not find was let go by the app itself.
"""

import gc
import io
import json
import os
import sys
import threading
import time
from pathlib import Path

import pyarrow
from starlette.formparsers import MultiPartParser
from streamlit.web import cli

FOLDER, WRITTEN = Path(sys.argv[1]), []


def note_writes(event, arguments):
    if event == "open":
        path, _, flags = arguments
        if flags & (os.O_WRONLY | os.O_RDWR) and not str(path).startswith(str(FOLDER)):
            WRITTEN.append(str(path))


def copies_of(marker):
    """Every object that the process holds with these bytes in it, including those hidden from the collector."""
    gc.unfreeze()
    text, pending, seen, found = marker.decode(), gc.get_objects(), set(), []
    seen.update(map(id, (marker, text, pending, seen, found)))
    kept = list(pending)  # so that no id is used twice
    while pending:
        item = pending.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        kept.append(item)
        kind = type(item)
        if issubclass(kind, io.BytesIO) and not item.closed:
            item, kind = item.getvalue(), bytes
        if (kind in (bytes, bytearray) and marker in item) or (kind is str and text in item):
            found.append(f"{kind.__name__} of {len(item)}")
        pending += gc.get_referents(item)
    return found


def watch():
    ask = FOLDER / "ask"
    while True:
        time.sleep(0.1)
        if ask.exists():
            question = ask.read_bytes()
            ask.unlink()
            if question == b"spool as Starlette would":
                MultiPartParser.spool_max_size = 2**20
            answer = {"copies": copies_of(question), "arrow": pyarrow.total_allocated_bytes(), "written": WRITTEN}
            (FOLDER / "draft").write_text(json.dumps(answer))
            WRITTEN.clear()
            (FOLDER / "draft").rename(FOLDER / "answer")


sys.addaudithook(note_writes)
threading.Thread(target=watch, daemon=True).start()
cli.main(["run", "app.py", *sys.argv[2:]])
