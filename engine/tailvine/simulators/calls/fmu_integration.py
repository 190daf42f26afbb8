"""Integrates the equations of a model-exchange FMU, from one event to the next."""

import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from ctypes import c_double
from typing import Any

import numpy as np
from scipy.integrate import LSODA

from tailvine.numerics.arrays import Floats
from tailvine.simulators.calls.call import RunFailed
from tailvine.simulators.fmu_description import Description, Times

_USUAL_TOLERANCE, _FINEST_TOLERANCE = 1e-7, 1e-13
# Times that differ by this share are one.
_RESOLUTION = 1e-14
# It is stuck once so many steps and events have together covered that share of the run.
_MOST_IDLE, _LEAST_PROGRESS = 2000, 1e-9


class Integration:
    def __init__(self, unit: Any, own: Description, model: Any, times: Times) -> None:
        """`unit` and `model` are FMPy's instance and description."""
        self._unit, self._version, self._times = unit, own.version, times
        self._tolerance = max(own.tolerance or _USUAL_TOLERANCE, _FINEST_TOLERANCE)
        self._states = model.numberOfContinuousStates
        self._indicators = model.numberOfEventIndicators
        self._confirms = own.version == 1 or model.modelExchange.needsCompletedIntegratorStep
        self._get_rates = (
            unit.getContinuousStateDerivatives if own.version == 3 else unit.getDerivatives
        )
        self._get_nominals = (
            unit.getNominalsOfContinuousStates
            if own.version > 1
            else unit.getNominalContinuousStates
        )
        self._time, self._next_event, self._has_ended = times.start, math.inf, False
        self._recent = deque[float](maxlen=_MOST_IDLE)

    def run(self) -> float:
        """The time that it reached."""
        self._settle(self._unit.initialize() if self._version == 1 else None)
        while self._time < self._times.stop and not self._has_ended:
            if self._advance() and not self._has_ended:
                if self._version > 1:
                    self._unit.enterEventMode()
                self._settle()
        return self._time

    def _settle(self, first: Any = None) -> None:
        """Lets the discrete states come to rest. FMI 1 gives its `first` answer as it initialises."""
        unit, again = self._unit, True
        while again and not self._has_ended:
            self._note_progress()
            if self._version == 1:
                done, _, _, self._has_ended, is_timed, next_event = first or unit.eventUpdate()
                again, first = not (done or first), None
            else:
                update = unit.newDiscreteStates if self._version == 2 else unit.updateDiscreteStates
                again, self._has_ended, _, _, is_timed, next_event = update()
            self._next_event = next_event if is_timed else math.inf
        if self._version > 1 and not self._has_ended:
            unit.enterContinuousTimeMode()

    def _advance(self) -> bool:
        """To the next event or to the end. True if there is an event."""
        end = max(min(self._next_event, self._times.stop), self._time)
        is_timed = self._next_event <= end + self._blur(end)
        if end - self._time <= self._blur(end):
            self._unit.setTime(end)
            self._time = end
            return self._confirm() or is_timed
        nominals = np.abs(self._padded(self._get_nominals))
        solver = LSODA(
            self._rates,
            self._time,
            self._padded(self._unit.getContinuousStates),
            end,
            max_step=self._times.step,
            rtol=self._tolerance,
            atol=self._tolerance * np.where(nominals > 0, nominals, 1.0),
        )
        try:
            return self._follow(solver) or is_timed
        finally:
            _free(solver)

    def _follow(self, solver: LSODA) -> bool:
        """True if an event comes before the solver's end."""
        signs = self._signs()
        while solver.status == "running":
            self._note_progress()
            if complaint := solver.step():
                raise RunFailed(f"The integration failed at time {self._time:g}: {complaint}")
            self._move(solver.t, solver.y)
            has_crossed = self._signs() != signs
            self._time = self._crossing(solver, signs) if has_crossed else solver.t
            if self._confirm() or has_crossed or self._has_ended:
                return True
        return False

    def _crossing(self, solver: LSODA, signs: list[int]) -> float:
        """Takes the FMU to just past the moment in the last step at which an indicator changed its sign."""
        path, before, after = solver.dense_output(), self._time, solver.t
        states = solver.y
        while after - before > self._blur(after):
            middle = (before + after) / 2
            self._move(middle, there := path(middle))
            if self._signs() == signs:
                before = middle
            else:
                after, states = middle, there
        self._move(after, states)
        return after

    def _confirm(self) -> bool:
        """Tells the FMU that the step stands. True if it then asks for an event."""
        if not self._confirms:
            return False
        answer = self._unit.completedIntegratorStep()
        is_event, self._has_ended = (answer, False) if self._version == 1 else answer
        return is_event

    def _rates(self, time: float, states: Floats) -> Floats:
        self._move(time, states)
        if not np.isfinite(rates := self._padded(self._get_rates)).all():
            raise RunFailed(f"The FMU's derivatives are not finite at time {time:g}.")
        return rates

    def _move(self, time: float, states: Floats) -> None:
        self._unit.setTime(time)
        if self._states:
            self._unit.setContinuousStates(
                (c_double * self._states)(*states.tolist()), self._states
            )

    def _signs(self) -> list[int]:
        # Zero has a sign of its own, since FMUs differ on which side it belongs to.
        return [(z > 0) - (z < 0) for z in _vector(self._unit.getEventIndicators, self._indicators)]

    def _padded(self, getter: Callable[..., Any]) -> Floats:
        """The integrator needs a state, even for an FMU that has none."""
        return np.array(_vector(getter, self._states) or [1.0])

    def _blur(self, time: float) -> float:
        return _RESOLUTION * max(
            abs(time), min(self._times.step, self._times.stop - self._times.start)
        )

    def _note_progress(self) -> None:
        self._recent.append(self._time)
        least = _LEAST_PROGRESS * (self._times.stop - self._times.start)
        if len(self._recent) == _MOST_IDLE and self._time - self._recent[0] <= least:
            raise RunFailed(
                f"The FMU is stuck at time {self._time:g}: its events or its steps follow without end."
            )


def _free(solver: LSODA) -> None:
    """SciPy 1.17 never frees this array, which holds a Jacobian. One for each event would fill the memory."""
    with suppress(AttributeError, ValueError):
        solver._lsoda_solver._integrator.rwork.resize(0, refcheck=False)


def _vector(getter: Callable[..., Any], size: int) -> list[float]:
    values = (c_double * size)()
    if size:
        getter(values, size)
    return list(values)
