"""One tensor or one set of moments, at any precision."""

import decimal
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, TypeAlias

from . import _native
from ._answer import Answer, Climb, Witness
from ._numbers import Number, encode_all, encode_optional, encode_support, natural

Form: TypeAlias = Literal["entries", "counts", "moments"]
Precision: TypeAlias = Literal["auto", "f64", "dd"] | int
Rule: TypeAlias = Literal["auto", "lower", "upper"]
Support: TypeAlias = tuple[Number, Number]


def check(
    entries: Iterable[Number],
    *,
    form: Form = "entries",
    support: Support | None = None,
    tolerance: Number | None = None,
    precision: Precision = "auto",
) -> Answer:
    """Decide whether a tensor is completely positive, or moments are realizable.

    Gives the rank and uniqueness, or a witness. For exact input all of these are proven.

    Args:
        entries: `int`, `Fraction` and text such as "1/3" are exact. Any float, or text or `Decimal` with a
            point or an exponent, makes the row rounded.
        form: A tensor's "entries" a[0..d]; the "counts" comb(d, k) * a[k], as in a histogram; or "moments".
        support: Of moments; (0, inf) by default. Either end may be infinite.
        tolerance: Relative, on each entry; 0 is exact. For a rounded row, 8 * len * epsilon by default.
        precision: Anything but "auto" stays at "f64", "dd" or that many bits, and may be undecided.

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If an entry is not finite, an option does not suit the problem, or a limit is passed.

    >>> check([1, 2, 1]).status
    'not_cp'
    """
    return _solve("check", entries, form, support, tolerance, precision)


def decompose(
    entries: Iterable[Number],
    *,
    form: Form = "entries",
    support: Support | None = None,
    tolerance: Number | None = None,
    precision: Precision = "auto",
    digits: int | None = None,
    method: Literal["jacobi", "companion"] = "jacobi",
    rule: Rule = "auto",
    next: Number | None = None,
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
    choices = {"method": method, "rule": rule, "next": encode_optional(next, "next")}
    return _solve("decompose", entries, form, support, tolerance, precision, digits, **choices)


def nearest(
    entries: Iterable[Number],
    *,
    form: Form = "entries",
    support: Support | None = None,
    tolerance: Number | None = None,
    precision: Precision = "auto",
    digits: int | None = None,
    norm: Literal["hilbert-schmidt", "relative", "chi-square"] | None = None,
    weights: Iterable[Number] | None = None,
    keep: Iterable[int] = (),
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
    }
    return _solve("nearest", entries, form, support, tolerance, precision, digits, **choices)


def _solve(
    verb: str,
    entries: Iterable[Number],
    form: Form,
    support: Support | None,
    tolerance: Number | None,
    precision: Precision,
    digits: int | None = None,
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
    options = choices | {
        "verb": verb,
        "form": form,
        "support": encode_support(support),
        "tolerance": encode_optional(tolerance, "tolerance"),
        "precision": precision,
        "digits": digits,
    }
    found = _native.solve(encode_all(entries, "entries"), options, context.create_decimal)
    if "witness" in found:
        found["witness"] = Witness(*map(_fractions, found["witness"]))
    found["climbs"] = tuple(Climb(*climb) for climb in found["climbs"])
    return Answer(**found)


def _fractions(pairs: list[tuple[str, str]]) -> tuple[Fraction, ...]:
    return tuple(Fraction(int(above, 16), int(below, 16)) for above, below in pairs)
