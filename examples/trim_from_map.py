"""Bring a badly built coil back below ten parts per million, with the commands.

The workshop and the magnetometer are simulated. Everything is written to the working
folder: the design in sphere, its map in measured.csv, and the trim winding in trim.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np

import streamcoil

DESIGN = Path(__file__).with_name("sphere.toml")
MAP_POINTS = 700
NOISE = 0.1e-9  # T rms, of each reading
WARP = 0.1e-3  # m rms along each axis, of every former
WARP_LENGTH = 0.07  # m, over which that is alike
TILT = 1e-3  # rad rms about each axis, of the trim; it is offset as much as warped
WAVES = 200  # of which a warp is made
CHECK_POINTS = 2000  # on the region's surface


def command(*words: object) -> str:
    """Run streamcoil as from a terminal, and return what it prints."""
    line = [sys.executable, "-m", "streamcoil", *map(str, words)]
    done = subprocess.run(line, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return done.stdout


def warped(points: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Points (n, 3) m of a wire, as they come out on a real former."""
    waves = random.normal(0, 1 / WARP_LENGTH, (3, WAVES))
    phases = points @ waves + random.uniform(0, 2 * np.pi, WAVES)
    heights = random.normal(0, WARP * np.sqrt(2 / WAVES), (WAVES, 3))
    return points + np.cos(phases) @ heights


def mounted(points: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Points (n, 3) m of a former that sits a little off its place."""
    turned = points + np.cross(random.normal(0, TILT, 3), points)
    return turned + random.normal(0, WARP, 3)


def main(seed: int = 0) -> dict[str, float]:
    """Print and return the errors as built, as predicted and as trimmed."""
    random = np.random.default_rng(seed)
    command("design", DESIGN, "-o", "sphere")
    coil = streamcoil.load("sphere")
    built = warped(coil.wire.closed, random)

    listing = command("trim", "sphere", "--points", MAP_POINTS)
    points = np.loadtxt(listing.splitlines(), delimiter=",", skiprows=1) / 1e3
    readings = streamcoil.biot_savart(built, points, coil.current)
    readings += random.normal(0, NOISE, readings.shape)
    header = "x_m,y_m,z_m,Bx_T,By_T,Bz_T"
    np.savetxt("measured.csv", np.c_[points, readings], delimiter=",", header=header)

    print(
        command("trim", "sphere", "measured.csv", "-o", "trim", "--probe-placement", 0)
    )
    trim = streamcoil.load("trim")

    checks = coil.layout.region.outline(CHECK_POINTS)
    error = streamcoil.biot_savart(built, checks, coil.current)
    error -= coil.wanted.field(checks)

    def left_with(wire: np.ndarray, current: float) -> float:
        left = error + streamcoil.biot_savart(wire, checks, current)
        return np.linalg.norm(left, axis=1).max() / coil.report["field_scale_T"]

    # The trim comes from the same workshop.
    real_trim = mounted(warped(trim.wire.closed, random), random)
    figures = {
        "as built": left_with(real_trim, 0),
        "with a perfect trim": left_with(trim.wire.closed, trim.current),
        "predicted for that": trim.report["trim"]["predicted_error_if_perfect"],
        "with a real trim": left_with(real_trim, trim.current),
        "predicted for this": trim.report["trim"]["predicted_error"],
    }
    for name, figure in figures.items():
        print(f"Error {name:<20}{figure * 1e6:7.1f} ppm")
    return figures


if __name__ == "__main__":
    main()
