"""The univariate ESN as a `scipy.stats` distribution. It is loaded on first use."""

from esn2core.stats.continuous import extskewnorm

__all__ = ["extskewnorm"]
