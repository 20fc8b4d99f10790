"""Finds the values that best follow a log, and draws others that follow it about as well.

A point is a vector of standard normal scores, one for each parameter, so its prior is N(0, 1).
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from tankersim.calibration.follow import Followed, Noise, follow
from tankersim.calibration.noise import learn_noise
from tankersim.calibration.placing import Readings
from tankersim.core.errors import InputError
from tankersim.sampling.draws.points import sample_points
from tankersim.voyage import Voyage

# A log is often followed about equally well by quite different values. So several teams of points climb
# apart, each to one peak, and the differences between their peaks show the search's own noise.
TEAMS = 4
ROUNDS = ((3, 2), (2, 2), (1, 4))  # how many of a team's best points go on, and for how many steps
LAST_STEPS = 3
DRAWS = 64
_DIFFERENCE = 0.04  # in a score: large enough to pass over the solver's own small steps
_LONGEST_STEP = 1.2
_CORRECTIONS = 2
# A factor on the variances, since neither the model nor the events found are exact. It is an assumption.
_LEAST_WIDENING = 2.0
# One release more or less moves the log-likelihood by about this much, so smaller differences mean little.
_ROUGHNESS = 4.0


def screened(size: int) -> int:
    """How many points a search in so many keys starts from."""
    return min(8 * 2**size, 128)


class Point(NamedTuple):
    """A run along the log with these scores and this noise."""

    scores: np.ndarray
    noise: Noise
    run: Followed

    @property
    def merit(self) -> float:
        """The logarithm of the posterior density, but for a constant."""
        return self.run.log_likelihood - float(self.scores @ self.scores) / 2


class Peak(NamedTuple):
    """The best point of a team, run to the voyage's end, with the points drawn about it and its weight."""

    point: Point
    draws: list[Point]
    weight: float


class Search:
    """`voyage_at(scores)` plans a voyage. `tick()` is called after each point, step or draw."""

    def __init__(
        self, voyage_at: Callable[[np.ndarray], Voyage], size: int, seed: int, tick: Callable[[], None]
    ) -> None:
        # A point is followed several times in a row, with other noises and explanations.
        self._voyage_at = lru_cache(32)(lambda scores: voyage_at(np.array(scores)))
        self._size = size
        self._seed = seed
        self._tick = tick
        self._failure: InputError | None = None

    def at(
        self,
        scores: np.ndarray,
        readings: Readings,
        noise: Noise,
        like: Followed | None = None,
        to_end: bool = False,
    ) -> Point | None:
        """None where the case is refused or the run stops, as when a tank overflows."""
        try:
            run = follow(self._voyage_at(tuple(scores)), readings, noise, like=like, to_end=to_end)
        except InputError as error:
            self._failure = error
            return None
        return Point(scores, noise, run)

    def ranked(self, points: list[Point | None]) -> list[Point]:
        """Those that ran, the best first."""
        if not any(points):
            raise InputError(
                f"No values in the ranges give a run to the end. For example: {self._failure}", code="no_fit"
            )
        return sorted(filter(None, points), key=lambda point: -point.merit)

    def _teams(self, teams: list[list[Point | None]]) -> list[list[Point]]:
        """The teams that have a point that ran, each ranked, and the best team first."""
        self.ranked([point for team in teams for point in team])
        return sorted((self.ranked(team) for team in teams if any(team)), key=lambda team: -team[0].merit)

    def screen(self, readings: Readings) -> list[list[Point]]:
        """Teams of points spread evenly over the ranges. A wide noise lets one near the answer stand out."""
        points = []
        for scores in [np.zeros(self._size), *self._normal_scores(screened(self._size))[1:]]:
            points.append(self.at(scores, readings, Noise()))
            self._tick()
        # The sampler deals its points in turn from independent sequences, so the teams are independent.
        return self._teams([points[team::TEAMS] for team in range(TEAMS)])

    def climb(self, teams: list[list[Point]], readings: Readings, kept: int, steps: int) -> list[list[Point]]:
        """Improves the best `kept` points of each team."""
        return self._teams(
            [[self._climbed(point, readings, steps) for point in team[:kept]] for team in teams]
        )

    def _climbed(self, start: Point, readings: Readings, steps: int) -> Point | None:
        """The point after damped Gauss-Newton steps. The noise is learnt anew after each."""
        point = self.at(start.scores, readings, start.noise)
        at_rest = False
        for _ in range(steps):
            if point and not at_rest:
                moved = self._relearn(self._step(point, readings), readings)
                at_rest = moved is not None and (moved.scores == point.scores).all()
                point = moved
            self._tick()
        return point

    def draw(self, tops: list[Point], readings: Readings) -> list[Peak]:
        """Points from the posterior about each team's top, the best first. They share the draws by merit."""
        tops = self.ranked([self.at(top.scores, readings, top.noise, to_end=True) for top in tops])
        weights = np.exp([(top.merit - tops[0].merit) / _ROUGHNESS for top in tops])
        weights /= weights.sum()
        owners = np.searchsorted(np.cumsum(weights), (np.arange(DRAWS) + 0.5) / DRAWS)
        generator = np.random.default_rng(self._seed)
        priors = self._normal_scores(DRAWS)
        peaks = []
        for number, top in enumerate(tops):
            own = priors[owners == number]
            slopes = self._slopes(top, readings) if len(own) else np.zeros(0)
            drawn = []
            for prior in own:
                drawn.append(self._draw_near(top, slopes, readings, prior, generator) or top)
                self._tick()
            peaks.append(Peak(top, drawn, float(weights[number])))
        return peaks

    def _normal_scores(self, count: int) -> np.ndarray:
        return ndtri(sample_points(count, range(self._size), self._seed))

    def _relearn(self, point: Point, readings: Readings) -> Point | None:
        return self.at(point.scores, readings, learn_noise(point.run, readings, point.noise))

    def _slopes(self, point: Point, readings: Readings) -> np.ndarray:
        """How each scaled miss changes with each score, while the crew does what it did."""
        base = self.at(point.scores, readings, point.noise, point.run) or point
        misses = base.run.scaled_misses()
        slopes = np.zeros((len(misses), self._size))
        for column, unit in enumerate(np.eye(self._size)):
            change = -_DIFFERENCE if point.scores[column] > 0 else _DIFFERENCE
            if moved := self.at(point.scores + change * unit, readings, point.noise, point.run):
                slope = (moved.run.scaled_misses() - misses) / change
                # An event that has come or gone also upsets the filter for the next readings.
                for row in np.flatnonzero(np.isnan(slope) & ~np.isnan(misses)):
                    slope[row : min(row + 3, len(readings.hours))] = 0.0
                slopes[:, column] = np.nan_to_num(slope)
        return slopes

    def _step(self, point: Point, readings: Readings) -> Point:
        slopes = self._slopes(point, readings)
        curvature = slopes.T @ slopes + np.eye(self._size)
        gradient = slopes.T @ np.nan_to_num(point.run.scaled_misses()) + point.scores
        for damping in (0.0, 5.0, 50.0, 500.0):
            step = -np.linalg.solve(curvature + damping * np.eye(self._size), gradient)
            step *= min(1.0, _LONGEST_STEP / max(float(np.abs(step).max()), 1e-12))
            moved = self.at(point.scores + step, readings, point.noise)
            if moved and moved.merit > point.merit:
                return moved
        return point

    def _draw_near(
        self,
        peak: Point,
        slopes: np.ndarray,
        readings: Readings,
        prior: np.ndarray,
        generator: np.random.Generator,
    ) -> Point | None:
        """Randomised maximum likelihood (Oliver, He and Reynolds 1996): a fit to a shaken prior and log.

        Corrections with the peak's slopes keep the draw in a curved valley. One that still follows the log
        much worse than the peak is pulled towards it.
        """
        own = np.nan_to_num(peak.run.scaled_misses())
        widening = _widening(peak.run.scaled_misses()[: len(readings.hours)])
        curvature = slopes.T @ slopes / widening + np.eye(self._size)
        shake = slopes.T @ generator.standard_normal(len(own)) / np.sqrt(widening)
        step = np.linalg.solve(curvature, prior + shake)
        allowed = widening * self._size + 2 * _ROUGHNESS
        for share in (1.0, 0.6, 0.3, 0.0):
            scores = peak.scores + share * step
            for _ in range(_CORRECTIONS if share else 0):
                if not (moved := self.at(scores, readings, peak.noise, peak.run)):
                    break
                bend = np.nan_to_num(moved.run.scaled_misses() - own - slopes @ (share * step))
                correction = np.linalg.solve(curvature, slopes.T @ bend / widening)
                scores = scores - np.clip(correction, -_LONGEST_STEP, _LONGEST_STEP)
                if correction @ curvature @ correction < 1:
                    break
            point = self.at(scores, readings, peak.noise, to_end=True)
            if point and point.run.log_likelihood > peak.run.log_likelihood - allowed:
                return point
        return None


def _widening(misses: np.ndarray) -> float:
    """The factor on the variances. It grows where misses run in streaks, and so tell less."""
    known = np.nan_to_num(misses)
    correlation = np.clip(known[1:] @ known[:-1] / max(known @ known, 1e-12), 0.0, 0.8)
    return float(_LEAST_WIDENING * (1 + correlation) / (1 - correlation))
