"""Surfaces, their files and their meshes. Only this package knows the meshers."""
