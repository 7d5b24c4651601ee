"""Tables of points and fields, as instruments, spreadsheets and solvers write them."""

from streamcoil.tables.maps import read_map
from streamcoil.tables.reader import read_axis_table, read_field_table, read_points

__all__ = ["read_axis_table", "read_field_table", "read_map", "read_points"]
