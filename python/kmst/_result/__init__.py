"""A question and its answer: as an object, as JSON and as a picture."""

from .result import Result, Stats

# A pickle of `Stats` alone may name it here.
__all__ = ["Result", "Stats"]
