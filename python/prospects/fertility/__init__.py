"""Fertility rates by age and the sex ratio at birth."""
