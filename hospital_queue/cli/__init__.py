"""The `hospital-queue` command."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from ..display.terminal.shells import spell_out_symbols
from ..model.errors import OR_SIMULATE, SO_SIMULATE, Refused, WayOut
from .arguments import parser
from .launcher import launch

_WITH_ESTIMATE = {OR_SIMULATE: ", or use --estimate to simulate it", SO_SIMULATE: ": use --estimate to simulate it"}


def main(argv: Sequence[str] | None = None) -> int:
    """Bad input gives one line on stderr, and exit status 2."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments or arguments[0].startswith(("--server.", "--browser.", "--theme.")):
        return launch(arguments)
    options = Namespace()
    try:
        spell_out_symbols(sys.stdout, sys.stderr)
        options = parser().parse_args(arguments)
        if options.command.uses_highs and argv is None and sys.stdout is sys.__stdout__:
            _keep_stdout_for_python()
        print(options.command.run(options), flush=True)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (Refused, OSError) as error:
        print("hospital-queue:", *_message(error, can_estimate="estimate" in options).split(), file=sys.stderr)
        return 2
    return 0


def _keep_stdout_for_python() -> None:
    """HiGHS now and then prints a line from C, which would spoil the JSON. This lasts until the process ends."""
    shared = sys.stdout.fileno()
    sys.stdout = os.fdopen(os.dup(shared), "w", encoding=sys.stdout.encoding, errors=sys.stdout.errors)
    os.dup2(os.open(os.devnull, os.O_WRONLY), shared)


def _message(error: Refused | OSError, can_estimate: bool) -> str:
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}"
    return "".join(_WITH_ESTIMATE[part] if isinstance(part, WayOut) and can_estimate else part for part in error.parts)
