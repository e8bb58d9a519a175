"""Fit the ESN to one or two columns, with diagnostics that say how far to trust the fit."""

from esn2core.fitting.analysis import Analysis, analyse
from esn2core.fitting.comparison import Comparison, ModelRow, compare_models
from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.estimate import Fit, fit
from esn2core.fitting.experiment import Experiment, sampling_experiment
from esn2core.fitting.frontiers.estimate import frontier
from esn2core.fitting.frontiers.result import Frontier
from esn2core.fitting.profile import Profile, profile_tau
from esn2core.fitting.summary import Summary

__all__ = [
    "Analysis",
    "Comparison",
    "Experiment",
    "Fit",
    "Frontier",
    "Limit",
    "ModelRow",
    "Profile",
    "Summary",
    "analyse",
    "compare_models",
    "fit",
    "frontier",
    "profile_tau",
    "sampling_experiment",
]
