"""Activity coefficients by modified UNIFAC (Dortmund), with the parameters of 2016 that `thermo` holds.

`thermo`'s own class rebuilds its tables for each composition, which is too slow for matching an RVP on each
row of an inventory. Here all that does not depend on the composition is computed once.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@cache
def _interactions() -> dict[tuple[int, int], tuple[float, ...]]:
    """The terms for each pair of main groups. Asked for this table, `thermo` would read ten others too."""
    import thermo

    file = files(thermo) / "Phase Change" / "UNIFAC modified Dortmund interaction parameters.tsv"
    try:
        rows = map(str.split, file.read_text("utf-8").splitlines())
        return {(int(m), int(n)): (float(a), float(b), float(c)) for m, n, a, b, c in rows}
    except (OSError, ValueError):
        return {(m, n): terms for m, row in thermo.unifac.DOUFIP2016.items() for n, terms in row.items()}


class Unifac:
    """ln γ of components, each given by its counts of subgroups, at fixed temperatures.

    References
    ----------
    Gmehling, Li and Schiller (1993), Ind. Eng. Chem. Res. 32, 178. Tested against `thermo.unifac.UNIFAC`.
    """

    def __init__(self, components: Sequence[Mapping[int, float]], temperatures_k: Sequence[float]) -> None:
        from thermo import unifac

        numbers = sorted({number for groups in components for number in groups})
        subgroups = [unifac.DOUFSG[number] for number in numbers]
        mains = [subgroup.main_group_id for subgroup in subgroups]
        a, b, c = np.moveaxis(
            np.array([[_interactions().get((m, n), (0, 0, 0)) for n in mains] for m in mains]), -1, 0
        )
        kelvin = np.array(temperatures_k)[:, None, None]
        counts = np.array([[groups.get(number, 0.0) for number in numbers] for groups in components])
        self._interactions = np.exp(-a / kelvin - b - c * kelvin)  # temperature, subgroup, subgroup
        self._group_areas = counts * [subgroup.Q for subgroup in subgroups]  # component, subgroup
        self._areas = self._group_areas.sum(axis=1)
        self._volumes = counts @ [subgroup.R for subgroup in subgroups]
        self._pure = np.column_stack([self._per_group_area(areas) @ areas for areas in self._group_areas])

    def residual(self, mole_fractions: Array) -> Array:
        """The part due to unlike groups, by temperature (rows) and component (columns)."""
        return self._per_group_area(mole_fractions @ self._group_areas) @ self._group_areas.T - self._pure

    def combinatorial(self, mole_fractions: Array) -> Array:
        """The part due to unlike sizes, by component."""
        softened, volume, area = (
            size / (mole_fractions @ size) for size in (self._volumes**0.75, self._volumes, self._areas)
        )
        shape = volume / area
        return 1 - softened + np.log(softened) - 5 * self._areas * (1 - shape + np.log(shape))

    def _per_group_area(self, areas: Array) -> Array:
        """ln Γ / Q of each subgroup in a liquid whose subgroups have these areas."""
        shares = areas / areas.sum()
        around = shares @ self._interactions
        return 1 - np.log(around) - (self._interactions @ (shares / around)[:, :, None])[:, :, 0]
