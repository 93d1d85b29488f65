"""The time to fit one age group, on simulated data of the size that Chao and others (2023) had."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from figures import Figure
from scipy.special import expit

from prospects.fertility.hierarchical import Covariates, Rates, run_country, run_global

N_COUNTRIES, N_YEARS, N_OBSERVATIONS = 237, 72, 20_000
SOURCE_SD = np.array([0.02, 0.05, 0.1, 0.15, 0.2])


def runs() -> Iterator[Figure]:
    """CPU seconds, without compilation. The paper reports 18 minutes and 10 to 15 seconds."""
    covariates, rates = _simulate()
    run_global(25, covariates.take([0]), rates.take(rates.country == 0), len(SOURCE_SD))
    started = time.process_time()
    world = run_global(25, covariates, rates, len(SOURCE_SD))
    yield Figure("ASFR, global run of one age group", time.process_time() - started, 20, " s")
    yield Figure("ASFR, global run converged", world.fit.is_converged, 1, at_least=True)
    busiest = np.bincount(rates.country).argmax()
    own = rates.take(rates.country == busiest)
    started = time.process_time()
    run_country(world, covariates.take([busiest]), replace(own, country=own.country * 0))
    yield Figure("ASFR, one-country run", time.process_time() - started, 0.5, " s")


def _simulate() -> tuple[Covariates, Rates]:
    random = np.random.default_rng(1)
    each = (N_COUNTRIES, 1)
    progress = expit((np.arange(N_YEARS) - random.uniform(0, 70, each)) / 10)
    tfr = random.uniform(5, 8, each) * (1 - progress) + random.uniform(1.2, 2.2, each) * progress
    education, region = 0.2 + 0.8 * progress, random.integers(7, size=N_COUNTRIES)
    steps = random.normal(0, random.uniform(0.01, 0.05, each), tfr.shape)
    truth = np.log(tfr / 20) + 0.2 * np.sin(2 * np.log(tfr) + region[:, None]) + steps.cumsum(1)
    truth += random.normal(0, 0.1, each) * np.log(education) + random.normal(0, 0.2, each)
    country, year, source = (
        random.integers(size, size=N_OBSERVATIONS) for size in (*tfr.shape, len(SOURCE_SD))
    )
    error = random.uniform(0.01, 0.1, N_OBSERVATIONS)
    seen = random.normal(truth[country, year], np.hypot(error, SOURCE_SD[source]))
    return Covariates(region, tfr, education), Rates(country, year, source, expit(seen), error)
