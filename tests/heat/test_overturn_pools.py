"""Overturning is the weighted isotonic regression of the layers' temperatures, which SciPy also solves."""

import numba
import numpy as np
import pytest
from scipy.optimize import isotonic_regression

from tankersim import load_case
from tankersim.physics.heat.mixing import overturn
from tankersim.voyage import plan_voyage
from tankersim.voyage.phases.laden import rules_of, start_run


@numba.njit
def overturn_all(heat):
    for tank in heat.tanks:
        overturn(heat, tank)


@pytest.mark.parametrize("grid", ["column", "section"])
def test_each_tanks_layers_end_at_the_nearest_stable_temperatures(grid):
    keys = [f"solver.grid={grid}", "hours=1", "tank=[{}, {fill=0.6}]"]
    voyage = plan_voyage(load_case("montreal_tanker_msb", keys))
    _, heat, _, _ = start_run(voyage, rules_of(voyage))
    random = np.random.default_rng(3)
    for noise_k in np.geomspace(0.01, 10, 20):  # from a few pools to one
        heights_m = np.concatenate([geometry.heights for geometry in voyage.geometries])
        heat.temperature[:] = 290 + 0.5 * heights_m + random.normal(0, noise_k, len(heights_m))
        expected = heat.temperature.copy()
        for tank in heat.tanks:
            layers = heat.layers[tank["layers_start"] : tank["layers_stop"]]
            groups = [heat.layer_cells[layer["start"] : layer["stop"]] for layer in layers]
            means = [np.average(expected[cells], weights=heat.inertia[cells]) for cells in groups]
            stable = isotonic_regression(means, weights=layers["inertia"]).x
            for cells, kelvin in zip(groups, stable, strict=True):
                expected[cells] = kelvin
        overturn_all(heat)
        assert heat.temperature == pytest.approx(expected, abs=1e-9)
