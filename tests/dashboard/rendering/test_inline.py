import json

import numpy as np
import pytest
from bokeh.core.serialization import Deserializer, Serializer

from dashboard.rendering.inline import inline

VALUES = np.array([1 + 1e-15, np.nan, -np.inf, 1e-300])


@pytest.mark.parametrize(
    "column",
    [
        VALUES,
        VALUES[::2],
        VALUES[:3].astype(np.float32),
        VALUES[:0],
        np.arange(3),
        [[[VALUES, VALUES[:2]]], [[VALUES]]],
        ["ξ", None, float("nan"), np.float64(2), 3],
    ],
)
def test_bokeh_reads_back_what_is_sent(column):
    serializer = Serializer()
    text = json.dumps(serializer.encode(inline(column)), allow_nan=False)
    assert serializer.buffers == []
    np.testing.assert_equal(Deserializer().deserialize(json.loads(text)), column)
