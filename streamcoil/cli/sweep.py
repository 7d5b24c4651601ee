"""streamcoil sweep: many variants of one design."""

from pathlib import Path

import click

from streamcoil.cli.progress import on_stderr


@click.command("sweep")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--vary", metavar="KEY=a,b,c", multiple=True, required=True, help="A key and its values. Repeatable.")
@click.option("-o", "--output", metavar="DIR", required=True, type=click.Path(path_type=Path), help="Sweep folder.")
@click.option("--workers", metavar="N", type=int, help="Local processes. Default: one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to use instead.")
def command(file: Path, vary: tuple[str, ...], output: Path, workers: int | None, scheduler: str | None) -> None:
    """Design FILE with every combination of some values.

    \b
        --vary winding.turns=20,40,80 --vary "return.radius=130 mm,150 mm"

    Run it again to resume. The exit status is 1 if any design failed.
    """
    from streamcoil.sweep.run import PLOT, TABLE, sweep
    from streamcoil.sweep.table import table_text
    from streamcoil.sweep.values import read_variations

    rows = sweep(file, read_variations(vary), output, workers=workers, scheduler=scheduler, progress=on_stderr())
    failed = sum(row["status"] == "failed" for row in rows)
    click.echo(table_text(rows))
    click.echo(f"Saved {output / TABLE}" + (f" and {output / PLOT}." if failed < len(rows) else "."))
    if failed:
        raise click.ClickException(f"{failed} of {len(rows)} designs failed")
