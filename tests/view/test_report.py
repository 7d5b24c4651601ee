"""report.html: its numbers against closed forms, and the page in a real browser."""

import base64
import json
import re
import shutil
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from streamcoil.fields import WantedField
from streamcoil.geometry import polyline
from streamcoil.model.conductor import Conductor
from streamcoil.model.wire import Stretch, Wire
from streamcoil.view.report import illustrate
from streamcoil.view.summary import headline

MARKUP = '</pre></script><script>document.title = "changed"</script> $plotly & µT'


CHROMIUM_FLAGS = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def report_of(coil, folder):
    illustrate(coil, folder)
    return folder / "report.html"


def figures_in(path):
    return json.loads(
        re.search('id="figures">(.*?)</script>', path.read_text(encoding="utf-8"))[1]
    )


def unpacked(array):
    values = np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])
    return values.reshape(json.loads(f"[{array.get('shape', -1)}]"))


def test_maps_and_profiles_match_a_pair_of_rings_on_its_axis(helmholtz_coil, tmp_path):
    figures = figures_in(report_of(helmholtz_coil, tmp_path))

    def on_axis(millimetres):
        return sum(
            (1 + (millimetres / 100 - side / 2) ** 2) ** -1.5 for side in (-1, 1)
        ) / (2 * 1.25**-1.5)

    strength = figures["leakage"][0]["data"][0]
    column = unpacked(strength["z"])[:, len(unpacked(strength["x"])) // 2]
    assert 10**column == pytest.approx(on_axis(unpacked(strength["y"])), rel=0.01)
    for curve in (
        figures["components"][2]["data"][2],
        figures["profiles"][1]["data"][2],
    ):
        assert unpacked(curve["y"]) == pytest.approx(
            on_axis(unpacked(curve["x"])), rel=0.01
        )


def test_an_error_map_is_the_right_way_up(helmholtz_coil, tmp_path):
    """If the wanted field is off by (k x + b, 0, −k z), it is best at x = −b / k."""
    scale, radius = (
        100 * helmholtz_coil.report["field_scale_T"],
        helmholtz_coil.layout.region.bounding_radius,
    )
    offset = WantedField.gradient(
        np.diag([1, 0, -1]) * scale / radius
    ) + WantedField.uniform([scale / 2, 0, 0])
    coil = replace(helmholtz_coil, wanted=helmholtz_coil.wanted + offset)
    shading = figures_in(report_of(coil, tmp_path))["error"][0]["data"][0]
    x, z = np.meshgrid(
        unpacked(shading["x"]) / 1e3 / radius, unpacked(shading["y"]) / 1e3 / radius
    )
    assert 10 ** unpacked(shading["z"]) / 100 == pytest.approx(
        np.hypot(x + 0.5, z), abs=2e-4
    )


@pytest.mark.parametrize("name", ["ported_coil", "shielded_coil", "plates_coil"])
def test_plotly_accepts_the_figures_of_every_kind_of_coil(name, request, tmp_path):
    rows = figures_in(report_of(request.getfixturevalue(name), tmp_path))
    assert all(go.Figure(figure).data for row in rows.values() for figure in row)


@pytest.mark.slow
def test_a_spheres_pattern_is_a_helix_that_rises_evenly(sphere_coil, tmp_path):
    target, _ = figures_in(report_of(sphere_coil, tmp_path))["pattern"]
    angles, latitudes = (unpacked(target["data"][0][axis]) for axis in "xy")
    drawn = np.isfinite(angles)
    assert np.nanmax(abs(np.diff(angles))) < 180
    turns = np.unwrap(angles[drawn], period=360) / 360
    heights = np.sin(np.radians(latitudes[drawn]))
    assert np.polyfit(heights, turns, 1)[0] == pytest.approx(12 / 2, rel=0.02)


def test_a_very_long_wire_makes_a_report_of_bounded_size(helmholtz_coil, tmp_path):
    points = polyline.resample(
        helmholtz_coil.wire.points, helmholtz_coil.wire.length / 300_000
    )
    coil = replace(
        helmholtz_coil,
        wire=Wire.join([Stretch("surface", points)], Conductor.round_wire(1e-4)),
    )
    path = report_of(coil, tmp_path)
    assert len(unpacked(figures_in(path)["winding"][0]["data"][0]["x"])) < 101_000
    assert path.stat().st_size < 10e6


def test_a_design_made_in_python_is_listed(plates_coil, tmp_path):
    plates_coil.save(tmp_path)
    listing = re.search(
        '<pre id="design">(.*?)</pre>',
        (tmp_path / "report.html").read_text(encoding="utf-8"),
        re.S,
    )[1]
    assert json.loads(listing.replace("&quot;", '"'))["surface"][0]["size"] == [
        0.3,
        0.3,
    ]
    assert (tmp_path / "winding.png").read_bytes().startswith(b"\x89PNG")


@pytest.fixture
def browse():
    """Opens a file in Chromium, offline. The page must not fetch or raise."""
    chromium = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or pytest.skip("no chromium on PATH")
    )
    api = pytest.importorskip(
        "playwright.sync_api", reason="playwright drives the browser"
    )
    troubles = []
    with api.sync_playwright() as playwright:

        def opened(path, *flags):
            browser = playwright.chromium.launch(
                executable_path=chromium, args=[*CHROMIUM_FLAGS, *flags]
            )
            page = browser.new_page(
                offline=True, viewport={"width": 800, "height": 700}
            )
            page.set_default_timeout(120_000)
            page.on("pageerror", troubles.append)
            page.on(
                "request",
                lambda request: (
                    request.url.startswith("http") and troubles.append(request.url)
                ),
            )
            page.goto(path.as_uri())
            page.wait_for_selector("body[data-drawn]")
            return page

        yield opened
    assert not troubles


@pytest.mark.slow
def test_in_a_browser_the_winding_turns_and_opens(sphere_coil, tmp_path, browse):
    page = browse(
        report_of(sphere_coil, tmp_path),
        "--use-angle=swiftshader",
        "--enable-unsafe-swiftshader",
    )
    assert sorted(page.locator("dd").all_inner_texts()) == sorted(
        text for _, text in headline(sphere_coil.report)
    )
    assert page.locator("dt").all_inner_texts()[:3] == ["As built", "Assuming", "Wire"]
    plot = page.locator("#pattern > div").first
    toolbar, name = (plot.locator(x).bounding_box() for x in (".modebar", ".gtitle"))
    assert toolbar["y"] + toolbar["height"] <= name["y"]
    assert page.locator("#error .contourfill, #leakage .contourfill").count() == 6
    assert page.locator("#spectrum .point").count() == 143
    plot = page.locator("#winding .js-plotly-plot")
    taken = (
        "plot => plot.data.filter(trace => trace.meta == 'cut')"
        ".map(trace => trace.visible)"
    )
    assert set(plot.evaluate(taken)) == {False}
    page.uncheck("#cutaway input")
    assert set(plot.evaluate(taken)) == {True}
    eye = "document.querySelector('#winding .js-plotly-plot').layout.scene.camera.eye.x"
    before = page.evaluate(eye)
    for _ in range(3):  # a browser that is starved of CPU can miss a drag
        plot.drag_to(
            plot,
            source_position={"x": 300, "y": 300},
            target_position={"x": 450, "y": 300},
            steps=3,
        )
        if abs(page.evaluate(eye) - before) > 0.1:
            break
    page.wait_for_function(f"Math.abs({eye} - {before}) > 0.1")


@pytest.mark.slow
def test_in_a_browser_text_stays_text_and_a_picture_stands_in_for_webgl(
    helmholtz_coil, tmp_path, browse
):
    spec = helmholtz_coil.spec.model_copy()
    spec._source = f"\n# {MARKUP}\n"
    coil = replace(
        helmholtz_coil,
        spec=spec,
        report=helmholtz_coil.report | {"warnings": [MARKUP], "notes": [MARKUP]},
    )
    page = browse(report_of(coil, tmp_path), "--disable-3d-apis")
    assert page.title().startswith("streamcoil")
    assert page.text_content("#design") == spec.source
    assert page.locator(".warning, .note").all_text_contents() == [MARKUP, MARKUP]
    assert page.locator("#winding img").evaluate("image => image.naturalWidth") > 0
