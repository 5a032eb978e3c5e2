from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._numbers import Encoded

VERSION: str
FIELDS: list[str]
MAX_ORDER: int
MAX_LONG_ENTRIES: int
MAX_DENSE_ORDER: int
MAX_EXPONENT: int
MAX_OBSERVATIONS: int
MAX_BOUNDS: int
MAX_CUTS: int
MAX_COVARIANCE: int

_Result = TypeVar("_Result")

def call_in_standard_environment(
    function: Callable[..., _Result], arguments: tuple[object, ...], keywords: dict[str, object]
) -> _Result: ...
def solve(
    entries: object, options: Mapping[str, object], decimal: Callable[[str], Decimal]
) -> dict[str, Any]: ...
def holds_for(entries: object, options: Mapping[str, object]) -> bool: ...
def polynomial_values(
    alpha: list[float], beta: list[float], points: NDArray[np.float64], orthonormal: bool
) -> NDArray[np.float64]: ...
def tensor_part(
    entries: list[Encoded] | NDArray[Any], options: Mapping[str, object]
) -> list[float | tuple[str, str]]: ...
def dense_places(order: int) -> NDArray[np.uint8]: ...
def run_batch(
    rows: NDArray[np.float64], options: Mapping[str, object]
) -> tuple[list[tuple[NDArray[np.float64], int]], list[tuple[NDArray[np.int32], int]]]: ...
