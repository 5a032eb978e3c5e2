"""One tensor or one set of moments, at any precision."""

import decimal
from collections.abc import Iterable
from typing import Literal, TypeAlias

from . import _native
from ._answer import Answer, Climb, Witness
from ._entries import Entries, encode_entries
from ._environment import in_standard_environment
from ._numbers import Number, decode_fraction, encode_all, encode_optional, encode_support, natural

Form: TypeAlias = Literal["entries", "counts", "moments"]
Precision: TypeAlias = Literal["auto", "f64", "dd"] | int
Rule: TypeAlias = Literal["auto", "lower", "upper"]
Support: TypeAlias = tuple[Number, Number]


@in_standard_environment
def check(
    entries: Entries,
    *,
    form: Form = "entries",
    support: Support | None = None,
    tolerance: Number | None = None,
    precision: Precision = "auto",
    recurrence: bool = False,
    uncertainty: bool = False,
) -> Answer:
    """Decide whether a tensor is completely positive, or moments are realizable.

    Gives the rank and uniqueness, or a witness. For exact input all of these are proven.

    Args:
        entries: `int`, `Fraction` and text such as "1/3" are exact. Any float or `mpmath.mpf`, or text or
            `Decimal` with a point or an exponent, makes the row rounded. A tensor may also be a symmetric
            array of shape (2,) * d.
        form: A tensor's "entries" a[0..d]; the "counts" comb(d, k) * a[k], as in a histogram; or "moments".
        support: Of moments; (0, inf) by default. Either end may be infinite.
        tolerance: Relative, on each entry; 0 is exact. For a rounded row, 8 * len * epsilon by default.
            "printed" reads the row as rounded to as many digits as its longest decimal shows.
        precision: Anything but "auto" stays at "f64", "dd" or that many bits, and may be undecided.
        recurrence: For moments, add `prefix`, `alpha`, `beta`, `zeta` and `canonical`.
        uncertainty: Add how far each node, weight and coefficient of the answer can move within the
            tolerance: `node_errors`, `weight_errors`, `alpha_errors` and `beta_errors`.

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If an entry is not finite, an option does not suit the problem, or a limit is passed.

    >>> check([1, 2, 1]).status
    'not_cp'
    """
    choices = {"recurrence": bool(recurrence), "uncertainty": bool(uncertainty)}
    return _solve("check", entries, form, support, tolerance, precision, None, **choices)


@in_standard_environment
def decompose(
    entries: Entries,
    *,
    form: Form = "entries",
    support: Support | None = None,
    tolerance: Number | None = None,
    precision: Precision = "auto",
    digits: int | None = None,
    method: Literal["jacobi", "companion"] = "jacobi",
    rule: Rule = "auto",
    next: Number | None = None,
    recurrence: bool = False,
    uncertainty: bool = False,
) -> Answer:
    """Find nonnegative terms that reproduce the entries, or a witness that there are none.

    For exact input each number is right to its last digit. Errors and the other arguments are as for `check`.

    Args:
        digits: Give `Decimal` numbers with this many significant digits. It needs the precision "auto".
        method: The root solver.
        rule: Among several decompositions, "lower" is Gauss, or Radau at the left end; "upper" is Lobatto, or
            Radau at the right end. "auto" is the lower one where the support allows it.
        next: At even order, choose the decomposition with this next moment, from `l` to `u`.

    >>> decompose([2, 0, 0], digits=25).vectors[0][0]
    Decimal('1.414213562373095048801689')
    """
    choices = {
        "method": method,
        "rule": rule,
        "next": encode_optional(next, "next"),
        "recurrence": bool(recurrence),
        "uncertainty": bool(uncertainty),
    }
    return _solve("decompose", entries, form, support, tolerance, precision, digits, **choices)


@in_standard_environment
def nearest(
    entries: Entries,
    *,
    form: Form = "entries",
    support: Support | None = None,
    tolerance: Number | None = None,
    precision: Precision = "auto",
    digits: int | None = None,
    norm: Literal["hilbert-schmidt", "relative", "chi-square"] | None = None,
    weights: Iterable[Number] | None = None,
    keep: Iterable[int] = (),
    uncertainty: bool = False,
) -> Answer:
    """Find the nearest completely positive tensor or realizable moments, with the distance and the terms.

    Errors and the other arguments are as for `check` and `decompose`.

    Args:
        norm: By default Hilbert-Schmidt for a tensor, and relative for moments.
        weights: Positive factors of the squared errors of the entries as given, or of the terms of `norm`.
        keep: The places of entries that must not move, such as `[0]` for the mass.

    >>> nearest([1, 2, 1, 2, 1, 2, 1, 2, 1]).distance
    8.0
    """
    choices = {
        "norm": norm,
        "weights": None if weights is None else encode_all(weights, "weights"),
        "keep": [natural(place, "a place to keep") for place in keep],
        "uncertainty": bool(uncertainty),
    }
    return _solve("nearest", entries, form, support, tolerance, precision, digits, **choices)


def _solve(
    verb: str,
    entries: Entries,
    form: Form,
    support: Support | None,
    tolerance: Number | None,
    precision: Precision,
    digits: int | None,
    **choices: object,
) -> Answer:
    if not isinstance(precision, str):
        precision = natural(precision, "precision")
    if digits is not None:
        digits = natural(digits, "digits")
        if precision != "auto":
            raise ValueError("a fixed precision gives all the digits it has: leave out digits or precision")
    # Every setting is given, since those left out would come from the caller's `DefaultContext`.
    context = decimal.Context(
        digits or decimal.MAX_PREC, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, 1, 0, [], []
    )
    encoded, is_dense = encode_entries(entries)
    is_printed = isinstance(tolerance, str) and tolerance == "printed"
    options = choices | {
        "verb": verb,
        "form": form,
        "support": encode_support(support),
        "dense": is_dense,
        "tolerance": None if is_printed else encode_optional(tolerance, "tolerance"),
        "printed": is_printed,
        "exact_range": precision == "auto",
        "precision": precision,
        "digits": digits,
    }
    found = _native.solve(encoded, options, context.create_decimal)
    if "witness" in found:
        found["witness"] = Witness(*(tuple(map(decode_fraction, pairs)) for pairs in found["witness"]))
    for end in ("l_exact", "u_exact"):
        if found.get(end):
            found[end] = decode_fraction(found[end])
    found["climbs"] = tuple(Climb(*climb) for climb in found["climbs"])
    return Answer(**found)
