"""Population trajectories: thousands of cohort-component runs at once, and their summaries."""
