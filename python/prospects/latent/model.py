"""The model, its data, and the exact posterior at given hyperparameters.

An observation of country c in year t, from a source of type s, is

    curve[region[c], node[c, t]] + covariates[c, t] · coefficients[c] + process[c, t] + error,

where the error is normal with variance `standard_error`² + `source_sd[s]`².
"""

from dataclasses import dataclass, fields

import numpy as np

from prospects.arrays import Floats, Ints
from prospects.errors import InputError
from prospects.latent import elimination
from prospects.latent.priors import Prior
from prospects.latent.processes import Process, curve_precision


@dataclass(frozen=True)
class Model:
    """The structure and priors. Coefficients are normal about zero, with one sd per covariate.

    A region's curve is a second-order walk on `n_nodes` even steps, about a line whose mean level
    and total rise have the standard deviations `level_sd` and `rise_sd`. `smoothed_sources`
    say where a country is, but not how much it moves from year to year.
    """

    n_regions: int
    n_nodes: int
    n_sources: int
    process: Process
    curve_prior: Prior
    country_prior: Prior
    source_prior: Prior
    coefficient_priors: tuple[Prior, ...]
    level_sd: float = 10.0
    rise_sd: float = 3.0
    smoothed_sources: tuple[int, ...] = ()


@dataclass(frozen=True)
class Panel:
    """`region` (C,), `node` (C, T) and `covariates` (C, T, P). A covariate of zero has no term."""

    region: Ints
    node: Ints
    covariates: Floats


@dataclass(frozen=True)
class Observations:
    """Arrays of one length. `country`, `year` and `source` count from zero."""

    country: Ints
    year: Ints
    source: Ints
    value: Floats
    standard_error: Floats

    def of_country(self, country: int) -> "Observations":
        own = self.country == country
        return Observations(*(getattr(self, field.name)[own] for field in fields(self)))


@dataclass(frozen=True)
class Hyperparameters:
    """Standard deviations by country, region, source type and covariate; the process's `shape`."""

    country_sd: Floats
    curve_sd: Floats
    source_sd: Floats
    coefficient_sd: Floats
    shape: Floats


@dataclass(frozen=True)
class Posterior:
    """Moments of the sum of the effects (C, T) and of each effect.

    `log_likelihood` is that of the hyperparameters, up to a constant.
    """

    mean: Floats
    variance: Floats
    process: Floats
    process_band: Floats
    coefficients: Floats
    coefficient_variance: Floats
    curves: Floats
    curve_covariance: Floats
    log_likelihood: float


def check(model: Model, panel: Panel, data: Observations) -> None:
    """Refuse what the kernels would misread."""
    n_countries, n_years = panel.node.shape
    if panel.covariates.shape != (n_countries, n_years, len(model.coefficient_priors)):
        raise InputError("covariates need a value for each country, year and coefficient")
    if model.n_nodes < 3:
        raise InputError("a second-order walk needs at least three nodes")
    for name, index, size in (
        ("region", panel.region, model.n_regions),
        ("node", panel.node, model.n_nodes),
        ("country", data.country, n_countries),
        ("year", data.year, n_years),
        ("source", data.source, model.n_sources),
    ):
        if np.any((index < 0) | (index >= size)):
            raise InputError(f"a {name} lies outside 0 to {size - 1}")
    for name, values in (
        ("covariate", panel.covariates),
        ("observation", data.value),
        ("standard error", data.standard_error),
    ):
        if not np.isfinite(values).all():
            raise InputError(f"every {name} must be finite")


def band_products(values: Floats, width: int) -> Floats:
    """values[c, t] * values[c, t + lag], of shape (C, T, width)."""
    products = np.zeros((*values.shape, width))
    n_years = values.shape[1]
    for lag in range(min(width, n_years)):
        products[:, : n_years - lag, lag] = values[:, : n_years - lag] * values[:, lag:]
    return products


def band_trace(band: Floats, others: Floats) -> Floats:
    """The trace of the product of a symmetric band with each of `others` (C, T, width)."""
    doubled = band * np.where(np.arange(band.shape[1]) == 0, 1, 2)
    return np.asarray(np.einsum("tl,ctl->c", doubled, others))


def posterior(model: Model, panel: Panel, data: Observations, at: Hyperparameters) -> Posterior:
    """The exact posterior. With no regions, every node must be -1 and there is no curve."""
    n_countries, n_years = panel.node.shape
    error_variance = data.standard_error**2 + at.source_sd[data.source] ** 2
    weights, sums = np.zeros((2, n_countries, n_years))
    np.add.at(weights, (data.country, data.year), 1 / error_variance)
    np.add.at(sums, (data.country, data.year), data.value / error_variance)
    band, band_determinant = model.process.precision(n_years, at.shape)
    bands, prior = band / at.country_sd[:, None, None] ** 2, at.coefficient_sd**-2.0
    blocks = [
        (bands[c], prior, weights[c], sums[c], panel.covariates[c], panel.node[c])
        for c in range(n_countries)
    ]

    walk, line = curve_precision(model.n_nodes, model.level_sd, model.rise_sd)
    covariance = walk / at.curve_sd[:, None, None] ** 2 + line
    linear = np.zeros((model.n_regions, model.n_nodes))
    no_curve = np.zeros((0, 0)), np.zeros(0)
    determinant = 0.0
    for block, region in zip(blocks, panel.region, strict=True):
        system = (covariance[region], linear[region]) if model.n_regions else no_curve
        determinant += elimination.absorb_country(*block, *system)
    # Precisions until here.
    determinant += sum(elimination.invert(matrix) for matrix in covariance)
    curves = np.einsum("rij,rj->ri", covariance, linear)
    moments = []
    for block, region in zip(blocks, panel.region, strict=True):
        spread, curve = (covariance[region], curves[region]) if model.n_regions else no_curve
        moments.append(elimination.recover_country(*block, curve, spread))
    mean, variance, process, process_band, coefficients, coefficient_variance = (
        np.array(part) for part in zip(*moments, strict=True)
    )

    # p(data) = p(data | effects) p(effects) / p(effects | data), taken at the posterior mean.
    squares = (
        np.sum((data.value - mean[data.country, data.year]) ** 2 / error_variance)
        + np.sum(band_trace(band, band_products(process, band.shape[1])) / at.country_sd**2)
        + np.sum(coefficients**2 * prior)
        + np.sum((np.diff(curves, n=2) / at.curve_sd[:, None]) ** 2)
        + np.einsum("ri,ij,rj->", curves, line, curves)
    )
    scales = (
        0.5 * np.log(error_variance).sum()
        + n_years * np.log(at.country_sd).sum()
        + n_countries * (np.log(at.coefficient_sd).sum() - 0.5 * band_determinant)
        + (model.n_nodes - 2) * np.log(at.curve_sd).sum()
    )
    return Posterior(
        mean,
        variance,
        process,
        process_band,
        coefficients,
        coefficient_variance,
        curves,
        covariance,
        float(-0.5 * (squares + determinant) - scales),
    )
