"""Array type aliases, and the conversion that every public function applies to its input."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from esn2core.errors import InputError

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]


def as_floats(value: ArrayLike, name: str) -> FloatArray:
    """Convert to a float array, or raise an InputError that names the argument."""
    try:
        array = np.asarray(value)
        if array.dtype.kind != "c":
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be a rectangular array of real numbers: {error}") from None
    raise InputError(f"{name} must hold real numbers, not complex ones")


def read_only(values: ArrayLike) -> FloatArray:
    """A copy that cannot be written to."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array
