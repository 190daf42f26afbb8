"""Projects as `.tailvine` files: JSON and plain arrays in an archive."""

import io
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from tailvine.analyses.registry import typed
from tailvine.errors import InputError, quoted
from tailvine.numerics.arrays import Floats
from tailvine.results.result import Result, Status
from tailvine.simulators.files import bytes_of, checked_files, checksum, entry_of
from tailvine.storage.archive import Damage, json_bytes, json_value, read_archive, write_archive
from tailvine.storage.checksums import predates_checksums, run_checksum
from tailvine.storage.files import StrPath
from tailvine.storage.measurements_file import fit_record, stored_fit, stored_table, table_record
from tailvine.storage.project import Project, Run
from tailvine.study.review import check_format
from tailvine.wording import Interval

SUFFIX = ".tailvine"
_TABLE, _VALUES, _FIT = "data/table.json", "data/values.npy", "data/fit.json"


class _StoredResult(BaseModel):
    model_config = ConfigDict(extra="allow", defer_build=True, protected_namespaces=())

    status: Status
    method: str
    summary: str
    estimate: float | None
    interval: Interval | None
    model_runs: int
    failed_runs: int
    warnings: tuple[str, ...]
    seed: int


class _StoredRun(BaseModel):
    model_config = ConfigDict(defer_build=True)

    analysis: str
    finished: str
    seconds: float | None
    versions: dict[str, str]
    result: _StoredResult
    arrays: list[str]
    checksum: str | None = None


def save_project(project: Project, path: StrPath) -> None:
    """Atomic: whatever happens, the file is either the old project or the new one."""
    members: dict[str, bytes] = {}
    members["study.json"] = _study_bytes(project.study, members)
    members["layout.json"] = json_bytes(_spelled_out(project.layout))
    for number, run in enumerate(project.runs, start=1):
        folder = f"runs/{number:04}"
        record = {
            "analysis": run.analysis,
            "finished": run.finished,
            "seconds": run.seconds,
            "versions": dict(run.versions),
            "result": run.result.to_dict(),
            "arrays": list(run.result.arrays),
            "checksum": run_checksum(run),
        }
        members[f"{folder}/run.json"] = json_bytes(record)
        members[f"{folder}/study.json"] = _study_bytes(run.study, members)
        for name, values in run.result.arrays.items():
            members[f"{folder}/{name}.npy"] = _array_bytes(values)
    if project.measurements is not None:
        members[_TABLE] = json_bytes(table_record(project.measurements))
        members[_VALUES] = _array_bytes(project.measurements.values)
    if project.fit is not None:
        members[_FIT] = json_bytes(fit_record(project.fit))
    write_archive(path, members)


def _study_bytes(study: Mapping[str, Any], members: dict[str, bytes]) -> bytes:
    """A model's file is one member, however many runs had it."""
    if not study.get("files"):
        return json_bytes(_spelled_out(study))
    checksums = {name: checksum(entry) for name, entry in checked_files(study["files"]).items()}
    for name, own in checksums.items():
        if f"files/{own}" not in members:
            members[f"files/{own}"] = bytes_of(study["files"][name])
    return json_bytes(_spelled_out({**study, "files": checksums}))


def _array_bytes(values: Floats) -> bytes:
    buffer = io.BytesIO()
    plain = np.ascontiguousarray(values, "<f8")
    np.lib.format.write_array(buffer, plain, (1, 0), allow_pickle=False)
    return buffer.getvalue()


def load_project(path: StrPath) -> Project:
    """Only reads: a file that is damaged, too large or newer raises InputError and stays as it is."""
    try:
        members = _Members(read_archive(path))
        folders = [name.removesuffix("/run.json") for name in members if name.endswith("/run.json")]
        runs = tuple(_run(members, folder) for folder in folders)
        table = fit = None
        if _TABLE in members:
            table = stored_table(members.table(_TABLE), members.array(_VALUES))
            fit = stored_fit(members.table(_FIT), table) if _FIT in members else None
        return Project(members.study("study.json"), runs, members.table("layout.json"), table, fit)
    except Damage as damage:
        raise InputError(
            f"{path} is damaged or is not a Tailvine project: {damage}. Open a backup copy. "
            "The file was not changed."
        ) from None


class _Members(dict[str, bytes]):
    def __init__(self, members: Mapping[str, bytes]) -> None:
        super().__init__(members)
        self._files: dict[str, Any] = {}

    def __missing__(self, name: str) -> bytes:
        raise Damage(f"{quoted(name)} is missing")

    def table(self, name: str) -> dict[str, Any]:
        value = json_value(name, self[name])
        if not isinstance(value, dict):
            raise Damage(f"{quoted(name)} is not a table")
        return value

    def study(self, name: str) -> dict[str, Any]:
        study = self.table(name)
        check_format(study)
        if isinstance(files := study.get("files"), dict):
            study["files"] = {name: self._file(str(own)) for name, own in files.items()}
        return _with_infinities(study)

    def _file(self, own: str) -> Any:
        if own not in self._files:
            self._files[own] = entry_of(self[f"files/{own}"])
        return self._files[own]

    def array(self, name: str) -> Floats:
        # Read by hand, so that a header can neither ask for objects nor for more than is there.
        stream = io.BytesIO(self[name])
        try:
            np.lib.format.read_magic(stream)
            shape, fortran_order, kind = np.lib.format.read_array_header_1_0(stream)
            if fortran_order or kind != np.dtype("<f8"):
                raise ValueError(kind)
            return np.frombuffer(stream.read(), kind).reshape(shape)
        except (ValueError, SyntaxError, EOFError):
            raise Damage(f"{quoted(name)} is not an array of numbers") from None


def _run(members: _Members, folder: str) -> Run:
    try:
        record = _StoredRun.model_validate(members.table(f"{folder}/run.json"))
    except ValidationError:
        raise Damage(f"{quoted(folder)} is not a run") from None
    common = {name: getattr(record.result, name) for name in _StoredResult.model_fields}
    arrays = {name: members.array(f"{folder}/{name}.npy") for name in record.arrays}
    run = Run(
        analysis=record.analysis,
        study=members.study(f"{folder}/study.json"),
        result=typed(Result(**common, details=record.result.model_extra or {}, arrays=arrays)),
        seconds=record.seconds,
        finished=record.finished,
        versions=record.versions,
    )
    excused = record.checksum is None and predates_checksums(run)
    if not excused and record.checksum != run_checksum(run):
        raise Damage(f"the result of {quoted(run.analysis)} was altered after it was stored")
    return run


def _spelled_out(value: Any) -> Any:
    """Strict JSON has no infinity, so an open end of `truncate` is stored as the text "inf"."""
    if isinstance(value, Mapping):
        return {key: _spelled_out(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_spelled_out(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _with_infinities(value: Any, key: str = "") -> Any:
    if isinstance(value, dict):
        return {name: _with_infinities(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_with_infinities(item, key) for item in value]
    return float(value) if key == "truncate" and value in ("inf", "-inf") else value
