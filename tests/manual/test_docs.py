"""The README, the manual and the public docstrings agree with the program."""

import inspect
import pkgutil
import re
import runpy
import shlex
import shutil
import tomllib
from ctypes.util import find_library
from pathlib import Path

import pydantic
import pytest
from click.testing import CliRunner

import streamcoil
from streamcoil import classical, spec
from streamcoil.cli import main
from streamcoil.sweep import sweep
from streamcoil.view.graphics import NoGraphicsError, graphics

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
FIRST_COIL = ROOT / "docs/first-coil.md"
ARCHITECTURE = ROOT / "docs/architecture.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
GALLERY = sorted((ROOT / "docs/gallery").glob("*.md"))

CODE_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:^|bin/)streamcoil (.*)", re.MULTILINE)
NEEDS_OPENGL = re.compile(r"streamcoil view|\.plot\(")
LINK = re.compile(r"\]\((?!http)([^)#]*)#?([^)]*)\)")
HEADING = re.compile(r"^#+ (.*)", re.MULTILINE)
REPOSITORY_PATH = re.compile(
    r"`(?:python )?((?:benchmarks|examples|streamcoil|tests)/[\w./-]+)"
)
DOTTED_NAME = re.compile(r"`(\w+(?:\.\w+)+)`")
# The start of an entry under "Args:" or "Attributes:", which may have several names.
DOCSTRING_ENTRY = re.compile(r"^ +(\**\w+(?:, \w+)*):", re.MULTILINE)

LABEL_WIDTH = 12  # characters at the start of each line of a summary


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, *languages):
    """The language and the text of each code block in one of these languages."""
    found = CODE_BLOCK.findall(text_of(page))
    return [(language, text) for language, text in found if language in languages]


def for_each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.stem)


def require_opengl():
    """Skip the test if this machine has no OpenGL library to draw with."""
    try:
        with graphics(on_screen=False):
            pass
    except NoGraphicsError as error:
        if find_library("OSMesa"):  # it needs no display, so the fault is ours
            raise
        pytest.skip(str(error))


def run_commands(block):
    for line in COMMAND.findall(block):
        words = shlex.split(line, comments=True)
        if words[0] == "view" and "--screenshot" not in words:
            words += ["--screenshot", "window.png"]  # a window would wait to be closed
        result = CliRunner().invoke(main, words, catch_exceptions=False)
        assert result.exit_code == 0, f"{line}\n{result.output}"


@pytest.mark.slow
@for_each([page for page in PAGES if blocks(page, "python", "sh")])
def test_snippets_run_in_order(page, tmp_path, monkeypatch):
    for folder in ("examples", "meshes"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)

    for language, block in blocks(page, "python", "sh"):
        if NEEDS_OPENGL.search(block):
            require_opengl()
        if language == "sh":
            run_commands(block)
        else:
            Path("snippet.py").write_text(block, encoding="utf-8")
            runpy.run_path("snippet.py")


def anchors(page):
    """The names by which links reach the headings of a page."""
    prose = CODE_BLOCK.sub("", text_of(page))
    plain = [re.sub(r"[^\w -]", "", heading) for heading in HEADING.findall(prose)]
    return {heading.lower().replace(" ", "-") for heading in plain}


@for_each(PAGES + GALLERY)
def test_links_lead_somewhere(page):
    for path, anchor in LINK.findall(text_of(page)):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            assert anchor in anchors(target), target.name


@for_each(PAGES + GALLERY)
def test_files_that_are_named_exist(page):
    paths = REPOSITORY_PATH.findall(text_of(page))
    missing = [path for path in paths if not (ROOT / path).exists()]
    assert missing == []


def test_the_readme_lists_every_page():
    for page in PAGES[1:]:
        assert f"](docs/{page.name})" in text_of(README)


def test_the_architecture_page_names_real_code():
    modules = {module.name for module in pkgutil.iter_modules(streamcoil.__path__)}
    names = DOTTED_NAME.findall(text_of(ARCHITECTURE))
    ours = {name for name in names if name.split(".")[0] in modules}
    assert "winding.tuning.tuned" in ours
    for name in ours - {"coil.field", "geometry.npz"}:  # a method and a file
        pkgutil.resolve_name(f"streamcoil.{name}")


@pytest.mark.parametrize(
    ("page", "path"),
    [
        (README, "examples/sphere.toml"),
        (FIRST_COIL, "streamcoil/templates/sphere.toml"),
    ],
    ids=["README", "first-coil"],
)
def test_the_design_that_is_shown_is_the_one_that_is_run(page, path):
    _, text = blocks(page, "toml")[0]
    shown = spec.spec_from_dict(tomllib.loads(text), ROOT)
    assert shown.to_dict() == spec.read_spec(ROOT / path).to_dict()


def summary_labels(summary):
    return [line[:LABEL_WIDTH].strip() for line in summary.splitlines()]


@pytest.mark.slow
def test_the_first_coil_explains_every_line_of_the_summary(sphere_coil):
    _, shown = blocks(FIRST_COIL, "text")[0]
    labels = summary_labels(str(sphere_coil))
    assert summary_labels(shown) == labels
    for label in labels:
        assert f"**{label}.**" in text_of(FIRST_COIL)


def public_objects():
    """Every function, class and method that must have a full docstring, by name."""
    objects = {"streamcoil.sweep.sweep": sweep}
    for module in (streamcoil, spec, classical):
        for name in module.__all__:
            objects[f"{module.__name__}.{name}"] = getattr(module, name)
    for name, method in inspect.getmembers(streamcoil.Coil, inspect.isfunction):
        if not name.startswith("_"):
            objects[f"Coil.{name}"] = method
    return objects


def arguments_of(public):
    """The names of a function's or class's arguments, or of a table's keys."""
    if inspect.isclass(public) and issubclass(public, Exception):
        return set()
    if public is streamcoil.Coil:  # users never build one, and two fields are internal
        return set(inspect.signature(public).parameters) - {"sheets", "poles"}
    if inspect.isclass(public) and issubclass(public, spec.Shape):
        return set(public.model_fields) - {"shape"}  # the class itself says that
    if inspect.isclass(public) and issubclass(public, pydantic.BaseModel):
        return set(public.model_fields)
    return set(inspect.signature(public).parameters) - {"self"}


@pytest.mark.parametrize("name", public_objects())
def test_public_docstring_has_each_argument_and_an_example(name):
    public = public_objects()[name]
    docstring = public.__doc__ or ""
    entries = " ".join(DOCSTRING_ENTRY.findall(docstring))
    described = set(re.findall(r"\w+", entries))
    assert arguments_of(public) - described == set()
    assert ">>>" in docstring
