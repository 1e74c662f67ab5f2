"""What the user is told of the gaps between lines. A gap is a row of x, y and metres."""

from __future__ import annotations

import math
from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import listed, warn

Gaps = NDArray[np.float64]

CUT_OFF = "some sites are cut off from the rest"
# A gap of up to so many metres is a slip of the drawing. A wider one is a stretch to be built.
WIDEST_SLIP = 1.0
# Slips that add up to this share of the lines' length show in the cost of a plan.
_NOTICEABLE_SHARE = 0.001


def _located(gap: Gaps) -> str:
    x, y, metres = gap
    return f"{metres:.3g} m, at ({x:.10g}, {y:.10g})"


def warn_of_free_length(closed: Gaps, length: float, tolerance: float) -> None:
    """`closed` are the gaps that the tolerance has closed, on lines of this `length`."""
    free = closed[:, 2].sum()
    if free <= WIDEST_SLIP:
        return
    widest = closed[closed[:, 2].argmax()]
    if widest[2] > WIDEST_SLIP or free > _NOTICEABLE_SHARE * length:
        count = "1 gap" if len(closed) == 1 else f"{len(closed):,} gaps"
        warn(
            f"the tolerance of {float(tolerance):g} m makes {free:,.0f} m free, in {count} of up "
            f"to {_located(widest)}: a plan crosses them at no cost, so it is too cheap and in "
            "pieces on the ground; narrow the tolerance, and draw the missing lines or price "
            "them with --bridge (bridge= in Python)"
        )


def report_pieces(piece_of: NDArray[np.int64], gaps: Gaps, sites: list[Hashable]) -> str:
    """If the lines fall into pieces, a sentence that says so, and a warning if that matters.

    `gaps` has the narrowest gap of each piece. A piece without sites changes nothing, unless there
    are no sites at all.
    """
    if not piece_of.any():
        return ""
    own = piece_of[: len(sites)] if sites else piece_of
    is_apart = own != np.bincount(own).argmax()
    sentence = f"the lines fall into {piece_of.max() + 1} pieces that are not connected"
    if is_apart.any():
        sentence += f"; {_advice(gaps[np.unique(own[is_apart])])}"
        names = [sites[v] for v in np.flatnonzero(is_apart)] if sites else []
        warn(f"{CUT_OFF}: {listed(names)}; {sentence}" if names else sentence)
    return sentence


def report_groups(group_of: NDArray[np.int64], sites: list[Hashable]) -> str:
    """The same for sites with direct edges, each of which is in a connected group."""
    sizes = np.bincount(group_of)
    if np.count_nonzero(sizes) == 1:
        return ""
    sentence = (
        f"the sites fall into {np.count_nonzero(sizes)} groups that are not connected: raise "
        "--direct, or pass --bridge METRES (direct= and bridge= in Python) or --skip-unreachable"
    )
    names = [sites[v] for v in np.flatnonzero(group_of != sizes.argmax())]
    warn(f"{CUT_OFF}: {listed(names)}; {sentence}")
    return sentence


def _advice(gaps: Gaps) -> str:
    """How to join the pieces that are cut off. A tolerance is advised for slips alone."""
    slips, wide = gaps[gaps[:, 2] <= WIDEST_SLIP], gaps[gaps[:, 2] > WIDEST_SLIP]
    parts = []
    if len(slips):
        slip = slips[slips[:, 2].argmax()]
        enough = math.ceil(slip[2] * 101) / 100  # In whole centimetres, with a margin of 1%.
        parts.append(
            f"{_count(len(slips))} cut off by a gap of at most {_located(slip)}, which "
            f"--tolerance {enough:g} (tolerance= in Python) closes"
        )
    if len(wide):
        gap = wide[wide[:, 2].argmin()]
        width, widest = f"at least {_located(gap)}", wide[:, 2].max()
        reach = "METRES " if math.isinf(widest) else f"{math.ceil(widest * 1.01)} "
        if math.isinf(gap[2]):
            width = f"more than {_core.WIDEST_GAP:g} m, as lines that merely cross do not join"
        parts.append(
            f"{_count(len(wide))} cut off by a gap of {width}: draw the missing lines, or price "
            f"the gaps with --bridge {reach}(bridge= in Python), or pass --skip-unreachable"
        )
    return "; ".join(parts)


def _count(pieces: int) -> str:
    return "1 piece is" if pieces == 1 else f"{pieces} pieces are"
