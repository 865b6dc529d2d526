"""A guard for the methods that Qt calls in order to paint."""

import sys
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def reports_exceptions(
    method: Callable[_Arguments, _Result],
) -> Callable[_Arguments, _Result | None]:
    """Report an exception at once. PySide would leave it pending while Qt goes on, and crash."""

    @wraps(method)
    def guarded(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result | None:
        try:
            return method(*arguments, **keywords)
        except Exception as bug:
            sys.excepthook(type(bug), bug, bug.__traceback__)
            return None

    return guarded
