"""Matrices as the text that the library's readers take."""

from collections.abc import Iterable
from typing import Any

from blocklang.errors import InputError


def as_text(rows: Iterable[Any]) -> str:
    """A line for each row, which is a string already or a sequence of cells."""
    rows = rows.tolist() if hasattr(rows, "tolist") else rows
    table = [row if isinstance(row, str) else [_cell(value) for value in row] for row in rows]
    for number, row in enumerate(table, 1):
        if not isinstance(row, str) and len(row) != len(table[0]):
            raise InputError(
                f"row {number} has {len(row)} cells, and the first has {len(table[0])}"
            )
    return "\n".join(row if isinstance(row, str) else ",".join(row) for row in table)


def as_digits(bits: Iterable[Any]) -> str:
    """A character for each bit."""
    return "".join(cell if len(cell) == 1 else "?" for cell in map(_cell, bits))


def _cell(value: Any) -> str:
    # Truth values and whole floats are numbers too; the reader names anything else as a fault.
    is_whole = not isinstance(value, str) and value is not None and value % 1 == 0
    return str(int(value) if is_whole else value)
