"""Numbers that are read as they stand, but may not mean what their role does."""

from __future__ import annotations

import re
from typing import Any

from numpy.typing import NDArray

from .._base.errors import shown, warn
from .columns import COST, Role, plain_heading

# Headings of numbers that run the other way than costs do, or than prizes and scores.
_STRENGTHS = re.compile(
    r".*(score|confidence|similarity|correlation|probability|strength)|conf|corr"
)
_SIGNIFICANCES = re.compile(r"(adj)?[pq](val(ue)?|adj)|fdr")
# Headings of numbers that describe an edge and do not price it, as in Marxan's bound.dat.
_BORDERS = re.compile(r"(shared)?(bound(ary)?|border|perimeter)(length)?")
_KINDS = re.compile(r"(relation(ship)?|interaction|predicate)(type)?|sign|effect")
_MOLECULES = re.compile(r"protein|gene|interactor|symbol")


def warn_of_other_meaning(
    heading: str, values: NDArray[Any], role: Role, choice: str, context: str = ""
) -> None:
    """For a value whose column the caller did not choose. `choice` is how to choose it, and
    `context` has the other headings."""
    plain, place = plain_heading(heading), f"under {shown(heading)}" if heading else "of the table"
    keep = f"if that is meant, pass {role.flag} {choice}"
    if role is COST and (_BORDERS.fullmatch(plain) or _KINDS.fullmatch(plain)):
        meaning, cost = ("kinds of edges", 1)
        if _BORDERS.fullmatch(plain):
            meaning, cost = "lengths of shared borders", 0
        warn(
            f"the numbers {place} are each taken for a cost, but look like {meaning}; {keep}, and "
            f"else --edge-cost {cost} (edge_cost= in Python)"
        )
    elif _runs_the_other_way(plain, values, role, context):
        better = "lower" if "cost" in role.name else "higher"
        warn(
            f"the numbers {place} are each taken for a {role.name}, so {better} is better; "
            f"{keep}, and else convert them"
        )


def _runs_the_other_way(heading: str, values: NDArray[Any], role: Role, context: str) -> bool:
    if "cost" not in role.name:
        return bool(_SIGNIFICANCES.fullmatch(heading))
    if _STRENGTHS.fullmatch(heading):
        return True
    # A weight is a cost to some programs, and a confidence to others.
    is_biological = bool(_MOLECULES.search(context.casefold()))
    if role is not COST or not (heading.endswith("weight") or (is_biological and not heading)):
        return False
    are_shares = len(values) and values.max() <= 1 and ((values > 0) & (values < 1)).any()
    return bool(are_shares or (is_biological and heading))
