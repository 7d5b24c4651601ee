"""From a wanted magnetic field to one wire that a lab can wind.

`design` turns a request into a `Coil`, and `load` opens one that was saved. `shim` and
`trim` correct a field from a measured map.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from streamcoil.compat import modules as _moved_modules

if TYPE_CHECKING:
    from streamcoil.coil import Coil, compare, design, load
    from streamcoil.correction.points import points_to_measure
    from streamcoil.correction.shimming import shim
    from streamcoil.correction.trimming import trim
    from streamcoil.magnetics.biot_savart import biot_savart
    from streamcoil.sets.coil_set import CoilSet
    from streamcoil.support.errors import InputError

__all__ = [
    "Coil",
    "CoilSet",
    "InputError",
    "biot_savart",
    "compare",
    "design",
    "load",
    "points_to_measure",
    "shim",
    "trim",
]

# Loaded on first use, so that the command starts, and refuses bad input, at once.
_HOMES = {
    "Coil": "coil",
    "compare": "coil",
    "design": "coil",
    "load": "coil",
    "CoilSet": "sets.coil_set",
    "points_to_measure": "correction.points",
    "shim": "correction.shimming",
    "trim": "correction.trimming",
    "InputError": "support.errors",
    "biot_savart": "magnetics.biot_savart",
}

_moved_modules.install()


def __getattr__(name: str) -> Any:
    if name in ("spec", "classical") or name in _moved_modules.MOVED:
        return import_module(f"streamcoil.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'streamcoil' has no attribute {name!r}")
    return getattr(import_module(f"streamcoil.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
