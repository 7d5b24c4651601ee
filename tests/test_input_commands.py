import pytest
from click.testing import CliRunner

from streamcoil.cli import init
from streamcoil.errors import InputError
from streamcoil.spec import read_spec


def run(module, *arguments):
    return CliRunner().invoke(module.command, [str(word) for word in arguments], catch_exceptions=False).stdout


@pytest.mark.parametrize("template", init.TEMPLATES)
def test_every_template_is_a_design(tmp_path, template):
    run(init, template, "-o", tmp_path / "coil.toml")
    assert read_spec(tmp_path / "coil.toml").source == run(init, template)


def test_init_replaces_nothing(tmp_path):
    (tmp_path / "coil.toml").write_text("mine")
    with pytest.raises(InputError, match="exists"):
        run(init, "-o", tmp_path / "coil.toml")
    assert (tmp_path / "coil.toml").read_text() == "mine"


def test_init_suggests_a_template():
    with pytest.raises(InputError, match="did you mean 'helmholtz'"):
        run(init, "helmholz")
