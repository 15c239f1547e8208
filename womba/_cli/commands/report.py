"""`womba report`: write the page and the figures of one run or several."""

from pathlib import Path
from typing import Annotated

import typer

from womba._cli.options import Overrides, parse_overrides
from womba._errors import InputError


def report(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="Run folders. Several are overlaid.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The page. By default report.html in the folder, or for several runs "
            "comparison.html in the first.",
        ),
    ] = None,
    curves: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="How many designs can be picked to see their curves. By default 101, or as "
            "many as take three seconds.",
        ),
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Write a report that works offline, and its figures as PNG and SVG."""
    changes = parse_overrides(overrides)
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"{folder}: is not a folder; give one that optimize or sweep wrote")

    from womba._report.folder import report

    print(report(folders, out, curves=curves, changes=changes))
