"""What the shields do: the field that they let out and in, and the flux they carry."""

from collections.abc import Iterator

import numpy as np

from streamcoil.geometry.layout import Layout, Port
from streamcoil.geometry.shields.environment import Shields
from streamcoil.geometry.shields.shield import Shield, distance_to_metal
from streamcoil.model.current_path import current_path
from streamcoil.model.report import Criterion, Report, ShieldFigures, WallFigures
from streamcoil.model.result import Result
from streamcoil.support.arrays import Array, norm
from streamcoil.support.formatting import millimetres, with_unit

LEAKAGE_POINTS = 300
RAY_POINTS = 5000  # along a port's ray, much closer than any hole is wide

# The mesh of a closed, ideal wall lets about 5e-5 of a field through. So a shielding
# factor is stated only up to this for each wall, and up to the second in all.
RESOLVED_PER_WALL = 5e3
MOST_RESOLVED = 1e6

# In T. Mu-metal saturates at about 0.75 T, and its permeability falls from half that.
SATURATION = 0.75
NEAR_SATURATION = SATURATION / 2
USUAL_THICKNESS = 1e-3  # m, by which a wall of no stated thickness is judged


def shield_figures(result: Result, verified: Report) -> ShieldFigures:
    """The figures of a design's shields; none if it has no shield.

    Args:
        result: A design.
        verified: Its `field_figures`, or its report.

    Returns:
        These keys of the report.

        - `shield_leakage`: the largest |B| on a sphere of twice the shields' reach, on
          the scale of `leakage`.
        - `shielding_factors`: (3,) a uniform outside field along x, y and z, over what
          is left of it at the region's centre. None behind a closed, ideal wall.
        - `shielding_factor_limit`: factors are resolved up to this, and cut off there.
        - `shields`: for each wall, its `permeability`, `thickness_m`, and the largest
          `flux_T_m` along it, per unit of width. Over the thickness, that is B in it.
    """
    layout = result.layout
    shields = layout.environment
    if not isinstance(shields, Shields):
        return {}

    outside, _ = layout.surroundings.sample(LEAKAGE_POINTS)
    leaked = norm(result.field(outside)).max()
    limit = min(RESOLVED_PER_WALL ** len(shields.shields), MOST_RESOLVED)
    factors = None
    if not layout.is_sealed:
        computed = shielding_factors(shields, layout.region.centre)
        factors = np.minimum(computed, limit).tolist()

    fluxes = dict(zip(shields.shields, _largest_fluxes(result, shields), strict=True))
    return {
        "shield_leakage": float(leaked / Criterion.of(verified).scale),
        "shielding_factors": factors,
        "shielding_factor_limit": limit,
        "shields": [_wall(each, fluxes.get(each, 0.0)) for each in layout.shields],
    }


def shielding_factors(shields: Shields, centre: Array) -> Array:
    """(3,) a uniform field along x, y and z, over what is left at `centre` (3,) m."""
    walls = shields.walls
    factors = []
    for field in np.eye(3):
        loads = walls.mass @ ((centre - walls.vertices) @ field)
        left = field + walls.field(shields.equation.density(loads), centre[None])[0]
        factors.append(1 / norm(left))
    return np.array(factors)


def _largest_fluxes(result: Result, shields: Shields) -> list[float]:
    """In T m, for each of the environment's shields."""
    path, share = current_path(result.wire, result.layout)
    density = shields.field_of(path, share * result.current).density
    fluxes = shields.equation.flux(density)
    owners = shields.walls.shields
    return [float(fluxes[owners == k].max()) for k in range(len(shields.shields))]


def _wall(shield: Shield, flux: float) -> WallFigures:
    return {
        "permeability": shield.permeability,
        "thickness_m": shield.thickness,
        "flux_T_m": flux,
    }


def shield_notes(result: Result) -> Iterator[str]:
    """Sentences on what the model of the shields assumes and resolves."""
    layout = result.layout
    shields = layout.environment
    if not isinstance(shields, Shields):
        return

    for shield, name in zip(layout.shields, _names(result), strict=True):
        if shield not in shields.shields:
            yield f"No field reaches {name}, which lies beyond a closed, ideal wall."
        elif shield.permeability is None:
            yield f"The metal of {name} is taken as ideal."

    for number, port in enumerate(layout.ports, 1):
        if _ends_on_metal(port, layout):
            yield (
                f"Port {number} points at a shield's metal. If there is an opening, "
                "list it among the holes of a [[shield]]."
            )

    edge = millimetres(float(f"{shields.edge_near_the_coil:.2g}"))
    yield f"Within {edge} of the metal, the computed field may be off by about 1 %."


def _ends_on_metal(port: Port, layout: Layout) -> bool:
    surroundings = layout.surroundings
    length = norm(port.position - surroundings.centre) + surroundings.bounding_radius
    along, step = np.linspace(0, length, RAY_POINTS, retstep=True)
    ray = port.position + np.outer(along, port.direction)
    return bool(distance_to_metal(layout.shields, ray).min() < step)


def shield_warnings(result: Result, figures: ShieldFigures) -> Iterator[str]:
    """A sentence for each wall that the coil's flux brings near to saturation."""
    for wall, name in zip(figures.get("shields", []), _names(result), strict=True):
        thickness = wall["thickness_m"] or USUAL_THICKNESS
        flux_density = wall["flux_T_m"] / thickness
        if flux_density > NEAR_SATURATION:
            assumed = "" if wall["thickness_m"] else ", if it is 1 mm thick"
            needed = wall["flux_T_m"] / NEAR_SATURATION
            yield (
                f"The field in the metal of {name} reaches "
                f"{with_unit(flux_density, 'T')}{assumed}. Mu-metal saturates at about "
                f"{SATURATION} T and loses permeability well before, which these "
                f"figures leave out. A wall of more than {millimetres(needed)}, or a "
                "weaker field, would avoid that."
            )


def _names(result: Result) -> list[str]:
    layout = result.layout
    if len(layout.shields) == 1:
        return ["the shield"]
    own = ["the Return's shield"] if layout.shield else []
    return own + [f"shield {k + 1}" for k in range(len(layout.listed_shields))]
