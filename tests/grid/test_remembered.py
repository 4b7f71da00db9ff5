"""What is kept on disk of the mappings between grids."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from etcore.grid.remembered import remembered, remembering_in


@given(arrays(st.sampled_from([bool, np.int32, np.intp]), array_shapes(max_dims=2)))
def test_an_array_comes_back_as_it_was(tmp_path_factory, values):
    with remembering_in(tmp_path_factory.mktemp("kept")):
        remembered("key", lambda: {"values": values})
        np.testing.assert_array_equal(remembered("key", dict)["values"], values, strict=True)
