"""The maximum-likelihood fit and its result."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, read_only
from esn2core.distribution import ESN
from esn2core.errors import InputError
from esn2core.fitting.covariates import Coding, Covariates, Data
from esn2core.fitting.diagnosis import Limit, allowed_drop, is_near_normal, limits_of
from esn2core.fitting.progress import Meter, Progress
from esn2core.fitting.request import checked_tau
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.whitening import Whitened, whiten
from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.maximum import described, objection_to_errors
from esn2core.information import expected_information
from esn2core.likelihood import NanPolicy, loglik
from esn2core.parameters import TAU_MAX, parameter_names
from esn2core.precision import standard_errors
from esn2core.stored import Stored

# The most log-likelihood that may be lost to rounding when the maximum is converted to a dp.
_ROUNDING_LOSS = 5e-3


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Stored):
    """The result of `fit`. Convergence, limits and standard errors are reported separately.

    Attributes
    ----------
    dp : ndarray, shape (p,)
        The estimate. With covariates, it describes y when all of them are 0.
    loglik : float
        The log-likelihood at the estimate, without the penalty.
    n, k : int
        The numbers of rows used and of columns.
    tau_fixed, penalised : bool
        Whether tau was held at a given value, and whether the penalty was used.
    alpha_star : float
        The total slant of the estimate.
    converged : bool
        Whether one more step within the limits is predicted to add under 1e-4 to `loglik`.
    limits : tuple of Limit
        Empty at an interior maximum. A fit at a limit is common, and has still converged.
    standard_errors : ndarray of shape (p,), or None
        From the expected information, with NaN for a fixed tau. They are None if the fit is at a
        limit or did not converge, or if the normal model has the lower AIC. They are also None if
        the normal model, or a free tau set to -30, is within 1.92 of the maximum log-likelihood.
    standard_errors_note : str
        How the standard errors were computed, or why there are none.
    verdict : str
        A description of the maximum. `Analysis.verdict` says what the data support.
    slopes : ndarray, shape (n_covariates, k)
        A row for each of `slope_names`.
    slope_errors : ndarray of shape (n_covariates, k), or None
        None whenever `standard_errors` is. `Analysis.slopes` always has intervals.
    residuals : ndarray of shape (n, k), or None
        y minus its fitted mean. A fit pickled before version 0.3 has none, and neither has the
        model that the tests chose, in `Analysis.chosen`.
    """

    dp: FloatArray
    loglik: float
    n: int
    k: int
    tau_fixed: bool
    penalised: bool
    alpha_star: float
    converged: bool
    limits: tuple[Limit, ...]
    standard_errors: FloatArray | None
    standard_errors_note: str
    verdict: str
    slopes: FloatArray = field(default_factory=lambda: np.empty(0))
    slope_errors: FloatArray | None = None
    residuals: FloatArray | None = None
    _coding: Coding = field(default_factory=Coding)

    def __post_init__(self) -> None:
        object.__setattr__(self, "slopes", read_only(self.slopes).reshape(-1, self.k))

    @property
    def slope_names(self) -> tuple[str, ...]:
        """A name for each row of `slopes`. Level b of a categorical covariate a is named a_b."""
        return self._coding.names

    @property
    def aic(self) -> float:
        """Akaike's criterion, without the penalty. A fixed tau is not counted."""
        return 2 * (len(self.dp) + self.slopes.size - self.tau_fixed - self.loglik)

    @property
    def distribution(self) -> ESN:
        """The `ESN` of `dp`."""
        return ESN.from_dp(self.dp)

    def predict(self, covariates: Covariates = None) -> FloatArray:
        """The mean of y at each row of new covariates, (m, k)."""
        return self.distribution.mean() + self._shifts(covariates)

    def predict_quantiles(self, q: ArrayLike, covariates: Covariates = None) -> FloatArray:
        """Each column's quantiles at the probabilities q, for each row of new covariates.

        For m rows and q of shape (...), the result has shape (..., m, k). The quantiles ignore
        the uncertainty of the estimates.
        """
        quantiles = [self.distribution.marginal(j).ppf(q) for j in range(self.k)]
        return np.stack(quantiles, axis=-1)[..., None, :] + self._shifts(covariates)

    def predict_distribution(self, covariates: Covariates = None) -> tuple[ESN, ...]:
        """The distribution of y at each row of new covariates."""
        dist = self.distribution
        locations = dist.xi + self._shifts(covariates)
        return tuple(ESN(xi, dist.Omega, dist.alpha, dist.tau) for xi in locations)

    def _shifts(self, covariates: Covariates) -> FloatArray:
        return self._coding.design(covariates).T @ self.slopes

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values."""
        errors = self.standard_errors
        return {
            "format_version": formatting.FORMAT_VERSION,
            "n": self.n,
            "k": self.k,
            "tau_fixed": self.tau_fixed,
            "penalised": self.penalised,
            "names": list(parameter_names(self.k)),
            "dp": self.dp.tolist(),
            "alpha_star": self.alpha_star,
            "loglik": self.loglik,
            "aic": self.aic,
            "converged": self.converged,
            "limits": [limit.value for limit in self.limits],
            "standard_errors": None
            if errors is None
            else list(map(formatting.finite_or_none, errors)),
            "standard_errors_note": self.standard_errors_note,
            "verdict": self.verdict,
            "slope_names": list(self.slope_names),
            "slopes": self.slopes.tolist(),
            "slope_errors": None if self.slope_errors is None else self.slope_errors.tolist(),
        }

    def __repr__(self) -> str:
        return f"{estimates_text(self)}\n\n{formatting.paragraph(self.verdict)}"


def fit(
    y: Data,
    tau: float | None = None,
    *,
    covariates: Covariates = None,
    penalised: bool = False,
    nan_policy: NanPolicy = "raise",
    progress: Progress | None = None,
) -> Fit:
    """Fit an ESN, or a regression with ESN errors, by maximum likelihood.

    The search is global over alpha* <= 1000 and tau from -30 to 30. It is deterministic, and does
    not depend on the units of y or of the covariates. It takes the model for granted: `analyse`
    tells whether the data support it.

    Parameters
    ----------
    y : array_like or Sample
        One or two columns: shape (n,), (n, 1) or (n, 2), with more rows than there are
        parameters. A `Sample` supplies its own covariates.
    tau : float, optional
        Hold tau at this value. 0 gives the skew-normal.
    covariates : array_like, data frame or mapping, optional
        An array of shape (n, n_covariates), a pandas or polars frame, or a mapping from names to
        columns. A text or categorical column gets a slope for each level but the first. Text
        levels are sorted, and a categorical column keeps its order. A constant column is taken as
        the intercept. There may be up to 30 slopes for each column of y.
    penalised : bool, default False
        Subtract Azzalini and Arellano-Valle's 0.875913 log(1 + 0.856250 alpha*^2), which keeps
        alpha finite. It was designed for tau = 0, and also keeps a free tau from very low values.
    nan_policy : {"raise", "omit"}, default "raise"
        Refuse a row with a NaN, masked or missing entry in y or the covariates, or leave it out.
        An infinite value is always refused.
    progress : callable, optional
        Called as ``progress(done, total)``. An exception that it raises cancels the work.

    Returns
    -------
    Fit

    Raises
    ------
    InputError
        If a column of y is constant, if its standard deviation is outside 1e-140 to 1e140, or if
        the covariates and the other column explain all but 1e-10 of its variance. Also if a text
        covariate has more levels than half the rows, or if pandas objects have different indexes.

    Examples
    --------
    >>> from esn2core import fit, load_example
    >>> engel = load_example("engel_curve")
    >>> result = fit(engel.values, tau=0, covariates=engel.covariates)
    >>> result.slopes.round(3), result.slope_errors.round(3)
    (array([[0.885]]), array([[0.018]]))
    >>> result.predict_quantiles([0.1, 0.9], {"log(income)": [7.0]}).round(2).ravel()
    array([6.36, 6.71])
    """
    meter, tau = Meter(progress), checked_tau(tau)
    sample = whiten(y, nan_policy, covariates)
    result = fit_from(Search(sample, penalised=penalised), tau, meter)
    meter.finish()
    return result


def fit_from(search: Search, tau: float | None, meter: Meter) -> Fit:
    return fit_at(search, search.maximum(tau, meter), tau_fixed=tau is not None)


def fit_at(search: Search, maximum: Candidate, *, tau_fixed: bool) -> Fit:
    sample, penalised = search.sample, search.exact.penalised
    open_below = False
    if not tau_fixed:
        lowest = search.best(-TAU_MAX, Meter())
        # Compare with and without the penalty, so that the penalty alone cannot seem to bound tau.
        drop = min(
            maximum.loglik_ratio - lowest.loglik_ratio,
            search.unpenalised_ratio(maximum) - search.unpenalised_ratio(lowest),
        )
        open_below = drop <= allowed_drop()

    # Work at the covariates' means, where a large offset in a covariate costs no precision.
    dp, tilt = search.dp(maximum), search.tilt(maximum)
    adjusted, slopes = sample.adjusted(tilt), sample.slopes(tilt)
    value = float(loglik(dp, adjusted))
    residuals = adjusted - ESN.from_dp(dp).mean()
    loglik_ratio = search.unpenalised_ratio(maximum)
    limits = limits_of(maximum, tau_fixed=tau_fixed)
    converged = (
        maximum.converged and abs(sample.normal_loglik + loglik_ratio - value) < _ROUNDING_LOSS
    )
    extra = sample.k + 1 - tau_fixed  # parameters beyond those of the normal
    near_normal = is_near_normal(maximum.loglik_ratio, 0) or is_near_normal(loglik_ratio, extra)
    objection = objection_to_errors(
        limits, converged=converged, near_normal=near_normal, open_below=open_below
    )
    errors, note = _standard_errors(dp, sample.n, objection, tau_fixed=tau_fixed)
    slope_errors = None
    if errors is not None:
        errors, slope_errors = _with_slopes(errors, dp, sample)
    dp[: sample.k] -= sample.centre @ slopes
    return Fit(
        dp=read_only(dp),
        loglik=value,
        n=sample.n,
        k=sample.k,
        tau_fixed=tau_fixed,
        penalised=penalised,
        alpha_star=maximum.alpha_star,
        converged=converged,
        limits=limits,
        standard_errors=errors,
        standard_errors_note=note,
        verdict=described(
            maximum, sample.k, tau_fixed=tau_fixed, penalised=penalised, converged=converged
        ),
        slopes=slopes,
        slope_errors=slope_errors,
        residuals=read_only(residuals),
        _coding=sample.coding,
    )


def residual_law(result: Fit) -> ESN:
    """The fitted distribution, moved to mean 0."""
    centred = ESN.from_dp(np.append(np.zeros(result.k), result.dp[result.k :]))
    return ESN(-centred.mean(), centred.Omega, centred.alpha, centred.tau)


def asymptotic_errors(dp: FloatArray, n: int, *, tau_known: bool) -> FloatArray:
    """Standard errors from the expected information, shape (p,), with NaN for a known tau."""
    errors = standard_errors(dp, n, tau_known=tau_known)
    return read_only(np.append(errors[: len(dp) - 1], math.nan) if tau_known else errors)


def estimates_text(result: Fit) -> str:
    """The printed summary, without the verdict."""
    errors = result.standard_errors
    rows = [["", "estimate"]]
    rows += map(
        list, zip(parameter_names(result.k), formatting.dp_cells(result.dp, result.n), strict=True)
    )
    if errors is not None:
        for row, error in zip(
            rows, ["std. error", *(formatting.cell(e, 3) for e in errors)], strict=True
        ):
            row.append(error)
    columns = [f"y{j + 1}" for j in range(result.k)]
    labels = formatting.slope_labels(list(map(formatting.printable, result.slope_names)), columns)
    for place, label in enumerate(labels):
        rows.append([f"slope of {label}", formatting.cell(result.slopes.flat[place])])
        if result.slope_errors is not None:
            rows[-1].append(formatting.cell(result.slope_errors.flat[place], 3))
    method = "penalised likelihood" if result.penalised else "maximum likelihood"
    limits = "; ".join(limit.description for limit in result.limits) or "none"
    return (
        f"Extended skew-normal fit to {result.n} rows by {method}\n\n"
        f"{formatting.table(rows)}\n\n"
        f"log-likelihood {result.loglik:.3f}, AIC {result.aic:.3f}, "
        f"alpha* {result.alpha_star:.4g}\n"
        f"Converged: {'yes' if result.converged else 'no'}\n"
        f"{formatting.paragraph(f'Limits reached: {limits}')}\n"
        f"{formatting.paragraph(result.standard_errors_note)}"
    )


def _with_slopes(
    errors: FloatArray, dp: FloatArray, sample: Whitened
) -> tuple[FloatArray, FloatArray]:
    """The standard errors of dp, with xi as the intercept, and the standard errors of the slopes.

    With centred covariates X, the slopes are orthogonal to the other parameters. Their information
    is the Kronecker product of X'X and the information of xi.
    """
    k = sample.k
    if not sample.n_covariates:
        return errors, np.empty((0, k))
    of_xi = np.sqrt(np.linalg.inv(expected_information(dp)[:k, :k]).diagonal() / sample.n)
    contrasts = sample.slope_contrasts
    intercept = np.hypot(errors[:k], math.hypot(*sample.centre @ contrasts) * of_xi)
    lengths = np.hypot.reduce(np.abs(contrasts), axis=1)
    return read_only(np.append(intercept, errors[k:])), read_only(np.outer(lengths, of_xi))


def _standard_errors(
    dp: FloatArray, n: int, objection: str | None, *, tau_fixed: bool
) -> tuple[FloatArray | None, str]:
    if objection:
        return None, f"No standard errors: {objection}."
    try:
        errors = asymptotic_errors(dp, n, tau_known=tau_fixed)
    except InputError as refusal:
        return None, f"No standard errors: the information cannot be computed here ({refusal})."
    known = ", and take tau as known" if tau_fixed else ""
    return errors, (
        f"Standard errors are asymptotic, from the expected information at the fit{known}."
    )
