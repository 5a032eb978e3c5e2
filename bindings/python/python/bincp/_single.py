"""One tensor or one set of moments, at any precision."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

import numpy as np

from . import _native
from ._answer import Answer
from ._arrays import is_foreign
from ._entries import Entries
from ._environment import in_standard_environment
from ._labels import by_place, check_aligned, check_moment_labels
from ._numbers import Encoded, Number, encode, encode_all, encode_optional, iterated, natural, one_or_many
from ._problem import Basis, Family, Form, Given, Precision, Support, solve

BatchRule: TypeAlias = Literal["auto", "lower", "upper", "gauss", "radau-left", "radau-right", "lobatto"]
Rule: TypeAlias = BatchRule | Literal["kronrod", "anti-gauss"]


@in_standard_environment
def check(
    entries: Given,
    *,
    form: Form = "entries",
    basis: Basis | None = None,
    support: Support | None = None,
    breaks: Iterable[Number] | None = None,
    nodes: int | None = None,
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
            array of shape (2,) * d. Anything with `__array__` is read as that array, unless its labels
            contradict the order of its numbers.
        form: A tensor's "entries" a[0..d]; the "counts" comb(d, k) * a[k], as in a histogram; or "moments".
            Three more forms stand for their moments: a "recurrence" (alpha, beta); "points", which are
            samples or pairs (place, weight); and a "weight" function. That is given an array of floats if it
            can take one, and otherwise a float, or a `Decimal` if you ask for more digits than a float has.
        basis: For moments, entry k is the integral of polynomial k of "legendre", "chebyshev", "hermite" or
            "laguerre", each also with the prefix "monic-"; or of P[k+1] = (a * x + b) * P[k] - c * P[k-1],
            given as triples (a, b, c). "central" is the mass, the mean and the central moments, and
            "standardized" the mean, the standard deviation, the skewness and so on. "cumulants" are those
            of a unit mass.
        support: Where the nodes may lie; either end may be infinite. By default (0, inf) for powers and
            "laguerre", (-1, 1) for "legendre" and "chebyshev", and otherwise the whole line.
        breaks: Places where a weight function jumps, kinks or peaks. The integration is split there.
        nodes: Ask about the rule with this many nodes, and so about the leading moments that it needs.
            Points and weights need it.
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
    choices = {
        "breaks": _encode_breaks(breaks),
        "recurrence": bool(recurrence),
        "uncertainty": bool(uncertainty),
    }
    return solve("check", entries, form, support, tolerance, precision, None, basis, nodes, choices)


@in_standard_environment
def decompose(
    entries: Given,
    *,
    form: Form = "entries",
    basis: Basis | None = None,
    support: Support | None = None,
    breaks: Iterable[Number] | None = None,
    nodes: int | None = None,
    tolerance: Number | None = None,
    precision: Precision = "auto",
    digits: int | None = None,
    method: Literal["jacobi", "companion"] = "jacobi",
    rule: Rule = "auto",
    extend: Family | None = None,
    next: Number | None = None,
    between: Number | None = None,
    through: Number | None = None,
    recurrence: bool = False,
    uncertainty: bool = False,
) -> Answer:
    """Find nonnegative terms that reproduce the entries, or a witness that there are none.

    For exact input each number is right to its last digit. Errors and the other arguments are as for `check`.

    Args:
        digits: Give `Decimal` numbers with this many significant digits. It needs the precision "auto".
        method: The root solver.
        rule: Among several decompositions, "lower" is Gauss, or Radau at the left end; "upper" is Lobatto, or
            Radau at the right end. "auto" is the lower one where the support allows it. A rule by name
            uses the leading moments that it needs, for `nodes` nodes or else the most that they allow.
            "kronrod" and "anti-gauss" estimate the error of a Gauss rule; the first adds `embedded_weights`.
        extend: Allow more `nodes` than the moments determine, by continuing them as this family's go on:
            "normal" on the line, "gamma" or "lognormal" on a half-line, "beta" on an interval. It sets the
            default support.
        next: At even order, choose the decomposition with this next moment, from `l` to `u`.
        between: In place of `next`, the share of the way from `l` to `u`. It is read exactly.
        through: For moments, the rule that has this node. N nodes need 2 * N - 1 moments.

    >>> decompose([2, 0, 0], digits=25).vectors[0][0]
    Decimal('1.414213562373095048801689')
    """
    members = {"next": next, "between": between, "through": through}
    chosen = [name for name, choice in members.items() if choice is not None]
    if len(chosen) > 1:
        raise ValueError(f"give {chosen[0]} or {chosen[1]}, not both")
    ignored = (None, "auto", "lower", "upper") if chosen == ["next"] else (None, "auto")
    if chosen and (extend is not None or rule not in ignored):
        raise ValueError(f"{chosen[0]} chooses the rule itself: leave out extend and rule")
    choices = {
        "breaks": _encode_breaks(breaks),
        "method": method,
        "rule": rule,
        "extend": extend,
        **{name: encode_optional(members[name], name) for name in chosen},
        "recurrence": bool(recurrence),
        "uncertainty": bool(uncertainty),
    }
    return solve("decompose", entries, form, support, tolerance, precision, digits, basis, nodes, choices)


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
    errors: Number | Iterable[Number] | None = None,
    covariance: Iterable[Iterable[Number]] | None = None,
    rank: int | None = None,
    starting_at: Iterable[Number] | None = None,
    uncertainty: bool = False,
    certify: bool = False,
) -> Answer:
    """Find the nearest completely positive tensor or realizable moments, with the distance and the terms.

    Errors and the other arguments are as for `check` and `decompose`.

    Args:
        norm: By default Hilbert-Schmidt for a tensor, and relative for moments.
        weights: Positive factors of the squared errors of the entries as given, or of the terms of `norm`.
        keep: The places of entries that must not move, such as `[0]` for the mass.
        errors: In place of a norm and weights: the standard errors of the entries as given, or one for all.
            The distance is then in standard errors, and comes with an `inequality`. With `uncertainty`,
            `node_errors` and `weight_errors` are the terms' standard errors.
        covariance: In place of `errors`, their covariance matrix.
        rank: Allow at most this many terms. `local` then says whether the optimum is only a local one.
        starting_at: The `nodes` of an earlier answer, which is quicker where the entries have changed little.
            The answer keeps every promise, however bad they are.
        certify: For a tensor, add `lower` and `upper`, which are proven bounds on the distance, and the
            `separator` with its `square` and `cuts`. `holds_for` checks them.

    >>> nearest([1, 2, 1, 2, 1, 2, 1, 2, 1]).distance
    8.0
    """
    if errors is not None and covariance is not None:
        raise ValueError("give errors or a covariance, not both")
    check_aligned(entries=entries, weights=weights, errors=errors, covariance=covariance)
    choices = {
        "errors": None if errors is None else encode_all(one_or_many(by_place(errors, "errors")), "errors"),
        "covariance": None if covariance is None else _encode_matrix(covariance),
        "rank": None if rank is None else natural(rank, "rank"),
        "norm": norm,
        "weights": None if weights is None else encode_all(by_place(weights, "weights"), "weights"),
        "keep": _encode_places(keep),
        "starting_at": None if starting_at is None else encode_all(starting_at, "starting_at"),
        "uncertainty": bool(uncertainty),
        "certify": bool(certify),
    }
    return solve("nearest", entries, form, support, tolerance, precision, digits, None, None, choices)


def _encode_places(keep: Iterable[int]) -> list[int]:
    """A mask is refused, since Python would take its truth values for the places 0 and 1."""
    places = list(np.asanyarray(keep) if is_foreign(keep) else keep)
    if isinstance(keep, Mapping) or any(isinstance(place, bool | np.bool_) for place in places):
        raise TypeError("keep must list the places of entries, such as [0], and not be a mask or a dict")
    return [natural(place, "a place to keep") for place in places]


def _encode_matrix(rows: object) -> list[list[Encoded]]:
    limited = itertools.islice(iterated(rows, "covariance"), _native.MAX_COVARIANCE + 1)
    check_moment_labels(rows, 2)
    return [encode_all(row, f"covariance[{k}]") for k, row in enumerate(limited)]


@in_standard_environment
def fit(
    entries: Iterable[Number] | Iterable[tuple[int, Number]],
    *,
    form: Literal["counts", "trials", "exposures"] = "counts",
    kernel: Literal["binomial", "poisson"] | None = None,
    rank: int | Literal["aic", "bic"] | None = None,
    precision: Precision = "auto",
    digits: int | None = None,
) -> Answer:
    """Find the binomial or Poisson mixture of greatest likelihood, and check it by its gradient.

    The `nodes` are the chances of success or the rates, and the `weights` add up to the observations. Errors
    and the other arguments are as for `check` and `decompose`.

    Args:
        entries: How often there were 0 to d successes in d trials, or 0, 1, 2, ... events. Or a pair for each
            observation: (successes, trials) with the form "trials", and (count, exposure) with "exposures".
        form: "counts" for a histogram, or "trials" or "exposures" for pairs.
        kernel: The law of each term. It is "binomial" by default, and "poisson" for exposures.
        rank: At most this many terms; or the criterion that chooses them, which adds `ranks`.

    >>> fit([3, 0, 0, 0, 4]).nodes
    (0.0, 1.0)
    """
    kernels = {"counts": ("binomial", "poisson"), "trials": ("binomial",), "exposures": ("poisson",)}
    if form not in kernels:
        raise ValueError(f'form must be "counts", "trials" or "exposures", not {form!r}')
    if kernel not in (None, *kernels[form]):
        raise ValueError(f"the kernel for {form} must be {' or '.join(kernels[form])}, not {kernel!r}")
    if isinstance(rank, str) and rank not in ("aic", "bic"):
        raise ValueError(f'rank must be a number, "aic" or "bic", not {rank!r}')
    choice = {"criterion": rank} if rank is None or isinstance(rank, str) else {"rank": natural(rank, "rank")}
    choices = {"poisson": kernel == "poisson", **choice}
    return solve("fit", entries, form, None, None, precision, digits, None, None, choices)


@in_standard_environment
def bounds(
    entries: Given,
    *,
    at: Number | Iterable[Number] | None = None,
    quantile: Number | Iterable[Number] | None = None,
    form: Form = "entries",
    basis: Basis | None = None,
    support: Support | None = None,
    breaks: Iterable[Number] | None = None,
    nodes: int | None = None,
    tolerance: Number | None = None,
    precision: Precision = "auto",
    digits: int | None = None,
) -> Answer:
    """Bound the distribution function, or its quantiles, over all measures that have these entries.

    The answer's `lower` and `upper` are sharp for exact input, and hold over the whole tolerance for rounded
    input. Errors and the other arguments are as for `check` and `decompose`.

    Args:
        at: One point or several, for the least share of the mass below each, and the greatest up to and
            including it. For a tensor they are nodes.
        quantile: In place of `at`: levels from 0 to 1, for the least and the greatest of each quantile.

    >>> bounds([1, 1], form="moments", at=[4]).lower
    (0.75,)
    """
    if (at is None) == (quantile is None):
        raise TypeError("bounds needs one of at and quantile")
    verb, name, asked = ("quantiles", "quantile", quantile) if at is None else ("shares", "at", at)
    choices = {"breaks": _encode_breaks(breaks), "asked": _encode_points(asked, name)}
    return solve(verb, entries, form, support, tolerance, precision, digits, basis, nodes, choices)


@in_standard_environment
def density(
    moments: Iterable[Number],
    *,
    kernel: Family,
    at: Number | Iterable[Number] = (),
    quantile: Number | Iterable[Number] = (),
    nodes: int | None = None,
    basis: Basis | None = None,
    support: Support | None = None,
    tolerance: Number | None = None,
    precision: Precision = "auto",
    digits: int | None = None,
) -> Answer:
    """Find a smooth density with these moments: the fewest kernels of one `width` that match them all.

    Where none do, those that match the most, as `matched` says. A last moment beyond an odd number is not
    used. Errors and the other arguments are as for `check` and `decompose`.

    Args:
        kernel: "normal" on the line, "gamma" or "lognormal" on a half-line, "beta" on an interval. It sets
            the default support.
        at: Add the `density` at these points, and the `cdf`: the share of the mass up to and including each.
        quantile: Add the `quantiles` of these levels, which are strictly between 0 and 1.
        nodes: Add each kernel's own Gauss rule with this many nodes.
        tolerance: 1e-10 by default.

    >>> density([2, 0, 20, 0, 276], kernel="normal").nodes
    (-3.0, 3.0)
    """
    choices = {
        "kernel": str(kernel),
        "asked": _encode_points(at, "at"),
        "levels": _encode_points(quantile, "quantile"),
    }
    return solve("density", moments, "moments", support, tolerance, precision, digits, basis, nodes, choices)


def _encode_points(points: object, name: str) -> list[Encoded]:
    numbers = list(itertools.islice(iterated(one_or_many(points), name), _native.MAX_BOUNDS + 1))
    if len(numbers) > _native.MAX_BOUNDS:
        raise ValueError(f"too many numbers in {name}: the limit is {_native.MAX_BOUNDS}")
    return [encode(number, f"{name}[{k}]") for k, number in enumerate(numbers)]


def _encode_breaks(breaks: Iterable[Number] | None) -> list[Encoded] | None:
    return None if breaks is None else encode_all(one_or_many(breaks), "breaks")
