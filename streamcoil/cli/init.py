"""streamcoil init: a commented design file to start from."""

from pathlib import Path

import click

from streamcoil.cli.arguments import PATH
from streamcoil.support.errors import InputError
from streamcoil.support.files import atomic_file
from streamcoil.support.messages import suggestion

_FOLDER = Path(__file__).parents[1] / "templates"
TEMPLATES = {path.stem: path for path in sorted(_FOLDER.glob("*.toml"))}
_NAMES = ", ".join(TEMPLATES)


@click.command(
    "init",
    short_help="Print a commented design file to start from.",
    epilog=f"Templates: {_NAMES}.",
)
@click.argument("template", default="sphere")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=PATH,
    help="Write to this new file.",
)
def command(template: str, output: Path | None) -> None:
    """Print a commented design file to start from (by default, the sphere)."""
    if template not in TEMPLATES:
        raise _unknown(template)

    text = TEMPLATES[template].read_text(encoding="utf-8")
    if output is None:
        click.echo(text, nl=False)
    else:
        _write_new(output, text)
        click.echo(f"Wrote {output}. Next: streamcoil design {output} -o DIR", err=True)


def _unknown(template: str) -> InputError:
    if template.endswith(".toml"):
        hint = "; to write a file, use -o FILE"
    else:
        hint = suggestion(template, TEMPLATES)
    return InputError(f"TEMPLATE: expected one of {_NAMES}, got {template!r}{hint}")


def _write_new(path: Path, text: str) -> None:
    if path.exists() or path.is_symlink():
        raise InputError(
            f"{path}: expected the name of a new file, got one that exists; "
            "it was left as it is"
        )
    try:
        with atomic_file(path) as scratch:
            scratch.write_text(text, encoding="utf-8")
    except PermissionError as error:
        raise InputError(f"{path}: cannot write there ({error.strerror})") from None
