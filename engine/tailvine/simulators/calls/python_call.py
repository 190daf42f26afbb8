"""Calls the user's Python function."""

import importlib.machinery
import importlib.util
import os
import sys
import traceback
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tailvine.errors import quoted
from tailvine.numerics.arrays import Floats
from tailvine.simulators.calls.call import RunFailed, Setup, Unusable


class PythonCall:
    def __init__(self, setup: Setup, settings: Mapping[str, Any]) -> None:
        self._setup, self._vectorized = setup, settings["vectorized"]
        path = setup.home / settings["file"]
        os.chdir(path.parent)
        sys.path.insert(0, str(path.parent))
        sys.argv = [str(path)]
        name = f"{path.stem}_model" if path.stem in sys.modules else path.stem
        loader = importlib.machinery.SourceFileLoader(name, str(path))
        spec = importlib.util.spec_from_file_location(name, path, loader=loader)
        assert spec is not None
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            loader.exec_module(module)
        except BaseException as error:
            missing = isinstance(error, ImportError | FileNotFoundError)
            raise Unusable(
                self._told(error)
                + " If that is a file of yours, add it to the model's files." * missing
            ) from None
        if not callable(function := getattr(module, settings["function"], None)):
            raise Unusable(f"{settings['file']} has no function {settings['function']}.")
        self._function = function

    def __call__(self, points: Floats, values: Floats, folder: Path) -> None:
        given = list(np.array(points.T)) if self._vectorized else points[0].tolist()
        try:
            answer = self._function(**dict(zip(self._setup.inputs, given, strict=True)))
        except BaseException as error:
            raise RunFailed(self._told(error)) from None
        for column, part in enumerate(self._parts(answer)):
            if type(part) is float and len(points) == 1:
                values[0, column] = part
                continue
            array = _numbers(part)
            if array.size != len(points):
                raise Unusable(
                    f"The function returned {array.size} values for {len(points)} point{'s' * (len(points) > 1)}. "
                    "Return one for each point, or list the outputs."
                )
            values[:, column] = array.ravel()

    def _parts(self, answer: Any) -> list[Any]:
        names = self._setup.outputs
        if isinstance(answer, Mapping):
            if names == [""] and len(answer) == 1:
                return list(answer.values())
            if missing := [name for name in names if name not in answer]:
                wanted = f"no {quoted(missing[0])}" if missing[0] else "several values"
                raise Unusable(
                    f"The function returned {wanted}. List its outputs: {', '.join(map(quoted, answer))[:400]}."
                )
            return [answer[name] for name in names]
        if len(names) == 1 or answer is None:
            return [answer] * len(names)
        if not hasattr(answer, "__len__") or len(answer) != len(names):
            raise Unusable(
                f"The function must return its {len(names)} outputs, as a dict or in their order."
            )
        return list(answer)

    def _told(self, error: BaseException) -> str:
        """The user's own line, where the error has one."""
        traceback.print_exception(
            type(error), error, error.__traceback__ and error.__traceback__.tb_next
        )
        home, what = self._setup.home, f"{type(error).__name__}: {error}"[:500].rstrip(": .")
        own = [
            f
            for f in traceback.extract_tb(error.__traceback__)
            if Path(f.filename).is_relative_to(home)
        ]
        if not own:
            return f"{what}."
        name = Path(own[-1].filename).relative_to(home).as_posix()
        return f"{name}, line {own[-1].lineno}, in {quoted(own[-1].line, 120)}: {what}."


def _numbers(part: Any) -> Floats:
    try:
        if part is None or isinstance(part, str | bytes):
            raise TypeError
        array = np.asarray(part)
        # A root of a negative number is complex in Python, and has no value here.
        return (
            np.where(array.imag == 0, array.real, np.nan)
            if array.dtype.kind == "c"
            else array.astype(float)
        )
    except (TypeError, ValueError, OverflowError):
        raise RunFailed(f"The function returned {quoted(part)}, which is not a number.") from None
