"""Collecting garbage less often, in a process that is the command's own."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

# Importing numba and scipy makes a million objects and hardly any garbage. At Python's
# usual threshold, looking through them again and again takes a sixth of a quick design.
NEW_OBJECTS_PER_COLLECTION = 50_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """Within it collections are rare, and the one at the process's end is skipped."""
    usual = gc.get_threshold()
    gc.set_threshold(NEW_OBJECTS_PER_COLLECTION)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
        atexit.register(gc.freeze)
