"""Probabilistic projection of life expectancy at birth (WPP 2022 methodology, II.C)."""
