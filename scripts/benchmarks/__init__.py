"""The timings of `make benchmark`."""
