"""Checksums that name a study or a result, however it is stored."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from tailvine.numerics.frozen import thawed
from tailvine.simulators.files import checksum
from tailvine.storage.project import Run


def _of_data(value: Any) -> str:
    return hashlib.sha256(
        json.dumps(value, sort_keys=True, separators=(",", ":")).encode()
    ).hexdigest()


def study_checksum(study: Mapping[str, Any]) -> str:
    files = {name: checksum(entry) for name, entry in (study.get("files") or {}).items()}
    return _of_data(thawed({**study, "files": files}))


def predates_checksums(run: Run) -> bool:
    return run.versions.get("tailvine") == "0.1.0"


def run_checksum(run: Run) -> str:
    """It binds a result to its study, its time and its versions."""
    arrays = {
        name: hashlib.sha256(np.ascontiguousarray(values, "<f8").tobytes()).hexdigest()
        for name, values in run.result.arrays.items()
    }
    result = run.result.to_dict()
    # These two are read back as floats, whatever kind of number they were.
    result["estimate"] = None if result["estimate"] is None else float(result["estimate"])
    result["interval"] = result["interval"] and [
        end if end is None else float(end) for end in result["interval"]
    ]
    return _of_data(
        [run.analysis, run.finished, dict(run.versions), study_checksum(run.study), result, arrays]
    )
