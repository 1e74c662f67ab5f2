"""A question and its answer: as an object, as JSON and as a picture."""

from .record import Stats
from .result import Result

__all__ = ["Result", "Stats"]
