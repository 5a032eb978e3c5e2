"""Points and trials, in the forms from which the compiled module draws them."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _native
from ._arrays import plain
from ._entries import is_axis
from ._labels import as_exposures, as_points, as_trials
from ._numbers import Encoded, encode, iterated_pairs, natural

# The points that are handed over at a time.
_CHUNK = 4096


class Points:
    """Each call gives the next samples, or places and weights in turn, and at the end none."""

    def __init__(self, points: object) -> None:
        items = iterated_pairs(as_points(points), "points")
        first = list(itertools.islice(items, 1))
        self.is_weighted = any(map(is_axis, first))
        self._items = enumerate(itertools.chain(first, items))

    def __call__(self) -> list[Encoded]:
        chunk = itertools.islice(self._items, _CHUNK)
        if not self.is_weighted:
            return [x if isinstance(x, float) else encode(x, f"points[{k}]") for k, x in chunk]
        return [
            encode(x, f"points[{k}]")
            for k, point in chunk
            for x in _pair(point, f"points[{k}]", "places, weights")
        ]


def _pair(item: Any, name: str, parts: str) -> tuple[Any, Any]:
    item = item if isinstance(item, tuple) else plain(item)
    if not is_axis(item) or len(item) != 2:
        raise ValueError(f"{name} must be a pair, as in zip({parts})")
    return item[0], item[1]


def encode_trials(rows: object) -> list[tuple[int, int]]:
    pairs = _observations(as_trials(rows), "trials", "successes, trials")
    return [(_whole(k, f"successes[{row}]"), _whole(n, f"trials[{row}]")) for row, (k, n) in pairs]


def encode_exposures(rows: object) -> list[tuple[int, Encoded]]:
    pairs = _observations(as_exposures(rows), "exposures", "counts, exposures")
    return [(_whole(k, f"counts[{row}]"), encode(t, f"exposures[{row}]")) for row, (k, t) in pairs]


def _observations(rows: object, name: str, parts: str) -> Iterator[tuple[int, tuple[Any, Any]]]:
    """Each pair with its row. One row too many lets the library name its limit."""
    limited = itertools.islice(iterated_pairs(rows, name), _native.MAX_OBSERVATIONS + 1)
    return ((k, _pair(row, f"row {k}", parts)) for k, row in enumerate(limited))


def _whole(number: Any, name: str) -> int:
    """A table that was read from a file often holds its whole numbers as floats."""
    if isinstance(number, float | np.floating):
        if not float(number).is_integer():
            raise ValueError(f"{name} is not a whole number")
        number = int(number)
    return natural(number, name)
