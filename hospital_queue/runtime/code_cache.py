"""Where machine code is kept between runs.

Numba notices a change only in a function's own file, though it builds in whatever that function calls. So the code
goes in a folder named after all the sources that a loop can reach, and an edit to any of them starts a new folder.
"""

import hashlib
import os
import shutil
import sys
import tempfile
from functools import cache
from pathlib import Path

import numba
import platformdirs

PACKAGE = Path(__file__).resolve().parents[1]
COMPILED_FROM = ("runtime", "model", "exact", "simulation")
"""The packages that hold compiled loops, or anything that those use."""


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def _sources_digest() -> str:
    """The times are included because older versions of Numba discard their code when a file is merely touched."""
    files = sorted(file for name in COMPILED_FROM for file in (PACKAGE / name).rglob("*.py"))
    return _digest(*((file.read_bytes(), file.stat().st_mtime_ns) for file in files))


def _writable(path: Path) -> bool:
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return False
    return True


@cache
def folder() -> Path | None:
    """The folder for these sources: in the package, or for a read-only install in the user's cache, or else None."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    roots = [Path(chosen)] if chosen else []
    roots += [PACKAGE / "__pycache__", platformdirs.user_cache_path("hospital-queue", appauthor=False)]
    install, sources = _digest(PACKAGE, sys.version, numba.__version__), _sources_digest()
    return next(filter(_writable, (root / f"compiled-{install}" / sources for root in roots)), None)


def holds(module: str, function: str) -> bool:
    """Whether this function has been compiled from the present sources."""
    path = folder()
    index = f"*/{module.rpartition('.')[2]}.{function}-*.nbi"  # Numba's name for a function's index file
    return path is not None and any(path.glob(index))


def discard_outdated() -> None:
    """Delete what this install compiled from earlier sources."""
    if path := folder():
        for other in set(path.parent.iterdir()) - {path}:
            shutil.rmtree(other, ignore_errors=True)
