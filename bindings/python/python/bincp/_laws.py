"""SciPy's distributions, read by their methods. SciPy itself is not imported.

Floats resolve a density far better about 0 than about 1000, above all at a singular end. So a distribution is
taken at the location 0 and the scale 1, wherever it tells its own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

# The levels of the quantiles that show where the mass is. The median is in the middle.
_LEVELS = np.array([0.01, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.99])
# Those of a discrete distribution, whose quantiles may cost a sum from its lower end.
_DISCRETE_LEVELS = np.array([0.25, 0.5, 0.75])


@dataclass(frozen=True)
class Standard:
    """A distribution at the location 0 and the scale 1.

    Attributes:
        logarithm: That of the density, or of the mass at an integer. It takes arrays.
        points: The places and their masses, if it is given by a table of them.
    """

    logarithm: Callable[[Any], Any]
    support: tuple[float, float]
    quantiles: list[float]
    is_discrete: bool
    points: list[tuple[float, float]] | None


def standardize(distribution: Any) -> tuple[Standard, float, float]:
    """The standard form of a distribution, its location and its scale."""
    if isinstance(distribution, type) or not hasattr(distribution, "support"):
        kind = "a class" if isinstance(distribution, type) else type(distribution).__name__
        raise TypeError(f"the distribution must be one of SciPy's, such as stats.norm(0, 1), not {kind}")
    read = _of_newer_kind if hasattr(distribution, "icdf") else _of_frozen
    with np.errstate(all="ignore"):
        return read(distribution)


def _of_frozen(frozen: Any) -> tuple[Standard, float, float]:
    """A family that has no shape parameters need not be frozen."""
    family = getattr(frozen, "dist", frozen)
    count = getattr(family, "numargs", 0)
    if family is frozen and count:
        raise TypeError(f"the distribution needs its parameters: call it with {family.shapes}")
    arguments = getattr(frozen, "args", ())
    shapes = arguments[:count]
    named = dict(getattr(frozen, "kwds", {}))
    named.update(zip(("loc", "scale"), arguments[count:], strict=False))
    location, scale = _parameters(named.pop("loc", 0), named.pop("scale", 1))

    support = _parameters(*family.support(*shapes, **named))
    is_discrete = hasattr(family, "logpmf")
    logarithm = family.logpmf if is_discrete else family.logpdf
    quantiles = family.ppf(_DISCRETE_LEVELS if is_discrete else _LEVELS, *shapes, **named)
    points = list(zip(family.xk.tolist(), family.pk.tolist(), strict=True)) if hasattr(family, "xk") else None
    law = Standard(lambda x: logarithm(x, *shapes, **named), support, _finite(quantiles), is_discrete, points)
    return _checked(law, location, scale)


def _of_newer_kind(variable: Any) -> tuple[Standard, float, float]:
    """SciPy folds a shift and a factor into those that a variable already has, so they cancel exactly."""
    location, scale = _parameters(getattr(variable, "loc", 0), np.abs(getattr(variable, "scale", 1)))
    if (location, scale) != (0, 1):
        variable = (variable - location) / scale
    support = _parameters(*variable.support())
    quantiles = variable.icdf(_LEVELS)
    median = quantiles[len(_LEVELS) // 2]
    # An atom's density is infinite. That is asked first, since `pmf` fails on some continuous variables.
    is_discrete = bool(np.isposinf(variable.logpdf(median)) and variable.pmf(median) > 0)
    logarithm = variable.logpmf if is_discrete else variable.logpdf
    return _checked(Standard(logarithm, support, _finite(quantiles), is_discrete, None), location, scale)


def _parameters(first: Any, second: Any) -> tuple[float, float]:
    if np.ndim(first) or np.ndim(second):
        raise ValueError("the parameters of the distribution must be single numbers, and not arrays")
    if math.isnan(first) or math.isnan(second):
        raise ValueError("the parameters of the distribution are not valid")
    return float(first), float(second)


def _checked(law: Standard, location: float, scale: float) -> tuple[Standard, float, float]:
    if not (math.isfinite(location) and 0 < scale < math.inf):
        raise ValueError("the location of the distribution must be finite, and its scale finite and positive")
    return law, location, scale


def _finite(quantiles: Any) -> list[float]:
    return [x for x in map(float, quantiles) if math.isfinite(x)]
