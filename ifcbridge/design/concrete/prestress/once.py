"""Remembering what is worked out for a design, for as long as the design lives."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

F = TypeVar("F", bound=Callable[..., Any])


def once(function: F) -> F:
    """The first argument is the design, which the result must not refer to."""
    known: WeakKeyDictionary[Any, dict[tuple[Hashable, ...], Any]] = WeakKeyDictionary()

    @wraps(function)
    def remembered(design: Any, *rest: Hashable) -> Any:
        own = known.setdefault(design, {})
        if rest not in own:
            own[rest] = function(design, *rest)
        return own[rest]

    return cast(F, remembered)
