"""From a wanted magnetic field to one wire that a lab can wind."""
