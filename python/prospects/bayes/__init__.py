"""What the Bayesian models share: random streams, running chains, and judging them."""
