"""Kernels on plain arrays, in SI units."""
