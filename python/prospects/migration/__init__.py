"""Net migration: age patterns, residuals and the fit to benchmarks."""
