"""Densities and zeta chains for arrays of rows."""

from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from ._batch import Codes, Reals, run_batch
from ._environment import in_standard_environment
from ._numbers import natural
from ._outcome import Outcome
from ._problem import Family, Support
from ._rows import Rows


@dataclass(frozen=True, eq=False)
class Densities:
    """A density for each row of an array of shape (..., len).

    Attributes:
        nodes: Where the kernels are, of shape (..., (len + 1) // 2), with the unused ones zero. One on an end
            of the support is a point mass.
        weights: Their masses.
        widths: Of shape (...); 0 for an ordinary rule.
        ranks: The number of kernels, or a negative `Outcome`.
        matched: How many leading moments the density has.
        outcomes: `REALIZED` if that is all of an odd number; `BOUNDARY` for an ordinary rule that has them;
            and else `TRUNCATED`.
        secondary_nodes: With `nodes`, those of each kernel's own Gauss rule, along one more axis.
        secondary_weights: Their weights.
        secondary_ranks: For each kernel the number of those nodes, or a negative `Outcome`.
    """

    nodes: Reals
    weights: Reals
    widths: Reals
    ranks: Codes
    matched: Codes
    outcomes: Codes
    secondary_nodes: Reals | None = None
    secondary_weights: Reals | None = None
    secondary_ranks: Codes | None = None


@in_standard_environment
def densities(
    moments: ArrayLike,
    *,
    kernel: Family,
    nodes: int | None = None,
    support: Support | None = None,
    tolerance: float | None = None,
    empty_below: float = 0.0,
    threads: int = 1,
) -> Densities:
    """Find the `density` of each row, at a bounded cost. The other arguments are as for `invert_moments`.

    >>> densities([[2.0, 0, 20, 0, 276], [1, 2, 4, 8, 16]], kernel="normal").widths.round(9).tolist()
    [1.0, 0.0]
    """
    rows = Rows(moments)
    count = None if nodes is None else natural(nodes, "nodes")
    choices = {"kernel": str(kernel), "nodes": count, "empty_below": empty_below}
    reals, codes = run_batch("densities", rows, support, tolerance, threads, **choices)
    _refuse_changed(rows, [*reals, *codes], [codes[0], codes[2]])
    found = Densities(
        reals[0], reals[1], reals[2][..., 0], codes[0][..., 0], codes[1][..., 0], codes[2][..., 0]
    )
    if count is None:
        return found
    places, masses = (each.reshape(*found.nodes.shape, count) for each in reals[3:])
    return replace(found, secondary_nodes=places, secondary_weights=masses, secondary_ranks=codes[3])


@in_standard_environment
def chains(
    moments: ArrayLike, *, support: Support | None = None, tolerance: float | None = None
) -> tuple[Reals, Codes]:
    """Find each row's mass and zeta chain, and how many of its leading moments that chain has.

    A chain ends on the first limit that a moment reaches or passes, and is 0 from there on. A negative prefix
    is an `Outcome`. The support needs a finite end, and the tolerance is that of the direct mode.

    >>> chains([[1.0, 1, 2, 6], [1, 2, 1, 9]])
    (array([[1., 1., 1., 2.],
           [1., 2., 0., 0.]]), array([4, 2], dtype=int32))
    """
    return _convert("chains", moments, support, tolerance)


@in_standard_environment
def moments_of_chains(chains: ArrayLike, *, support: Support | None = None) -> tuple[Reals, Codes]:
    """Turn `chains` back into moments. A link outside its limits gives zeros, and a negative `Outcome`.

    >>> moments_of_chains([1.0, 1, 1, 2])[0].tolist()
    [1.0, 1.0, 2.0, 6.0]
    """
    return _convert("moments", chains, support, None)


def _convert(
    task: str, given: ArrayLike, support: Support | None, tolerance: float | None
) -> tuple[Reals, Codes]:
    rows = Rows(given)
    (found,), (codes,) = run_batch(task, rows, support, tolerance, 1)
    _refuse_changed(rows, [found], [codes])
    return found, codes[..., 0]


def _refuse_changed(rows: Rows, cleared: list[Reals | Codes], statuses: list[Codes]) -> None:
    """A row that float64 cannot hold is out of range."""
    for place, _ in rows.changed(exactly=False):
        for each in cleared:
            each[place] = 0
        for each in statuses:
            each[place] = Outcome.OUT_OF_RANGE
