"""Arrays of rows: of moments, or of the entries of tensors."""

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
from ._single import BatchRule, check, decompose

Mode: TypeAlias = Literal["verdict", "direct"]
Fallback: TypeAlias = Literal["status", "prefix", "repair"]
Reals: TypeAlias = NDArray[np.float64]
Codes: TypeAlias = NDArray[np.int32]

_NO_TERMS = np.empty((0, 2))


@overload
def invert_moments(
    moments: ArrayLike,
    *,
    mode: Mode = ...,
    support: Support | None = ...,
    rule: BatchRule = ...,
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
    rule: BatchRule = ...,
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
    rule: BatchRule = "auto",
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
        rule: As for `decompose`, but not "kronrod" or "anti-gauss".
        nodes: The nodes of a rule, from the leading moments that they need.
        extend: Allow up to 150 `nodes`, more than the moments determine, as for `decompose`. It implies
            the direct mode: a row on a rank boundary gets its ordinary rule, and an unrealizable one the
            extension of its prefix.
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
    ranks, *outcomes = [each[..., 0] for each in codes]
    for place, row in rows.changed(exactly=tolerance is not None and float(tolerance) == 0):
        if mode == "direct" or extend is not None:
            is_empty = row[0] <= float(empty_below)
            outcome, found = Outcome.TRUNCATED if is_empty else Outcome.OUT_OF_RANGE, _NO_TERMS
        else:
            chosen = {"form": "moments", "support": support, "rule": rule, "nodes": count}
            outcome, found = _solve_alone(row, tolerance, places.shape[-1], **chosen)
        rank = len(found)
        places[place] = weights[place] = 0
        places[place][:rank], weights[place][:rank] = found.T
        ranks[place] = outcome if outcome < 0 else rank
        for each in outcomes:
            each[place] = outcome
    return places, weights, ranks, *outcomes


@in_standard_environment
def decompose_tensors(
    entries: ArrayLike,
    *,
    rule: Literal["auto", "lower", "upper"] = "auto",
    tolerance: float | None = None,
    threads: int = 1,
) -> tuple[Reals, Codes]:
    """Decompose the tensor in each row, as `decompose` does floats. One bad row never stops the others.

    The array has the shape (..., d + 1). It and the other arguments are read as by `invert_moments`.

    Returns:
        `vectors` of shape (..., d // 2 + 1, 2), or (..., (d + 1) // 2 + 1, 2) for the rule "upper": the pairs
        (alpha, beta) by rising node, with the unused ones zero. And `ranks` of shape (...): the number of
        vectors, or a negative `Outcome`.

    >>> vectors, ranks = decompose_tensors([[9.0, 6, 6, 9], [1, 2, 1, 9]])
    >>> vectors[0].round(12).tolist(), ranks.tolist()
    ([[2.0, 1.0], [1.0, 2.0]], [2, -1])
    """
    rows = Rows(entries, "entries")
    [components], [codes] = run_batch("tensors", rows, None, tolerance, threads, rule=rule)
    ranks = codes[..., 0]
    room = components.shape[-1] // 2
    vectors = components.reshape(*ranks.shape, room, 2)
    for place, row in rows.changed(exactly=tolerance is not None and float(tolerance) == 0):
        outcome, found = _solve_alone(row, tolerance, room, rule=rule)
        vectors[place] = 0
        vectors[place][: len(found)] = found
        ranks[place] = outcome if outcome < 0 else len(found)
    return vectors, ranks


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
    doubles = rows.doubles
    if doubles.flags.c_contiguous:
        return _run_in_order(doubles, options)
    # With the leading axes in the order of memory, flattening them copies nothing.
    leading = sorted(range(doubles.ndim - 1), key=lambda axis: -abs(doubles.strides[axis]))
    reals, codes = _run_in_order(doubles.transpose(*leading, -1), options)
    back = [leading.index(axis) for axis in range(len(leading))]
    return [each.transpose(*back, -1) for each in reals], [each.transpose(*back, -1) for each in codes]


def _run_in_order(doubles: Reals, options: dict[str, object]) -> tuple[list[Reals], list[Codes]]:
    *shape, length = doubles.shape
    reals, codes = _native.run_batch(doubles.reshape(math.prod(shape), length), options)
    return [each.reshape(*shape, room) for each, room in reals], [
        each.reshape(*shape, room) for each, room in codes
    ]


def _solve_alone(
    row: list[Fraction], tolerance: float | None, room: int, **choices: Any
) -> tuple[Outcome, Reals]:
    """The outcome of a row that doubles cannot hold, and its terms: vectors, or nodes with their weights."""
    # The row has the tolerance of the doubles beside it.
    relative = check([0.0] * len(row)).tolerance if tolerance is None else float(tolerance)
    try:
        answer = decompose(row, tolerance=relative, **choices)
    except ValueError:
        # The options have passed already, so a number is past the library's limits.
        return Outcome.OUT_OF_RANGE, _NO_TERMS
    if answer.status == "not_cp":
        return Outcome.NOT_REALIZABLE, _NO_TERMS
    if answer.nodes is None or answer.weights is None or len(answer.nodes) > room:
        return Outcome.UNDECIDED, _NO_TERMS
    terms = answer.vectors or tuple(zip(answer.nodes, answer.weights, strict=True))
    wide = (x for term in terms for x in term if x and not isinstance(x, float))
    if not all(sys.float_info.min <= abs(float(x)) < math.inf for x in wide):
        return Outcome.OUT_OF_RANGE, _NO_TERMS
    return Outcome.REALIZED if answer else Outcome.LIMIT, np.array(terms, float).reshape(-1, 2)
