"""The three ways to step a voyage: the fast engine, plain FiPy, and prescribed temperatures."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np
from numba.core import event

from tankersim.physics.heat.fast import factorise
from tankersim.physics.heat.records import Conduction, HeatSystem
from tankersim.physics.heat.thermal_tank import ThermalTank
from tankersim.physics.loading.kernel import pump
from tankersim.physics.vapour.records import Status, VapourSystem
from tankersim.temperature import TemperatureHistory
from tankersim.voyage import kernel
from tankersim.voyage.kernel import Coupling, Log

# Takes the vapour system and a range of the steps; gives the status and the step that it came to.
# An empty range only loads the compiled code.
Stepper = Callable[[VapourSystem, int, int], tuple[int, int]]


class _CompileNotice(event.Listener):
    """Tells the user, once, why the first run after an install waits."""

    has_spoken = False

    def on_start(self, started: Any) -> None:
        slow_to_compile = (kernel.advance, kernel.half_step, kernel.advance_prescribed, pump)
        if started.data["dispatcher"] in slow_to_compile and not self.has_spoken:
            self.has_spoken = True
            logging.getLogger("tankersim").warning(
                "Compiling the solver for this machine; later runs will reuse it."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


def fast_stepper(
    heat: HeatSystem, conduction: Conduction, coupling: Coupling, log: Log, refine: int
) -> Stepper:
    """Steps heat and vapour in the compiled loop."""
    factors = factorise(heat.inertia, conduction, refine)
    return lambda vapour, start, stop: kernel.advance(heat, factors, vapour, coupling, log, start, stop)


def fipy_stepper(
    tanks: list[ThermalTank],
    heat: HeatSystem,
    conduction: Conduction,
    coupling: Coupling,
    log: Log,
) -> Stepper:
    """Steps heat and vapour with FiPy solving for the cells."""
    from tankersim.physics.heat.fipy_solver import FipyEngine

    engine = FipyEngine(tanks, conduction)

    def advance(vapour: VapourSystem, start: int, stop: int) -> tuple[int, int]:
        kernel.half_step.compile(tuple(map(numba.typeof, (heat, vapour, coupling, log, 0, False))))  # type: ignore[attr-defined]
        for step in range(start, stop):
            half = partial(kernel.half_step, heat, vapour, coupling, log, step)
            if status := half(False):
                return status, step
            engine.conduct(heat)
            if status := half(True):
                return status, step
        return Status.RUNNING, stop

    return advance


def prescribed_stepper(history: TemperatureHistory, steps_per_hour: int, log: Log) -> Stepper:
    """Steps the vapour alone, under given temperatures."""

    def advance(vapour: VapourSystem, start: int, stop: int) -> tuple[int, int]:
        ends_h = np.arange(start + 1, stop + 1) / steps_per_hour
        surface, gas = (np.array(curve(ends_h), float) for curve in (history.surface_k, history.gas_k))
        return kernel.advance_prescribed(surface, gas, steps_per_hour, vapour, log, start, stop)

    return advance
