"""The plain engine: FiPy builds and solves the whole equation at every step. It is the fast one's oracle."""

from collections.abc import Sequence

import fipy
import numpy as np
from fipy.solvers.scipy import LinearLUSolver

from tankersim.core.constants import HOUR
from tankersim.physics.heat.records import Conduction, HeatSystem
from tankersim.physics.heat.thermal_tank import ThermalTank


class _TankEquation:
    """One tank's heat equation, as FiPy writes it."""

    def __init__(self, tank: ThermalTank, cells: slice, implicit: np.ndarray) -> None:
        geometry = tank.geometry
        mesh = geometry.mesh.fipy
        self.cells = cells
        self.volumes = geometry.volumes
        self.temperature = fipy.CellVariable(mesh)
        self.source = fipy.CellVariable(mesh)
        conductivity = np.zeros(mesh.numberOfFaces)
        faces = geometry.inner.ids
        conductivity[faces] = np.asarray(mesh._cellDistances)[faces] / tank.inner_resistances().sum(axis=0)
        self.equation = fipy.TransientTerm(fipy.CellVariable(mesh, value=tank.by_cell()[1])) == (
            fipy.DiffusionTerm(fipy.FaceVariable(mesh, value=conductivity))
            - fipy.ImplicitSourceTerm(fipy.CellVariable(mesh, value=implicit[cells] / self.volumes))
            + self.source
        )


class FipyEngine:
    """Solves for the cells of every tank with FiPy."""

    def __init__(self, tanks: Sequence[ThermalTank], conduction: Conduction) -> None:
        edges = np.cumsum([0, *(len(tank.geometry.volumes) for tank in tanks)])
        self._equations = [
            _TankEquation(tank, slice(edges[i], edges[i + 1]), conduction.implicit)
            for i, tank in enumerate(tanks)
        ]
        # FiPy's default tolerance would skip a step whose change is small beside 300 K.
        self._solver = LinearLUSolver(tolerance=1e-13)

    def conduct(self, heat: HeatSystem) -> None:
        """Takes one step of the cells' temperatures."""
        for tank in self._equations:
            tank.temperature.value = heat.temperature[tank.cells]
            tank.source.value = heat.source[tank.cells] / tank.volumes
            tank.equation.solve(tank.temperature, dt=HOUR / heat.steps_per_hour, solver=self._solver)
            heat.temperature[tank.cells] = tank.temperature.value
