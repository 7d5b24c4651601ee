"""Thin walls of magnetic metal, by the boundary-element method.

A wall answers a field with a sheet of magnetic charge. Charges q are in T m², so that
one makes B = q r / r³. Potentials ψ are in T m, with B = −∇ψ.
"""
