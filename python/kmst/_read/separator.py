"""Which character separates the cells of a table."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from .. import _core
from .._base.errors import InputError, shown
from .columns import Columns
from .tokens import looks_numeric

# Between separators that do equally well, the rarer character is the likelier.
DELIMITERS = "\t;|, "
# These also occur within cells, in numbers and in lists, so a file can fit two of them.
_PUNCTUATION = ";|,"
_SPELLED = {"tab": "\t", "\\t": "\t", "space": " "}
_SAMPLE_ROWS = 100
_SAMPLE_CHARACTERS = 1 << 16


class Row(NamedTuple):
    line: int
    cells: list[str]
    # It begins with a # that is not in quotes.
    may_be_comment: bool

    @property
    def is_comment(self) -> bool:
        """A label may begin with #, so a sure comment has a space after it, or more of them."""
        return self.may_be_comment and bool(re.match(r"#+( |$)", self.cells[0]))


class Split(NamedTuple):
    """A separator, and the first rows as it splits them."""

    delimiter: str
    rows: list[Row]

    def later(self) -> list[list[str]]:
        """The later rows, among which a title or a header cannot tip a count."""
        return [row.cells for row in self.rows[-max(len(self.rows) // 2, 1) :]]


def checked_delimiter(given: Any) -> str | None:
    mark = _SPELLED.get(given, given) if isinstance(given, str) else given
    if mark is None or (isinstance(mark, str) and re.fullmatch(r"[\x01-\t\x1c-!#-~]", mark)):
        return mark
    raise InputError(f"the delimiter must be one ASCII character or 'tab', not {shown(given)}")


def split(
    text: str, columns: Columns, delimiter: str | None, is_vertex: Callable[[str], bool]
) -> Split:
    """The best separator gives a known header, or else known vertices, or else whole rows."""
    sample = text[: text.find("\n", _SAMPLE_CHARACTERS) + 1 or None]
    declared = re.match(r'"?sep=([\t -~])"?\n', text)  # Excel's own first line.
    # A lone label may hold spaces. With an optional value, they split only to find vertices.
    needed = len(columns.needed)
    marks = (
        delimiter or (declared and declared[1]) or DELIMITERS[: None if columns.roles[1:] else -1]
    )
    splits = [
        Split(mark, [Row(*row) for row in _core.first_rows(sample, mark, _SAMPLE_ROWS)])
        for mark in marks
    ]
    if not all(rows for _, rows in splits):
        raise InputError("the file is empty")

    def fitness(option: Split) -> tuple[bool, int, int, int]:
        later = option.later()
        whole = later if needed > 1 or option.delimiter != " " else []
        return (
            _has_header(option, columns),
            sum(is_vertex(cells[0]) for cells in later if len(cells) >= needed),
            sum(len(cells) >= max(needed, 2) for cells in whole),
            sum(len(cells) >= 2 for cells in whole),
        )

    best = max(map(fitness, splits))
    tied = [option for option in splits if fitness(option) == best]
    has_rivals = not best[0] and tied[0].delimiter in _PUNCTUATION and columns.roles[-1].is_value
    return _likeliest(tied, columns) if has_rivals else tied[0]


def _has_header(option: Split, columns: Columns) -> bool:
    """Whether a known header stands above rows that fit it."""
    needed = columns.needed

    def fits(cells: list[str]) -> bool:
        # Spaces split a title such as "Cost of links" too, and the rows "a, b, 4" below it.
        is_half_split = option.delimiter == " " and cells[0].endswith(tuple(_PUNCTUATION))
        has_value = not needed[-1].is_value or any(map(looks_numeric, cells))
        return len(cells) >= len(needed) and has_value and not is_half_split

    is_named = any(columns.is_header(row.cells) for row in option.rows)
    return is_named and any(map(fits, option.later()))


def _likeliest(tied: list[Split], columns: Columns) -> Split:
    """Of separators that all give whole rows, the one that gives numbers where they belong, and
    leaves no rival within a label."""
    rivals = [option for option in tied if option.delimiter in _PUNCTUATION]
    marks, labels = {option.delimiter for option in rivals}, len(columns.roles) - 1

    def merit(option: Split) -> tuple[bool, bool, bool]:
        later = option.later()
        names = [cell for cells in later for cell in cells[:labels]]
        return (
            all(any(map(looks_numeric, cells[labels : labels + 1])) for cells in later),
            all(marks.isdisjoint(name) for name in names),
            len({len(row.cells) for row in option.rows}) == 1,
        )

    best = max(map(merit, rivals))
    first, *others = (option for option in rivals if merit(option) == best)
    if others and best[0] and others[0].later() != first.later():
        raise InputError(
            f"line {first.rows[-1].line} could be split at {first.delimiter!r} or at "
            f"{others[0].delimiter!r}; choose with --delimiter (delimiter= in Python)"
        )
    return first
