"""The extended skew-normal distribution and its Fisher information.

The names in `__all__` are the public interface. The submodules are internal.
"""

from typing import TYPE_CHECKING

from esn2core.blocks import Block, independence_partition, information_blocks, structural_zeros
from esn2core.coordinates import from_coordinates, to_coordinates
from esn2core.distribution import ESN
from esn2core.errors import InputError
from esn2core.examples import load_example
from esn2core.exploration.distance import observations_to_tell_apart, total_variation
from esn2core.fitting import (
    Analysis,
    Comparison,
    Experiment,
    Fit,
    Frontier,
    Limit,
    ModelRow,
    Profile,
    Summary,
    analyse,
    compare_models,
    fit,
    frontier,
    profile_tau,
    sampling_experiment,
)
from esn2core.information import (
    canonical_dp,
    expected_information,
    log_det_information,
    log_information_diagonal,
    scaled_information,
)
from esn2core.likelihood import loglik, observed_information, score
from esn2core.parameters import parameter_names
from esn2core.precision import (
    WeakestDirection,
    estimate_correlations,
    information_eigen,
    log_information_eigenvalues,
    log_standard_errors,
    sample_size,
    standard_errors,
    weakest_direction,
)
from esn2core.profiling import profile_loglik
from esn2core.samples import Sample, read_sample
from esn2core.special import zeta

if TYPE_CHECKING:
    from esn2core.stats import extskewnorm
else:

    def __getattr__(name: str) -> object:
        # scipy.stats is slow to import, and nothing else in the core needs it.
        if name == "extskewnorm":
            from esn2core.stats import extskewnorm

            return extskewnorm
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "ESN",
    "Analysis",
    "Block",
    "Comparison",
    "Experiment",
    "Fit",
    "Frontier",
    "InputError",
    "Limit",
    "ModelRow",
    "Profile",
    "Sample",
    "Summary",
    "WeakestDirection",
    "analyse",
    "canonical_dp",
    "compare_models",
    "estimate_correlations",
    "expected_information",
    "extskewnorm",
    "fit",
    "from_coordinates",
    "frontier",
    "independence_partition",
    "information_blocks",
    "information_eigen",
    "load_example",
    "log_det_information",
    "log_information_diagonal",
    "log_information_eigenvalues",
    "log_standard_errors",
    "loglik",
    "observations_to_tell_apart",
    "observed_information",
    "parameter_names",
    "profile_loglik",
    "profile_tau",
    "read_sample",
    "sample_size",
    "sampling_experiment",
    "scaled_information",
    "score",
    "standard_errors",
    "structural_zeros",
    "to_coordinates",
    "total_variation",
    "weakest_direction",
    "zeta",
]
