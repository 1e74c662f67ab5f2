"""Attributes that are worked out when the first of them is read."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

T = TypeVar("T", bound="Deferred")


class _Plain:
    pass


_stored: Callable[[object], dict[str, Any]] = vars(_Plain)["__dict__"].__get__


class Deferred(_Plain):
    """Nobody can tell from outside: `vars`, `dir`, copies and pickles all see every attribute."""

    # A type checker would take these for a promise of any attribute at all.
    if not TYPE_CHECKING:

        @property
        def __dict__(self) -> dict[str, Any]:
            attributes = _stored(self)
            # Two threads may both get here, and do no harm.
            if rest := attributes.get("_rest"):
                attributes.update(rest())
                attributes.pop("_rest", None)
            return attributes

        def __getattr__(self, name: str) -> Any:
            attributes = vars(self)
            return attributes[name] if name in attributes else object.__getattribute__(self, name)


def deferred(cls: type[T], known: dict[str, Any], rest: Callable[[], dict[str, Any]]) -> T:
    """An object with the `known` attributes, and in time those that `rest` returns."""
    made = object.__new__(cls)
    _stored(made).update(known, _rest=rest)
    return made
