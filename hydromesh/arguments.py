"""Refuse an argument of the wrong type with an `InputError`, as the annotations say."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from numbers import Number
from os import PathLike
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, Union, get_args, get_origin

from hydromesh.errors import InputError

P = ParamSpec("P")
R = TypeVar("R")

# NumPy's numbers and arrays serve as well as Python's.
_WIDER: dict[Any, Any] = {float: Number, int: Number, Sequence: Iterable, Any: object}
_WORDS: dict[Any, str] = {Number: "number", Iterable: "list", str: "text", PathLike: "path"}


def public(function: Callable[P, R]) -> Callable[P, R]:
    """For each function of the API. What lies inside a list is the function's own to check."""
    signature = inspect.signature(function)
    kinds = {name: _kinds(it.annotation) for name, it in signature.parameters.items()}

    @wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> R:
        try:
            given = signature.bind(*args, **kwargs).arguments
        except TypeError as error:
            raise _CallError(f"{function.__name__}: {error}.") from None
        for name, value in given.items():
            if not isinstance(value, kinds[name]):
                wanted = (_WORDS.get(it, it.__name__) for it in kinds[name] if it is not NoneType)
                words = " or a ".join(dict.fromkeys(wanted))
                raise InputError(
                    f"{function.__name__}: `{name}` takes a {words}, "
                    f"but was given a {type(value).__name__}."
                )
        return function(*args, **kwargs)

    return checked


class _CallError(InputError, TypeError):
    """A missing or unknown argument, which Python itself reports as a TypeError."""


def _kinds(annotation: Any) -> tuple[type, ...]:
    origin = get_origin(annotation) or annotation
    if origin in (Union, UnionType):
        return tuple(kind for member in get_args(annotation) for kind in _kinds(member))
    return (_WIDER.get(origin, origin),)
