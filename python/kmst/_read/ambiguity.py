"""What a table's reader passes over must not be able to change the problem."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import InputError, listed, shown, warn
from .columns import Role, plain_heading
from .edges import directed
from .layout import Layout
from .tokens import is_count, looks_numeric

# Words that mark an arc and an edge, under any heading or none.
_ARCS = {"directed", "oneway", "one-way", "one way", "->", "<-", "→", "←"}
_EDGES = {"undirected", "mutual", "u", "<->", "--", "↔", ""}
_YES = {"yes", "y", "true", "t", "1", "1.0", "wahr"}
_NO = {"no", "n", "false", "f", "0", "0.0", "falsch"}
_WAYS = {"d", "f", "t", "ft", "tf", "-1", "forward", "backward", "reverse"}
# Headings of a column of directions, and what else marks an arc under each.
_DIRECTION_HEADINGS = {
    **dict.fromkeys(("direction", "directionality", "dir"), _YES | _WAYS),
    **dict.fromkeys(("directed", "isdirected", "oneway", "isoneway"), _YES | _WAYS - {"f"}),
    **dict.fromkeys(("bidirectional", "isbidirectional", "undirected", "twoway"), _NO),
}
# The headings of a column that says which rows of a list count.
_MASK_HEADINGS = ("terminal", "isterminal", "required", "isrequired", "selected", "include", "mask")
_COORDINATES = [
    {"x", "y"},
    {"lat", "lon"},
    {"lat", "lng"},
    {"lat", "long"},
    {"latitude", "longitude"},
]
# Headings of numbers that run the other way than costs do, or than prizes and scores.
_STRENGTHS = r".*(score|confidence|similarity|correlation|probability|strength)"
_SIGNIFICANCES = r"(adj)?[pq](val(ue)?|adj)|fdr"
# A column with more distinct values than this is not one of marks.
_MOST_DISTINCT = 32
# As SNAP and KONECT write it.
_DIRECTED_COMMENT = re.compile(r"(?im)^(#[ \t]*directed graph\b|%[ \t]*asym\b)")


def check_rows_above(layout: Layout, roles: list[Role], is_vertex: Callable[[str], bool]) -> None:
    """Refuse a supposed title or header that may be a row of data with a fault."""
    label_columns = [layout.columns[role.name] for role in roles if not role.is_value]
    value_column = layout.columns.get(roles[-1].name) if roles[-1].is_value else None
    for line, cells, may_be_comment in layout.doubtful:
        ends = [cells[column] for column in label_columns if column < len(cells)]
        if len(ends) < len(label_columns) or not all(ends) or may_be_comment:
            continue
        is_full = value_column is not None and len(cells) == layout.width
        value = cells[value_column or 0] if is_full else "a heading"
        has_bad_value = not value[:1].isalpha() and (bool(value) or len(ends) > 1)
        if any(map(is_vertex, ends)) or has_bad_value or (is_full and all(map(str.isdigit, ends))):
            raise InputError(f"line {line} is neither a header nor a whole row: {listed(cells)}")


def check_comments(text: str, layout: Layout, labels: tuple[str, ...]) -> None:
    """Of "#a", which is read as a vertex, and "# a", which is not, the table may show otherwise."""
    known = set(labels)
    for match in re.finditer(rf"(?m)^#([^\n\t{re.escape(layout.delimiter)}]+)", text):
        is_spaced = match[1].startswith(" ")
        if match[0].strip() in known and (is_spaced or match[1].strip() in known):
            line = text.count("\n", 0, match.start()) + 1
            comment = "delete a comment" if is_spaced else "put a space after the # of a comment"
            raise InputError(
                f"line {line} could be a comment or a row; {comment}, or put the label in quotes"
            )


def check_one_vertex_a_line(layout: Layout, is_vertex: Callable[[str], bool]) -> None:
    for line, cells, _ in layout.rows[:1]:
        if not layout.headings and any(map(is_vertex, cells[1:])):
            raise InputError(
                f"line {line} has several vertices; give one a line, "
                "or choose a column with --vertex-column"
            )


def warn_of_unused_values(layout: Layout, role: Role) -> None:
    """For a value that a table need not have, and that none of its headings names."""
    for column, heading in enumerate(layout.headings):
        is_numeric = all(any(map(looks_numeric, r.cells[column : column + 1])) for r in layout.rows)
        if heading and is_numeric and column not in layout.columns.values():
            warn(
                f"the numbers under {shown(heading)} are passed over; "
                f"to use them, pass {role.flag} {column + 1}"
            )


def warn_of_reversed_values(layout: Layout, role: Role) -> None:
    """For a value whose column was taken for want of another."""
    column = layout.columns[role.name]
    heading, is_cost = "".join(layout.headings[column : column + 1]), "cost" in role.name
    if re.fullmatch(_STRENGTHS if is_cost else _SIGNIFICANCES, plain_heading(heading)):
        warn(
            f"the numbers under {shown(heading)} are each taken for a {role.name}, so "
            f"{'lower' if is_cost else 'higher'} is better; if that is meant, pass {role.flag} "
            f"{column + 1}, and else convert them"
        )


def check_no_directions(text: str, layout: Layout) -> None:
    """Refuse a table of edges that says that some of them are arcs."""
    if comment := _DIRECTED_COMMENT.search(text, 0, 1 << 12):
        raise directed(text.count("\n", 0, comment.start()) + 1, "the comment says so")
    if arcs := re.search(r"(?im)^\*arcs\b", text[: 1 << 12]):
        raise directed(text.count("\n", 0, arcs.start()) + 1, "it has arcs")
    for column in _unused(layout):
        heading = "".join(layout.headings[column : column + 1])
        name = f"column {column + 1}" + (f", {shown(heading)}," if heading else "")
        if plain_heading(heading) in ("reversecost", "rcost"):
            raise directed(layout.first_line - 1, f"{name} gives the way back a cost of its own")
        sample = {c.lower() for r in layout.rows for c in r.cells[column : column + 1]}
        if plain_heading(heading) not in _DIRECTION_HEADINGS and sample.isdisjoint(
            _ARCS | _EDGES - {""} | {"d"}
        ):
            continue
        cells = _distinct(text, layout, column)
        marks = _ARCS | _arc_letters(plain_heading(heading), {cell.lower() for _, cell in cells})
        for line, cell in cells:
            if cell.lower() in marks:
                raise directed(line, f"{name} holds directions, and marks an arc {shown(cell)}")


def _arc_letters(heading: str, values: set[str]) -> set[str]:
    """A lone "D" could be a grade or a country, and a lone "F" could be false."""
    if heading in _DIRECTION_HEADINGS:
        return _DIRECTION_HEADINGS[heading] | ({"f"} if "b" in values else set())
    return {"d"} if values <= _EDGES | {"d"} and (not heading or "u" in values) else set()


def _unused(layout: Layout) -> list[int]:
    return sorted(set(range(layout.width)) - set(layout.columns.values()))


def _distinct(text: str, layout: Layout, column: int) -> list[tuple[int, str]]:
    return _core.distinct_cells(text, layout.delimiter, layout.first_line, column, _MOST_DISTINCT)


def check_no_mask(text: str, layout: Layout, role: Role) -> None:
    """Refuse a list of vertices that marks some of them as not meant."""
    for column in _unused(layout):
        heading = plain_heading("".join(layout.headings[column : column + 1]))
        cells = _distinct(text, layout, column)
        is_boolean = {cell.lower() for _, cell in cells} <= {"true", "false", ""}
        is_named = heading in _MASK_HEADINGS or heading.removeprefix("is") in role.masks
        for line, cell in cells if is_named or (is_boolean and not heading) else ():
            if cell.lower() in _NO:
                raise InputError(
                    f"line {line} has {shown(cell)} in column {column + 1}, which looks like a "
                    "mask; every row counts, so delete those that are not meant"
                )


def check_is_edge_list(layout: Layout) -> None:
    """Refuse a table of points, or a matrix, whose columns were taken for ends by their order."""
    used = [layout.headings[layout.columns[n]] for n in ("target", "cost") if layout.headings]
    if set(map(plain_heading, used)) in _COORDINATES:
        raise InputError(
            f"line {layout.first_line - 1}: this is a table of points, not of edges; in Python, "
            "pass their coordinates to Graph.from_points"
        )
    names = [row.cells[0] for row in layout.rows]
    if len(names) > 1 and layout.headings[1:] == names:
        raise InputError(
            f"line {layout.first_line - 1}: this is a matrix, not a table of source, target and "
            "cost; give each edge a row of its own"
        )


def check_no_counts(layout: Layout, labels: tuple[str, ...], ids: NDArray[np.int64]) -> None:
    """Refuse a first row that is "n m", "n m format" or "n n m", as METIS and others have it."""
    if layout.headings:
        return
    line, cells, _ = layout.rows[0]
    if not all(map(is_count, cells[:3])):
        return
    vertices, second, third = map(int, [*cells, "0"][:3])
    edges = len(ids) - 1
    # No such format has commas, so there the row must be the very image of counts.
    if layout.delimiter not in " \t" and third not in (0, edges):
        return
    if edges == second or (edges == third and vertices == second):
        ends = [labels[index] for index in np.unique(ids[1:]).tolist()]
        if ends and all(is_count(end) and int(end) <= vertices for end in ends):
            raise InputError(
                f"line {line} could be an edge, or the counts of {vertices} vertices and "
                f"{edges} edges; delete it if it is counts, and else pass --format csv "
                '(format="csv" in Python)'
            )
