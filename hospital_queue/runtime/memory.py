"""One allowance of memory for all the large jobs in a process, so that visitors cannot exhaust it together."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

ALLOWANCE = 1.4e9
"""Bytes. The largest accepted job takes about 1 GB, which leaves room for middling ones beside it."""

SMALL = 25e6
"""A job under this many bytes never waits."""


class _Held(threading.local):
    already = False


_held, _changed, _in_use = _Held(), threading.Condition(), 0


@contextmanager
def reserved(size: float) -> Iterator[None]:
    """Wait until about `size` bytes are free, and hold them. A job inside another runs on the outer one's share."""
    global _in_use
    if size < SMALL or _held.already:
        yield
        return
    share = int(min(size, ALLOWANCE))
    with _changed:
        _changed.wait_for(lambda: _in_use + share <= ALLOWANCE)
        _in_use += share
    _held.already = True
    try:
        yield
    finally:
        _held.already = False
        with _changed:
            _in_use -= share
            _changed.notify_all()
