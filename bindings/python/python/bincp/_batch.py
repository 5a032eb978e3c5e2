"""Arrays of rows of moments."""

import enum
import math
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._numbers import bits_of, encode_support, natural
from ._single import Rule, Support

Mode: TypeAlias = Literal["verdict", "direct"]
Fallback: TypeAlias = Literal["status", "prefix", "repair"]
Reals: TypeAlias = NDArray[np.float64]
Codes: TypeAlias = NDArray[np.int32]


class Outcome(enum.IntEnum):
    """What became of a row of `invert_moments`. Those that are not negative come with a usable rule."""

    REALIZED = 0
    """The rule reproduces every moment within the tolerance."""
    LIMIT = 1
    """Only a limit of realizable moments: the rule gives all but the top one or two."""
    TRUNCATED = 2
    """The rule is that of a prefix: outside the direct mode, the longest one that is realizable."""
    REPAIRED = 3
    """Not realizable: the rule is that of the nearest realizable moments."""
    NOT_REALIZABLE = -1
    """Proven not to be realizable."""
    NOT_FINITE = -2
    """A moment is NaN, infinite or masked."""
    UNDECIDED = -3
    """The precision reached its cap."""
    OUT_OF_RANGE = -4
    """A node or a weight is beyond the range of a float."""


@overload
def invert_moments(
    moments: ArrayLike,
    *,
    mode: Mode = ...,
    support: Support | None = ...,
    rule: Rule = ...,
    tolerance: float | None = ...,
    fallback: Fallback = ...,
    empty_below: float = ...,
    threads: int = ...,
    return_outcomes: Literal[False] = ...,
) -> tuple[Reals, Reals, Codes]: ...
@overload
def invert_moments(
    moments: ArrayLike,
    *,
    mode: Mode = ...,
    support: Support | None = ...,
    rule: Rule = ...,
    tolerance: float | None = ...,
    fallback: Fallback = ...,
    empty_below: float = ...,
    threads: int = ...,
    return_outcomes: Literal[True],
) -> tuple[Reals, Reals, Codes, Codes]: ...
def invert_moments(
    moments: ArrayLike,
    *,
    mode: Mode = "verdict",
    support: Support | None = None,
    rule: Rule = "auto",
    tolerance: float | None = None,
    fallback: Fallback = "status",
    empty_below: float = 0.0,
    threads: int = 1,
    return_outcomes: bool = False,
) -> tuple[NDArray[Any], ...]:
    """Turn each row of moments into a checked quadrature rule. One bad row never stops the others.

    Args:
        moments: Of shape (..., len), in any layout. A contiguous float64 array is not copied. Other real
            types are converted to float64 and read as rounded.
        mode: "verdict" says whether each row is realizable and seeks its fewest nodes, which takes
            microseconds near a rank boundary. "direct" is for simulations: every finite row gets, at a
            bounded cost, the shortest Gauss rule that reproduces it, or else that of a prefix.
        support: (0, inf) by default. Either end may be infinite.
        rule: As for `decompose`.
        tolerance: Relative, on each moment. The default is 8 * len * epsilon, with the epsilon of float32 for
            such an array, and in the direct mode at least 1e-10. Outside that mode, 0 reads the floats
            exactly, which is far slower.
        fallback: What an unrealizable row gets: only its "status", the rule of its longest realizable
            "prefix", or that of its "repair", the nearest realizable moments with the same mass.
            The direct mode ignores it.
        empty_below: In the direct mode, the greatest mass that gets no nodes.
        threads: The most to use; 0 is one for each core.
        return_outcomes: Also return each row's `Outcome` code.

    Returns:
        `nodes` and `weights` of shape (..., (len + 1) // 2), or (..., len // 2 + 1) for the rule "upper",
        with the unused ones zero; and `ranks` of shape (...): the number of nodes, or a negative `Outcome`.

    Raises:
        TypeError: If the array is not of real numbers.
        ValueError: If the rows are too short or too long, or an option is bad.

    >>> invert_moments([2.0, 4.0, 10.0, 28.0])
    (array([1., 3.]), array([1., 1.]), array(2, dtype=int32))
    """
    array = np.asarray(moments)
    if array.dtype.kind not in "fiu":
        raise TypeError(
            f"moments must be floats or integers, not {array.dtype}; decompose takes exact numbers"
        )
    if array.ndim == 0:
        raise ValueError("moments must have the shape (..., len)")
    options = {
        "mode": mode,
        "support": encode_support(support),
        "rule": rule,
        "tolerance": tolerance,
        "bits": bits_of(array.dtype) if array.dtype.kind == "f" and array.itemsize < 8 else None,
        "fallback": fallback,
        "empty_below": empty_below,
        "threads": natural(threads, "threads"),
        "outcomes": bool(return_outcomes),
    }
    array = np.require(array, np.float64, "A")
    if isinstance(moments, np.ma.MaskedArray) and np.ma.is_masked(moments):
        array = np.where(np.ma.getmaskarray(moments), np.nan, array)

    # With the leading axes in the order of memory, flattening them copies nothing.
    leading = sorted(range(array.ndim - 1), key=lambda axis: -abs(array.strides[axis]))
    array = array.transpose(*leading, -1)
    *shape, length = array.shape
    room, rules, codes = _native.invert(array.reshape(math.prod(shape), length), options)

    back = [leading.index(axis) for axis in range(len(leading))]
    return (
        *(each.reshape(*shape, room).transpose(*back, -1) for each in rules),
        *(each.reshape(shape).transpose(back) for each in codes[: 2 if return_outcomes else 1]),
    )
