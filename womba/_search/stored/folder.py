"""Lock and write a run folder so that it survives a crash, and check that it can be resumed."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import womba
from womba._case.fields import check_inside, only_files_in
from womba._case.model import NEWEST_DEFAULT
from womba._case.saving import save_case
from womba._case.schema import Case, as_data
from womba._disk import DRAFTS, write_whole
from womba._errors import InputError, file_trouble, option, warn
from womba._search.problem.plan import Plan, Ranking, ranking_of
from womba._search.problem.variables import Variable, label, read_variables
from womba._search.stored.copies import digest_of, stored_case
from womba._text.files import DataFile

RUN_FORMAT = 1
TODAYS_CHOICE = "by weights or knee"
_RUN_FILES = ("run.json", "case.toml", "evaluations.csv", "front.csv", "checks.csv", "designs")
_PACKAGES = ("numpy", "scipy", "numba", "pymoo", "cma", "moocore", "joblib", "pandas")
# The [search] keys that a resume may change. They affect only stopping and the cross-check.
_FREE_KEYS = ("generations", "time_limit", "patience", "tolerance", "check_designs", "check_models")
_MAX_DIFFERENCES = 10


def to_resume() -> str:
    """The hint, for an error message, that says how to resume."""
    return f"add {option('resume=True', '--resume')}"


def read_info(folder: Path) -> dict[str, Any]:
    """The content of a folder's run.json."""
    path = folder / "run.json"
    if not path.is_file():
        raise InputError(f"{folder}: holds no run (there is no run.json); check the path")
    for name in (*_RUN_FILES, "evaluations.waiting", "evaluations.staged", "files", "figures"):
        check_inside(folder, folder / name)
    try:
        info: dict[str, Any] = json.loads(path.read_bytes())
        known = info["format"] == RUN_FORMAT
        if known and not (info["kind"] in ("optimize", "sweep") and info["status"]):
            raise ValueError("unknown kind of run")
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: is damaged ({error}); restore it, or run again") from None
    if not known:
        raise InputError(f"{path}: this womba reads runs of format {RUN_FORMAT}; upgrade womba")
    return info


def stored_ranking(case: Case, info: dict[str, Any]) -> Ranking:
    """What a run ranks by. Before runs recorded that, `robust = true` meant the least gain."""
    today = ranking_of(info["kind"], case)
    return Ranking.LEAST_GAIN if today is Ranking.MEAN and "ranking" not in info else today


def stored_variables(case: Case, info: dict[str, Any]) -> list[Variable]:
    """A run's variables in their original order, which a saved case does not always keep."""
    order = {path: k for k, path in enumerate(info.get("varied", []))}
    with only_files_in(case._path.parent) if case._path else nullcontext():
        variables = read_variables(case, info["kind"])
    return sorted(variables, key=lambda v: order.get(v.path, 0))


def check_folder(path: Path, plan: Plan, resume: bool) -> Case | None:
    """Raise if `plan` may not write to this folder. Returns the case to resume, if any."""
    if path.exists() and not path.is_dir():
        raise InputError(f"{path}: is a file; name a folder for the run")
    found = [name for name in (*_RUN_FILES, "report.html") if (path / name).exists()]
    if not found:
        return None
    if "run.json" not in found:
        raise InputError(
            f"{path}: has a {found[0]} that a run would overwrite; name another folder"
        )
    if not resume:
        raise InputError(f"{path}: already holds a run; name another folder, or {to_resume()}")
    info = read_info(path)
    if info["kind"] != plan.kind:
        raise InputError(f"{path}: was written by `{info['kind']}`; name another folder")
    if found == ["run.json"]:
        return None
    stored = stored_case(path, info)
    given = _under_stored_default(plan.case, stored)
    if plan.ranking is stored_ranking(stored, info) is Ranking.LEAST_GAIN:
        given = given.replace({"search.robust": stored.search.robust})  # however it is spelt
    differences = list(_differences(_fixed_keys(stored, plan.kind), _fixed_keys(given, plan.kind)))
    if not differences and info.get("metrics") != plan.metrics:
        differences = list(_differences(info.get("metrics"), plan.metrics, "the metrics"))
    if differences:
        lines = "".join(f"\n  {line}" for line in differences[:_MAX_DIFFERENCES])
        mend = "undo the change, or name another folder"
        raise InputError(f"{path}: cannot be resumed, as the case has changed; {mend}{lines}")
    free = {f"search.{key}": getattr(plan.case.search, key) for key in _FREE_KEYS}
    return stored.replace(free | {"objectives.weights": plan.case.objectives.weights})


def _under_stored_default(case: Case, stored: Case) -> Case:
    """`case` with the stored run's preset, if the run began under an earlier default model."""
    before, now = stored.model.preset, case.model.preset
    if before == now or now != NEWEST_DEFAULT or not re.fullmatch(r"womba-\d+", before):
        return case
    return case.replace({"model.preset": before})


def _fixed_keys(case: Case, kind: str) -> dict[str, Any]:
    """The keys of a case that decide a run's evaluations, and so may not change on a resume."""
    unused = {"variables": True, "search": True} if kind == "sweep" else {"sweep": True}
    exclude: Any = {"search": set(_FREE_KEYS), "objectives": {"weights"}} | unused
    return case.model_dump(by_alias=True, exclude=exclude)


def _differences(old: Any, new: Any, path: str = "") -> Iterator[str]:
    if old == new:
        return
    if isinstance(old, tuple) and isinstance(new, tuple) and len(old) == len(new):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _differences(old.get(key), new.get(key), f"{path}.{key}".lstrip("."))
    elif isinstance(old, DataFile) and isinstance(new, DataFile):
        yield f"{path}: {new} differs from the run's copy, {old}"
    else:
        was, now = ("not set" if value is None else label(value) for value in (old, new))
        yield f"{path}: was {was}, is now {now}"


class Folder:
    """A run folder that this process alone is writing. `info` is the content of run.json."""

    def __init__(self, path: Path, plan: Plan, resume: bool) -> None:
        from womba._structure import CHECK_VERSION  # heavy, and not needed to read a run

        self.path = path
        stored = check_folder(path, plan, resume)
        self.info: dict[str, Any] = {
            "format": RUN_FORMAT,
            "kind": plan.kind,
            "status": "running",
            "seed": plan.case.search.seed,
            "varied": [variable.path for variable in plan.variables],
            "metrics": plan.metrics,
            "functions": list(plan.functions),
            "versions": _versions(),
            "structural_check": CHECK_VERSION,
            "warnings": [],
        }
        for draft in (*path.glob(DRAFTS), *path.glob(f"*/{DRAFTS}")):
            if not draft.parent.is_symlink() or draft.parent == path:
                draft.unlink()  # left by a process that was killed
        self.case = stored or plan.case
        if stored is None:
            # A run that an earlier release began keeps that release's rules.
            self.update(ranking=plan.ranking, recommends=TODAYS_CHOICE)
            self.save_case()
            # Running from the copy makes a first run and a resumed one see the same file names.
            self.case = stored_case(path, self.info)
        else:
            today, before = self.info["versions"], read_info(path)
            self.info |= {"structural_check": 1} | before
            if "readings" not in before and "recommends" not in before:
                self.info["first_readings"] = None  # begun before runs kept them
            if self.info["versions"] != today:
                self.info["resumed_with"] = today
            if (then := stored.model.preset) != (now := plan.case.model.preset):
                self.warn(
                    f"the run was begun under the model {then}, and goes on under it, "
                    f"not under {now}"
                )
            if stored_ranking(stored, before) is not plan.ranking:
                self.warn(
                    "the run was begun when robust = true ranked designs by their least gain, and "
                    "goes on so; to rank them by the mean, run it again in another folder"
                )

    def save_case(self) -> None:
        """Write case.toml and the copies of its files, and record their digests."""
        copies = save_case(as_data(self.case), self.path / "case.toml")
        self.update(digests={name: digest_of(self.path / name) for name in copies})

    def keep_readings(self, lines: list[str]) -> None:
        """Record how the input files were read. If that has changed, also keep the original."""
        if self.info.get("readings", lines) != lines:
            self.info.setdefault("first_readings", self.info["readings"])
        self.update(readings=lines)

    def discard(self) -> None:
        """Remove a run that has nothing worth keeping, so that the folder can be used again."""
        for name in ("evaluations.csv", "case.toml", "run.json"):
            (self.path / name).unlink(missing_ok=True)

    def update(self, **changes: Any) -> None:
        """Change run.json."""
        self.info |= changes
        self.write("run.json", (json.dumps(self.info, indent=2) + "\n").encode())

    def warn(self, message: str) -> None:
        """Warn once, now and in run.json."""
        if message not in self.info["warnings"]:
            warn(message)
            self.update(warnings=[*self.info["warnings"], message])

    def write(self, name: str, content: bytes) -> None:
        """Write a file atomically."""
        write_whole(self.path / name, content)


def _versions() -> dict[str, str]:
    versions = {"womba": womba.__version__, "python": sys.version.split()[0]}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep other processes from writing the folder. The system unlocks it if this one dies."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        file = (path / ".lock").open("ab")
    except OSError as error:
        raise OSError(error.errno, f"{path}: cannot hold a run: {file_trouble(error)}") from None
    with file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            mend = "wait for it to end, or name another folder"
            raise InputError(f"{path}: is being written by another process; {mend}") from None
        except OSError as error:
            warn(f"{path}: cannot be locked ({error.strerror}); start only one run in it at a time")
        yield
