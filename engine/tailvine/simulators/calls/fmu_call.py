"""Makes each run of an FMU on an instance of its own, and takes the outputs at the end."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from ctypes import c_int
from functools import partial
from pathlib import Path
from typing import Any

import fmpy
from fmpy import fmi1, fmi2, fmi3

from tailvine.errors import InputError
from tailvine.numerics.arrays import Floats
from tailvine.simulators.calls import reference_unit
from tailvine.simulators.calls.call import RunFailed, Setup, Unusable
from tailvine.simulators.fmu_description import described
from tailvine.simulators.fmu_variables import Variable

# By version and by whether it is a co-simulation.
_CLASSES = {
    (1, True): fmi1.FMU1Slave,
    (2, True): fmi2.FMU2Slave,
    (3, True): fmi3.FMU3Slave,
    (1, False): fmi1.FMU1Model,
    (2, False): fmi2.FMU2Model,
    (3, False): fmi3.FMU3Model,
}

# By the carrier and the value reference: one value, or all those of an array.
Given = dict[tuple[str, int], list[float]]


class FmuCall:
    """Not fmpy.simulate_fmu: it lengthens the step, and passes over errors in model exchange."""

    def __init__(self, setup: Setup, settings: Mapping[str, Any]) -> None:
        self._path, self._scratch = setup.home / settings["file"], setup.home.parent
        os.chdir(setup.home)
        self._own = own = described(self._path.read_bytes())
        self._times = own.times(settings["stop_time"], settings["time_step"])
        self._set = [own.find(name, "variables") for name in settings["variables"]]
        self._read = [own.find(name, "outputs") for name in settings["readings"]]
        self._inputs = {
            (one.carrier, one.reference)
            for one in own.variables.values()
            if one.causality == "input"
        }
        try:
            self._model = fmpy.read_model_description(str(self._path), validate=False)
            self._folder = self._unpacked()
            platforms = fmpy.supported_platforms(str(self._path))
        except Exception as error:
            raise Unusable(f"FMPy cannot read {settings['file']}: {error}") from None
        if fmpy.platform not in platforms:
            raise Unusable(
                f"The FMU is built for {', '.join(platforms) or 'no platform'}. Export it for {fmpy.platform}."
            )

    def __call__(self, points: Floats, values: Floats, folder: Path) -> None:
        given, is_corrupt = self._given(points[0].tolist()), False
        unit = self._loaded()
        try:
            unit.instantiate()
            if not unit.component:
                raise RunFailed("The FMU could not be instantiated.")
            self._initialise(unit, given)
            if not self._times.is_end(reached := self._simulate(unit)):
                raise RunFailed(
                    f"The FMU stopped at time {reached:g}, before {self._times.stop:g}."
                )
            outputs = [_value(unit, own) for own in self._read]
            unit.terminate()
            values[0] = outputs
        except RunFailed:
            raise
        except Exception as error:
            is_corrupt = getattr(error, "status", None) == fmi2.fmi2Fatal
            raise RunFailed(f"The FMU failed: {str(error)[:500].rstrip('.')}.") from None
        finally:
            self._release(unit, is_corrupt)

    def _given(self, point: list[float]) -> Given:
        given: Given = {}
        for own, value in zip(self._set, point, strict=True):
            starts = own.starts if len(own.starts) > 1 else (own.starts or (0,)) * own.size
            whole = given.setdefault((own.carrier, own.reference), list(starts))
            try:
                whole[own.place] = own.accepted(value)
            except InputError as error:
                raise RunFailed(str(error)) from None
        return given

    def _unpacked(self) -> str:
        return fmpy.extract(str(self._path), tempfile.mkdtemp(prefix="unit-", dir=self._scratch))

    def _loaded(self) -> Any:
        model, kind = self._model, _CLASSES[self._own.version, self._own.is_co_simulation]
        name = (model.coSimulation or model.modelExchange).modelIdentifier
        load = partial(kind, guid=model.guid, modelIdentifier=name, unzipDirectory=self._folder)
        try:
            unit = reference_unit.loaded(load) if model.guid == reference_unit.TOKEN else load()
        except Exception as error:
            raise Unusable(f"The FMU's library could not be loaded. {error}") from None
        if kind is fmi1.FMU1Slave:
            # FMPy takes their status for the address of a text, and so crashes at the first warning.
            for function in ("InitializeSlave", "DoStep"):
                getattr(unit.dll, f"{name}_fmi{function}").restype = c_int
        return unit

    def _release(self, unit: Any, is_corrupt: bool) -> None:
        if unit.component and not is_corrupt:
            unit.freeInstance()
        else:
            unit.freeLibrary()
        if is_corrupt:
            # FMI allows no call after a fatal error, and a library may stay loaded. A copy starts clean.
            spoilt, self._folder = self._folder, self._unpacked()
            shutil.rmtree(spoilt, ignore_errors=True)

    def _initialise(self, unit: Any, given: Given) -> None:
        own, (start, stop, _) = self._own, self._times
        experiment = {"tolerance": own.tolerance, "startTime": start, "stopTime": stop}
        if own.version == 2:
            unit.setupExperiment(**experiment)
        elif own.version == 1 and not own.is_co_simulation:
            unit.setTime(start)
        _give(unit, given)
        if own.version > 1:
            unit.enterInitializationMode(**(experiment if own.version == 3 else {}))
            # Some FMUs take their inputs only now.
            _give(unit, {key: given[key] for key in given if key in self._inputs})
            unit.exitInitializationMode()
        elif own.is_co_simulation:
            unit.initialize(tStart=start, stopTime=stop)

    def _simulate(self, unit: Any) -> float:
        """The time that it reached."""
        if not self._own.is_co_simulation:
            # SciPy takes half a second to load, which a co-simulation need not wait for.
            from tailvine.simulators.calls.fmu_integration import Integration

            return Integration(unit, self._own, self._model, self._times).run()
        (start, stop, step), steps = self._times, self._times.steps
        for number in range(1, steps + 1):
            time = start + (number - 1) * step
            end = start + number * step if number < steps else stop
            if (ended := self._step(unit, time, end - time)) is not None:
                return ended
        return stop

    def _step(self, unit: Any, time: float, size: float) -> float | None:
        """The time at which the FMU ended the simulation, if it did."""
        try:
            answer = unit.doStep(time, size)
        except fmi1.FMICallException as error:
            if self._own.version == 2 and error.status == fmi2.fmi2Discard:
                with suppress(fmi1.FMICallException):
                    if unit.getBooleanStatus(fmi2.fmi2Terminated):
                        return unit.getRealStatus(fmi2.fmi2LastSuccessfulTime)
            raise
        if self._own.version < 3:
            return None
        _, has_ended, is_early, reached = answer
        return reached if has_ended or is_early else None


def _give(unit: Any, given: Given) -> None:
    for (carrier, reference), values in given.items():
        getattr(unit, f"set{carrier}")([reference], values)


def _value(unit: Any, own: Variable) -> float:
    getter = getattr(unit, f"get{own.carrier}")
    value = (getter([own.reference], own.size) if own.shape else getter([own.reference]))[own.place]
    return bool(value) if own.type == "Boolean" else own.sign * value
