"""Simulates an FMU through FMPy, and takes its outputs at the end."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import fmpy

from tailvine.numerics.arrays import Floats
from tailvine.simulators.calls.call import RunFailed, Setup, Unusable


class FmuCall:
    def __init__(self, setup: Setup, settings: Mapping[str, Any]) -> None:
        self._settings, path = settings, str(setup.home / settings["file"])
        os.chdir(setup.home)
        try:
            self._description = fmpy.read_model_description(path, validate=False)
            self._folder = fmpy.extract(path, setup.home.parent / "unit")
            platforms = fmpy.supported_platforms(path)
        except Exception as error:
            raise Unusable(f"FMPy cannot read {settings['file']}: {error}") from None
        if fmpy.platform not in platforms:
            raise Unusable(
                f"The FMU is built for {', '.join(platforms) or 'no platform'}. Export it for {fmpy.platform}."
            )
        self._whole = {v.name for v in self._description.modelVariables if "Int" in v.type}

    def __call__(self, points: Floats, values: Floats, folder: Path) -> None:
        settings = self._settings
        given = zip(settings["variables"], points[0].tolist(), strict=True)
        try:
            history = fmpy.simulate_fmu(
                self._folder,
                validate=False,
                model_description=self._description,
                start_values={
                    name: round(value) if name in self._whole else value for name, value in given
                },
                output=settings["readings"],
                stop_time=settings["stop_time"],
                output_interval=settings["time_step"],
            )
        except Exception as error:
            raise RunFailed(f"The FMU failed: {str(error)[:500].rstrip('.')}.") from None
        experiment = self._description.defaultExperiment
        end = float(settings["stop_time"] or (experiment and experiment.stopTime) or 0)
        if history["time"][-1] < end * (1 - 1e-6):
            raise RunFailed(f"The FMU stopped at time {history['time'][-1]:g}, before {end:g}.")
        values[0] = [history[name][-1] for name in settings["readings"]]
