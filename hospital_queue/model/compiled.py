"""How inner loops are compiled: on first use, with the machine code kept on disk.

They release the GIL, so visitors share the cores. Numba notices a change only in a function's own file: after
editing one that others call, such as `rules.py`, run `make clean`.
"""

import threading
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, TypeVar

from numba import njit

F = TypeVar("F", bound=Callable[..., object])


def _compile(function: F, allocates: bool) -> F:
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
    try:
        return njit(cache=True, _nrt=allocates, **options)(function)
    except RuntimeError:  # no writable folder for the cache
        return njit(_nrt=allocates, **options)(function)


def compiled(function: F) -> F:
    return _compile(function, allocates=True)


def compiled_in_place(function: F) -> F:
    """For a loop that creates no array. It skips reference counting, which would dominate on small clinics."""
    return _compile(function, allocates=False)


compiling_elsewhere = threading.Event()
"""Set while another process fills an empty cache (see `warm_up`)."""


def ready(function: F, small: bool) -> F:
    """The loop, or for a small job its plain Python source if that saves waiting for the compiler."""
    return interpreted(function) if small and compiling_elsewhere.is_set() else function


@cache
def interpreted(function: Any) -> Any:
    """The same loop, and every loop that it calls, uncompiled."""
    source = function.py_func
    names = source.__globals__
    called = {
        name: interpreted(names[name]) for name in source.__code__.co_names if hasattr(names.get(name), "py_func")
    }
    return FunctionType(source.__code__, names | called)
