"""The equations of the FMU that `verify` runs: a tank that drains, level' = -rate level.

One archive must run on every system, with no compiler. So it holds no machine code, and FMPy is
handed these functions, as C function pointers, in place of a shared library.
"""

from collections.abc import Callable
from ctypes import CFUNCTYPE, POINTER, c_double, c_int, c_size_t, c_uint, c_void_p, cast
from types import SimpleNamespace
from typing import Any

TOKEN = "{Tailvine's reference tank}"
LEVEL, SLOPE, RATE, AREA, VOLUME = range(5)
_OK, _ERROR = 0, 3
_NUMBERS = POINTER(c_double)
_ACCESS = (c_void_p, POINTER(c_uint), c_size_t, _NUMBERS)


class _Tank:
    """Its attributes are the functions of FMI 2 co-simulation and of FMI 3 model exchange."""

    def __init__(self) -> None:
        self._values = {LEVEL: 1.0, RATE: 2.0, AREA: 1.0}
        self._defined: dict[str, Any] = {}
        self._define("2Instantiate 3InstantiateModelExchange", lambda: 1, result=c_void_p)
        self._define(
            "2SetupExperiment 2EnterInitializationMode 2ExitInitializationMode 2Terminate "
            "2FreeInstance 3EnterInitializationMode 3ExitInitializationMode 3UpdateDiscreteStates "
            "3EnterContinuousTimeMode 3SetTime 3Terminate 3FreeInstance",
            lambda: _OK,
        )
        self._define("2GetReal 3GetFloat64", self._get, *_ACCESS)
        self._define("2SetReal 3SetFloat64", self._set, *_ACCESS)
        self._define("2DoStep", self._step, c_void_p, c_double, c_double)
        for name, access, place in (
            ("3GetContinuousStates", self._get, LEVEL),
            ("3SetContinuousStates", self._set, LEVEL),
            ("3GetContinuousStateDerivatives", self._get, SLOPE),
        ):
            self._define(name, _of_one(access, place), c_void_p, _NUMBERS)
        self._define("3GetNominalsOfContinuousStates", _nominal, c_void_p, _NUMBERS)
        self._define("Other", lambda: _ERROR)

    def __getattr__(self, name: str) -> Any:
        # A new pointer each time, since FMPy writes its own signature on it.
        function = self._defined.get(name, self._defined["fmiOther"])
        return CFUNCTYPE(c_int)(cast(function, c_void_p).value or 0)

    def _define(
        self, names: str, function: Callable[..., int], *leading: Any, result: Any = c_int
    ) -> None:
        """C lets a function leave out the last of the arguments that it is called with."""
        pointer = CFUNCTYPE(result, *leading)(function)
        self._defined |= {f"fmi{name}": pointer for name in names.split()}

    def _get(self, _: Any, places: Any, count: int, numbers: Any) -> int:
        own = self._values
        known = own | {SLOPE: -own[RATE] * own[LEVEL], VOLUME: own[AREA] * own[LEVEL]}
        for index in range(count):
            numbers[index] = known[places[index]]
        return _OK

    def _set(self, _: Any, places: Any, count: int, numbers: Any) -> int:
        self._values.update(zip(places[:count], numbers[:count], strict=True))
        return _OK

    def _step(self, _: Any, time: float, size: float) -> int:
        # One Euler step, so that the answer shows which steps were taken.
        self._values[LEVEL] *= 1 - self._values[RATE] * size
        return _OK


def _of_one(access: Callable[..., int], place: int) -> Callable[..., int]:
    return lambda instance, numbers: access(instance, [place], 1, numbers)


def _nominal(_: Any, numbers: Any) -> int:
    numbers[0] = 1.0
    return _OK


def loaded(load: Callable[[], Any]) -> Any:
    """The FMPy instance that `load` makes, with the tank as its library."""
    from fmpy import fmi1

    loader, fmi1.cdll = fmi1.cdll, SimpleNamespace(LoadLibrary=lambda path: _Tank())
    try:
        unit = load()
    finally:
        fmi1.cdll = loader
    unit.freeLibrary = lambda: None
    return unit
