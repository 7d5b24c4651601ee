"""The [[port]] tables, which also describe the holes in a shield."""

from typing import Annotated, Self

import numpy as np
from pydantic import PlainValidator, model_validator

from streamcoil.spec.base import BadKey, Reader, Table, each, expected
from streamcoil.spec.units import Direction, Point, Size, size
from streamcoil.support.arrays import Array, norm, unit

MOST_PORTS = 64  # bounds the work that one design file can ask for

# Directions are parallel if the sine of the angle between them is below this.
PARALLEL = 1e-6

_sides = each(size.read, "two lengths [width, height]", 2)


class Port(Table):
    """An opening round a ray: a round one of some `radius`, or a rectangle of `size`.

    A ray runs one way only, so a beam that passes right through a coil needs two ports.

    Attributes:
        direction: (3,) of the ray, of any length but zero. Required.
        radius: m, of a round opening.
        size: (2,) m, the full width and height of a rectangular one, in its place.
        up: (3,) the direction of that height. Default z, or y for a ray along z.
        position: (3,) m, where the ray starts. Default the origin.

    Example:
        >>> port = Port(direction=[1, 0, 0], radius="15 mm")
        >>> port.radius, port.position
        (0.015, (0.0, 0.0, 0.0))
        >>> Port(direction=[0, 1, 0], size=["80 mm", "30 mm"]).size
        (0.08, 0.03)
    """

    direction: Direction
    radius: Size | None = None
    size: Annotated[tuple[float, float], PlainValidator(_sides)] | None = None
    up: Direction | None = None
    position: Point = (0.0, 0.0, 0.0)

    @property
    def axes(self) -> Array:
        """(2, 3) unit vectors across the ray: along the width, and along the height."""
        up = self.up or (0, 0, 1)
        if self._is_along_ray(up):
            up = (0, 1, 0)
        direction = unit(np.array(self.direction))
        across = unit(np.cross(up, direction))
        return np.array([across, np.cross(direction, across)])

    def _is_along_ray(self, other: tuple[float, float, float]) -> bool:
        ray, other_unit = unit(np.array([self.direction, other]))
        return bool(norm(np.cross(ray, other_unit)) < PARALLEL)

    @model_validator(mode="after")
    def _has_one_section(self) -> Self:
        if self.radius is None and self.size is None:
            raise BadKey("radius", "expected a radius or a size, got neither")
        if self.radius is not None and self.size is not None:
            raise BadKey("size", "expected a radius or a size, got both")
        if self.up is not None and self.size is None:
            raise BadKey("up", "this key goes with size; a round opening has no height")
        if self.up is not None and self._is_along_ray(self.up):
            raise BadKey("up", "expected a direction across the ray, got one along it")
        return self


def _port(value: object) -> Port:
    if isinstance(value, Port):
        return value
    if isinstance(value, dict):
        return Port(**value)
    raise expected("a table with direction and radius or size", value)


def port_list(form: str) -> Reader:
    """A reader of up to MOST_PORTS ports. `form` says in messages how to write them."""
    return each(_port, f"at most {MOST_PORTS} tables, {form}", least=0, most=MOST_PORTS)
