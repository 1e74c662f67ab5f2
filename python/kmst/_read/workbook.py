"""A sheet of a workbook, as the text of a table. So it is read with all the care that CSV gets."""

from __future__ import annotations

import csv
import datetime
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from .._base.errors import InputError, import_extra, listed, shown
from .text import check_size, composed, with_short_lines

# The reader makes room for the whole rectangle that holds a sheet's cells, 32 bytes for each.
MAX_CELLS = 50_000_000

_REFERENCE = re.compile(rb"""r\s*=\s*["']([A-Za-z]*)(\d+)""")
# Without a cell beyond the column Z or the row 1,999,999, the rectangle is small enough.
_FAR_REFERENCE = re.compile(rb"""r\s*=\s*["']([A-Za-z]{2,}\d|[A-Za-z]?([2-9]\d{6}|\d{8}))""")
_NOTES = re.compile(r"(?i)read.?me|notes?|info|about|legend|cover|contents|licen[cs]e")
# Beyond this, a float that is whole need not be the integer that was typed.
_LARGEST_WHOLE = 2**53


class Sheet(str):
    """Each row is a line. `rows` has the cells as they are stored."""

    rows: list[list[Any]]

    @property
    def delimiter(self) -> str | None:
        """One column may hold lines of CSV that were pasted there."""
        return "\t" if len(self.rows[0]) > 1 else None

    def column(self, index: int, lines: Iterable[int]) -> list[Any]:
        return [self.rows[line - 1][index] for line in lines]

    def refuse_dates(self, columns: list[int], lines: list[int]) -> None:
        for index in columns:
            for line, cell in zip(lines, self.column(index, lines), strict=True):
                if isinstance(cell, datetime.date):
                    raise InputError(
                        f"line {line} has the date {cell} for a vertex; spreadsheets turn names "
                        "like SEPT7 into dates, so format the column as text and type it again"
                    )


def read_sheet(data: bytes, name: str | None, usual_names: Sequence[str]) -> Sheet:
    """The sheet with this `name`; or else the only one; or else the one with a usual name."""
    calamine = import_extra("python_calamine", "excel")
    try:
        if data.startswith(b"PK"):
            _check_archive(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet = _choose(book, calamine, name, usual_names)
        if sheet.start is None:
            raise InputError(f"the sheet {shown(sheet.name)} is empty")
        rows = [[""] * sheet.width] * sheet.start[0] + sheet.to_python()
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic of the reader is no Exception.
        raise InputError(
            f"the workbook is damaged, cut short or locked by a password: {error}"
        ) from None
    return _as_text(rows)


def _choose(book: Any, calamine: Any, name: str | None, usual_names: Sequence[str]) -> Any:
    names = book.sheet_names
    if name is not None:
        if not (found := [own for own in names if own.casefold() == str(name).casefold()]):
            raise InputError(f"there is no sheet {shown(name)}; there are {listed(names, 12)}")
        return book.get_sheet_by_name(found[0])
    usable = (calamine.SheetTypeEnum.WorkSheet, calamine.SheetVisibleEnum.Visible)
    visible = (own.name for own in book.sheets_metadata if (own.typ, own.visible) == usable)
    filled = [sheet for sheet in map(book.get_sheet_by_name, visible) if sheet.start is not None]
    if not filled:
        raise InputError("the workbook is empty")
    likely = [sheet for sheet in filled if sheet.name.strip().casefold() in usual_names]
    likely = likely or [sheet for sheet in filled if not _NOTES.fullmatch(sheet.name)] or filled
    if len(likely) > 1:
        raise InputError(
            f"there are several sheets, {listed([sheet.name for sheet in filled], 12)}; call the "
            f"right one {usual_names[0]!r}, or for the edges, choose "
            "it with --sheet (sheet= in Python)"
        )
    return likely[0]


def _check_archive(data: bytes) -> None:
    """The reader would abort the process where it runs out of memory."""
    import zipfile  # Here, since it would be the slowest import of kmst after NumPy.

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            if member.filename.endswith("workbook.bin"):
                raise InputError("this is a binary workbook (.xlsb); save it as .xlsx")
            # This fails for a part that is larger than it says.
            content = archive.read(member)
            if b"sheetData" in content and _FAR_REFERENCE.search(content):
                _check_extent(content)


def _check_extent(content: bytes) -> None:
    """Only cells with content count: a row may be formatted to the sheet's very edge."""
    filled = re.findall(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>", content)
    cells = [match.groups() for match in map(_REFERENCE.search, filled) if match]
    column = max((letters.upper() for letters, _ in cells), key=lambda c: (len(c), c), default=b"")
    width = sum(26**place * (letter - ord("@")) for place, letter in enumerate(column[::-1]))
    height = max((int(digits[:20]) for _, digits in cells), default=0)
    if width * height > MAX_CELLS:
        raise InputError(
            f"a sheet reaches to column {column[:9].decode()} and row {height}, which is past the "
            f"limit of {MAX_CELLS:,} cells; delete stray cells, or save the table as CSV"
        )


def _as_text(rows: list[list[Any]]) -> Sheet:
    lines = io.StringIO()
    if len(rows[0]) == 1:
        lines.writelines(f"{_spelled(cell)}\n" for (cell,) in rows)
    else:
        csv.writer(lines, delimiter="\t", lineterminator="\n").writerows(
            map(_spelled, row) for row in rows
        )
    sheet = Sheet(with_short_lines(composed(lines.getvalue())))
    sheet.rows = rows
    return sheet


def _spelled(cell: Any) -> str:
    if isinstance(cell, float):
        return str(int(cell) if cell.is_integer() and abs(cell) < _LARGEST_WHOLE else cell)
    return re.sub(r"[\r\n\0]+", " ", str(cell))
