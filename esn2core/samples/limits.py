"""How large a file may be, and the refusals past that."""

from esn2core.errors import InputError

MAX_BYTES = 50 * 2**20
MAX_ROWS = 1_000_000
MIN_ROWS = 5
MAX_COLUMNS = 16_384  # as in Excel
MAX_CELLS = 25_000_000  # short rows under a wide header cost far more memory than bytes
MAX_LINES = 3 * MAX_ROWS  # blank lines and comments included
MAX_ROW_CHARACTERS = 1_000_000


def check_bytes(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{what} is larger than the limit of {MAX_BYTES // 2**20} MB. "
            "Save only the columns that you need, as CSV."
        )


def check_shape(rows: int, columns: int = 1) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"The file has more than the limit of {MAX_ROWS:,} rows. Save fewer rows.")
    if columns > MAX_COLUMNS:
        raise InputError(
            f"The file has more than the limit of {MAX_COLUMNS:,} columns. "
            "Save only the columns that you need, with one observation in each row."
        )
    check_cells(rows * columns)


def check_lines(lines: int) -> None:
    if lines > MAX_LINES:
        raise InputError(
            f"The file has {lines:,} lines or more, and the limit is {MAX_ROWS:,} rows. "
            "Save fewer rows, without blank ones."
        )


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"The table has more than the limit of {MAX_CELLS:,} cells. "
            "Save only the columns that you need."
        )
