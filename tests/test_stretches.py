import numba
import numpy as np
import pytest

from tankersim.physics.stretches import padded_length, running_sum, square_root, stretches, summed


def every_operation(row, other, cleared, factor):
    total = running_sum()
    for i in stretches(row):
        row[i] = factor * square_root(row[i]) + other[i] / 3 - 1 / other[i]
        row[i] -= abs(0.5 - other[i]) * other[i]
        row[i] *= factor
        cleared[i] = 0.0
        total += 1.0 + row[i] / other[i]
    return summed(total)


compiled = numba.njit(every_operation)


@pytest.mark.parametrize("length", [0, 3, padded_length(1), padded_length(18), padded_length(18) + 3])
def test_stretches_give_what_numpy_gives_and_never_reach_beyond_a_row(length):
    ours = np.random.default_rng(length).uniform(0.1, 2, (3, length + 16))
    numpys = ours.copy()
    own = slice(8, 8 + length)
    total = compiled(*ours[:, own], 1.5)
    assert total == pytest.approx(every_operation(*numpys[:, own], 1.5), rel=1e-13)
    assert ours == pytest.approx(numpys, rel=1e-13)


@pytest.mark.parametrize("count", [1, 7, 8, 9, 18])
def test_the_stretches_of_a_padded_row_cover_all_its_numbers(count):
    rows = np.ones((3, padded_length(count)))
    compiled(*rows, 1.0)
    assert len(rows[2]) >= count and not rows[2].any()


def test_a_row_whose_numbers_are_not_side_by_side_is_refused():
    with pytest.raises(numba.TypingError):
        compiled(np.ones(16)[::2], np.ones(8), np.ones(8), 1.0)
