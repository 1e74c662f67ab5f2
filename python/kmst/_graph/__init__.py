"""Graphs, their sources, and their vertices as arguments name them."""

from .graph import Graph, as_graph
from .parts import index_pairs

__all__ = ["Graph", "as_graph", "index_pairs"]
