"""What shimming and trimming take as a map."""

import os
from pathlib import Path

from streamcoil.fields.measurement import Measurement, read_measurement
from streamcoil.spec import FieldMap

MapLike = FieldMap | str | os.PathLike[str]


def measurement_of(field_map: MapLike) -> Measurement:
    """Read a map, or the file of one."""
    if not isinstance(field_map, FieldMap):
        field_map = FieldMap(file=Path(field_map))
    return read_measurement(field_map)
