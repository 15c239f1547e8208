"""Tell a run's other warnings from those that repeat its verdict."""

import re

from womba._search.stored.run import StoredRun

# Releases up to 0.2 did not mark these, so in their runs only the words tell.
_RELEASED = re.compile(
    r"the recommended design (would break|breaks)|no design is feasible|the baseline is infeasible"
    r"|the recommended design, \d+: .*(cross-check|the grid's edge)"
)


def other_warnings(run: StoredRun) -> list[str]:
    """Those that its verdict does not cover."""
    repeated = run.info.get("verdict", {}).get("warning")
    if repeated is None:
        return [text for text in run.warnings if not _RELEASED.match(text)]
    return [text for text in run.warnings if text != repeated]
