"""Inner loops, compiled by Numba. They release the GIL, so visitors share the cores.

Compiling takes many seconds, so a small job runs as plain Python until machine code is at hand or has become worth
the wait. Python code therefore calls a loop through `ready`. Set NUMBA_DISABLE_JIT=1 to step through one.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np

from . import code_cache

F = TypeVar("F", bound=Callable[..., object])

PLAIN_PYTHON_SECONDS = 2.0
"""A process that has spent this long on uncompiled loops probably has more to do, and compiles them."""

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}

compiling_elsewhere = threading.Event()
"""Set while another process fills the cache."""

_loops: list[Any] = []
_may_interpret = ContextVar("may_interpret", default=True)
_seconds_interpreted = 0.0


def _compile(function: F, **options: bool) -> F:
    loop = numba.njit(**_OPTIONS, **options)(function)
    if code_cache.folder() and not numba.config.DISABLE_JIT:
        loop._cache = code_cache.Cache(function)  # as `cache=True` does
    _loops.append(loop)
    return loop


def compiled(function: F) -> F:
    """A loop that may create arrays."""
    return _compile(function, _nrt=True, forceinline=False)


def compiled_in_place(function: F) -> F:
    """A loop that creates no array. It skips reference counting, which would dominate on small clinics."""
    return _compile(function, _nrt=False, forceinline=False)


def compiled_step(function: F) -> F:
    """A step of such a loop. It is built into its callers, so that naming a step costs no time.

    It must return no array to a `compiled` loop, which would let go of a reference that the step never took.
    """
    return _compile(function, _nrt=False, forceinline=True)


def has_machine_code(loop: Any) -> bool:
    """Whether a call would start without compiling."""
    return numba.config.DISABLE_JIT or bool(loop.overloads) or code_cache.holds(loop.__module__, loop.__name__)


def everything_is_compiled() -> bool:
    return all(map(has_machine_code, _loops))


@contextmanager
def machine_code_only() -> Iterator[None]:
    """Compile for small jobs too."""
    token = _may_interpret.set(False)
    try:
        yield
    finally:
        _may_interpret.reset(token)


def ready(loop: F, small: bool) -> F:
    """The loop, or for a small job its plain Python source if that saves waiting for the compiler."""
    if has_machine_code(loop):
        return loop
    worth_compiling = _seconds_interpreted > PLAIN_PYTHON_SECONDS and not compiling_elsewhere.is_set()
    if small and _may_interpret.get() and not worth_compiling:
        return cast(F, partial(_run_interpreted, loop))
    _before_compiling()
    return loop


def _run_interpreted(loop: Any, *arguments: Any) -> Any:
    global _seconds_interpreted
    start = time.perf_counter()
    with np.errstate(all="ignore"):  # as in machine code
        result = _interpreted(loop)(*arguments)
    _seconds_interpreted += time.perf_counter() - start
    return result


@cache
def _interpreted(loop: Any) -> Any:
    """The same loop, and every loop that it calls, uncompiled."""
    source = loop.py_func
    names = source.__globals__
    called = [name for name in source.__code__.co_names if hasattr(names.get(name), "py_func")]
    return FunctionType(source.__code__, names | {name: _interpreted(names[name]) for name in called})


@cache
def _before_compiling() -> None:
    code_cache.discard_outdated()
    how_often = (
        "This happens once after an install or an update."
        if code_cache.folder()
        else "No folder can be written to keep the result: set NUMBA_CACHE_DIR to one that can."
    )
    logging.getLogger("hospital_queue").warning(
        "hospital-queue is compiling its solver, which can take up to a minute. %s", how_often
    )
