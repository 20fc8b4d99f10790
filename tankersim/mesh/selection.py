"""The mesh that a case asks for."""

from pathlib import Path

from tankersim.case import Solver, TankShape
from tankersim.errors import InputError
from tankersim.mesh.grids import build_grid
from tankersim.mesh.labels import TankMesh


def tank_mesh(shape: TankShape, solver: Solver) -> TankMesh:
    if isinstance(solver.grid, Path):
        raise InputError("Mesh files are not read yet.")
    return build_grid(shape, solver.grid, solver.refine)
