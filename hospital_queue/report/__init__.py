"""The printable report and the workbook."""
