"""The colours and names that all pictures share."""

LAYERS = ("wire", "arrows", "surfaces", "poles", "ports", "region", "field-lines", "slice")

# The parts of the wire, after Okabe and Ito, whose colours stay apart for the colour-blind.
PART_COLOURS = {
    "target": "#d55e00",
    "return": "#0072b2",
    "surface": "#d55e00",
    "jumper": "#009e73",
    "bridge": "#b5509c",
    "lead": "#333333",
}
# The surfaces that the wire lies on, and a shield's wall.
SHELL_COLOURS = {"target": "#fbead8", "return": "#e4eff7", "surface": "#f6f0e8", "shield": "#d4d7db"}
REGION, PORT, POLE = "#7fc9a4", "#e6b800", "#111111"
FIELD_LINE, EDGE, INK = "#4a545e", "#9aa0a6", "#24292f"
