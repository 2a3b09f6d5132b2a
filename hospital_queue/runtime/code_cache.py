"""Where machine code is kept between runs.

Numba notices a change only in a function's own file, though it builds in whatever that function calls. So the code
goes in a folder named after all the sources that a loop can reach, and an edit to any of them starts a new folder.
"""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
import platformdirs
from numba.core import caching
from numba.core.registry import cpu_target

PACKAGE = Path(__file__).resolve().parents[1]
COMPILED_FROM = ("runtime", "model", "exact", "simulation")
"""The packages that hold compiled loops, or anything that those use."""


_DIGEST_LENGTH = 8
LONGEST_FILE_NAME = 80
"""Of those that Numba writes, with the suffix that each has until it is complete."""
_LONGEST_PATH = 259 if sys.platform == "win32" else 1000


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:_DIGEST_LENGTH]


def _sources_digest() -> str:
    """The times are included because older versions of Numba discard their code when a file is merely touched."""
    files = sorted(file for name in COMPILED_FROM for file in (PACKAGE / name).rglob("*.py"))
    return _digest(*((file.read_bytes(), file.stat().st_mtime_ns) for file in files))


def _install_digest() -> str:
    """Numba uses only code that was made for this processor, so each processor that shares a disk gets a folder."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    return _digest(PACKAGE, sys.version, numba.__version__, processor)


def _writable(path: Path) -> bool:
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return False
    return True


@cache
def folder() -> Path | None:
    """The folder for these sources: in the package, or else in the user's cache, or else None.

    The package will not do if it is read-only, or lies so deep that Windows would refuse the files' paths.
    """
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    roots = [Path(chosen)] if chosen else []
    roots += [PACKAGE / "__pycache__", platformdirs.user_cache_path("hospital-queue", appauthor=False)]
    install, sources = _install_digest(), _sources_digest()
    folders = [root.absolute() / f"jit-{install}" / sources for root in roots]
    return next((one for one in folders if len(str(one)) + LONGEST_FILE_NAME < _LONGEST_PATH and _writable(one)), None)


def holds(module: str, function: str) -> bool:
    """Whether this function has been compiled from the present sources, for this processor."""
    path = folder()
    index = f"{module.rpartition('.')[2]}.{function}-*.nbi"  # Numba's name for a function's index file
    return path is not None and any(path.glob(index))


def discard_outdated() -> None:
    """Delete what this install compiled from earlier sources."""
    if path := folder():
        for other in set(path.parent.iterdir()) - {path}:
            shutil.rmtree(other, ignore_errors=True)


_NumbasLocator: Any = getattr(caching, "UserProvidedCacheLocator", None) or caching._UserProvidedCacheLocator  # 0.61


class _Locator(_NumbasLocator):
    """Numba's own would add a folder with a name of some 50 characters."""

    def get_cache_path(self) -> str:
        return str(folder())

    @classmethod
    def from_function(cls, function: Callable[..., object], file: str) -> Self:
        return cls(function, file)


class _Files(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class Cache(caching.FunctionCache):
    """One function's machine code, kept in the `folder`."""

    _impl_class = _Files
