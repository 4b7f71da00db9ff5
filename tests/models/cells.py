"""A few cells to run a model on."""

import numpy as np

from etcore.layers.stack import Stack


def stack_of(layers):
    """Each layer is one value for all cells, or one for each."""
    values = np.broadcast_arrays(*map(np.atleast_1d, layers.values()))
    return Stack(
        np.zeros(values[0].shape, np.int32),
        {name: each.astype(float) for name, each in zip(layers, values, strict=True)},
    )
