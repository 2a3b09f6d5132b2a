"""The list of subcommands, and their parser."""

import argparse
from typing import NoReturn

from ..features.day.command import DAY, ROTA
from ..features.overview.command import ADVISE
from ..features.performance.command import SIMULATE, SOLVE
from ..features.service.appointments.command import DIARY
from ..features.service.command import LAB, PATHWAY_COMMAND
from ..features.staffing.command import PLAN
from ..features.staffing.speeds.command import OPTIMIZE
from ..features.waiting_list.command import WAITING_LIST
from ..features.what_if.command import SWEEP
from ..features.your_data.command import FIT
from ..model.errors import Refused
from ..report.command import REPORT
from ..version import __version__

COMMANDS = (
    ADVISE, SOLVE, SWEEP, OPTIMIZE, PLAN, SIMULATE, ROTA, DAY, DIARY, PATHWAY_COMMAND, LAB, WAITING_LIST, REPORT, FIT,
)  # fmt: skip


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Refused(message)


def parser() -> argparse.ArgumentParser:
    """A parser whose result has the chosen `command`."""
    top = _Parser(
        prog="hospital-queue",
        allow_abbrev=False,
        description="Clinic capacity planning. With no command it opens the dashboard, "
        "and takes Streamlit's flags, such as --server.port.",
    )
    top.add_argument("--version", action="version", version=__version__)
    subcommands = top.add_subparsers(required=True, metavar="command")
    for command in COMMANDS:
        sub = subcommands.add_parser(
            command.name, help=command.summary, description=command.summary, allow_abbrev=False
        )
        sub.set_defaults(command=command)
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        command.flags(sub)
    return top
