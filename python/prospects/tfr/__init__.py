"""The Bayesian hierarchical projection of total fertility. See docs/methods/tfr-projection.md."""
