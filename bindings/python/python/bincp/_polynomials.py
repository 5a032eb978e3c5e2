"""The orthogonal polynomials of a recurrence, as a polynomial chaos needs them."""

from collections.abc import Iterable
from typing import SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import plain
from ._environment import in_standard_environment
from ._labels import by_place
from ._numbers import listed


@in_standard_environment
def monic_values(
    alpha: Iterable[SupportsFloat], beta: Iterable[SupportsFloat], x: ArrayLike
) -> NDArray[np.float64]:
    """Evaluate p[k+1] = (x - alpha[k]) * p[k] - beta[k] * p[k-1] in float64, from p[0] = 1.

    The result has the shape of `x`, and a last axis of the degrees from 0 to `len(alpha)`.

    Raises:
        ValueError: If the lengths do not match, a number is not finite, or a value overflows.

    >>> monic_values([0, 0, 0], [1, 1, 2], 2.0).tolist()
    [1.0, 2.0, 3.0, 2.0]
    """
    return _values(alpha, beta, x, orthonormal=False)


@in_standard_environment
def orthonormal_values(
    alpha: Iterable[SupportsFloat], beta: Iterable[SupportsFloat], x: ArrayLike
) -> NDArray[np.float64]:
    """Evaluate the same polynomials, each divided by its norm. There is one for each `beta`.

    >>> orthonormal_values([0, 0], [4, 1, 4], [3.0]).tolist()
    [[0.5, 1.5, 2.0]]
    """
    return _values(alpha, beta, x, orthonormal=True)


def _values(alpha: object, beta: object, x: ArrayLike, orthonormal: bool) -> NDArray[np.float64]:
    x = plain(x)
    if np.ma.is_masked(x) or np.iscomplexobj(x):
        raise TypeError("x must be real, and not masked")
    alphas = listed(by_place(alpha, "alpha"), "alpha")
    betas = listed(by_place(beta, "beta"), "beta")
    points = np.asarray(x, np.float64)
    if max(len(alphas), len(betas)) > _native.MAX_ORDER:
        raise ValueError(f"a recurrence is limited to {_native.MAX_ORDER} terms")
    values = _native.polynomial_values(alphas, betas, np.require(points.ravel(), None, "A"), orthonormal)
    return values.reshape(*points.shape, len(betas) if orthonormal else len(alphas) + 1)
