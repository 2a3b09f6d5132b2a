"""Text that survives any terminal: a Windows code page has few symbols, and cmd.exe reads no single quotes."""

import codecs
import io
import re
import shlex
import subprocess
import sys
from typing import TextIO

_SPELLED_OUT = {
    "≈": "~", "±": "+/-", "−": "-", "–": "-", "—": "-", "×": "x", "÷": "/", "·": "*", "≥": ">=", "≤": "<=", "…": "...",
    "“": '"', "”": '"', "μ": "mu", "λ": "lambda", "\N{NO-BREAK SPACE}": " ",
}  # fmt: skip
_HANDLER = "hospital-queue"
_NEEDS_NO_QUOTES = re.compile(r"[\w=.-]*")
_SPECIAL_IN_DOUBLE_QUOTES = re.compile(r'["$`\\!]')  # to some shell


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """A letter of a user's name that the code page lacks is given by its number, so that no two names look alike."""
    assert isinstance(error, UnicodeEncodeError)
    symbol = error.object[error.start]
    return _SPELLED_OUT.get(symbol) or symbol.encode("ascii", "backslashreplace").decode(), error.start + 1


def spell_out_symbols(*streams: TextIO) -> None:
    """Have these streams write in plain letters whatever their encoding lacks."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def as_one_argument(text: str) -> str:
    """Quote this for the user to paste. Double quotes work in every shell, unless the text has a special character."""
    if _NEEDS_NO_QUOTES.fullmatch(text):
        return text
    if not _SPECIAL_IN_DOUBLE_QUOTES.search(text):
        return f'"{text}"'
    if sys.platform != "win32":
        return shlex.quote(text)
    escaped = subprocess.list2cmdline([text])
    return escaped if escaped.startswith('"') else f'"{escaped}"'
