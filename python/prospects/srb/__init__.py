"""The sex ratio at birth: baselines, fluctuation and sex-selective transitions."""
