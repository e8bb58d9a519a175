"""The mathematics of the extended skew-normal distribution."""
