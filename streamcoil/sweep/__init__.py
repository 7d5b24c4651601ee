"""Designing every combination of some values of a design's keys."""

from streamcoil.sweep.run import sweep

__all__ = ["sweep"]
