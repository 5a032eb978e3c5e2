"""Arrays of rows of moments."""

import math
import sys
from fractions import Fraction
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._environment import in_standard_environment
from ._numbers import encode_support, natural
from ._outcome import Outcome
from ._problem import Family, Support
from ._rows import Rows
from ._single import Rule, check, decompose

Mode: TypeAlias = Literal["verdict", "direct"]
Fallback: TypeAlias = Literal["status", "prefix", "repair"]
Reals: TypeAlias = NDArray[np.float64]
Codes: TypeAlias = NDArray[np.int32]


@overload
def invert_moments(
    moments: ArrayLike,
    *,
    mode: Mode = ...,
    support: Support | None = ...,
    rule: Rule = ...,
    nodes: int | None = ...,
    extend: Family | None = ...,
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
    nodes: int | None = ...,
    extend: Family | None = ...,
    tolerance: float | None = ...,
    fallback: Fallback = ...,
    empty_below: float = ...,
    threads: int = ...,
    return_outcomes: Literal[True],
) -> tuple[Reals, Reals, Codes, Codes]: ...
@in_standard_environment
def invert_moments(
    moments: ArrayLike,
    *,
    mode: Mode = "verdict",
    support: Support | None = None,
    rule: Rule = "auto",
    nodes: int | None = None,
    extend: Family | None = None,
    tolerance: float | None = None,
    fallback: Fallback = "status",
    empty_below: float = 0.0,
    threads: int = 1,
    return_outcomes: bool = False,
) -> tuple[NDArray[Any], ...]:
    """Turn each row of moments into a checked quadrature rule. One bad row never stops the others.

    Args:
        moments: Of shape (..., len), in any layout. A contiguous float64 array is not copied. Other real
            types are converted to float64 and read as rounded. A row that this would change, by leaving the
            range of a float or before an exact reading, is solved as given, slowly and with no `fallback`;
            in the direct mode it is out of range. A masked entry counts as NaN.
        mode: "verdict" says whether each row is realizable and seeks its fewest nodes, which takes
            microseconds near a rank boundary. "direct" is for simulations: every finite row gets, at a
            bounded cost, the shortest Gauss rule that reproduces it, or else that of a prefix.
        support: (0, inf) by default. Either end may be infinite.
        rule: As for `decompose`.
        nodes: The nodes of a rule, from the leading moments that they need.
        extend: Allow up to 150 `nodes`, more than the moments fix, as for `decompose`. It implies the direct
            mode: a row on a rank boundary gets its ordinary rule, and an unrealizable one the extension of
            its prefix.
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
        or (..., nodes), with the unused ones zero; and `ranks` of shape (...): the number of nodes, or a
        negative `Outcome`.

    Raises:
        TypeError: If the array is not of real numbers.
        ValueError: If the rows are too short or too long, or an option is bad.

    >>> invert_moments([2.0, 4.0, 10.0, 28.0])
    (array([1., 3.]), array([1., 1.]), array(2, dtype=int32))
    """
    rows = Rows(moments)
    count = None if nodes is None else natural(nodes, "nodes")
    choices: dict[str, object] = {"mode": mode, "rule": rule, "nodes": count, "extend": extend}
    choices |= {"fallback": fallback, "empty_below": empty_below, "outcomes": bool(return_outcomes)}
    (places, weights), codes = run_batch("rules", rows, support, tolerance, threads, **choices)
    ranks, *outcomes = (each[..., 0] for each in codes)
    for place, row in rows.changed(exactly=tolerance is not None and float(tolerance) == 0):
        if mode == "direct" or extend is not None:
            is_empty = row[0] <= float(empty_below)
            outcome, found = Outcome.TRUNCATED if is_empty else Outcome.OUT_OF_RANGE, np.empty((2, 0))
        else:
            outcome, found = _invert_alone(row, support, (rule, count), tolerance, places.shape[-1])
        rank = found.shape[1]
        places[place] = weights[place] = 0
        places[place][:rank], weights[place][:rank] = found
        ranks[place] = outcome if outcome < 0 else rank
        for each in outcomes:
            each[place] = outcome
    return places, weights, ranks, *outcomes


def run_batch(
    task: str, rows: Rows, support: Support | None, tolerance: float | None, threads: int, **choices: object
) -> tuple[list[Reals], list[Codes]]:
    """The reals and the integers of a task. Each has the leading axes of the rows, and one more."""
    options = choices | {
        "task": task,
        "support": encode_support(support),
        "tolerance": tolerance,
        "bits": rows.bits,
        "threads": natural(threads, "threads"),
    }
    # With the leading axes in the order of memory, flattening them copies nothing.
    leading = sorted(range(rows.doubles.ndim - 1), key=lambda axis: -abs(rows.doubles.strides[axis]))
    array = rows.doubles.transpose(*leading, -1)
    *shape, length = array.shape
    reals, codes = _native.run_batch(array.reshape(math.prod(shape), length), options)

    back = [leading.index(axis) for axis in range(len(leading))]
    return (
        [each.reshape(*shape, room).transpose(*back, -1) for each, room in reals],
        [each.reshape(*shape, room).transpose(*back, -1) for each, room in codes],
    )


def _invert_alone(
    row: list[Fraction],
    support: Support | None,
    chosen: tuple[Rule, int | None],
    tolerance: float | None,
    room: int,
) -> tuple[Outcome, Reals]:
    """The outcome of a row that doubles cannot hold, and its nodes above its weights."""
    no_rule, (rule, nodes) = np.empty((2, 0)), chosen
    # The row has the tolerance of the doubles beside it.
    relative = check([0.0] * len(row)).tolerance if tolerance is None else float(tolerance)
    try:
        answer = decompose(row, form="moments", support=support, rule=rule, nodes=nodes, tolerance=relative)
    except ValueError:
        # The options have passed already, so a number is past the library's limits.
        return Outcome.OUT_OF_RANGE, no_rule
    if answer.status == "not_cp":
        return Outcome.NOT_REALIZABLE, no_rule
    if answer.nodes is None or answer.weights is None or len(answer.nodes) > room:
        return Outcome.UNDECIDED, no_rule
    wide = (x for x in answer.nodes + answer.weights if x and not isinstance(x, float))
    if not all(sys.float_info.min <= abs(float(x)) < math.inf for x in wide):
        return Outcome.OUT_OF_RANGE, no_rule
    return Outcome.REALIZED if answer else Outcome.LIMIT, np.array([answer.nodes, answer.weights], float)
