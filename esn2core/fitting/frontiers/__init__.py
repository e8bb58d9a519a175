"""Stochastic frontiers: ESN regressions whose skewness has a fixed sign, in economists' terms."""
