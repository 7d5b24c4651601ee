"""Keeping the latest results of slow steps, for the next design in the same process."""

import hashlib
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any, Generic, TypeVar

import numpy as np

Value = TypeVar("Value")


class Recent(Generic[Value]):
    """The last few values of one step, each under all that it depends on.

    It takes no lock, which a fork could leave held. At worst, two threads make the same
    value, or a value is dropped early.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._values: dict[bytes, Value] = {}

    def get(self, inputs: object, make: Callable[[], Value]) -> Value:
        """The value for inputs like these, which is made if it is not kept."""
        key = fingerprint(inputs)
        value = self._values.pop(key, None)
        if value is None:
            # The oldest go first, so that their memory is free for the new one.
            for old in list(self._values)[::-1][self._capacity - 1 :]:
                self._values.pop(old, None)
            value = make()
        self._values[key] = value
        return value

    def clear(self) -> None:
        """Forget them all."""
        self._values.clear()


def fingerprint(thing: object) -> bytes:
    """Equal for equal arrays, numbers and texts, and for collections of those."""
    digest = hashlib.blake2b(type(thing).__qualname__.encode())
    parts: list[Any] = []
    if isinstance(thing, np.ndarray):
        digest.update(f"{thing.dtype.str}{thing.shape}".encode() + thing.tobytes())
    elif is_dataclass(thing):
        parts = [getattr(thing, each.name) for each in fields(thing)]
    elif isinstance(thing, dict):
        parts = list(thing.items())
    elif isinstance(thing, tuple | list):
        parts = list(thing)
    elif thing is None or isinstance(thing, str | int | float | np.generic):
        digest.update(repr(thing).encode())
    else:
        raise TypeError(f"no fingerprint for {type(thing).__name__}")

    for part in parts:
        digest.update(fingerprint(part))
    return digest.digest()
