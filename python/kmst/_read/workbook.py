"""A sheet of a workbook, as the text of a table. So it is read with all the care that CSV gets."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import files
from .._base.errors import InputError, listed, note, refusing_input, shown
from .._base.files import check_size
from .text import composed, with_short_lines

MAX_CELLS = 50_000_000

_NOTES = re.compile(r"(?i)read.?me|notes?|info|about|legend|cover|contents|licen[cs]e")
_CHUNK = 1 << 22


class Sheet(str):
    """Each row is a line."""

    width: int
    # The line and the column of each cell that is stored as a number, and as a date.
    numbers: NDArray[np.uint32]
    dates: NDArray[np.uint32]

    @property
    def delimiter(self) -> str | None:
        """One column may hold lines of CSV that were pasted there."""
        return "\t" if self.width > 1 else None

    def are_numbers(self, column: int, lines: NDArray[np.int64]) -> NDArray[np.bool_]:
        return np.isin(lines, self.numbers[self.numbers[:, 1] == column, 0])

    def refuse_dates(self, columns: list[int], lines: NDArray[np.int64]) -> None:
        is_label = np.isin(self.dates[:, 0], lines) & np.isin(self.dates[:, 1], columns)
        for line, column in self.dates[is_label][:1].tolist():
            cells = _core.first_rows(self.split("\n")[line - 1], "\t", 1)[0][1]
            raise InputError(
                f"line {line} has the date {cells[column]} for a vertex; spreadsheets turn names "
                "like SEPT7 into dates, so format the column as text and type it again"
            )


def read_sheet(data: bytes, name: str | None, usual_names: Sequence[str]) -> Sheet:
    """The sheet with this `name`; or else the only one; or else the one with a usual name."""
    archive = _survey(data) if data.startswith(b"PK") else None
    with refusing_input():
        book = _core.Workbook(data, archive, (MAX_CELLS, files.MAX_BYTES))
        chosen = _choose(book, usual_names) if name is None else _named(book, name)
        lines, width, (numbers, dates) = book.read(chosen)
    if not width:
        raise InputError(f"the sheet {shown(chosen)} is empty")
    sheet = Sheet(with_short_lines(composed(lines)))
    sheet.width, sheet.numbers, sheet.dates = width, numbers.reshape(-1, 2), dates.reshape(-1, 2)
    return sheet


def _named(book: _core.Workbook, name: str) -> str:
    names = [own for own, _ in book.sheets()]
    if not (found := [own for own in names if own.casefold() == str(name).casefold()]):
        raise InputError(f"there is no sheet {shown(name)}; there are {listed(names, 12)}")
    return found[0]


def _choose(book: _core.Workbook, usual_names: Sequence[str]) -> str:
    filled = [name for name, is_visible in book.sheets() if is_visible and not book.is_empty(name)]
    if not filled:
        raise InputError("the workbook is empty")
    likely = [name for name in filled if name.strip().casefold() in usual_names]
    likely = likely or [name for name in filled if not _NOTES.fullmatch(name)] or filled
    if len(likely) > 1:
        raise InputError(
            f"there are several sheets, {listed(filled, 12)}; call the right one "
            f"{usual_names[0]!r}, or for the edges, choose it with --sheet (sheet= in Python)"
        )
    if len(filled) > 1:
        note(f"for the {usual_names[0]}, every sheet but {shown(likely[0])}")
    return likely[0]


def _survey(data: bytes) -> tuple[int, bool]:
    """The unpacked size of an .xlsx file, and whether it leaves its formulas to be worked out."""
    import zipfile  # Here, since it would be the slowest import of kmst after NumPy.

    needs_calculation = False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(size := sum(member.file_size for member in archive.infolist()))
            for member in archive.infolist():
                if member.filename.endswith("workbook.bin"):
                    raise InputError("this is a binary workbook (.xlsb); save it as .xlsx")
                # Reading to the end fails for a part that is larger than it says.
                with archive.open(member) as part:
                    while chunk := part.read(_CHUNK):
                        if member.filename.endswith("workbook.xml"):
                            needs_calculation |= bool(
                                re.search(rb'fullCalcOnLoad="(1|true)', chunk)
                            )
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each codec of an archive has errors of its own.
        raise InputError(
            f"the workbook is damaged, cut short or locked by a password: {error}"
        ) from None
    return size, needs_calculation
