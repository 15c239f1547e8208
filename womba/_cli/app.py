"""The command line's entry point, and its handling of errors and warnings."""

import atexit
import gc
import io
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated, Any

import typer

import womba
from womba._errors import InputError, WombaWarning, at_command_line, file_trouble
from womba._text.log import readings_shown

COMMANDS = (
    "init",
    "curve",
    "check",
    "power",
    "simulate",
    "sweep",
    "optimize",
    "choose",
    "sensitivity",
    "report",
    "export",
    "polar",
    "compare",
    "calibrate",
)
BAD_INPUT = 2

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # rich's help costs more to import than all the rest
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"womba {womba.__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Design optimiser for Darrieus vertical-axis turbines. Start with `womba init`."""


for _name in COMMANDS:
    app.command()(getattr(import_module(f"womba._cli.commands.{_name}"), _name))


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _collect_less() -> None:
    """Run garbage collection less often: it would take a quarter of a short command's time."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input, and a file that cannot be written, exit with 2 and a message."""
    if arguments is None:  # run as a program, so process-wide settings are safe to change
        _collect_less()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Escape characters that the console cannot show, as standard error already does.
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), at_command_line(), readings_shown():
        warnings.simplefilter("default", WombaWarning)
        warnings.showwarning = _show_warning
        try:
            app(arguments, prog_name="womba")
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except (InputError, OSError) as error:
            text = file_trouble(error) if isinstance(error, OSError) else error
            print(f"error: {text}", file=sys.stderr)
            sys.exit(BAD_INPUT)
