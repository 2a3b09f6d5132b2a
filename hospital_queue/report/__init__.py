"""Words, units, figures, the workbook and the printable page."""
