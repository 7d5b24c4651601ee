"""Sets of coils that are built together: designing, measuring, saving and showing."""
