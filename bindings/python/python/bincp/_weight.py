"""A weight function, as the compiled module calls it: on a list of places at a time."""

import decimal
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._numbers import Encoded, encode, unwrapped

# The digits beyond the answer's with which a weight function's `Decimal` arithmetic is done.
_GUARD_DIGITS = 10
# A formula may round otherwise on an array than on a float, and an exponent of 700 magnifies that to 1e-13. A
# function that mixes the places of an array differs by far more than this.
_AGREEMENT = 1e-9


class Weight:
    """A weight function whose arithmetic errors are NaN, since a formula may fail where it no longer matters.

    It is called on whole arrays if it gives there what it gives for single floats.

    Attributes:
        failure: What the last of the calls that failed has raised, if it was among the latest places.
    """

    def __init__(self, function: object, digits: int) -> None:
        if not callable(function):
            raise TypeError(f"a weight must be a function, not {type(function).__name__}")
        self._function: Callable[[Any], object] = function
        self._digits = digits + _GUARD_DIGITS
        self._may_take_arrays = True
        self._takes_arrays = False
        self.failure: Exception | None = None

    def __call__(self, places: list[Any]) -> list[Encoded]:
        self.failure = None
        # An array of one place passes for a number in too many functions to show anything.
        is_worth_trying = self._may_take_arrays and len(places) > 1 and isinstance(places[0], float)
        if self._takes_arrays or is_worth_trying:
            values = self._on_array(places)
            if values is not None:
                return list(values.tolist())
            self._may_take_arrays = self._takes_arrays
        return [self._at(x) for x in places]

    def _on_array(self, places: list[float]) -> NDArray[np.float64] | None:
        """The values from one call, or `None` if the function does not work that way."""
        try:
            given = self._function(np.array(places))
        except Exception:
            # The calls for single places will raise it again, unless the array was its cause.
            return None
        if type(given) is not np.ndarray or given.shape != (len(places),) or given.dtype.kind not in "fiub":
            return None
        values = given.astype(np.float64)
        if not self._takes_arrays:
            positive = np.flatnonzero(np.isfinite(values) & (values > 0))
            tried = {0, len(places) // 2, *positive[:1], *positive[len(positive) // 2 :][:1]}
            if any(self._contradicts(places[k], values[k]) for k in tried):
                return None
            self._takes_arrays = len(positive) > 0
        return values

    def _contradicts(self, x: float, value: float) -> bool:
        """A function that fails on a single float contradicts nothing: it may take only arrays."""
        try:
            alone = float(unwrapped(self._function(x)))  # type: ignore[arg-type]
        except Exception:
            return False
        return math.isfinite(alone) and not math.isclose(alone, value, rel_tol=_AGREEMENT, abs_tol=1e-300)

    def _at(self, x: float | decimal.Decimal) -> Encoded:
        try:
            value = unwrapped(self._function(x) if isinstance(x, float) else self._in_decimal(x))
        except (ArithmeticError, ValueError) as error:
            self.failure = error
            return math.nan
        # A tail such as exp(-x) leaves the library's range long before it leaves a `Decimal`'s. It then
        # underflows, or overflows, as a float's does.
        if isinstance(value, decimal.Decimal) and abs(value.adjusted()) > _native.MAX_EXPONENT:
            return float(value)
        return encode(value, "the weight")

    def _in_decimal(self, x: decimal.Decimal) -> object:
        with decimal.localcontext(prec=self._digits):
            return self._function(x)
