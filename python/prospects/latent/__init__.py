"""Latent Gaussian models of country-years: a regional curve, covariates and a country process."""
