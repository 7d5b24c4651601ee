"""From stream functions to one tuned wire."""
