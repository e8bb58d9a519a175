"""The search for the global maximum of the likelihood. docs/fitting.md gives an outline.

Throughout, `loglik_ratio` is a model's log-likelihood minus that of the best-fitting normal.
"""
