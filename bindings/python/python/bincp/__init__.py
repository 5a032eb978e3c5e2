"""Completely positive binary tensors and the truncated moment problem, with every answer checked.

`check`, `decompose`, `nearest`, `fit` and `bounds` take one problem, at any precision. `invert_moments` takes
an array of rows of moments. `y`, `h1` to `h4` and `dense` give other views of a tensor, and `monic_values`
and `orthonormal_values` the polynomials of a recurrence.

>>> decompose([13, 5, 2, 1, 1]).rank
2
"""

from . import _native
from ._answer import Answer, Climb, Witness
from ._batch import invert_moments
from ._outcome import Outcome
from ._polynomials import monic_values, orthonormal_values
from ._single import bounds, check, decompose, fit, nearest
from ._tensor import dense, h1, h2, h3, h4, y

__all__ = [
    "Answer",
    "Climb",
    "Outcome",
    "Witness",
    "bounds",
    "check",
    "decompose",
    "dense",
    "fit",
    "h1",
    "h2",
    "h3",
    "h4",
    "invert_moments",
    "monic_values",
    "nearest",
    "orthonormal_values",
    "y",
]
__version__: str = _native.VERSION

# A pickle records its class's module, and only this one is public.
for _public in (Answer, Climb, Outcome, Witness):
    _public.__module__ = __name__
