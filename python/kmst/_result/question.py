"""What a solver was asked, by vertex index."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

from .._base.errors import shown
from .._base.numbers import Kind, Number, Numbers, numbers, wider
from .._base.sparse import PerVertex
from .._base.stored import from_json, to_json
from .._graph import Graph

_COLUMNS = ("prizes", "weights")
_SCALARS = ("k", "quota", "budget", "alpha", "max_vertices", "root")


@dataclass(frozen=True, eq=False)
class Question:
    """`required` includes the root. For a forest, `prizes` and `weights` are per demand."""

    solver: str
    k: int | None = None
    quota: Number | None = None
    budget: Number | None = None
    alpha: Number | None = None
    max_vertices: int | None = None
    root: int | None = None
    required: tuple[int, ...] = ()
    terminals: tuple[int, ...] | None = None
    demands: tuple[tuple[int, int], ...] | None = None
    prizes: PerVertex | None = None
    weights: PerVertex | None = None

    def money_kind(self, graph: Graph) -> Kind:
        return wider(graph._costs.kind, self.prizes.kind) if self.prizes else graph._costs.kind

    def weight_kind(self) -> Kind:
        return self.weights.kind if self.weights else "int"

    def to_dict(self, *, with_columns: bool) -> dict[str, Any]:
        """JSON-ready. Prizes and weights are as long as the graph, so they are optional."""
        data: dict[str, Any] = {"solver": self.solver, "required": list(self.required)}
        data |= {n: to_json(getattr(self, n)) for n in _SCALARS if getattr(self, n) is not None}
        if self.terminals is not None:
            data["terminals"] = list(self.terminals)
        if self.demands is not None:
            data["demands"] = [list(pair) for pair in self.demands]
        for name in _COLUMNS if with_columns else ():
            if (column := getattr(self, name)) is not None:
                data[name] = [to_json(value) for value in column.values.tolist()]
        return data

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Question:
        """Raises KeyError, TypeError or ValueError if the data is malformed."""
        if unknown := set(data) - {field.name for field in fields(cls)}:
            raise ValueError(f"no problem has {shown(min(unknown))}")
        given: dict[str, Any] = {n: from_json(data[n]) for n in _SCALARS if n in data}
        given |= {n: numbers([from_json(v) for v in data[n]], n) for n in _COLUMNS if n in data}
        given |= {n: tuple(data[n]) for n in ("required", "terminals") if n in data}
        if "demands" in data:
            given["demands"] = tuple((u, v) for u, v in data["demands"])
        return cls(str(data["solver"]), **given)

    def vertex_indices(self) -> list[Any]:
        """Every vertex that the question names."""
        ends = [end for pair in self.demands or () for end in pair]
        return [
            *self.required,
            *(self.terminals or ()),
            *ends,
            *([] if self.root is None else [self.root]),
        ]

    def state(self) -> dict[str, Any]:
        """Plain values, so that a pickle names no private class."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return values | {name: values[name] and _plain(values[name]) for name in _COLUMNS}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Question:
        columns: dict[str, Any] = {n: state[n] and Numbers(*state[n]) for n in _COLUMNS}
        return cls(**state | columns)


def _plain(column: PerVertex) -> tuple[Any, ...]:
    return column.values, column.kind, column.infinite
