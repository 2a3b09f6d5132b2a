"""The `report` subcommand."""

from argparse import Namespace
from pathlib import Path

from ..display.terminal.output import as_json
from ..display.terminal.scenario_flags import scenario_from
from ..display.words import amounts
from ..model.errors import Refused
from .contents import gaps, gather
from .printable import report_html
from .workbook import report_workbook


def report(options: Namespace) -> str:
    scenario, kept, _ = scenario_from(options, booked=True)
    paths = [Path(name) for name in options.output or ["clinic-report.html"]]
    if any(path.suffix.lower() not in (".html", ".xlsx") for path in paths):
        raise Refused("--output must end in .html or .xlsx")
    if not options.address.startswith(("http://", "https://")):
        raise Refused("--address must start with http:// or https://")
    contents = gather(scenario, kept, tuple(dict.fromkeys(options.levers or ())), options.address)
    for path in paths:
        path.write_bytes(
            report_workbook(contents) if path.suffix.lower() == ".xlsx" else report_html(contents).encode()
        )
    names = list(map(str, paths))
    return (
        as_json({"written": names, "notes": gaps(contents)})
        if options.json
        else "\n".join([f"Wrote {amounts.listed(names)}", *gaps(contents)])
    )
