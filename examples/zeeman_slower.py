"""A Zeeman slower for rubidium, from the formula for its field on the axis.

An atom that slows at a steady rate stays in resonance with the laser if the field falls
as the square root of the distance that is left.
"""

import numpy as np
from scipy.constants import h, physical_constants

import streamcoil
from streamcoil.spec import Cylinder, Field, Spec, Tube, Winding

BOHR_MAGNETON, _, _ = physical_constants["Bohr magneton"]  # J/T
WAVELENGTH = 780e-9  # m
CAPTURE_SPEED = 200  # m/s, at the entrance
FINAL_SPEED = 50  # m/s, at the exit
LENGTH = 0.35  # m, from the entrance at z = 0
BIAS = 2e-3  # T, which the laser's detuning makes up for


def wanted_bz(z):
    """In T at z in m: the Zeeman shift that cancels the atoms' Doppler shift."""
    squared_speed = CAPTURE_SPEED**2 - (CAPTURE_SPEED**2 - FINAL_SPEED**2) * z / LENGTH
    return BIAS + h * np.sqrt(squared_speed) / (BOHR_MAGNETON * WAVELENGTH)


def main():
    """Design the slower, print its summary and its field, and return it."""
    middle = [0, 0, LENGTH / 2]
    spec = Spec(
        surfaces=[Tube(radius="20 mm", length=LENGTH + 0.12, position=middle)],
        region=Cylinder(radius="3 mm", length=LENGTH, position=middle),
        field=Field(axis=wanted_bz),
        winding=Winding(current="10 A", wire_diameter="3 mm", layers=10, goal="0.5 %"),
    )
    coil = streamcoil.design(spec)
    print(coil)

    print("\nz (mm)  wanted (mT)  made (mT)")
    for z in np.linspace(0, LENGTH, 8):
        made = coil.field([0, 0, z])[2]
        print(f"{z * 1e3:6.0f}  {wanted_bz(z) * 1e3:11.2f}  {made * 1e3:9.2f}")
    return coil


if __name__ == "__main__":
    main()
