"""How large a file may be. Each limit is checked before the memory for it is spent."""

from ...model.errors import Refused

MAX_BYTES = 50 * 2**20
MAX_UNPACKED = 250_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 500
MAX_CELLS = 30_000_000
HEAD = 60  # rows in which the header is sought


def check_extent(rows: int, columns: int, what: str = "the file") -> None:
    """Refuse a rectangle of cells that is too large. `rows` may include a title and a header."""
    if columns > MAX_COLUMNS:
        raise Refused(f"{what} has cells in over {MAX_COLUMNS} columns: delete those that are not needed")
    if rows > MAX_ROWS + HEAD:
        raise Refused(f"{what} has over {MAX_ROWS:,} rows: split it by date")
    if rows * columns > MAX_CELLS:
        raise Refused(f"{what} has over {MAX_CELLS:,} cells: split it by date, or delete columns or empty rows")
