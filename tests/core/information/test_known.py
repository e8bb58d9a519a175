"""The information with some parameters known, and batches that cross the edge of the family."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import esn2core as core
from esn2core import InputError
from esn2core.precision import log_smallest_eigenvalue
from tests.core.information.exact import exact
from tests.core.information_points import EXAMPLE, reference

# Submatrices of E[score score'], evaluated in 600-bit arithmetic.
STORED = reference("known")
NAMES = core.parameter_names()
SYSTEMS = ["direct", "centred", "cumulant"]
BATCHED = [
    core.expected_information,
    core.log_det_information,
    core.scaled_information,
    core.log_information_diagonal,
    core.standard_errors,
    core.log_standard_errors,
    core.estimate_correlations,
    core.log_information_eigenvalues,
    lambda dp, **options: core.sample_size(dp, 0.5, **options),
    lambda dp, **options: core.information_eigen(dp, **options)[1],
]


def test_the_stored_values():
    for case in STORED:
        dp, known = case["dp"], case["known"]
        assert_allclose(core.log_det_information(dp, known=known), case["log_det"], 0, 1e-8)
        assert_allclose(core.log_standard_errors(dp, known=known), case["log_se"], 0, 1e-6)


@pytest.mark.parametrize("coordinates", SYSTEMS)
@pytest.mark.parametrize(
    ("dp", "without"),
    [
        ([1, 4, 1e-5, -20], [0]),
        ([0, 2, 30, 3], [0, 1, 2]),
        ([0, 0, 2, -0.5, 0.4, 2e-6, 1e-6, 0.5], [0, 1, 7]),
        ([0, 0, 1, 0.9, 1, -40, 3, -8], [3, 6]),
        ([0, 0, 0, 1, 0.2, 0.3, 2, -0.4, 3, 0.01, -0.02, 0.005, 1], [1, 3, 4, 11]),
    ],
)
def test_every_result_against_arbitrary_precision(dp, without, coordinates):
    dp = np.array(dp, dtype=float)
    names = core.parameter_names({4: 1, 8: 2, 13: 3}[len(dp)], coordinates)
    options = {"known": [names[i] for i in without], "coordinates": coordinates}
    true = exact(dp, without=without, coordinates=coordinates)
    for function, name in [
        (core.log_det_information, "log_det"),
        (core.log_standard_errors, "log_se"),
        (core.log_information_eigenvalues, "log_eigenvalues"),
        (core.log_information_diagonal, "log_diagonal"),
        (core.scaled_information, "scaled"),
        (core.estimate_correlations, "correlations"),
    ]:
        assert_allclose(function(dp, **options), true[name], 0, 1e-8, err_msg=name)
    smallest = log_smallest_eigenvalue(dp, invalid="raise", **options)
    assert_allclose(smallest, true["log_eigenvalues"][0], 0, 1e-8)
    diagonal = core.expected_information(dp, **options).diagonal()
    assert_allclose(np.log(diagonal), true["log_diagonal"], 0, 1e-8)


@pytest.mark.parametrize("correlation", [0, 0.6])
def test_every_submatrix_at_the_normal_is_regular_or_exactly_singular(correlation):
    dp = [0, 0, 1, correlation, 1, 0, 0, 0.5]
    whole = exact_normal(correlation, 0.5)
    for size in range(1, 8):
        for kept in itertools.combinations(range(8), size):
            known = [name for i, name in enumerate(NAMES) if i not in kept]
            matrix = whole[np.ix_(kept, kept)]
            log_det = core.log_det_information(dp, known=known)
            errors = core.standard_errors(dp, known=known)
            if np.linalg.matrix_rank(matrix) == size:
                assert_allclose(log_det, np.linalg.slogdet(matrix)[1], 0, 1e-12)
                assert_allclose(errors**2, np.linalg.inv(matrix).diagonal())
            else:
                assert (log_det, errors[-1]) == (-np.inf, np.inf), known


def exact_normal(correlation, tau):
    """The scores of xi and alpha are linear in y, and that of tau is 0."""
    Omega = np.array([[1, correlation], [correlation, 1]])
    precision, matrix = np.linalg.inv(Omega), np.zeros((8, 8))
    linear = np.vstack([precision, core.zeta(1, tau) * np.eye(2)])
    matrix[np.ix_([0, 1, 5, 6], [0, 1, 5, 6])] = linear @ Omega @ linear.T
    changes = precision @ np.array([[[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]]])
    matrix[2:5, 2:5] = np.einsum("aij,bji->ab", changes, changes) / 2
    return matrix


def test_a_slant_known_to_be_zero_leaves_the_errors_of_a_normal():
    errors = core.standard_errors([[0, 4, 0, 1], [0, 4, 0, -3]], known="alpha")
    assert_allclose(errors, [[2, 4 * np.sqrt(2), np.inf]] * 2)


@pytest.mark.parametrize(
    ("known", "needed", "power"),
    [((), 48_209, 16), ("Omega", 1419, 10), ("xi", 168, 6), (["xi", "Omega"], 39, 4)],
)
def test_the_sample_size_and_the_order_of_the_singularity_with_a_group_known(known, needed, power):
    dp = np.array([[0, 0, 1, 0, 1, a, 0, 0] for a in (1, 1e-4, 1e-5)])
    assert core.sample_size(dp[0], 0.5, known=known)[-1] == pytest.approx(needed, abs=1)
    fall = -np.diff(core.log_det_information(dp[1:], known=known)) / np.log(10)
    assert fall == pytest.approx(power, abs=1e-3)


@pytest.mark.parametrize("coordinates", SYSTEMS)
def test_tau_known_is_the_same_as_listing_tau_in_known(coordinates):
    first = core.parameter_names(2, coordinates)[0]
    for function in BATCHED:
        for others in ([], [first]):
            assert_array_equal(
                function(EXAMPLE, known=others, tau_known=True, coordinates=coordinates),
                function(EXAMPLE, known=["tau", *others], coordinates=coordinates),
            )


def test_the_weakest_direction_is_among_the_unknown_parameters():
    weakest = core.weakest_direction(EXAMPLE, known="xi")
    values, vectors = np.linalg.eigh(core.expected_information(EXAMPLE)[2:, 2:])
    assert_allclose(np.abs(weakest.loadings), np.abs(vectors[:, 0]))
    assert_allclose(weakest.log_eigenvalue, np.log(values[0]))
    normal = [0, 0, 1, 0.6, 1, 0, 0, 1]
    lost = core.weakest_direction(normal, known="tau")
    assert lost.log_eigenvalue == -np.inf
    assert_allclose(core.expected_information(normal, known="tau") @ lost.step, 0, atol=1e-14)


def test_the_papers_partitions_are_the_blocks_of_what_is_left():
    dp, held = [0, 0, 1, 0, 1, 0, 2, 0], ["Omega12", "alpha1"]
    assert core.information_blocks(dp, known=held) == core.independence_partition(dp)
    normal, skewed = core.information_blocks(dp, known=[*held, "tau"])
    assert (normal.indices, skewed) == ((0, 2), core.Block("SN", (1, 4, 6)))
    zeros = core.structural_zeros(dp, known=held)
    assert_array_equal(zeros, np.abs(core.expected_information(dp, known=held)) < 1e-14)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"known": ["mu"]}, "known takes any of xi1, .* in direct coordinates, got 'mu'"),
        ({"known": [0]}, "got 0"),
        ({"known": None}, "got None"),
        ({"known": NAMES}, "at least one parameter"),
        ({"known": ["tau", "kurtosis"], "coordinates": "cumulant"}, "not both"),
        ({"invalid": "ignore"}, "invalid must be 'raise' or 'nan'"),
    ],
)
def test_a_bad_option_names_its_cause(options, cause):
    for function in BATCHED:
        with pytest.raises(InputError, match=cause):
            function(EXAMPLE, **options)


def test_a_slant_too_small_for_known_parameters_is_refused():
    with pytest.raises(InputError, match="1e-09 and 1000 when parameters are known"):
        core.log_det_information([0, 1, 1e-12, 0], known="xi")


def refused_as_nan(function, row, like, **options):
    try:
        return function(row, **options)
    except InputError:
        return np.full_like(like, np.nan)


@pytest.mark.parametrize("known", [(), "xi"])
def test_invalid_points_give_nan_and_leave_the_others_alone(known):
    rows = np.tile(EXAMPLE, (9, 1))
    for row, (place, value) in enumerate(
        [(0, np.nan), (2, -1), (3, 1), (3, 0.999999), (5, 1e4), (7, 31), (4, 1e70), (6, np.inf)], 1
    ):
        rows[row, place] = value
    for function in BATCHED:
        found = function(rows.reshape(3, 3, 8), known=known, invalid="nan")
        assert_allclose(found[0, 0], function(EXAMPLE, known=known), 1e-9)
        assert np.isnan(found.reshape(9, -1)[1:]).all()
        assert np.isnan(function(rows[2], known=known, invalid="nan")).all()


@pytest.mark.parametrize("coordinates", SYSTEMS)
def test_a_grid_of_coordinates_gives_nan_just_where_one_point_is_refused(coordinates):
    rng = np.random.default_rng(0)
    rows = rng.uniform([0, 0, -0.1, -1, 0.5, -1, -1, -1], [1, 1, 2, 1, 2, 1, 1, 2], (200, 8))
    rows[0, -1], rows[1, 5], rows[2, 5] = 1e300, np.nan, 1e300
    found = core.from_coordinates(rows, coordinates, invalid="nan")
    wanted = [
        refused_as_nan(core.from_coordinates, row, row, coordinates=coordinates) for row in rows
    ]
    assert_allclose(found, wanted, 1e-9)
    assert 10 < np.isnan(found[:, 0]).sum() < 195
