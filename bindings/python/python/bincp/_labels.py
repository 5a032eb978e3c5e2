"""What the labels of a series or a frame say about its numbers.

bincp reads numbers by their place: entry k is the k-th, and a point is a place and then a weight. Labels can
say otherwise, as those of `value_counts()` do. Such input is refused, since reading it by its labels would be
a guess too: a tally does not show how many empty bins follow its last one.

A series also keeps its labels when it is cut, filtered or sorted. Where nothing tells such a series from a
tally, it is read by place, with a warning.
"""

import itertools
import math
import numbers
import re
import sys
import traceback
import warnings
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from ._arrays import column_names, is_foreign, is_frame, plain

# What pandas names the result of `value_counts()`.
_TALLIES = ("count", "proportion")
_ORDER_AXES = ("moment", "moments", "order")
# Columns that tell the rows of a batch apart.
_ROW_COLUMNS = {"id", "index", "cell", "row", "step", "time"}
# Words in a column's name, in the singular.
_ROW_NAMES = {"id", "index", "idx", "row", "obs", "observation", "unnamed", "trial"}
_WEIGHTS = {"w", "wt", "weight", "n", "count", "freq", "frequency", "number", "mass", "share", "proportion"}
_WEIGHTS |= {"p", "prob", "probability", "density", "pdf", "pmf"}
_SUCCESSES = {"k", "success", "hit", "head", "win", "event", "case", "positive"}
_TRIALS = {"n", "trial", "total", "size", "attempt", "toss", "tested"}
_EVENTS = {"k", "y", "count", "event", "claim", "case", "death", "failure", "defect", "accident", "observed"}
_EXPOSURES = {"t", "e", "exposure", "time", "year", "hour", "duration", "population", "expected"}
_FAILURES = {"failure", "fail", "miss", "tail", "loss", "negative"}

_BY_PLACE = "or pass .to_numpy() to read them as they stand"


class _Axis(NamedTuple):
    """The labels along one axis, if it has any, and the name that they have together."""

    labels: Any = ()
    title: object = None


def _axes(given: Any, ndim: int) -> list[_Axis]:
    """The axes of pandas, of xarray, and of the frames that label only their columns."""
    if hasattr(type(given), "axes"):
        return [_Axis(index, getattr(index, "name", None)) for index in given.axes]
    if hasattr(type(given), "dims") and hasattr(type(given), "indexes"):
        return [_Axis(given.indexes[dim], dim) if dim in given.indexes else _Axis() for dim in given.dims]
    return [_Axis(), _Axis(column_names(given))] if is_frame(given) else [_Axis()] * ndim


def _line(given: Any, array: Any, along: int) -> tuple[Any, _Axis, object]:
    """A series, or the only row or column of a frame: its numbers, its axis and its name."""
    axes = _axes(given, array.ndim)
    if array.ndim == 1:
        return array, axes[0], getattr(given, "name", None)
    return array.ravel(), axes[along], next(iter(axes[1 - along].labels), None)


def by_place(given: Any, name: str, *, may_be_tally: bool = False) -> Any:
    """The numbers of a sequence whose k-th belongs to entry k, or of a dense array.

    Its labels may count from any number, unless it may be a tally that lacks its first bins.
    """
    array = plain(given)
    if not is_foreign(given) or not array.ndim:
        return array
    if array.ndim > 2 or array.ndim == 2 and 1 not in array.shape:
        if len({tuple(axis.labels) for axis in _axes(given, array.ndim) if len(axis.labels)}) > 1:
            raise ValueError(f"{name} is a table: choose one row or column, {_BY_PLACE}")
        return array

    array, axis, column = _line(given, array, along=int(array.shape[0] == 1))
    is_tally = isinstance(column, str) and column in _TALLIES
    places = _as_numbers(axis.labels)
    if places is None:
        agrees = not is_tally and _names_are_in_order(axis.labels)
    else:
        may_start_late = places and not is_tally and (not may_be_tally or _may_be_cut(axis, column, places))
        first = places[0] if may_start_late else 0
        agrees = all(place == first + k for k, place in enumerate(places))
    if not agrees:
        may_be_row_numbers = axis.title is None and np.asarray(axis.labels).dtype.kind in "iu"
        _refuse_or_warn(
            f"the labels of {name} are {_shown(axis.labels)}, and not 0, 1, 2, ...: put the numbers in "
            f"order, as .reindex(range(d + 1), fill_value=0) does for a tally up to d, {_BY_PLACE}",
            is_sure=is_tally or not (_is_series(given) and may_be_row_numbers),
        )
    return array


def _is_series(given: Any) -> bool:
    return hasattr(type(given), "axes") and len(given.axes) == 1


def _refuse_or_warn(message: str, *, is_sure: bool) -> None:
    """Refuse the input, or else warn of it at the line that called the package."""
    if is_sure:
        raise ValueError(message)
    packages = (frame.f_globals.get("__package__") for frame, _ in traceback.walk_stack(sys._getframe()))
    own_frames = sum(1 for _ in itertools.takewhile(lambda package: package == __package__, packages))
    warnings.warn(message, UserWarning, stacklevel=own_frames + 1)


def _may_be_cut(axis: _Axis, column: object, places: list[float]) -> bool:
    """Whether the labels may be the row numbers that a column keeps when it is cut from a longer table.

    A column with a name such as "n" could also be a tally without its first bins. It is taken for a cut one
    only if as many rows came before it.
    """
    if not isinstance(column, str) or axis.title is not None:
        return False
    return places[0] >= len(places) or not _words(column) & _WEIGHTS


def check_transposed(given: Any, ndim: int) -> None:
    """Refuse rows that have their moments along any axis but the last."""
    titles = given.dims if hasattr(type(given), "dims") else [axis.title for axis in _axes(given, ndim)]
    are_moments = [
        title in _ORDER_AXES or [str(label).lower() for label in axis.labels[:2]] == ["m0", "m1"]
        for title, axis in zip(titles, _axes(given, ndim), strict=True)
    ]
    if any(are_moments) and not are_moments[-1]:
        raise ValueError("the moments must lie along the last axis: transpose the array")


def check_moment_labels(given: Any, ndim: int) -> None:
    """Refuse rows whose last axis is labelled as anything but rising, evenly spaced orders."""
    labels = _axes(given, ndim)[-1].labels if is_foreign(given) and ndim else ()
    orders = _as_numbers(labels)
    if orders is None:
        agrees = _names_are_in_order(labels)
    else:
        steps = [later - earlier for earlier, later in itertools.pairwise(orders)]
        # Orders such as k/3 may have been written with two decimals.
        agrees = all(step > 0 and math.isclose(step, steps[0], rel_tol=0.1) for step in steps)
    if not agrees:
        raise ValueError(
            f"the last axis has the labels {_shown(labels)}: select the moments in their order, {_BY_PLACE}"
        )


def check_aligned(**sequences: Any) -> None:
    """Refuse sequences and matrices that have the same labels in different orders."""
    first: dict[frozenset[object], tuple[str, list[object]]] = {}
    for name, given in sequences.items():
        for axis in _axes(given, 0) if is_foreign(given) else ():
            labels = list(axis.labels)
            other, expected = first.setdefault(frozenset(labels), (name, labels))
            if labels != expected:
                raise ValueError(f"{name} has the labels of {other} in another order: sort it, {_BY_PLACE}")


def as_points(given: Any) -> Any:
    """Samples, or rows of a place and a weight."""
    array = plain(given)
    if not is_foreign(given):
        return array
    if array.ndim == 2 and array.shape[1] == 2:
        place, weight = _words_of_pair(given)
        if (place | weight) & _ROW_NAMES or place & _WEIGHTS and not weight & _WEIGHTS:
            raise _wrong_columns(given, "a place and its weight")
    elif array.ndim == 1 or array.ndim == 2 and array.shape[1] == 1:
        array, axis, column = _line(given, array, along=0)
        if _may_be_weights(array, axis, column):
            _refuse_or_warn(
                f"points has the labels {_shown(axis.labels)}, which may be the places: pass "
                "zip(places, weights), as .items() of a series gives it, or .to_numpy() for samples",
                is_sure=bool(_words(column) & _WEIGHTS) or axis.title is not None or not _is_series(given),
            )
    return array


def _may_be_weights(array: Any, axis: _Axis, column: object) -> bool:
    """Whether a series may hold the weights of its labels, and not samples."""
    labels = np.asarray(axis.labels)
    if not len(labels):
        return False
    if isinstance(column, str) and column in _TALLIES:
        return True
    if labels.dtype.kind not in "iu":
        return _as_numbers(axis.labels) is not None
    if axis.title is not None:
        return column is None or bool(_words(column) & _WEIGHTS)
    if column is not None or array.dtype.kind not in "fiu" or (labels == np.arange(len(labels))).all():
        return False
    # Samples keep their row numbers when they are filtered or sorted. A series that was made of a dict looks
    # the same, so only its numbers can tell: counts are whole, and shares add up to 1.
    with np.errstate(all="ignore"):
        return bool((array >= 0).all() and ((array % 1 == 0).all() or np.isclose(array.sum(), 1)))


def as_trials(given: Any) -> Any:
    """Rows of successes and trials."""
    array = plain(given)
    if is_foreign(given) and array.ndim == 2 and array.shape[1] == 2:
        first, second = _words_of_pair(given)
        is_first_wrong = first & (_TRIALS | _FAILURES | _ROW_NAMES) and not first & _SUCCESSES
        is_second_wrong = second & (_SUCCESSES | _FAILURES | _ROW_NAMES) and not second & (_TRIALS - {"n"})
        if is_first_wrong or is_second_wrong:
            raise _wrong_columns(given, "the successes and the trials")
    return array


def as_exposures(given: Any) -> Any:
    """Rows of counts and exposures."""
    array = plain(given)
    if is_foreign(given) and array.ndim == 2 and array.shape[1] == 2:
        first, second = _words_of_pair(given)
        if first & (_EXPOSURES | _ROW_NAMES) or (second & (_EVENTS | _ROW_NAMES) and not second & _EXPOSURES):
            raise _wrong_columns(given, "the counts and the exposures")
    return array


def _words_of_pair(given: Any) -> list[set[str]]:
    return [_words(label) for label in _axes(given, 2)[1].labels] or [set(), set()]


def _words(label: object) -> set[str]:
    """The words of a name such as "nTrials" or "bin_weights", with each also in the singular."""
    words = [word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(label))]
    return {word.removesuffix(ending) for word in words for ending in ("", "s", "es")}


def _wrong_columns(given: Any, wanted: str) -> ValueError:
    labels = _shown(_axes(given, 2)[1].labels)
    return ValueError(f"the columns are {labels}: select {wanted} in that order, {_BY_PLACE}")


def _as_numbers(labels: Collection[Any]) -> list[float] | None:
    """The labels as numbers, if they all are numbers or spell them. Of several levels, the last counts."""
    last = [label[-1] if isinstance(label, tuple) else label for label in labels]
    if not all(isinstance(label, numbers.Number | np.bool_ | str) for label in last):
        return None
    try:
        return [float(label) for label in last]
    except (TypeError, ValueError):
        return None


def _names_are_in_order(labels: Collection[Any]) -> bool:
    """Whether names such as m0, m1, m2 rise, with no other column after them or in the place of one."""
    if any(str(label).lower() in _ROW_COLUMNS for label in labels):
        return False
    matches = [re.fullmatch(r"(\D*)(\d+)\W*", str(label)) for label in labels]
    stems = [match[1] for match in matches if match]
    stem = max(stems, key=stems.count, default=None)
    orders = {place: int(match[2]) for place, match in enumerate(matches) if match and match[1] == stem}
    if len(orders) < 2:
        return True
    are_last = min(orders) + len(orders) == len(labels)
    rise = all(earlier < later for earlier, later in itertools.pairwise(orders.values()))
    return are_last and rise and all(order >= place for place, order in orders.items())


def _shown(labels: Collection[Any]) -> str:
    """The first few labels."""
    first = [str(label) for label in itertools.islice(labels, 8)]
    return ", ".join(first + ["..."] * (len(labels) > len(first)))
