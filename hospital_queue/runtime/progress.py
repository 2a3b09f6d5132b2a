"""How slow work reports on itself."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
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


def each(work: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """Reports the share of the items done, in place of each one's own progress."""
    report = progress.get()
    results: list[R] = []
    for item in items:
        if report:
            report(len(results) / len(items))
        with quietly():
            results.append(work(item))
    return results
