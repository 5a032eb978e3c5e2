"""The entries of one problem: a sequence of numbers, or a tensor's dense array."""

from collections.abc import Iterable
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import plain
from ._labels import by_place
from ._numbers import Encoded, Number, as_floats, encode, encode_all, listed


class Array(Protocol):
    """An array of any library, or a series or a frame."""

    def __array__(self) -> NDArray[Any]:
        """Its numbers."""


Entries: TypeAlias = Iterable[Number] | Iterable["Entries"] | Array

# The compiled module reads a dense array of these as it is.
_NATIVE_TYPES = (np.float64, np.float32, np.int64)
_BAD_SHAPE = "entries must have one dimension, or be a dense array of shape (2,) * d"


def encode_entries(entries: Entries, form: str) -> tuple[list[Encoded] | NDArray[Any], bool]:
    """The entries for the compiled module, and whether they are a dense array, which is flattened."""
    if floats := as_floats(entries):
        return floats, False
    entries = by_place(entries, "entries", may_be_tally=form != "moments")
    if isinstance(entries, np.ndarray) and entries.ndim > 1:
        if set(entries.shape) != {2}:
            raise ValueError(f"{_BAD_SHAPE}, not {entries.shape}")
        _check_order(entries.ndim)
        if np.ma.is_masked(entries):
            raise TypeError("an entry of the dense array is masked")
        flat = np.asarray(entries).ravel()
        if flat.dtype in _NATIVE_TYPES:
            return np.require(flat, requirements="A"), True
        return [encode(number, "an entry of the dense array") for number in flat], True

    # NumPy would round the numbers of nested lists to one type.
    items = listed(entries, "entries")
    order = 1
    first: Any = items
    while len(first) and is_axis(first[0]):
        first = plain(first[0])
        order += 1
        _check_order(order)
    return (encode_all(items, "entries"), False) if order == 1 else (_flatten(items, order, "entries"), True)


def is_axis(item: object) -> bool:
    """Whether an item is a further dimension, and not a number."""
    return isinstance(item, list | tuple) or isinstance(array := plain(item), np.ndarray) and array.ndim > 0


def _check_order(order: int) -> None:
    """Refuse a dense array before its 2 ** order numbers are visited."""
    if order > _native.MAX_DENSE_ORDER:
        raise ValueError(f"a dense array is limited to order {_native.MAX_DENSE_ORDER}")


def _flatten(item: Any, order: int, name: str) -> list[Encoded]:
    """The numbers of nested pairs that are `order` deep."""
    item = by_place(item, name)
    if is_axis(item) != (order > 0) or order and len(item) != 2:
        raise ValueError(f"{_BAD_SHAPE}: see {name}")
    if not order:
        return [encode(item, name)]
    return _flatten(item[0], order - 1, f"{name}[0]") + _flatten(item[1], order - 1, f"{name}[1]")
