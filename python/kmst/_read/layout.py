"""Tells the separator, header and columns of a table from its first rows."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from .. import _core
from .._errors import InputError, listed, shown
from .tokens import looks_numeric

Row = tuple[int, list[str]]

_DELIMITERS = "\t;|, "
_SAMPLE_ROWS = 100
_SAMPLE_CHARACTERS = 1 << 21
_NO_VALUE = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "?")


class Role(NamedTuple):
    """What a column is for. The first heading wins over the others."""

    name: str
    headings: tuple[str, ...]
    is_value: bool = False
    is_optional: bool = False


class Layout(NamedTuple):
    delimiter: str
    first_line: int
    width: int
    columns: dict[str, int]
    # Rows that were passed over without being a known header: none may turn out to be data.
    doubtful: list[Row]


def find_layout(text: str, roles: list[Role], chosen: Mapping[str, str]) -> Layout:
    """`chosen` gives columns by heading, or by number from 1."""
    sample = text[:_SAMPLE_CHARACTERS]
    tables = [(d, _core.first_rows(sample, d, _SAMPLE_ROWS)) for d in _DELIMITERS]
    if not tables[0][1]:
        raise InputError("the file is empty")
    # The best separator splits most rows; between equals, the rarer character is the likelier.
    needed = sum(not role.is_optional for role in roles)
    if needed == 1:
        tables.pop()  # A lone label may hold spaces.
    delimiter, rows = max(tables, key=lambda table: _fitness(table[1], max(needed, 2)))
    if not rows:
        raise InputError("the file has only separators")
    for index, (line, cells) in enumerate(rows):
        if _is_header(cells, roles, chosen) and not any(
            _is_data(c, roles, len(cells))
            for _, c in rows[:index]
            if len(c) == len(cells) and delimiter != " "
        ):
            if delimiter == " " and cells[0] in ("#", "%"):
                cells = cells[1:]
            return Layout(
                delimiter, line + 1, len(cells), _by_heading(cells, line, roles, chosen), []
            )
    return _without_known_header(delimiter, rows, roles, chosen)


def _fitness(rows: list[Row], needed: int) -> int:
    """Counts the later rows alone, where a title or a header cannot tip the balance."""
    return sum(len(cells) >= needed for _, cells in rows[-max(len(rows) // 2, 1) :])


def _heading(cell: str) -> str:
    """A heading without its case, unit and punctuation: "Length (km)" is "length"."""
    return re.sub(r"[\W_]+", "", re.sub(r"[(\[][^()\[\]]{0,20}[)\]]$", "", cell.casefold()))


def _matches(cells: list[str], role: Role, chosen: Mapping[str, str]) -> list[int]:
    if role.name in chosen:
        wanted = chosen[role.name].strip().casefold()
        return [
            i for i, cell in enumerate(cells) if cell.casefold() == wanted and not wanted.isdigit()
        ]
    headings = [_heading(cell) for cell in cells]
    best = [i for i, heading in enumerate(headings) if heading == role.headings[0]]
    return best or [i for i, heading in enumerate(headings) if heading in role.headings]


def _is_header(cells: list[str], roles: list[Role], chosen: Mapping[str, str]) -> bool:
    needed = [role for role in roles if not role.is_optional]
    known = [role for role in roles if _matches(cells, role, chosen)]
    if sum(map(bool, cells)) < len(needed) or any(map(looks_numeric, cells[: len(roles)])):
        return False
    return any(role.is_value for role in known) or len(known) >= sum(not r.is_value for r in roles)


def _is_data(cells: list[str], roles: list[Role], width: int) -> bool:
    """Whether a row above a supposed header is as full as it, with a number where one belongs."""
    return all(cells[:width]) and (
        not roles[-1].is_value or looks_numeric(cells[min(len(roles), width) - 1])
    )


def _by_heading(
    cells: list[str], line: int, roles: list[Role], chosen: Mapping[str, str]
) -> dict[str, int]:
    columns = _numbered(chosen, len(cells))
    for role in roles:
        found = [] if role.name in columns else _matches(cells, role, chosen)
        if len(found) > 1 or (not found and role.name in chosen.keys() - columns.keys()):
            problem = (
                f"several columns could be the {role.name}"
                if found
                else f"no column is {shown(chosen[role.name])}"
            )
            raise InputError(f"line {line}: {problem}; {_advice(role, cells)}")
        columns |= {role.name: index for index in found}
    # Columns under other headings are taken in order, if that leaves no choice.
    rest = [index for index, cell in enumerate(cells) if cell and index not in columns.values()]
    open_roles = [role for role in roles if role.name not in columns]
    needed = [role for role in open_roles if not role.is_optional]
    if len(rest) == len(open_roles) and (needed or not columns):
        return columns | {role.name: index for role, index in zip(open_roles, rest, strict=True)}
    if needed and (
        len(rest) != len(needed)
        and not (rest[: len(needed)] == list(range(len(needed))) and _are_twins(cells, needed))
    ):
        raise InputError(
            f"line {line}: cannot tell which column is the {needed[0].name}; {_advice(needed[0], cells)}"
        )
    return columns | {role.name: index for role, index in zip(needed, rest, strict=False)}


def _are_twins(cells: list[str], roles: list[Role]) -> bool:
    """Whether the first headings are a pair like "protein1" and "protein2", for two ends."""
    if len(roles) != 2 or roles[1].is_value:
        return False
    first, second = _heading(cells[0]), _heading(cells[1])
    return first[:-1] == second[:-1] and first[-1:] + second[-1:] in ("12", "ab")


def _numbered(chosen: Mapping[str, str], width: int) -> dict[str, int]:
    columns = {
        name: int(text) - 1 for name, text in chosen.items() if re.fullmatch("[0-9]{1,9}", text)
    }
    for name, index in columns.items():
        if not 0 <= index < width:
            raise InputError(
                f"the {name} cannot be column {index + 1}: columns run from 1 to {width}"
            )
    return columns


def _advice(role: Role, cells: list[str]) -> str:
    return f"the columns are {listed(cells, 12)}: choose one by heading or number with --{role.name}-column ({role.name}= in Python)"


def _without_known_header(
    delimiter: str, rows: list[Row], roles: list[Role], chosen: Mapping[str, str]
) -> Layout:
    widths = [len(cells) for _, cells in rows]
    width = max(reversed(widths), key=widths.count)
    needed = [role for role in roles if not role.is_optional]
    if width < len(needed):
        line, cells = rows[widths.index(width)]
        names = ", ".join(role.name for role in needed)
        raise InputError(
            f"line {line} has {width} cells, {listed(cells)}, but a row needs {len(needed)}: {names}"
        )
    used = [role for index, role in enumerate(roles) if index < width]
    columns = {role.name: index for index, role in enumerate(used)} | _numbered(chosen, width)
    value = columns[used[-1].name] if used[-1].is_value else None

    def is_data(cells: list[str]) -> bool:
        if len(cells) < len(used) or not all(cells[: len(needed)]):
            return False
        if value is None:
            return not cells[0].startswith("# ")
        return any(map(looks_numeric, cells[value:])) or (
            len(cells) == width and cells[value].lower() in _NO_VALUE
        )

    start = next(
        (i for i, (_, cells) in enumerate(rows) if is_data(cells) and len(cells) <= width),
        len(rows) - 1,
    )
    line, cells = rows[start]
    if start > 0 and len(rows[start - 1][1]) == width and all(rows[start - 1][1][: len(needed)]):
        above, headings = rows[start - 1]
        return Layout(
            delimiter, line, width, _by_heading(headings, above, roles, chosen), rows[:start]
        )
    if named := chosen.keys() - _numbered(chosen, width).keys():
        raise InputError(f"no column is {shown(chosen[min(named)])}: the table has no header")
    if (
        value is not None
        and used[-1].name not in chosen
        and any(map(looks_numeric, cells[len(used) :]))
    ):
        raise InputError(
            f"line {line}: there is no header, and several columns could be the {used[-1].name}; {_advice(used[-1], cells)}"
        )
    return Layout(delimiter, line, width, columns, rows[:start])
