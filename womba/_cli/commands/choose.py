"""`womba choose`: another design from a run, by limits and weights of your own."""

import math
from pathlib import Path
from typing import Annotated

import typer

from womba._cli import campaign
from womba._cli.output import print_table
from womba._errors import InputError

_PAIR = "NAME=VALUE"


def choose(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run's folder.")],
    least: Annotated[
        list[str] | None,
        typer.Option("--min", metavar=_PAIR, help="The least of a metric or variable: cp=0.3."),
    ] = None,
    most: Annotated[
        list[str] | None,
        typer.Option("--max", metavar=_PAIR, help="The most of one: rotor_mass_kg=20."),
    ] = None,
    weights: Annotated[
        list[str] | None,
        typer.Option(metavar=_PAIR, help="What 1 % of each objective is worth: cp=3,flatness=1."),
    ] = None,
) -> None:
    """Choose the best design tried that meets your limits. Exits with 3 if there is none."""
    limits: dict[str, dict[str, float]] = {}
    for side, texts in (("min", least), ("max", most)):
        for name, value in _pairs(f"--{side}", texts).items():
            limits.setdefault(name, {})[side] = value
    weighed = _pairs("--weights", weights) if weights else None
    campaign.one_math_thread()

    import pandas as pd

    from womba._search.results.run import Run
    from womba._search.results.summary import shown_columns

    run = Run(folder)
    verdict, row = run._chosen(limits, weighed)
    names = shown_columns(run)
    names += [name for name in limits if name in row and name not in (*names, *run.metrics)]
    heading = "nearest" if verdict.status == "infeasible" else "chosen"
    print_table(
        pd.DataFrame({"": names, heading: pd.Series([row[n] for n in names], dtype=object)})
    )
    print("", verdict.text, sep="\n")
    if verdict.status == "infeasible":
        raise typer.Exit(campaign.NO_FEASIBLE_DESIGN)
    print("", campaign.how_to_export(run, verdict), sep="\n")


def _pairs(flag: str, texts: list[str] | None) -> dict[str, float]:
    """Names and numbers, from a flag that may be repeated or hold several with commas between."""
    pairs: dict[str, float] = {}
    for pair in (part for text in texts or () for part in text.split(",")):
        name, _, number = (part.strip() for part in pair.rpartition("="))
        try:
            value = float(number)
        except ValueError:
            value = math.nan
        if not (name and math.isfinite(value)):
            mend = "write NAME=NUMBER, as in cp=0.3, with a decimal point and no unit"
            raise InputError(f"{flag} {pair}: {mend}")
        if name in pairs:
            raise InputError(f"{flag}: has {name} twice; keep one")
        pairs[name] = value
    return pairs
