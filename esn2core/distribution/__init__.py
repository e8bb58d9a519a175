"""The distribution, with its probabilities and the integrals behind them."""

from esn2core.distribution.esn import ESN

__all__ = ["ESN"]
