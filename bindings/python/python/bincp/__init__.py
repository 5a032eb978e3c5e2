"""Completely positive binary tensors and the truncated moment problem, with every answer checked.

`check`, `decompose` and `nearest` take one problem, at any precision. `invert_moments` takes an array of
rows of moments. `y`, `h1` to `h4` and `dense` give other views of a tensor.

>>> decompose([13, 5, 2, 1, 1]).rank
2
"""

from . import _native
from ._answer import Answer, Climb, Witness
from ._batch import invert_moments
from ._outcome import Outcome
from ._single import check, decompose, nearest
from ._tensor import dense, h1, h2, h3, h4, y

__all__ = [
    "Answer",
    "Climb",
    "Outcome",
    "Witness",
    "check",
    "decompose",
    "dense",
    "h1",
    "h2",
    "h3",
    "h4",
    "invert_moments",
    "nearest",
    "y",
]
__version__: str = _native.VERSION

# A pickle records its class's module, and only this one is public.
for _public in (Answer, Climb, Outcome, Witness):
    _public.__module__ = __name__
