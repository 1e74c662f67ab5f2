"""Positions for a forest, at which no two of its edges cross."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Spots = NDArray[np.complex128]

# A step of relaxation looks at every pair of edges, so a larger tree is drawn in levels.
_MOST_RELAXED = 300
_STEPS = 120
# A path of d edges wants to span d to this power, so a long one curls and fills the picture.
_CURL = 0.85
# No vertex moves nearer than this to an edge of others. An edge is about 1 long.
_CLEARANCE = 0.35
_BETWEEN_TREES = 1.5


def tree_layout(n: int, ends: NDArray[np.int64]) -> NDArray[np.float64]:
    """The edges must close no cycle. The trees of a forest hang on a hub that is not drawn."""
    if n < 2:
        return np.zeros((n, 2))
    neighbours: list[list[int]] = [[] for _ in range(n)]
    for u, v in ends.tolist():
        neighbours[u].append(v)
        neighbours[v].append(u)
    order, parents = _hung_from_centres(neighbours)
    if len(order) > _MOST_RELAXED:
        return _in_levels(order, parents)[:n]
    degrees = np.bincount(np.append(parents[order[1:]], order[1:]))
    # Around a vertex of many edges, labels need room.
    lengths = np.sqrt(np.maximum(1, np.maximum(degrees, degrees[parents]) / 5))
    lengths[parents == n] *= _BETWEEN_TREES
    spots = _relaxed(_in_wedges(order, parents, lengths), order, parents, lengths)
    # The longest axis lies flat.
    spots = spots[:n] - spots[:n].mean()
    spots *= np.exp(-0.5j * np.angle((spots**2).sum()))
    return np.column_stack([spots.real, spots.imag])


def _hung_from_centres(neighbours: list[list[int]]) -> tuple[list[int], NDArray[np.int64]]:
    """An order with each parent before its children, and the parents. The root is its own."""
    n = len(neighbours)
    left, parents = [len(own) for own in neighbours], [-1] * n
    peeled = [v for v in range(n) if left[v] <= 1]
    centres = []
    for v in peeled:
        parent = next((u for u in neighbours[v] if parents[u] < 0), v)
        parents[v] = parent
        left[parent] -= 1
        if parent == v:
            centres.append(v)
        elif left[parent] == 1:
            peeled.append(parent)
    if len(centres) > 1:
        parents = [n if parent == v else parent for v, parent in enumerate(parents)] + [n]
        peeled.append(n)
    return peeled[::-1], np.array(parents)


def _shares(order: list[int], parents: NDArray[np.int64]) -> NDArray[np.float64]:
    """The middle of each vertex's part of 0 to 1. Children divide their parent's by their sizes."""
    sizes, above = [1] * len(order), parents.tolist()
    for v in order[:0:-1]:
        sizes[above[v]] += sizes[v]
    widths, next_free, middles = [1.0] * len(order), [0.0] * len(order), [0.5] * len(order)
    for v in order[1:]:
        parent = above[v]
        widths[v] = widths[parent] * sizes[v] / (sizes[parent] - 1)
        next_free[v] = next_free[parent]
        next_free[parent] += widths[v]
        middles[v] = next_free[v] + widths[v] / 2
    return np.array(middles)


def _in_levels(order: list[int], parents: NDArray[np.int64]) -> NDArray[np.float64]:
    """Children stand one level below their parents, and in the same order."""
    depths, above = [0] * len(order), parents.tolist()
    for v in order[1:]:
        depths[v] = depths[above[v]] + 1
    return np.column_stack([_shares(order, parents), np.multiply(depths, -0.75 / max(depths))])


def _in_wedges(order: list[int], parents: NDArray[np.int64], lengths: NDArray[np.float64]) -> Spots:
    """Each subtree keeps to its own share of its parent's wedge, so none meets another."""
    steps = lengths * np.exp(2j * np.pi * _shares(order, parents))
    spots = np.zeros(len(order), dtype=np.complex128)
    for v in order[1:]:
        spots[v] = spots[parents[v]] + steps[v]
    return spots


def _relaxed(
    spots: Spots, order: list[int], parents: NDArray[np.int64], lengths: NDArray[np.float64]
) -> Spots:
    """Stress majorisation, in which a vertex stays where it is rather than spoil the drawing."""
    apart = np.zeros((len(order), len(order)))
    for count, v in enumerate(order[1:], 1):
        earlier = order[:count]
        apart[v, earlier] = apart[earlier, v] = apart[parents[v], earlier] + lengths[v]
    apart **= _CURL
    weights = np.divide(1, apart**2, out=np.zeros_like(apart), where=apart > 0)
    ends = np.column_stack([order[1:], parents[order[1:]]])
    rng, gaps = np.random.default_rng(0), _gaps(spots, ends)
    for step in range(_STEPS):
        offsets = spots[:, None] - spots
        wanted = spots + apart * offsets / np.maximum(np.abs(offsets), 1e-9)
        moves = (weights * wanted).sum(axis=1) / weights.sum(axis=1) - spots
        # Noise bends what is straight, and dies away.
        moves += [0.1, 0.1j] @ rng.normal(size=(2, len(spots))) * max(0, 1 - 2 * step / _STEPS)
        while True:
            new_gaps = _gaps(spots + moves, ends)
            vertices, edges = np.nonzero(new_gaps < np.minimum(gaps, _CLEARANCE) - 1e-12)
            culprits = np.r_[vertices, ends[edges].ravel(), _crossing(spots + moves, ends).ravel()]
            if not moves[culprits].any():
                break
            moves[culprits] = 0
        spots, gaps = spots + moves, new_gaps
    return spots


def _gaps(spots: Spots, ends: NDArray[np.int64]) -> NDArray[np.float64]:
    """From each vertex to each edge that is not its own."""
    start, along = spots[ends[:, 0]], spots[ends[:, 1]] - spots[ends[:, 0]]
    relative = (spots[:, None] - start) / along
    gaps: NDArray[np.float64] = np.abs(relative - relative.real.clip(0, 1)) * np.abs(along)
    gaps[ends.T, np.arange(len(ends))] = np.inf
    return gaps


def _crossing(spots: Spots, ends: NDArray[np.int64]) -> NDArray[np.int64]:
    """The edges that cross another."""
    start, along = spots[ends[:, 0]], spots[ends[:, 1]] - spots[ends[:, 0]]
    sides = ((spots[:, None] - start) * along.conj()).imag
    sides[ends.T, np.arange(len(ends))] = 0
    straddles = sides[ends[:, 0]] * sides[ends[:, 1]] < 0
    return np.asarray(ends[(straddles & straddles.T).any(axis=1)])
