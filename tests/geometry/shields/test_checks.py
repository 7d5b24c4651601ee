"""Shields that cannot be are refused at once, with the cause."""

import pytest
from shields import hole

from streamcoil.geometry.arrangement import build_layout
from streamcoil.support.errors import InputError

from designs import SPHERES, ball, box, spec_of

TUBE = {"shape": "tube", "radius": 0.1, "length": 0.3}
ON_TUBE = {"surface": [TUBE]}
IN_SPACE = {"target": ball(0.1), "return": {"boundary": "open"}}
METAL = {"permeability": 2e4, "thickness": 1e-3}
AWAY = {"direction": [0, 0, 1], "position": [1, 0, 0], "radius": 0.01}
PLATE = {"shape": "plane", "size": [0.1, 0.1]}


@pytest.mark.parametrize(
    ("coil", "shields", "message"),
    [
        (ON_TUBE, [ball(0.15)], r"shield\[1\]: .* from surface 1, but it cuts"),
        (ON_TUBE, [PLATE], r"shield\[1\]: .* from the region, but it cuts"),
        (ON_TUBE, [ball(0.07)], "winding on the region's side of this closed wall"),
        (IN_SPACE, [box(0.19, 0.3, 0.3)], "from the Target, but it cuts"),
        (IN_SPACE, [PLATE | {"position": [0, 0, 0.06]}], "outside the Target"),
        (SPHERES, [ball(0.12)], "outside the Return, but it lies in it"),
        (IN_SPACE, [ball(0.2, holes=[AWAY])], r"holes\[1\]: .* passes 800 mm from"),
        (IN_SPACE, [ball(0.2, holes=[hole([0, 0, 1], 0.3)])], "take 100%"),
        (IN_SPACE, [ball(0.2, permeability=2e4)], r"shield\[1\].thickness: .*required"),
        (IN_SPACE, [ball(0.2) | METAL | {"thickness": 1}], "at most 10 mm, as the"),
        (IN_SPACE, [ball(0.2) | METAL | {"permeability": 0.025}], "a relative perm"),
        (IN_SPACE, [ball(0.2, permeabilty=2e4)], "did you mean .permeability"),
        (IN_SPACE, [ball(0.2), box(0.3, 0.3, 0.3)], r"from shield\[2\], but it cuts"),
        (IN_SPACE, [ball(0.2, thickness=0.005), ball(0.203)], "at least 5 mm from"),
        (
            IN_SPACE,
            [box(1, 1, 0.002, position=[0, 0, 1])],
            "a solid that is about 1.99",
        ),
        (IN_SPACE, ball(0.2), r"headed \[\[shield\]\] in double brackets"),
        (
            ON_TUBE | {"outside": ball(0.5)},
            [ball(0.3)],
            "outside: expected none beyond",
        ),
    ],
)
def test_refusals(coil, shields, message):
    with pytest.raises(InputError, match=message):
        build_layout(spec_of(coil | {"shield": shields}))


def test_a_surface_may_pass_through_a_hole():
    ends = [hole([0, 0, side], 0.11) for side in (1, -1)]
    layout = build_layout(spec_of(ON_TUBE | {"shield": [ball(0.16, holes=ends)]}))
    assert not layout.shields[0].closed


def test_a_shield_s_table_survives_saving():
    table = ball(0.2, holes=[hole([0, 0, 1], 0.01)]) | METAL
    assert spec_of(IN_SPACE | {"shield": [table]}).to_dict()["shield"] == [table]
