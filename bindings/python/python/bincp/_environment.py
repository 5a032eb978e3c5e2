"""The floating-point environment of a call."""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from . import _native

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def in_standard_environment(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Set the caller's traps and rounding aside for each call, and leave its exception flags as they were."""

    @functools.wraps(function)
    def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        return _native.call_in_standard_environment(function, args, kwargs)

    return guarded
