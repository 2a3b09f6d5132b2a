"""How inner loops are compiled: on first use, with the machine code kept on disk.

They release the GIL, so visitors share the cores. Numba notices a change only in a function's own file: after
editing one that others call, such as `rules.py`, run `make clean`.
"""

from collections.abc import Callable
from typing import TypeVar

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
