"""Matrices as the text that the library's readers take."""

from collections.abc import Iterable
from typing import Any


def as_text(rows: Iterable[Any]) -> str:
    """A line for each row, which is a string already or a sequence of cells."""
    rows = rows.tolist() if hasattr(rows, "tolist") else rows
    return "\n".join(row if isinstance(row, str) else ",".join(map(_cell, row)) for row in rows)


def _cell(value: Any) -> str:
    # Truth values and whole floats are numbers too; the reader names anything else as a fault.
    is_whole = not isinstance(value, str) and value is not None and value % 1 == 0
    return str(int(value) if is_whole else value)
