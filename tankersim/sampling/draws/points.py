"""The sample points from which ranges, studies, fits and inventories take their uncertain values."""

import math
from collections.abc import Sequence
from copy import deepcopy
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from tankersim.sampling.statistics import (
    FEW_SAMPLES,
    FEW_VENTING_RUNS,
    SCRAMBLES,
    SampleStatistics,
    estimate,
    variance_shares,
)

if TYPE_CHECKING:
    from scipy.stats import qmc

# The statistics were released in this module.
__all__ = ["FEW_SAMPLES", "FEW_VENTING_RUNS", "SCRAMBLES", "estimate", "variance_shares"]
Estimate = SampleStatistics

DIMENSIONS = 24  # the columns of the first release, whose points must never change
ALL_DIMENSIONS = 48
MAX_SAMPLES = 1_000_000
_WEATHERS_A_SEED = 1_000_003  # above the most samples, so that no two seeds share a weather
_WEATHERS_A_STREAM = 10**15  # digits that a spreadsheet keeps


def sample_points(count: int, columns: Sequence[int], seed: int) -> np.ndarray:
    """Points of the unit cube, dealt in turn from independently scrambled Sobol' sequences.

    A larger count keeps the earlier points, and no column depends on which others are asked for.
    """
    power = math.ceil(math.log2(math.ceil(count / SCRAMBLES)))
    sequences = []
    for scramble in range(SCRAMBLES):
        points = deepcopy(_sequence(DIMENSIONS, seed, scramble)).random_base2(power)
        if max(columns, default=0) >= DIMENSIONS:
            # A wider sequence would be scrambled otherwise, so it gives only the later columns.
            wider = deepcopy(_sequence(ALL_DIMENSIONS, seed, SCRAMBLES + scramble)).random_base2(power)
            points = np.hstack([points, wider[:, DIMENSIONS:]])
        sequences.append(points[:, list(columns)])
    return np.stack(sequences, axis=1).reshape(-1, len(columns))[:count]


@lru_cache(4 * SCRAMBLES)
def _sequence(dimensions: int, seed: int, stream: int) -> "qmc.Sobol":
    """A sequence at its start, so draw from a copy. Scrambling it takes longer than drawing."""
    from scipy.stats import qmc

    return qmc.Sobol(dimensions, rng=np.random.default_rng(seed).spawn(2 * SCRAMBLES)[stream])


@lru_cache(2 * ALL_DIMENSIONS)
def shares(count: int, column: int, seed: int) -> np.ndarray:
    """One column of `sample_points`, kept for the next case that asks."""
    values = sample_points(count, [column], seed)[:, 0]
    values.flags.writeable = False
    return values


def weather_seed(seed: int, sample: int, stream: int = 0) -> int:
    """The seed of a sample's day-to-day weather. Each stream has its own."""
    return stream * _WEATHERS_A_STREAM + (seed * _WEATHERS_A_SEED + sample) % _WEATHERS_A_STREAM
