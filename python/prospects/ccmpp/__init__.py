"""The cohort-component method: the step, projections, scenarios and summary indicators."""
