"""Copositivity, and the check of any certificate."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _native
from ._answer import Answer, Witness
from ._entries import Entries, encode_entries
from ._environment import in_standard_environment
from ._labels import by_place
from ._numbers import Encoded, Number, encode, encode_all, encode_support, iterated, listed
from ._problem import Basis, Support, encode_basis, solve
from ._tensor import TensorForm


@in_standard_environment
def copositive(entries: Entries, *, form: TensorForm = "counts") -> Answer:
    """Decide whether the form sum(c[k] * x ** (d - k) * y ** k) is nowhere negative for x, y >= 0.

    Every number is read exactly. The status is "copositive", with the certificate `square` and `cuts`; or
    "not_copositive", with a `point` where the form is negative.

    Args:
        entries: The coefficients c[k], which are a tensor's counts.
        form: With "entries", the numbers are instead that tensor's entries or its dense array.

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If a number is not finite, or a limit is passed.

    >>> copositive([1, -3, 1]).point
    (Fraction(1, 1), Fraction(1, 1))
    """
    if form not in ("counts", "entries"):
        raise ValueError(f'form must be "counts" or "entries", not {form!r}')
    return solve("copositive", entries, form, None, None, "auto", None, None, None, {})


@in_standard_environment
def holds_for(
    answer: Answer | Mapping[str, Any],
    entries: Entries,
    *,
    form: Literal["entries", "counts", "moments"] | None = None,
    basis: Basis | None = None,
    support: Support | None = None,
    norm: Literal["hilbert-schmidt", "relative", "chi-square"] | None = None,
    weights: Iterable[Number] | None = None,
) -> bool:
    """Check in exact arithmetic that the certificate of an answer holds for these entries.

    That is its `witness`, its proof from `copositive`, or its bounds from `nearest` with `certify`. The other
    arguments state the problem, as they did for the answer.

    Args:
        answer: An `Answer`, or a mapping with its keys, such as the command's JSON. Read that with
            `parse_float=str`, so that no digit changes.
        form: By default "counts" for a proof from `copositive`, and otherwise "entries".

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If the answer has no certificate, a number is not finite, or a limit is passed.

    >>> holds_for({"square": [1], "cuts": ["1/2"]}, [1, -1, 1])
    True
    """
    certificate = _encode_certificate(vars(answer) if isinstance(answer, Answer) else answer)
    is_of_form = "q" not in certificate and "separator" not in certificate
    form = form or ("counts" if is_of_form else "entries")
    encoded, is_dense = encode_entries(entries, form)
    options = {
        "form": form,
        "dense": is_dense,
        "support": encode_support(support),
        "norm": norm,
        "weights": None if weights is None else encode_all(by_place(weights, "weights"), "weights"),
        **({} if basis is None else encode_basis(basis)),
    }
    return _native.holds_for(encoded, options | certificate)


def _encode_certificate(answer: Mapping[str, Any]) -> dict[str, object]:
    if not isinstance(answer, Mapping):
        raise TypeError(f"answer must be an Answer or a mapping, not {type(answer).__name__}")
    if (witness := answer.get("witness")) is not None:
        return _encode_lists(witness._asdict() if isinstance(witness, Witness) else witness, "factor", "q")
    if answer.get("point") is not None:
        return _encode_lists(answer, "point")
    if answer.get("square") is None:
        raise ValueError("the answer has no certificate: no witness, point or square")
    certificate = _encode_lists(answer, "square", "cuts")
    if answer.get("separator") is not None:
        vectors = listed(answer.get("vectors"), "vectors")
        certificate |= _encode_lists(answer, "separator")
        certificate["bounds"] = [encode(answer.get(name), name) for name in ("lower", "upper")]
        certificate["vectors"] = [encode_all(vector, "a vector") for vector in vectors]
    return certificate


def _encode_lists(parts: Mapping[str, Any], *names: str) -> dict[str, object]:
    def encoded(name: str) -> list[Encoded]:
        numbers = itertools.islice(iterated(parts.get(name), name), _native.MAX_CUTS + 1)
        return [encode(number, f"{name}[{k}]") for k, number in enumerate(numbers)]

    return {name: encoded(name) for name in names}
