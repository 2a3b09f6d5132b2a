"""The subcommands and their flags. The flags for inputs come from the inputs' own descriptions."""

import argparse
import datetime as dt
from typing import NoReturn

from ..features.appointments import command as appointments_command
from ..features.day import command as day_command
from ..features.performance import command as performance_command
from ..features.staffing import command as staffing_command
from ..features.staffing.choosing import ALL_LEVERS
from ..features.staffing.speeds import command as speeds_command
from ..features.what_if import command as what_if_command
from ..features.your_data import command as your_data_command
from ..model.diary import Diary
from ..model.errors import Refused
from ..model.inputs import inputs_of
from ..records.estimating.visits.statuses import STATUSES
from ..records.reading.roles import LAYOUTS, MOMENTS, ROLES, UNITS
from ..report import command as report_command
from ..scenario import HOURS, SHAPES
from ..scenario.links import LOCAL_ADDRESS, NUMBERS
from ..version import __version__

CAN_ESTIMATE = ("sweep", "optimize", "plan")
_LISTS = "A list is 1,2,5 or a range: 1:8 for whole numbers, or 0.2:1.2:11 for 11 values."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Refused(message)


def parser() -> argparse.ArgumentParser:
    """A parser whose result has `run`, the subcommand's function."""
    top = _Parser(
        prog="hospital-queue",
        allow_abbrev=False,
        description="Clinic capacity planning. With no command it opens the dashboard, "
        "and takes Streamlit's flags, such as --server.port.",
    )
    top.add_argument("--version", action="version", version=__version__)
    subcommands = top.add_subparsers(required=True, metavar="command")

    def command(name: str, run: object, summary: str, parts: tuple[str, ...]) -> argparse.ArgumentParser:
        sub = subcommands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=run)
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        if parts:
            sub.add_argument("file", nargs="?", help="a scenario file to start from; flags override it")
            sub.add_argument("--scenario", metavar="FILE", help="the same")
            sub.add_argument("--name", help="use this kept scenario of the file, not its current one")
            sub.add_argument("--unit", choices=HOURS, help="what the rates are per (default: hour)")
        for key, (part, spec) in NUMBERS.items():
            if part in parts:
                sub.add_argument(
                    f"--{key.replace('_', '-')}",
                    nargs="+" if name in ("sweep", "plan") and part == "clinic" else None,
                    metavar="X",
                    help=f"{spec.label}: {''.join(spec.allowed)}".replace("%", "%%"),
                )
        if name in CAN_ESTIMATE:
            sub.add_argument("--estimate", action="store_true", help="simulate what cannot be solved exactly")
        if name in ("optimize", "report"):
            sub.add_argument(
                "--unordered", action="store_true", help="let the secondary test be faster than the primary"
            )
        return sub

    deciding = ("clinic", "costs", "targets")
    command("solve", performance_command.solve, "The exact long-run measures.", ("clinic", "targets"))
    command("sweep", what_if_command.sweep, f"The measures for lists of inputs. {_LISTS}", ("clinic",))
    sub = command("optimize", speeds_command.optimize, "The cheapest test rates that meet the targets.", deciding)
    for test in ("primary", "secondary"):
        sub.add_argument(f"--{test}-range", nargs="+", metavar="LOW:HIGH", help=f"the {test} rates that are possible")
    command(
        "plan",
        staffing_command.plan,
        f"The cheapest of the listed --servers, --batch-size and --window. {_LISTS}",
        deciding,
    )
    sub = command(
        "simulate",
        performance_command.simulate,
        "The measures by simulation, with 95 per cent intervals.",
        ("clinic", "targets"),
    )
    sub.add_argument("--patients", type=int, help="arrivals (default: 200,000); with --precision, the most to use")
    sub.add_argument("--precision", type=float, help="run until the mean wait is known to this share, such as 0.02")
    sub.add_argument("--seed", type=int, default=1)
    sub = command(
        "rota", day_command.rota, "Shifts with the least paid time that meet the targets.", ("clinic", "targets", "day")
    )
    _day_flags(sub)
    sub.add_argument("--lengths", nargs="+", metavar="X", help="the lengths that a shift may have, such as 4,8")
    sub.add_argument("--break-after", type=float, metavar="X", help="a longer shift has a break")
    sub.add_argument("--break-length", type=float, metavar="X", help="default: half an hour")
    sub = command("day", day_command.day, "A day of changing demand and shifts.", ("clinic", "targets", "day"))
    _day_flags(sub)
    sub.add_argument("--roster", action="store_true", help="choose the stations first, keeping any breaks")
    _diary_flags(
        command(
            "diary", appointments_command.diary, "A booked clinic's waits, or its best times.", ("clinic", "targets")
        )
    )
    sub = command(
        "report", report_command.report, "Write the printable report or the workbook.", (*deciding, "speeds", "day")
    )
    sub.add_argument(
        "-o",
        "--output",
        action="append",
        metavar="FILE",
        help="ending in .html or .xlsx; may be repeated (default: clinic-report.html)",
    )
    sub.add_argument("--levers", nargs="+", choices=ALL_LEVERS, help="what the staffing plan may change")
    sub.add_argument("--address", default=LOCAL_ADDRESS, help="where the dashboard is served, for the report's link")
    _fit_flags(
        command(
            "fit", your_data_command.fit, "Estimate a clinic's numbers, per hour, from a CSV file or a workbook.", ()
        )
    )
    return top


def _day_flags(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--periods", metavar="FILE", help="a table with the columns length, arrival_rate and servers")
    sub.add_argument("--shape", choices=SHAPES, help="make the periods from the clinic instead")
    sub.add_argument("--opens", metavar="HH:MM")
    sub.add_argument("--closes", metavar="HH:MM", dest="day_closes", help="of a day that is made from a shape")
    sub.add_argument("--repeats", action="store_true", help="it never closes: give the cycle that it settles into")


def _diary_flags(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--times", nargs="*", metavar="T", help="one for each patient: times from opening, or HH:MM")
    sub.add_argument("--opens", metavar="HH:MM", help="default: the first clock time")
    for name, spec in inputs_of(Diary).items():
        sub.add_argument(f"--{name.replace('_', '-')}", metavar="X", help=spec.help)
    sub.add_argument("--best", action="store_true", help="rebook for the least waiting without finishing later")
    sub.add_argument("--finish-by", metavar="T", help="the same, but finishing by this time")
    sub.add_argument("--step", type=float, help="the same, with times that are multiples of this")


def _fit_flags(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("file")
    sub.add_argument("--sheet")
    sub.add_argument("--layout", choices=LAYOUTS)
    sub.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"correct the guess; no name drops the role. Roles: {', '.join(ROLES)}",
    )
    sub.add_argument(
        "--activity",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"what an event means, by its own name or with its stage after it. Roles: {', '.join(MOMENTS)}",
    )
    order = sub.add_mutually_exclusive_group()
    order.add_argument("--day-first", action="store_const", const=True)
    order.add_argument("--month-first", action="store_const", const=False, dest="day_first")
    sub.add_argument("--duration-unit", choices=UNITS)
    sub.add_argument("--open-hours", type=float, help="open hours a day, for daily totals")
    sub.add_argument("--pool-size", type=int)
    sub.add_argument("--days", type=int, help="how many days the rows cover, if they have no dates and no order")
    sub.add_argument("--servers", type=int, help="the stations, if the file cannot show them")
    sub.add_argument(
        "--status",
        action="append",
        default=[],
        metavar="MEANING=WORD",
        help=f"what a word in the status column means. Meanings: {', '.join(STATUSES)}",
    )
    for name in ("--since", "--until"):
        sub.add_argument(name, type=dt.date.fromisoformat, metavar="YYYY-MM-DD")
    sub.add_argument("-o", "--output", metavar="FILE", help="write a scenario file")
