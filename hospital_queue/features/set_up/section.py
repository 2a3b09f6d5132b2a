"""What the user gave, in a report."""

from ...display import text_tables
from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import Column, Number, Sheet
from ...display.words.amounts import joined
from ...display.words.data_source import source_sentence
from ...scenario import OneStep


def section(scenario: OneStep, _: Context) -> Section:
    source, given = source_sentence(scenario), [text_tables.inputs(scenario), text_tables.prices(scenario)]
    shown = printable.side_by_side(printable.table(table) for table in given if len(table))
    return Section(
        blocks=[together(heading("Inputs"), paragraph(source), shown)],
        summary=[("Data", source or "No input is from a file.")],
        sheets={"Inputs": _inputs_sheet(scenario)},
    )


def _inputs_sheet(scenario: OneStep) -> Sheet:
    def row(name: str, value: float | None, remark: str = "") -> tuple[str, Number | None, str, str]:
        column = Column(name, scenario)
        return column.quantity.title, column.cell(value), column.unit, joined(remark, column.quantity.help)

    speeds = {name: value for name, value in vars(scenario.speeds).items() if value is not None}
    rows = [row(name, value) for name, value in (scenario.inputs() | vars(scenario.targets) | speeds).items()]
    for name, price in vars(scenario.costs).items():
        if price:
            rows.append(row(f"cost_{name}", price, f"This price is {text_tables.whose_price(scenario, name)}."))
    return [("Input", "Value", "Unit", "Meaning"), *rows]
