"""womba's error and warning classes, and helpers that word their messages."""

import difflib
import errno
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

WINDOWS_PATH_MEND = (
    "in double quotes a backslash begins an escape, so put a Windows path in single quotes, or "
    "write it with /"
)
_AT_COMMAND_LINE = ContextVar("at the command line", default=False)


class InputError(ValueError):
    """Bad input. The message names the file, the key or line, and how to fix it."""


class NotANumberError(InputError, ArithmeticError):
    """A step of the structural check gave NaN, which would otherwise compare as safe."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"the structural check cannot be made, as {what} is not a number; look in the case for "
            "a size, a speed or a material's constant that is far out of scale"
        )


class WombaWarning(UserWarning):
    """Something was corrected in the input, or a result needs caution."""


class VerdictWarning(WombaWarning):
    """It repeats a run's verdict, for a script that never prints that."""


def warn(message: str) -> None:
    """Issue a `WombaWarning`."""
    warnings.warn(message, WombaWarning, stacklevel=3)


def option(argument: str, flag: str) -> str:
    """An option as its user would write it: a Python argument, or a command's flag."""
    return flag if _AT_COMMAND_LINE.get() else argument


@contextmanager
def at_command_line() -> Iterator[None]:
    """Make messages name command-line flags in place of Python arguments."""
    token = _AT_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _AT_COMMAND_LINE.reset(token)


def file_trouble(error: OSError) -> str:
    """The message for an OSError, without its number. A permission error also gets a fix."""
    file = error.filename2 or error.filename
    text = ": ".join(str(part) for part in (file, error.strerror or error) if part)
    if file and error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return f"{text}; close it if another program has it open, or use a folder you can write to"
    return text


def unreadable(path: str, cause: object) -> str:
    """The message for a file that cannot be read, with a fix."""
    if re.search("[\b\t\n\f\r]", path):
        return f"{path!r}: cannot be read; {WINDOWS_PATH_MEND}"
    mend = "remove the quotes from inside the path" if path.endswith('"') else "check the path"
    return f"{path}: cannot be read ({cause}); {mend}"


def suggest(name: object, known: Iterable[str]) -> str:
    """A hint for an unknown name: the nearest known name, or else a list of them all."""
    choices = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), choices, n=1)
    return f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(choices)}"
