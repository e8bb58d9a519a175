"""The expected information: its factor, its quadrature and the range that they cover."""

from esn2core.canonical import canonical_dp
from esn2core.information.domain import check_range
from esn2core.information.matrix import (
    expected_information,
    log_det_information,
    log_information_diagonal,
    scaled_information,
)

__all__ = [
    "canonical_dp",
    "check_range",
    "expected_information",
    "log_det_information",
    "log_information_diagonal",
    "scaled_information",
]
