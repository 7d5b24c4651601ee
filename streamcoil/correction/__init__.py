"""Correcting a field from a measured map: with a set's currents, or a trim winding."""
