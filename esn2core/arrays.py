"""Array type aliases, and the conversion that every public function applies to its input.

pandas and polars are never imported here. A caller who passes their objects has already done so.
"""

import datetime
import sys
from collections import deque
from collections.abc import Collection
from itertools import chain
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from esn2core.errors import InputError

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]

_PLAIN = frozenset([float, int, np.float64])
_SEQUENCES = (list, tuple, deque)
_SCALARS = (float, int, str, np.generic, type(None))
_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
_MAX_DIMENSIONS = 64  # the most that NumPy allows


def as_floats(value: ArrayLike, name: str) -> FloatArray:
    """Convert to a float array, or raise an InputError that names the argument.

    Masked and missing entries become NaN. Dates, times and durations are refused.
    """
    if type(value) is np.ndarray and value.dtype == np.float64:
        return value
    if type(value) is float:
        return np.asarray(value)
    try:
        if isinstance(value, list | tuple) and _PLAIN.issuperset(map(type, value)):
            return np.array(value, dtype=np.float64)
        return _convert(value, name)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{name} must be a rectangular array of real numbers: {error}") from None


def column_names(data: Any) -> tuple[str, ...] | None:
    """The column names of a data frame, or the name of a series. None if they are unnamed."""
    # Ask the class, since a frame's columns and a series' rows also appear as its attributes.
    if hasattr(type(data), "columns"):
        names = list(data.column_names if hasattr(type(data), "column_names") else data.columns)
    elif hasattr(type(data), "name"):
        names = [data.name]
    else:
        return None
    texts = tuple(
        " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name) for name in names
    )
    unnamed = any(name is None for name in names) or not all(texts)
    return None if unnamed or names == list(range(len(names))) else texts


def read_only(values: ArrayLike) -> FloatArray:
    """A copy that cannot be written to."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def _convert(value: Any, name: str) -> FloatArray:
    if isinstance(value, np.ma.MaskedArray):
        return _from_masked(value, name)
    if isinstance(value, _SEQUENCES) and not _holds_only_scalars(value):
        # NumPy would drop the masks of the items, and turn some of their dates into integers.
        return np.array([_convert(item, name) for item in value], dtype=np.float64)
    if type(value).__module__.startswith("polars"):
        _check_polars(value, name)
    array = np.asarray(value)
    if array.dtype.names and len(array.dtype.names) == 1:
        return _convert(array[array.dtype.names[0]], name)
    kind = array.dtype.kind
    if kind in "mM":
        _refuse_times(name)
    if kind == "c":
        _refuse_complex(name)
    if kind in "OT":
        return _from_objects(array.astype(object, copy=False), name)
    return array.astype(np.float64, copy=False)


def _holds_only_scalars(items: Collection[Any]) -> bool:
    for _ in range(_MAX_DIMENSIONS):
        types = set(map(type, items))
        if all(issubclass(kind, _SCALARS) for kind in types):
            return True
        if not all(issubclass(kind, _SEQUENCES) for kind in types):
            return False
        items = list(chain.from_iterable(items))
    raise ValueError("it is nested too deeply")


def _from_masked(array: np.ma.MaskedArray[Any, Any], name: str) -> FloatArray:
    if array.dtype.names:
        if len(array.dtype.names) > 1:
            raise ValueError("stack the fields of a record array as columns")
        return _convert(array[array.dtype.names[0]], name)
    # Convert only the unmasked entries, since a masked one need not even be a number.
    seen = ~np.ma.getmaskarray(array)
    result = np.full(array.shape, np.nan)
    result[seen] = _convert(np.asarray(array)[seen], name)
    return result


def _from_objects(array: NDArray[np.object_], name: str) -> FloatArray:
    pandas = sys.modules.get("pandas")
    times = (*_TIMES, pandas.Period, pandas.DateOffset) if pandas else _TIMES
    types = set(map(type, array.flat))
    if any(issubclass(kind, times) for kind in types):
        _refuse_times(name)
    if any(issubclass(kind, complex | np.complexfloating) for kind in types):
        _refuse_complex(name)
    # NumPy already converts None to NaN.
    missing = {type(np.ma.masked), type(pandas.NA)} if pandas else {type(np.ma.masked)}
    if types & missing:
        absent = np.array([type(item) in missing for item in array.flat]).reshape(array.shape)
        array = np.where(absent, np.nan, array)
    return array.astype(np.float64)


def _check_polars(data: Any, name: str) -> None:
    """Refuse dates, which polars turns into counts of days if another column holds numbers."""
    dtypes: list[Any] = list(getattr(data, "dtypes", [getattr(data, "dtype", None)]))
    while dtypes:
        dtype = dtypes.pop()
        if hasattr(dtype, "fields"):
            dtypes.extend(field.dtype for field in dtype.fields)
        elif dtype is not None and dtype.is_temporal():
            _refuse_times(name)


def _refuse_times(name: str) -> NoReturn:
    raise InputError(
        f"{name} must hold real numbers, not dates, times or durations. Convert them to numbers "
        "in a unit of your choice, as in (dates - start) / np.timedelta64(1, 'D')"
    )


def _refuse_complex(name: str) -> NoReturn:
    raise InputError(f"{name} must hold real numbers, not complex ones")
