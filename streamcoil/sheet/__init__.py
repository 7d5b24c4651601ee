"""Stream functions on the winding surfaces. Only this package knows scikit-fem."""
