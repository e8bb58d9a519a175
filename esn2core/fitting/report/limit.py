"""A fit at a limit of the family, described as the simpler distribution that it has become."""

import math
from collections.abc import Sequence

import numpy as np

from esn2core.distribution import ESN
from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.estimate import Fit, residual_law
from esn2core.fitting.report.cells import rounded, rounded_to_error
from esn2core.fitting.report.names import Names
from esn2core.fitting.wording.blocks import Block, Sentence, Table
from esn2core.fitting.wording.text import Text
from esn2core.special import truncated_variance

# At this tau, the skewness of a truncated normal is within 3% of the skewness of an exponential.
_EXPONENTIAL_TAU = -10.0


def limit_terms(fit: Fit, names: Names) -> list[Block]:
    """The description, which is empty unless the fit is a cut or has an exponential part."""
    dist = residual_law(fit) if names.slopes else fit.distribution
    columns = [("the residual of ", c) if names.slopes else c for c in names.columns]
    is_cut = Limit.ALPHA_STAR_UPPER in fit.limits
    if Limit.TAU_LOWER in fit.limits or (is_cut and dist.tau < _EXPONENTIAL_TAU):
        # The hidden variable is in effect exponential, so its mean equals its standard deviation.
        part = np.sqrt(dist.Omega.diagonal() * truncated_variance(dist.tau)) * dist.delta
        normal = ESN(dist.mean() - part, dist.cov() - np.outer(part, part), 0 * part)
        rows = _normal_rows(normal, "normal part", columns) + [
            (("exponential part: mean of ", column), rounded(mean, 4))
            for column, mean in zip(columns, part, strict=True)
        ]
        name = "a normal variable plus an exponential one" + " that both columns share" * (
            fit.k - 1
        )
    elif is_cut:
        rows = _normal_rows(dist, "before the cut", columns)
        rows.append(("share of the normal that is kept", rounded(dist.selected_share, 4)))
        name = "a normal distribution cut off sharply"
    else:
        return []
    where = (" All of its probability lies where ", _cut(dist, columns), ".") if is_cut else ""
    opening = f"This fit ends at a limit of the parameters, where it is in effect {name}."
    return [Sentence((opening, where)), Table("terms", ("", ""), rows)]


def _normal_rows(dist: ESN, heading: str, columns: Sequence[Text]) -> list[tuple[Text, ...]]:
    """Table rows for the means, standard deviations and correlation of N(xi, Omega)."""
    omega = np.sqrt(dist.Omega.diagonal())
    each = list(zip(columns, dist.xi, omega, strict=True))
    rows: list[tuple[Text, ...]] = [
        *(((f"{heading}: mean of ", c), rounded_to_error(mean, sd / 10)) for c, mean, sd in each),
        *(((f"{heading}: standard deviation of ", c), rounded(sd, 4)) for c, _, sd in each),
    ]
    if dist.k == 2:
        r = float(dist.Omega[0, 1] / omega[0] / omega[1])
        rows.append((f"{heading}: correlation", rounded_to_error(r, (1 - abs(r)) / 10)))
    return rows


def _cut(dist: ESN, columns: Sequence[Text]) -> Text:
    """The inequality alpha0 + alpha' omega^-1 (y - xi) >= 0, solved for its main column."""
    eta, deviations = dist.alpha / np.sqrt(dist.Omega.diagonal()), np.sqrt(dist.cov().diagonal())
    j = int(np.argmax(np.abs(eta) * deviations))
    bound = (eta @ dist.xi - math.hypot(1, dist.alpha_star) * dist.tau) / eta[j]
    error = deviations[j] / 100
    text = columns[j], " ≥ " if eta[j] > 0 else " ≤ ", rounded_to_error(bound, error)
    if dist.k == 1:
        return text
    slope, size = -eta[1 - j] / eta[j], abs(dist.mean()[1 - j]) + deviations[1 - j]
    factor = rounded_to_error(abs(slope), error / size)
    return text, " − " if slope < 0 else " + ", factor, " × ", columns[1 - j]
