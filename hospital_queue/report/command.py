"""The `report` subcommand."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..display.documents.section import Context
from ..display.terminal.command import Command
from ..display.terminal.output import as_json
from ..display.terminal.scenario_flags import add_scenario_flags, add_unordered_flag, any_scenario_from
from ..display.words.amounts import listed
from ..features.staffing.choosing import ALL_LEVERS
from ..model.errors import Refused
from ..scenario.links import LOCAL_ADDRESS
from .assembly import gather, report_html, report_workbook


def report(options: Namespace) -> str:
    scenario, kept = any_scenario_from(options)
    paths = [Path(name) for name in options.output or ["clinic-report.html"]]
    if any(path.suffix.lower() not in (".html", ".xlsx") for path in paths):
        raise Refused("--output must end in .html or .xlsx")
    if not options.address.startswith(("http://", "https://")):
        raise Refused("--address must start with http:// or https://")
    found = gather(scenario, Context(kept, tuple(options.levers or ())), options.address)
    for path in paths:
        path.write_bytes(report_workbook(found) if path.suffix.lower() == ".xlsx" else report_html(found).encode())
    names = list(map(str, paths))
    if options.json:
        return as_json({"written": names, "notes": found.notes})
    return "\n".join([f"Wrote {listed(names)}", *found.notes])


def _flags(parser: ArgumentParser) -> None:
    add_scenario_flags(parser, ("clinic", "costs", "targets", "speeds", "day"))
    add_unordered_flag(parser)
    formats = "ending in .html or .xlsx; may be repeated (default: clinic-report.html)"
    parser.add_argument("-o", "--output", action="append", metavar="FILE", help=formats)
    parser.add_argument("--levers", nargs="+", choices=ALL_LEVERS, help="what the staffing plan may change")
    parser.add_argument("--address", default=LOCAL_ADDRESS, help="where the dashboard is served, for the report's link")


REPORT = Command("report", "Write the printable report or the workbook.", _flags, report)
