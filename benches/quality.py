"""The quality benchmark: `make quality`, or `make quality TABLES="pcst steiner"` for some tables."""

from __future__ import annotations

import sys

import quality_trees

TABLES = {
    "k-mst": quality_trees.k_mst_against_highs,
    "pcst": quality_trees.prize_collecting,
    "steiner": quality_trees.steiner,
    "generated": quality_trees.generated,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or TABLES:
        TABLES[name]()
