"""A kit: all that a workshop needs to build a coil or a set, in one archive.

`making.make_kit` runs the stages. It shapes the formers, places the spacers between
them, cuts them into pieces or panels, and works out the order of winding.
"""
