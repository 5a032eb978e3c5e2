"""The arrays of other libraries as NumPy's, with each number in the type that it was stored in.

Iterating over them would not do: a pandas frame yields its column labels, and a series of singles yields
doubles. No such library is imported. Its objects are known by their attributes.
"""

import array
from typing import Any

import numpy as np
from numpy.typing import NDArray


def plain(given: Any) -> Any:
    """A NumPy array for anything that has `__array__` or a typed buffer, and anything else as it is."""
    if not is_foreign(given):
        return given
    if is_frame(given) and not _has_one_numpy_type(given):
        return _side_by_side([plain(column) for column in _columns(given)])
    found = np.asanyarray(given)
    if found.dtype.kind in "mM":
        raise TypeError(f"dates and durations are not numbers: divide the {found.dtype} by a unit")
    return found.astype(np.uint8) if found.dtype.kind == "b" else found


def is_foreign(given: object) -> bool:
    """Whether this is an array, but not NumPy's."""
    is_array = hasattr(given, "__array__") or isinstance(given, array.array | memoryview)
    return is_array and not isinstance(given, np.ndarray | np.generic)


def is_frame(given: object) -> bool:
    """Whether this is a table whose columns each have a name and a type."""
    return is_foreign(given) and hasattr(type(given), "columns")


def column_names(frame: Any) -> Any:
    """Arrow's `columns` are the numbers, where those of pandas and Polars are the names."""
    return frame.column_names if hasattr(type(frame), "column_names") else frame.columns


def _columns(frame: Any) -> list[Any]:
    """In pandas, several columns may share a name."""
    if hasattr(type(frame), "items"):
        return [column for _, column in frame.items()]
    return [frame[name] for name in column_names(frame)]


def _has_one_numpy_type(frame: Any) -> bool:
    """Whether the frame's own `__array__` changes no number's type."""
    types = list(getattr(frame, "dtypes", [None]))
    return all(isinstance(each, np.dtype) and each == types[0] for each in types)


def _side_by_side(columns: list[NDArray[Any]]) -> NDArray[Any]:
    """The columns in the finest of their float types, or as objects if that would round an integer.

    NumPy's own choice for singles beside integers is doubles, which would claim digits that are not there.
    """
    types = [column.dtype for column in columns]
    if all(each.kind in "fiu" for each in types):
        common = np.result_type(*([each for each in types if each.kind == "f"] or types))
        if all(_holds(common, column) for column in columns):
            return np.stack(columns, axis=-1, dtype=common, casting="unsafe")
    return np.stack([np.fromiter(column, object) for column in columns], axis=-1)


def _holds(common: np.dtype[Any], column: NDArray[Any]) -> bool:
    """Whether the common type holds every number of the column exactly."""
    if common.kind != "f" or column.dtype.kind == "f":
        return True
    first_gap = 1 << bits_of(common)
    return -first_gap <= int(column.min(initial=0)) and int(column.max(initial=0)) <= first_gap


def bits_of(dtype: np.dtype[Any]) -> int:
    """The length of a float type's significand."""
    return int(np.finfo(dtype).nmant) + 1
