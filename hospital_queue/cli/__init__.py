"""The `hospital-queue` command."""

import os
import sys
from collections.abc import Sequence

from ..model.errors import Refused
from .arguments import parser
from .launcher import launch


def main(argv: Sequence[str] | None = None) -> int:
    """Bad input gives one line on stderr, and exit status 2."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments or arguments[0].startswith(("--server.", "--browser.", "--theme.")):
        return launch(arguments)
    try:
        options = parser().parse_args(arguments)
        encoding = sys.stdout.encoding or "utf-8"  # a Windows pipe may lack μ and ≈
        print(options.run(options).encode(encoding, "replace").decode(encoding))
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (Refused, OSError) as error:
        message = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) else str(error)
        if arguments[0] in ("sweep", "plan", "optimize"):
            message = message.replace("use simulate", "use --estimate to simulate")
        print("hospital-queue:", *message.split(), file=sys.stderr)
        return 2
    return 0
