import math

import numpy as np
import pytest

from esn2core import ESN
from esn2core.exploration.sharp_cut import log_share_beyond_the_edge, log_size_to_avoid_a_cut


@pytest.mark.parametrize(("alpha_star", "tau"), [(1, 0), (4.5, 1), (30, -2), (2, -1)])
def test_the_share_beyond_the_edge_is_that_of_a_sample(alpha_star, tau):
    x = ESN(0, 1, alpha_star, tau).rvs(400_000, random_state=0)
    beyond = np.mean(math.hypot(1, alpha_star) * tau + alpha_star * x < 0)
    share = math.exp(log_share_beyond_the_edge(alpha_star, tau))
    assert beyond == pytest.approx(share, abs=4 * math.sqrt(share / len(x)))


@pytest.mark.parametrize(("alpha_star", "tau"), [(1, 30), (1000, 30), (1000, -30), (1, -30)])
def test_the_share_at_the_corners_of_the_range(alpha_star, tau):
    edge = -math.hypot(1, alpha_star) * tau / alpha_star
    wanted = ESN(0, 1, alpha_star, tau).logcdf(edge)
    assert log_share_beyond_the_edge(alpha_star, tau) == pytest.approx(wanted, abs=1e-6)


def test_a_small_slant_makes_no_edge():
    assert math.exp(log_size_to_avoid_a_cut(1, 0)) == pytest.approx(60)  # a quarter lie beyond
    assert log_size_to_avoid_a_cut(0.1, 1) == -math.inf
