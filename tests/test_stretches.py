import numba
import numpy as np
import pytest

from tankersim.physics.stretches import running_sum, spaced_zeros, stretches, summed


def every_operation(row, other, cleared, factor):
    total = running_sum()
    for i in stretches(len(row)):
        row[i] = factor * np.sqrt(row[i]) + other[i] / 3 - 1 / other[i]
        row[i] -= abs(0.5 - other[i]) * other[i]
        row[i] *= factor
        cleared[i] = 0.0
        total += 1.0 + row[i] / other[i]  # beyond the row's end this is 0 / 0, which must not count
    return summed(total)


compiled = numba.njit(every_operation)


@pytest.mark.parametrize("length", [0, 1, 3, 7, 8, 9, 16, 18, 31])
def test_stretches_give_what_numpy_gives_and_leave_the_rest_of_memory_alone(length):
    ours = np.random.default_rng(length).uniform(0.1, 2, (3, length + 16))
    numpys = ours.copy()
    own = slice(8, 8 + length)
    total = compiled(*ours[:, own], 1.5)
    assert total == pytest.approx(every_operation(*numpys[:, own], 1.5), rel=1e-13)
    assert ours == pytest.approx(numpys, rel=1e-13)


def test_a_row_whose_numbers_are_not_side_by_side_is_refused():
    with pytest.raises(numba.TypingError):
        compiled(np.ones(20)[::2], np.ones(10), np.ones(10), 1.0)


def test_spaced_rows_are_whole_stretches_long():
    assert [spaced_zeros(2, 5, count).shape[-1] for count in (1, 8, 9, 18)] == [8, 8, 16, 24]
