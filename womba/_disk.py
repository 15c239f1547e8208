"""Write files atomically, and quote paths for the shell."""

import os
import re
import shlex
import shutil
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path

DRAFTS = ".*.draft"
# Windows refuses to replace a file while a virus scanner, an indexer or a reader has it open.
_WAITS_S = (0.01, 0.03, 0.1, 0.3, 1.0, 2.0)


def write_whole(path: Path, content: bytes, sync: bool = True) -> None:
    """Write a temporary file beside `path`, and then rename it to `path`.

    A full disk or a killed process then never leaves a partial file. With `sync`, which costs a
    few milliseconds, nor does a power cut.
    """
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        path.write_bytes(content)
        return
    draft = path.with_name(DRAFTS.replace("*", uuid.uuid4().hex[:12]))
    try:
        with draft.open("xb") as file:
            file.write(content)
            if sync:
                file.flush()
                os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, draft)
        _replace(draft, path)
    except BaseException as error:
        with suppress(OSError):
            draft.unlink()
        if isinstance(error, OSError) and error.errno:
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise


def _replace(draft: Path, path: Path) -> None:
    for wait in _WAITS_S:
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(wait)
    draft.replace(path)


def as_argument(path: str) -> str:
    """As `in_a_command`, for a path that stands alone and so must not look like an option."""
    return in_a_command(f"./{path}" if path.startswith("-") else path)


def in_a_command(path: str, placeholder: str = "FOLDER") -> str:
    """A path quoted as one argument for this system's shell.

    On Windows no quoting protects $, ` and % in both cmd and PowerShell, so for such a path the
    `placeholder` is returned.
    """
    if sys.platform != "win32":
        return shlex.quote(path)
    if re.search('[$`%!"“”„]', path):
        return placeholder
    return path if re.fullmatch(r"[\w./\\:-]+", path) else f'"{path}"'
