"""The rule of a distribution, in one call."""

import warnings
from typing import Literal, TypeAlias, get_args, overload

import numpy as np
from numpy.typing import NDArray

from ._answer import Answer
from ._environment import in_standard_environment
from ._laws import Standard, standardize
from ._numbers import natural
from ._problem import solve

Floats: TypeAlias = NDArray[np.float64]
PlainRule: TypeAlias = Literal["gauss", "radau-left", "radau-right", "lobatto", "anti-gauss"]

# An estimated error above this is warned of: the rule has lost half the digits of a float.
_DOUBTFUL = 1e-8


@overload
def quadrature(distribution: object, n: int, rule: PlainRule = "gauss") -> tuple[Floats, Floats]: ...
@overload
def quadrature(distribution: object, n: int, rule: Literal["kronrod"]) -> tuple[Floats, Floats, Floats]: ...
def quadrature(distribution: object, n: int, rule: str = "gauss") -> tuple[Floats, ...]:
    """Find the nodes and the weights of a rule for one of SciPy's distributions.

    `weights @ f(nodes)` then approximates the mean of f. The weights add up to 1, and one that is too small
    for a float is 0.

    Args:
        distribution: Continuous or discrete; frozen, as `stats.gamma(2, scale=3)`, or of the newer kind, as
            `stats.Normal(mu=1, sigma=2)`.
        n: The number of all the nodes. A distribution on fewer places gives just those.
        rule: "gauss", "radau-left", "radau-right", "lobatto", "anti-gauss" or "kronrod". The last needs an
            odd n. It adds a third array, with the weights of the Gauss rule of n // 2 nodes, which are 0 at
            the other nodes. Many distributions have no Kronrod rule.

    Raises:
        TypeError: If the distribution is none of these.
        ValueError: If it lacks a moment that the rule needs, or there is no such rule in its support.

    Warns:
        RuntimeWarning: If the rule's own estimated error is above 1e-8. That is relative for a weight, and
            relative to the spacing for a node. It is not the error of your integral.
    """
    arrays, error = _rule_and_error(distribution, natural(n, "n"), rule)
    if error > _DOUBTFUL:
        warnings.warn(
            f"the estimated relative error of this rule is {error:.1e}", RuntimeWarning, stacklevel=2
        )
    return arrays


@in_standard_environment
def _rule_and_error(distribution: object, n: int, rule: str) -> tuple[tuple[Floats, ...], float]:
    law, location, scale = standardize(distribution)
    answer = _rule_of(law, n, rule)
    if answer.nodes is None:
        raise ValueError(f"no rule was found: the answer is {answer.status}")
    with np.errstate(all="ignore"):
        nodes = location + scale * np.array(answer.nodes, dtype=np.float64)
        if not np.isfinite(nodes).all():
            raise ValueError("a node is beyond the range of a float")
        given = (each for each in (answer.weights, answer.embedded_weights) if each is not None)
        weights = [np.array(each, dtype=np.float64) for each in given]
        mass = float(weights[0].sum())
        # A peak that the samples have missed shows in the mass, which a distribution is known to have.
        error = max(float(answer.estimated_error or 0), abs(mass - 1))
        return (nodes, *(each / mass for each in weights)), error


def _rule_of(law: Standard, n: int, rule: str) -> Answer:
    lower, upper = law.support
    if lower == upper:
        # Every rule is the point itself. Kronrod's has embedded weights too, and an unknown name is refused.
        rule = "gauss" if rule in get_args(PlainRule) else rule
        return solve("decompose", [lower], "points", None, None, "auto", None, None, n, {"rule": rule})
    if law.points is not None:
        return solve(
            "decompose", law.points, "points", law.support, None, "auto", None, None, n, {"rule": rule}
        )
    choices = {"rule": rule, "logarithm": True, "discrete": law.is_discrete, "quantiles": law.quantiles}
    return solve("decompose", law.logarithm, "weight", law.support, None, "auto", None, None, n, choices)
