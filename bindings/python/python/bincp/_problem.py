"""Takes one problem to the compiled module, and its answer back."""

import decimal
import functools
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _native
from ._answer import Answer, Climb, Witness, answer_of
from ._arrays import is_frame
from ._entries import Entries, encode_entries
from ._labels import by_place
from ._numbers import (
    Number,
    as_floats,
    decode_fraction,
    encode_all,
    encode_optional,
    encode_support,
    listed,
    natural,
)
from ._sources import Points, encode_exposures, encode_trials
from ._weight import Weight

Given: TypeAlias = Entries | Callable[[Any], Number]
Form: TypeAlias = Literal["entries", "counts", "moments", "recurrence", "points", "weight"]
Basis: TypeAlias = str | Iterable[tuple[Number, Number, Number]]
Family: TypeAlias = Literal["normal", "gamma", "lognormal", "beta"]
Precision: TypeAlias = Literal["auto", "f64", "dd"] | int
Support: TypeAlias = tuple[Number, Number]

_DOUBLE_DOUBLE_BITS = 106


def solve(
    verb: str,
    entries: Given,
    form: Form | Literal["trials", "exposures"],
    support: Support | None,
    tolerance: Number | None,
    precision: Precision,
    digits: int | None,
    basis: Basis | None,
    nodes: int | None,
    choices: Mapping[str, object],
) -> Answer:
    if not isinstance(precision, str):
        precision = natural(precision, "precision")
    if digits is not None:
        digits = natural(digits, "digits")
        if precision != "auto":
            raise ValueError("a fixed precision gives all the digits it has: leave out digits or precision")
    if choices.get("breaks") is not None and form != "weight":
        raise ValueError('breaks are for a function, with form="weight"')
    context = _context(digits)
    # A digit takes more than three bits.
    bits = precision if isinstance(precision, int) else _DOUBLE_DOUBLE_BITS
    encoded, layout = (
        (Weight(entries, digits or bits // 3), {}) if form == "weight" else _encode(entries, form)
    )
    is_printed = isinstance(tolerance, str) and tolerance == "printed"
    options: dict[str, object] = {
        "verb": verb,
        "form": form,
        "support": encode_support(support),
        "nodes": None if nodes is None else natural(nodes, "nodes"),
        "tolerance": None if is_printed else encode_optional(tolerance, "tolerance"),
        "printed": is_printed,
        "precision": precision,
        "digits": digits,
        **choices,
        **layout,
    }
    if basis is not None:
        options |= encode_basis(basis)
    if isinstance(encoded, Weight):
        found = _solve_weight(encoded, options, context)
    else:
        found = _native.solve(encoded, options, context.create_decimal)
    return _decode(found)


@functools.lru_cache(maxsize=16)
def _context(digits: int | None) -> decimal.Context:
    """Every setting is given, since those left out would come from the caller's `DefaultContext`."""
    return decimal.Context(
        digits or decimal.MAX_PREC, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, 1, 0, [], []
    )


def _encode(entries: Given, form: str) -> tuple[object, dict[str, object]]:
    """The entries for the compiled module, and the options that say how they are laid out."""
    if callable(entries) and not isinstance(entries, Iterable):
        raise TypeError('entries must be a sequence of numbers: for a function, add form="weight"')
    if form == "points":
        points = Points(entries)
        return points, {"weighted": points.is_weighted}
    if form == "trials":
        return encode_trials(entries), {}
    if form == "exposures":
        return encode_exposures(entries), {}
    if form == "recurrence":
        if (
            isinstance(entries, list | tuple)
            and len(entries) == 2
            and all(floats := [*map(as_floats, entries)])
        ):
            return floats, {}
        parts = listed(entries, "a recurrence")
        if len(parts) != 2 or is_frame(entries):
            raise ValueError("a recurrence must be a pair (alpha, beta)")
        named = zip(parts, ("alpha", "beta"), strict=True)
        return [encode_all(by_place(part, name), name) for part, name in named], {}
    encoded, is_dense = encode_entries(entries, form)
    return encoded, {"dense": is_dense}


def encode_basis(basis: Basis) -> dict[str, object]:
    if isinstance(basis, str):
        return {"basis": basis}
    steps = [encode_all(step, f"basis[{k}]") for k, step in enumerate(listed(basis, "basis"))]
    if any(len(step) != 3 for step in steps):
        raise ValueError("basis must be a name, or triples (a, b, c)")
    return {"steps": steps}


def _solve_weight(weight: Weight, options: dict[str, object], context: decimal.Context) -> dict[str, Any]:
    try:
        with np.errstate(all="ignore"):
            return _native.solve(weight, options, context.create_decimal)
    except ValueError as error:
        raise error from weight.failure


def _decode(found: dict[str, Any]) -> Answer:
    if "witness" in found:
        factor, q, coefficients = (tuple(map(decode_fraction, pairs)) for pairs in found["witness"])
        found["witness"] = Witness(factor, q)
        if coefficients:
            found["witness"].coefficients = coefficients
    for end in ("l_exact", "u_exact"):
        if found.get(end):
            found[end] = decode_fraction(found[end])
    if "square" in found or "point" in found:
        _decode_certificate(found)
    if "ranks" in found:
        found["ranks"] = tuple(map(_decode, found["ranks"]))
    if found["climbs"]:
        found["climbs"] = tuple(Climb(*climb) for climb in found["climbs"])
    return answer_of(found)


def _decode_certificate(found: dict[str, Any]) -> None:
    for name in ("point", "separator", "square", "cuts"):
        if name in found:
            found[name] = tuple(map(decode_fraction, found[name]))
    for name in ("lower", "upper") if "separator" in found else ():
        bound = decimal.Decimal(found[name])
        is_held = not bound or sys.float_info.min <= float(bound) <= sys.float_info.max
        found[name] = float(bound) if is_held and isinstance(found["distance"], float) else bound
