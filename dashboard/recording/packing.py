"""Stores a recording with each distinct part once. `assets/unpacking.js` reads it."""

import base64
import gzip
import json
from typing import Any

import numpy as np


def squeezed(content: bytes) -> str:
    """As text that a page can hold."""
    return base64.b64encode(gzip.compress(content, compresslevel=6, mtime=0)).decode()


class Part(int):
    """Stands for a value that is in the pack already."""


class Pack:
    """A list or a dictionary is stored as its parts' numbers. Arrays have negative numbers."""

    def __init__(self) -> None:
        self._nodes: list[Any] = []
        self._arrays: list[np.ndarray[Any, Any]] = []
        self._known: dict[object, Part] = {}

    def add(self, value: Any) -> Part:
        if isinstance(value, Part):
            return value
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, np.ndarray):
            is_numeric = value.dtype.kind in "fiu"
            return self._array(value) if is_numeric else self.add(value.tolist())
        if isinstance(value, dict):
            parts = {name: self.add(item) for name, item in value.items()}
            return self._node((dict, *parts.items()), parts)
        if not isinstance(value, list | tuple):
            return self._node((type(value), value), value)
        if value and isinstance(value[0], float | int | np.number):  # JSON has no NaN
            return self._array(np.array(value, dtype=float))
        if value and isinstance(value[0], str) and (key := (str, tuple(value))) in self._known:
            return self._known[key]
        items = [self.add(item) for item in value]
        part = self._node((list, *items), items)
        if value and isinstance(value[0], str):
            self._known[str, tuple(value)] = part
        return part

    def _node(self, key: object, node: Any) -> Part:
        if key not in self._known:
            self._known[key] = Part(len(self._nodes))
            self._nodes.append(node)
        return self._known[key]

    def _array(self, values: np.ndarray[Any, Any]) -> Part:
        values = values.astype("<f4" if values.dtype == np.float32 else "<f8", copy=False)
        key = values.itemsize, values.tobytes()
        if key not in self._known:
            self._arrays.append(values)
            self._known[key] = Part(-len(self._arrays))
        return self._known[key]

    def text(self, root: Any) -> str:
        """The header's length, the header, and the arrays. No digit is lost."""
        part = self.add(root)
        arrays = [[array.itemsize, array.size] for array in self._arrays]
        fields = {"root": part, "nodes": self._nodes, "arrays": arrays}
        header = json.dumps(fields, separators=(",", ":"), allow_nan=False).encode()
        blocks = [self._block(4), self._block(8)]
        return squeezed(b"".join([len(header).to_bytes(4, "little"), header, *blocks]))

    def _block(self, itemsize: int) -> bytes:
        """The arrays of one precision, arranged so that smooth curves compress well.

        Their bits, as 32-bit words, are differenced twice. Then come all the first bytes, all the
        second bytes, and so on.
        """
        joined = b"".join(array.tobytes() for array in self._arrays if array.itemsize == itemsize)
        words = np.frombuffer(joined, "<u4").reshape(-1, itemsize // 4)
        differences = np.diff(words, 2, axis=0, prepend=np.zeros((2, itemsize // 4), "<u4"))
        return differences.view(np.uint8).T.tobytes()
