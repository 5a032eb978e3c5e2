"""Rows of numbers as float64, and the rows that this conversion changes."""

import math
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import bits_of, plain
from ._labels import check_moment_labels, check_transposed
from ._numbers import as_floats

Place: TypeAlias = tuple[int, ...]

# NumPy's own limit.
_MOST_DIMENSIONS = 64
# A double holds every integer below this.
_FIRST_GAP = 2.0**sys.float_info.mant_dig


class Rows:
    """An array of shape (..., len), or any nesting of arrays and numbers that makes one.

    Attributes:
        dtype: The type that NumPy finds for the numbers.
        bits: The precision of the finest float among them, if that is less than a double's.
        doubles: The nearest float64 of each, and NaN for one that is masked.
    """

    dtype: np.dtype[Any]
    bits: int | None
    doubles: NDArray[np.float64]
    _given: Any

    def __init__(self, rows: ArrayLike, name: str = "moments") -> None:
        if type(rows) is not np.ndarray and as_floats(rows):
            rows = np.asarray(rows)
        if type(rows) is np.ndarray and rows.dtype == np.float64 and rows.ndim and rows.flags.aligned:
            self._given = self.doubles = rows
            self.dtype, self.bits = rows.dtype, None
        else:
            self._convert(rows, name)

    def _convert(self, rows: ArrayLike, name: str) -> None:
        masks: list[tuple[Place, NDArray[np.bool_]]] = []
        given = _in_order(rows)
        self._given = _unmask(given, (), masks)
        array = np.asarray(self._given)
        self.dtype = array.dtype
        if array.dtype.kind not in "fiuO":
            raise _not_real(array.dtype)
        self.bits = _short_precision(given if isinstance(given, np.ndarray) else array)
        with np.errstate(all="ignore"):
            if array.dtype.kind == "O":
                doubles = np.fromiter(map(_nearest_double, array.flat), float).reshape(array.shape)
            else:
                doubles = np.require(array, np.float64, "A")
        if array.ndim == 0:
            raise ValueError(f"{name} must have the shape (..., len)")
        self.doubles = doubles.copy("K") if masks else doubles
        for place, mask in masks:
            self.doubles[place] = np.where(mask, np.nan, self.doubles[place])

    def changed(self, exactly: bool) -> Iterator[tuple[Place, list[Fraction]]]:
        """The finite rows that `doubles` misrepresents, each with its place and its true values.

        Rounding counts only if they are to be read `exactly`. Underflow and overflow always do.
        """
        is_array = isinstance(self._given, np.ndarray)
        is_wide = self.dtype.kind == "O" or self.dtype.itemsize > 8
        may_round_integers = exactly and not (is_array and self.dtype.kind == "f")
        if not (is_wide or may_round_integers):
            return
        # NumPy rounds an integer that shares a list with a float, unless it is asked for objects.
        given = np.asarray(self._given, object if may_round_integers and not is_array else None)
        with np.errstate(all="ignore"):
            size = np.abs(self.doubles)
            suspect = given != self.doubles
            if may_round_integers:
                suspect |= size >= _FIRST_GAP
            if not exactly:
                suspect &= (size < sys.float_info.min) | (size == math.inf)
            places = np.argwhere(suspect.any(axis=-1) & ~np.isnan(size).any(axis=-1))
        for place in map(tuple, places):
            try:
                row = [_fraction(number) for number in given[place]]
            except OverflowError:
                continue  # An infinity that was given.
            if row != self.doubles[place].tolist():
                yield place, row


def _in_order(item: Any) -> Any:
    """`item`, with an array of another library as NumPy's if its labels allow."""
    array = plain(item)
    if array is not item:
        check_transposed(item, array.ndim)
        check_moment_labels(item, array.ndim)
    return array


def _short_precision(array: NDArray[Any]) -> int | None:
    """The bits of the finest float in the array, if they are fewer than a double's."""
    types = set(map(type, array.flat)) if array.dtype.kind == "O" else {array.dtype.type}
    floats = [np.dtype(each) for each in types if issubclass(each, float | np.floating)]
    is_short = floats and all(each.itemsize < 8 for each in floats)
    return max(map(bits_of, floats)) if is_short else None


def _unmask(item: Any, place: Place, masks: list[tuple[Place, NDArray[np.bool_]]]) -> Any:
    """`item` without masked arrays, whose masks NumPy would drop. They go to `masks`, each with its place."""
    if len(place) > _MOST_DIMENSIONS:
        raise ValueError("the rows are nested too deeply")
    if isinstance(item, np.generic | str | bytes):
        return item
    if isinstance(array := _in_order(item), np.ndarray):
        if np.ma.is_masked(array):
            masks.append((place, np.ma.getmaskarray(array)))
            if array.ndim == 0:
                return np.int8(0)  # It widens no other number's type.
        item = np.asarray(array)
        if item.dtype.kind != "O" or item.size == 0:
            return item
        return _unmask(item.tolist(), place, masks) if item.ndim else item[()]
    if not isinstance(item, Sequence) or set(map(type, item)) <= {float, int}:
        return item
    return [_unmask(each, (*place, k), masks) for k, each in enumerate(item)]


def _nearest_double(number: Any) -> float:
    """A float for one object of an array. An integer that is too large for one is infinite."""
    if isinstance(number, np.ndarray):
        number = number[()]
    if not isinstance(number, int | float | np.integer | np.floating):
        raise _not_real(type(number).__name__)
    try:
        return float(number)
    except OverflowError:
        return math.inf


def _fraction(number: Any) -> Fraction:
    """The exact value of an integer or a float."""
    if isinstance(number, np.ndarray):
        number = number[()]
    if isinstance(number, float | np.floating):
        return Fraction(*number.as_integer_ratio())
    return Fraction(int(number))


def _not_real(kind: object) -> TypeError:
    """The error for numbers of this kind."""
    return TypeError(f"a batch takes floats or integers, not {kind}; decompose takes exact numbers")
