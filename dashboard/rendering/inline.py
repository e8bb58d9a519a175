"""Sends arrays inside their message. Bokeh would send two extra WebSocket frames for each."""

import base64
import gzip
import sys
from typing import Any

import numpy as np
from bokeh.core.serialization import Serializable, Serializer


def inline(column: Any) -> Any:
    """Wrap a column so that Bokeh serialises it with `_encoded`."""
    if isinstance(column, np.ndarray):
        return column.view(_Array)
    return _Rows(column) if isinstance(column, list) else column


class _Array(np.ndarray[Any, Any], Serializable):
    def to_serializable(self, serializer: Serializer) -> Any:
        return _encoded(self.view(np.ndarray), serializer)


class _Rows(list[Any], Serializable):
    def to_serializable(self, serializer: Serializer) -> Any:
        return _encoded(self, serializer)


def _encoded(value: Any, serializer: Serializer) -> Any:
    """Bokeh's own format, without its compression, which gains little on floats."""
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return [_encoded(item, serializer) for item in value]
    if not isinstance(value, np.ndarray):
        return serializer.encode(value)
    if value.dtype.char not in "fd":
        return Serializer(deferred=False).encode(value)
    data = base64.b64encode(gzip.compress(value.tobytes(), compresslevel=0, mtime=0)).decode()
    return {
        "type": "ndarray",
        "array": {"type": "bytes", "data": data},
        "shape": list(value.shape),
        "dtype": "float64" if value.dtype.char == "d" else "float32",
        "order": sys.byteorder,
    }
