"""What NetworkX asks of each backend while it is imported.

This lies outside the package kmst, so that it imports neither NumPy nor the core.
"""

from __future__ import annotations

_ABOUT = """\
Improves the tree by reductions and local search, often to the optimum. The methods "kou"
and "mehlhorn" both stand for kmst's "auto"; "fast", "exact" and "primal_dual" are its own."""


def backend_info() -> dict[str, object]:
    return {
        "backend_name": "kmst",
        "project": "kmst",
        "package": "kmst",
        "short_summary": "Near-optimal Steiner trees, in Rust.",
        "functions": {
            "steiner_tree": {
                "additional_docs": _ABOUT,
                "additional_parameters": {
                    "gap : float, optional": "Stop at this proven gap; 0.01 is 1%.",
                    "time_limit : float, optional": "Seconds after which to stop improving.",
                },
            }
        },
    }
