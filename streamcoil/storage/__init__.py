"""The result folder, in open formats."""
