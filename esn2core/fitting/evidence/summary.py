"""Pickles of versions 0.2 and 0.3 look for these classes here."""

from esn2core.fitting.evidence.estimates import Interval, Moments
from esn2core.fitting.summary import Summary

__all__ = ["Interval", "Moments", "Summary"]
