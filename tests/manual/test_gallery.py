"""The gallery's pages show real files, whose coils have the figures that they give."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

import streamcoil
from streamcoil.cli import main

ROOT = Path(__file__).parents[2]
PAGES = sorted((ROOT / "docs/gallery").glob("*.md"))
# The others show scripts, which are run with the examples.
DESIGNS = [page for page in PAGES if (ROOT / f"examples/{page.stem}.toml").exists()]
every_design = pytest.mark.parametrize("page", DESIGNS, ids=lambda page: page.stem)

EXPECTED_WARNINGS = {"head-gradient": ["The coil needs cooling"]}


def block(page, language):
    return re.search(f"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)[1]


def rows(page):
    lines = re.findall(r"^\| (.*) \|$", page.read_text("utf-8"), re.MULTILINE)
    headings, *cells = (line.split(" | ") for line in lines)
    return [dict(zip(headings, row, strict=True)) for row in cells]


def test_the_index_lists_every_page():
    index = (ROOT / "docs/gallery.md").read_text("utf-8")
    assert sorted(re.findall(r"\]\(gallery/(.*?)\)", index)) == [p.name for p in PAGES]


@every_design
def test_the_file_is_shown_as_it_is(page):
    text = (ROOT / f"examples/{page.stem}.toml").read_text("utf-8")
    assert tomllib.loads(block(page, "toml")) == tomllib.loads(text)


@pytest.mark.slow
@every_design
def test_the_command_gives_the_figures(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, command, file, *options = shlex.split(block(page, "sh"))
    run = CliRunner().invoke(main, [command, str(ROOT / file), *options])
    assert run.exit_code == 0, run.output

    made = streamcoil.load(options[-1])
    coils = made.values() if isinstance(made, streamcoil.CoilSet) else [made]
    for coil, row in zip(coils, rows(page), strict=True):
        report = coil.report
        warnings = [warning.split(",")[0] for warning in report["warnings"]]
        assert warnings == EXPECTED_WARNINGS.get(page.stem, [])
        error = report.get("weighted_error", report["field_error"])
        assert error <= coil.spec.winding.goal
        assert report["least_clearance_m"] > 0
        # Another machine may find a slightly different wire.
        length = float(row["Wire"].removesuffix(" m"))
        assert coil.wire.length == pytest.approx(length, rel=0.2)
