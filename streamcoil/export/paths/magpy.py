"""The coil as a source for magpylib."""

import warnings
from typing import Any

from streamcoil.model.result import Result


def as_magpylib(result: Result) -> Any:
    """The closed circuit and its current, as a `magpylib.current.Polyline` in SI."""
    try:
        import magpylib
    except ImportError as error:
        raise ImportError(
            "to_magpylib needs magpylib 5 or later: pip install magpylib"
        ) from error

    if result.layout.shields:
        warnings.warn(
            "magpylib gives the field of the bare wire, without the shield's response",
            stacklevel=3,  # the caller of Coil.to_magpylib
        )
    return magpylib.current.Polyline(
        current=result.current, vertices=result.wire.closed
    )
