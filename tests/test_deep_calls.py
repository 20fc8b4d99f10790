import pytest

from tankersim.core.deep_calls import with_room_for_calls


def test_the_work_gives_its_result_and_its_errors_as_if_called_directly():
    def depth(levels):
        return levels and 1 + with_room_for_calls(lambda: depth(levels - 1))

    assert depth(20) == 20
    with pytest.raises(ZeroDivisionError):
        with_room_for_calls(lambda: 1 / 0)
