"""How slow work reports on itself."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[float], object]
"""Called now and then with the share of the work that is done."""

progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


@contextmanager
def quietly() -> Iterator[None]:
    """For one part of a job that reports its own progress."""
    token = progress.set(None)
    try:
        yield
    finally:
        progress.reset(token)
