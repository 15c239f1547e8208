"""A verdict's sentences, and their layout as plain text."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from womba._words.effects import Effect
from womba._words.labels import title

_WIDTH = 100


class Wording(NamedTuple):
    """The parts of a verdict, in the order in which they are shown.

    `compares` says whether the effects are against the baseline, and `condemns` whether the design
    must not be built. `warning` is what a script that never prints the rest must be told.
    """

    headline: str
    safety: Sequence[str] = ()
    edits: Sequence[str] = ()
    effects: Sequence[Effect] = ()
    advice: Sequence[str] = ()
    edits_heading: str = "What changed"
    effects_heading: str = "What that does"
    compares: bool = True
    condemns: bool = False
    warning: str = ""

    @property
    def sections(self) -> list[tuple[str, list[str]]]:
        """Each heading, which may be "", and its lines."""
        effects = [
            f"{title(one.metric)}: {', '.join(filter(None, [one.figures, one.amount]))}"
            + (f": {one.words}" if one.words else "")
            + (f". {one.doubt}." if one.doubt else ".")
            for one in self.effects
        ]
        sections = [
            ("", [self.headline, *self.safety]),
            (f"{self.edits_heading}:", list(self.edits)),
            (f"{self.effects_heading}:", effects),
            ("", list(self.advice)),
        ]
        return [(heading, lines) for heading, lines in sections if lines]

    @property
    def text(self) -> str:
        """For a terminal."""
        lines = []
        for heading, section in self.sections:
            lines += [heading] * bool(heading)
            lines += [_wrapped(line, "  " * bool(heading)) for line in section]
        return "\n".join(lines).replace("−", "-")


def _wrapped(line: str, indent: str) -> str:
    """A number stays on one line with its per cent sign."""
    wrapper = textwrap.TextWrapper(_WIDTH, indent, indent + "  ", break_on_hyphens=False)
    wrapper.break_long_words = False
    return wrapper.fill(line.replace(" %", "\0%")).replace("\0", " ")
