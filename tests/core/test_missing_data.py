"""Missing entries and dates, from the caller's object to the fitted result."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

from esn2core import ESN, InputError, analyse, compare_models, fit, profile_tau

VALUES = ESN(0, 1, 5).rvs(60, random_state=0)[:, 0]
GAPS = np.arange(60) % 20 == 3
WITH_NONE = np.where(GAPS, None, VALUES).tolist()
SAMPLES = {
    "numpy": np.ma.masked_equal(np.where(GAPS, -999, VALUES), -999),
    "pandas": pd.DataFrame({"mass": pd.array(WITH_NONE, dtype="Float64")}),
    "polars": pl.Series("mass", WITH_NONE),
}


@pytest.mark.parametrize("function", [fit, analyse, profile_tau, compare_models])
def test_refused_by_default(function):
    for y in SAMPLES.values():
        with pytest.raises(InputError, match=r"row 4, column 1.*nan_policy='omit'"):
            function(y)
    with pytest.raises(InputError, match="nan_policy must be"):
        function(VALUES, nan_policy="propagate")
    with pytest.raises(InputError, match="not dates"):
        function(pl.DataFrame({"day": pl.Series(range(60)).cast(pl.Date), "mass": VALUES}))


@pytest.mark.parametrize("library", SAMPLES)
def test_fit_omits_the_rows(library):
    result = fit(SAMPLES[library], tau=0, nan_policy="omit")
    assert result.n == 57
    assert_array_equal(result.dp, fit(VALUES[~GAPS], tau=0).dp)


def test_analyse_omits_the_rows_and_keeps_the_name():
    result = analyse(SAMPLES["pandas"], nan_policy="omit")
    assert result.fit.n == 57
    assert_array_equal(result.fit.dp, analyse(VALUES[~GAPS]).fit.dp)
    assert "mass" in str(result)
