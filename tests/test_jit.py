from typing import NamedTuple

import numba
import numpy as np
from numba.core import cpu

from tankersim.physics import jit
from tankersim.physics.by_reference import by_reference
from tankersim.physics.jit import shared


def test_this_numba_has_the_private_options_that_make_the_loop_fast():
    assert jit._INLINED.keys() >= {"_nrt", "no_cfunc_wrapper", "no_cpython_wrapper", "forceinline"}


def test_this_numba_leaves_a_part_without_machine_code_until_an_entry_point_takes_it_in():
    double = shared(lambda value: 2 * value)
    double.compile((numba.float64,))
    (part,) = double.overloads.values()
    assert part.library.get_pointer_to_function(part.fndesc.mangled_name) == 0
    assert numba.njit(lambda value: double(value) + 1)(3.0) == 7.0


def test_an_option_that_numba_has_dropped_is_left_out():
    options = jit._where_known(_nrt=False, _no_longer_there=True)
    assert options == {"_nrt": False}
    assert numba.njit(**options)(lambda values: values[0] + values[1])(np.array([1.0, 2.0])) == 3


def test_no_private_option_is_used_if_numba_does_not_say_which_it_has(monkeypatch):
    monkeypatch.delattr(cpu, "CPUTargetOptions")
    assert jit._where_known(_nrt=False) == {}


class Pair(NamedTuple):
    values: np.ndarray
    factor: float


class Nest(NamedTuple):
    offset: float
    inner: Pair


def test_a_tuple_within_a_tuple_passed_by_reference_shares_its_arrays_too():
    @shared
    def shift(nest):
        nest.inner.values[0] = nest.inner.values[0] * nest.inner.factor + nest.offset

    nest = Nest(0.5, Pair(np.array([2.0]), 3.0))
    numba.njit(lambda nest: shift(by_reference(nest)))(nest)
    assert nest.inner.values.tolist() == [6.5]


def test_a_tuple_passed_by_reference_shows_its_fields_and_shares_its_arrays():
    @shared
    def scale(pair):
        for i in range(len(pair.values)):
            pair.values[i] *= pair.factor

    @numba.njit
    def scale_both(first, second):
        first = by_reference(first)
        second = by_reference(second)
        scale(first)
        scale(second)

    first, second = Pair(np.array([1.0, 2.0]), 3.0), Pair(np.array([5.0]), -1.0)
    scale_both(first, second)
    assert (first.values.tolist(), second.values.tolist()) == ([3.0, 6.0], [-5.0])
