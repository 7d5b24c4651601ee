"""The colours and names that all pictures share."""

from streamcoil.model.wire import ON_SURFACE

LAYERS = (
    "wire",
    "arrows",
    "surfaces",
    "poles",
    "ports",
    "region",
    "field-lines",
    "slice",
)
SET_LAYERS = ("wire", "region")

# After Okabe and Ito, whose colours stay apart for the colour-blind.
ORANGE = "#d55e00"
GREEN = "#009e73"
BLUE = "#0072b2"
SKY_BLUE = "#56b4e9"
BROWN = "#6b3000"

# Every second layer of turns is drawn as a part of its own, so that each layer stands
# out from the one under it.
EVEN_LAYERS = {part: f"{part}, even layers" for part in ON_SURFACE}
TURNS = (*ON_SURFACE, *EVEN_LAYERS.values())

PART_COLOURS = {
    "target": ORANGE,
    "return": BLUE,
    "surface": ORANGE,
    EVEN_LAYERS["target"]: BROWN,
    EVEN_LAYERS["return"]: SKY_BLUE,
    EVEN_LAYERS["surface"]: BROWN,
    "jumper": GREEN,
    "bridge": "#b5509c",
    "lead": "#333333",
}
# The surfaces that the wire lies on, and a shield's wall: pale, so the wire stands out.
SHELL_COLOURS = {
    "target": "#fbead8",
    "return": "#e4eff7",
    "surface": "#f6f0e8",
    "shield": "#d4d7db",
}
COIL_COLOURS = (ORANGE, BLUE, GREEN, "#b5509c", "#e69f00", SKY_BLUE, BROWN, "#333333")
REGION = "#7fc9a4"
PORT = "#e6b800"
POLE = "#111111"
PLUS_TERMINAL = "#cf222e"
FIELD_LINE = "#4a545e"
EDGE = "#9aa0a6"  # of a cut surface, and the frame of a chart
INK = "#24292f"  # of text
