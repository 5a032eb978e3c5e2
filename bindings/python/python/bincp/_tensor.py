"""Other views of a tensor: the paper's moments and Hankel matrices, and the dense array."""

from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._entries import Entries, encode_entries, is_axis
from ._environment import in_standard_environment
from ._labels import by_place
from ._numbers import decode_fraction, listed, unwrapped

TensorForm: TypeAlias = Literal["entries", "counts"]


@in_standard_environment
def y(entries: Entries, *, form: TensorForm = "entries") -> tuple[float | Fraction, ...]:
    """The paper's y: the moments on [0, 1] of the weights (alpha + beta) ** d at beta / (alpha + beta).

    It is computed exactly. A tensor of floats gets the nearest floats if they are in range, and any other
    gets `Fraction`s. The arguments and errors are as for `check`.

    >>> y([13.0, 5, 2, 1, 1])
    (50.0, 15.0, 5.0, 2.0, 1.0)
    """
    return tuple(_part("y", entries, form))


@in_standard_environment
def h1(entries: Entries, *, form: TensorForm = "entries") -> NDArray[Any]:
    """The paper's H1, of y[i+j], with numbers as for `y`.

    At even order a tensor is CP just when this and `h2` are positive semidefinite.
    """
    return _hankel("h1", entries, form)


@in_standard_environment
def h2(entries: Entries, *, form: TensorForm = "entries") -> NDArray[Any]:
    """The paper's H2, of y[i+j+1] - y[i+j+2], with numbers as for `y`."""
    return _hankel("h2", entries, form)


@in_standard_environment
def h3(entries: Entries, *, form: TensorForm = "entries") -> NDArray[Any]:
    """The paper's H3, of y[i+j+1], with numbers as for `y`.

    At odd order a tensor is CP just when this and `h4` are positive semidefinite.
    """
    return _hankel("h3", entries, form)


@in_standard_environment
def h4(entries: Entries, *, form: TensorForm = "entries") -> NDArray[Any]:
    """The paper's H4, of y[i+j] - y[i+j+1], with numbers as for `y`."""
    return _hankel("h4", entries, form)


@in_standard_environment
def dense(entries: Entries, *, form: TensorForm = "entries") -> NDArray[Any]:
    """The symmetric array of shape (2,) * d, up to order 24.

    It holds the numbers as they were given: in their own type if they are floats of one type, and else as
    objects. Counts, text and an array that is dense already become numbers as for `y`.

    >>> dense([1.0, 2.0, 4.0]).tolist()
    [[1.0, 2.0], [2.0, 4.0]]
    """
    given = by_place(entries, "entries", may_be_tally=True)
    if not isinstance(given, np.ndarray):
        given = listed(given, "entries")
    values: Any = _part("entries", given, form)
    order = len(values) - 1
    if form == "entries" and not any(isinstance(item, str) or is_axis(item) for item in given):
        values = list(map(unwrapped, given))
    is_uniform = isinstance(values[0], float | np.floating) and len(set(map(type, values))) == 1
    array: NDArray[Any] = np.array(values, None if is_uniform else object)[_native.dense_places(order)]
    return array.reshape((2,) * order)


def _part(part: str, entries: Entries, form: TensorForm) -> list[float | Fraction]:
    """The numbers of one part of a tensor; for a matrix, one for each antidiagonal."""
    encoded, is_dense = encode_entries(entries, form)
    values = _native.tensor_part(encoded, {"part": part, "form": form, "dense": is_dense})
    return [x if isinstance(x, float) else decode_fraction(x) for x in values]


def _hankel(part: str, entries: Entries, form: TensorForm) -> NDArray[Any]:
    """One of the four matrices."""
    antidiagonals = np.array(_part(part, entries, form))
    places = np.arange((len(antidiagonals) + 1) // 2)
    matrix: NDArray[Any] = antidiagonals[np.add.outer(places, places)]
    return matrix
