"""The log of `progress="log"`: a table on standard error, as MIP solvers print one."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable

# A gain is notable if it leaves at most this fraction of the gap on the last line.
_NOTABLE = 0.9
# Without any news, a line is printed after so many seconds.
_HEARTBEAT_SECONDS = 5.0
_ROW = "{:>9}  {:<16} {:>15} {:>15} {:>9} {:>8} {:>9} {:>9}"
_HEADINGS = ("seconds", "phase", "lower bound", "upper bound", "gap", "nodes", "vertices", "edges")


class Log:
    """Hears of each change of phase or bound, and prints the ones that tell something new."""

    def __init__(self, vertices: int, edges: int) -> None:
        self._model = vertices, edges
        self._phases: set[str] = set()
        # The distance between the bounds and the time on the last line.
        self._distance, self._seconds = math.inf, 0.0

    def __call__(
        self,
        lower: float,
        upper: float,
        seconds: float,
        phase: str,
        nodes: int,
        model: tuple[int, int] | None,
    ) -> None:
        is_news = (
            phase not in self._phases
            or model not in (None, self._model)
            or upper - lower < _NOTABLE * self._distance
            or seconds >= self._seconds + _HEARTBEAT_SECONDS
        )
        if is_news:
            self._model = model or self._model
            self._print(lower, upper, seconds, phase, nodes)

    def end(
        self,
        bounds: tuple[float, float],
        seconds: float,
        status: str,
        phases: Iterable[str] = (),
        nodes: int = 0,
    ) -> None:
        """Print a line for each of the `phases` that has none yet, and one with the status."""
        for phase in [*(phase for phase in phases if phase not in self._phases), status]:
            self._print(*bounds, seconds, phase, nodes)

    def _print(self, lower: float, upper: float, seconds: float, phase: str, nodes: int) -> None:
        lines = [] if self._phases else [_ROW.format(*_HEADINGS)]
        self._phases.add(phase)
        self._distance, self._seconds = upper - lower, seconds
        bounds = (f"{bound:.9g}" if math.isfinite(bound) else "-" for bound in (lower, upper))
        cells = f"{seconds:.3f}", phase, *bounds, _gap(lower, upper), nodes, *self._model
        if sys.stderr is not None:
            print(*lines, _ROW.format(*cells), sep="\n", file=sys.stderr, flush=True)


def _gap(lower: float, upper: float) -> str:
    if not math.isfinite(upper - lower):
        return "-"
    return f"{(upper - lower) / max(upper, -lower) if upper > lower else 0:.3%}"
