"""Completely positive binary tensors and the truncated moment problem, with every answer checked.

`check`, `decompose`, `nearest`, `fit`, `bounds` and `density` take one problem, at any precision.
`quadrature` gives the rule of one of SciPy's distributions.
`copositive` takes a binary form, and `holds_for` checks the certificate of an answer.
`invert_moments`, `decompose_tensors`, `densities`, `chains` and `moments_of_chains` take arrays of rows.
`y`, `h1` to `h4` and `dense` give other views of a tensor, and `monic_values` and `orthonormal_values` the
polynomials of a recurrence.

>>> decompose([13, 5, 2, 1, 1]).rank
2
"""

from . import _native
from ._answer import Answer, Climb, Witness
from ._batch import decompose_tensors, invert_moments
from ._closures import Densities, chains, densities, moments_of_chains
from ._outcome import Outcome
from ._polynomials import monic_values, orthonormal_values
from ._proofs import copositive, holds_for
from ._quadrature import quadrature
from ._single import bounds, check, decompose, density, fit, nearest
from ._tensor import dense, h1, h2, h3, h4, y

__all__ = [
    "Answer",
    "Climb",
    "Densities",
    "Outcome",
    "Witness",
    "bounds",
    "chains",
    "check",
    "copositive",
    "decompose",
    "decompose_tensors",
    "dense",
    "densities",
    "density",
    "fit",
    "h1",
    "h2",
    "h3",
    "h4",
    "holds_for",
    "invert_moments",
    "moments_of_chains",
    "monic_values",
    "nearest",
    "orthonormal_values",
    "quadrature",
    "y",
]
__version__: str = _native.VERSION

# A pickle records its class's module, and only this one is public.
for _public in (Answer, Climb, Densities, Outcome, Witness):
    _public.__module__ = __name__
