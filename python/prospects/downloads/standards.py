"""Standard tables, from the data files of R packages to the layouts that an import reads."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import rdata

from prospects.downloads.cache import replacing
from prospects.downloads.catalogue import Remote, package_data
from prospects.errors import InputError

_E0_STEP = 2.5
_EDITIONS = (2019, 2022)
_HIV = "PPgp/bayesLifeHIV"

Objects = Mapping[str, Any]


@dataclass(frozen=True)
class Standard:
    """A table to write. `convert` takes the R objects of each of the `sources`, by name."""

    name: str
    sources: tuple[Remote, ...]
    convert: Callable[..., pd.DataFrame]


def write_standards(downloaded: Mapping[Remote, Path], folder: Path) -> list[Path]:
    """Write each standard to a CSV file in `folder`."""
    objects = {remote: _read_r_data(path) for remote, path in downloaded.items()}
    paths = []
    for standard in STANDARDS:
        try:
            table = standard.convert(*(objects[remote] for remote in standard.sources))
        except (KeyError, ValueError, TypeError, AttributeError) as error:
            names = ", ".join(str(downloaded[remote]) for remote in standard.sources)
            raise InputError(f"{names}: does not hold {standard.name} ({error!r})") from error
        paths.append(folder / f"{standard.name}.csv")
        with replacing(paths[-1]) as draft:
            table.to_csv(draft, index=False, float_format="%.15g", lineterminator="\n")
    return paths


def _read_r_data(path: Path) -> Objects:
    try:
        # It warns of R classes, such as data.table, that it reads as the plain ones beneath.
        with warnings.catch_warnings(action="ignore"):
            return rdata.read_rda(path, default_encoding="latin-1")
    except Exception as error:  # The parser has no error class of its own.
        raise InputError(f"{path}: cannot be read as R data ({error!r})") from error


def _only(objects: Objects) -> Any:
    (table,) = objects.values()
    return table


def _model_life_tables(objects: Objects) -> pd.DataFrame:
    table: pd.DataFrame = _only(objects)[["type", "sex", "e0", "age", "mx"]]
    return table.assign(sex=table["sex"].map({1: "male", 2: "female"}))


def _single_age_life_tables(objects: Objects) -> pd.DataFrame:
    """The e0 of a table by single age lies a little off the level that it stands for."""
    table = _model_life_tables(objects)
    return table.assign(e0=(table["e0"] / _E0_STEP).round() * _E0_STEP).rename(
        columns={"e0": "e0_level"}
    )


def _long(matrix: pd.DataFrame, rows: str, columns: str, values: str) -> pd.DataFrame:
    wide = matrix.rename_axis(index=rows, columns=None).reset_index()
    return wide.melt(id_vars=rows, var_name=columns, value_name=values)


def _decline_patterns(objects: Objects) -> pd.DataFrame:
    return pd.concat(
        _long(objects[name], "age", "e0_mid", "rho").assign(sex=sex)
        for sex, name in (("female", "RhoFemales"), ("male", "RhoMales"))
    )


def _fertility_norm(name: str, time: str) -> Callable[[Objects], pd.DataFrame]:
    def convert(objects: Objects) -> pd.DataFrame:
        norm = objects[name]["PasfrGlobalNorm"]
        matrix = norm if isinstance(norm, pd.DataFrame) else norm.to_pandas()
        return _long(matrix, "age", time, "pasfr")

    return convert


def _error_curves(plain: Objects, with_hiv: Objects) -> pd.DataFrame:
    curves = {
        "standard": _only(plain),
        "hiv_model_non_epidemic": _only(with_hiv),
        "hiv_model_epidemic": _only(with_hiv)["hiv"],
    }
    return pd.concat(
        pd.DataFrame({"curve": name, "e0": curve["x"], "sd": curve["y"]})
        for name, curve in curves.items()
    )


def _correlation_predictors(objects: Objects) -> pd.DataFrame:
    names = {
        "iso_o": "country_code_1",
        "iso_d": "country_code_2",
        "contig": "contiguous",
        "comcol": "common_colonizer",
        "reg.ind": "same_region",
    }
    return pd.DataFrame(_only(objects)[list(names)]).rename(columns=names)


def _country_settings(objects: Objects) -> pd.DataFrame:
    return pd.DataFrame(_only(objects)).drop(columns=["country", "Initials"])


def _e0_inclusion(codes: Objects, prevalence: Objects) -> pd.DataFrame:
    table: pd.DataFrame = _only(codes)
    has_projection = table["country_code"].isin(_only(prevalence)["country_code"])
    return table.assign(hiv_projection=has_projection.astype(int))


def _annual_percentages(objects: Objects) -> pd.DataFrame:
    years = _only(objects).set_index("country_code").filter(regex=r"^\d{4}$")
    return _long(years, "country_code", "year", "percent")


def _standards() -> Iterator[Standard]:
    def single(name: str, repository: str, file: str, convert: Callable[..., Any]) -> Standard:
        return Standard(name, (package_data(repository, f"{file}.rda"),), convert)

    for name, file, convert in (
        ("model_life_tables_abridged", "MLTlookup", _model_life_tables),
        ("model_life_tables", "MLT1Ylookup", _single_age_life_tables),
        ("pmd_rho", "PMDrho", _decline_patterns),
        ("pmd_sex_ratio_coefficients", "PMDadjcoef", _only),
        ("logquad_coefficients", "LQcoef", _only),
    ):
        yield single(name, "PPgp/MortCast", file, convert)
    for name, norm in (
        ("pasfr_global_norm", _fertility_norm("pasfr.glob.norms1", "year")),
        ("pasfr_global_norm_5x5", _fertility_norm("pasfr.glob.norms5", "period")),
    ):
        yield single(name, "PPgp/bayesPop", "pasfr_global_norms", norm)
    yield single("migration_schedules", "timriffe/DemoTools", "mig_un_families", _only)
    yield single("migration_parameters", "timriffe/DemoTools", "mig_un_params", _only)
    yield single("e0_double_logistic_priors", "PPgp/bayesLife", "DLpriors", _only)
    yield single("hiv_prevalence", _HIV, "HIVprevalence1y", _annual_percentages)
    yield single("art_coverage", _HIV, "ARTcoverage1y", _annual_percentages)
    yield single(
        "tfr_correlation_predictors",
        "PPgp/bayesTFR",
        "correlation_predictors",
        _correlation_predictors,
    )
    curves = tuple(package_data(package, "loess_sd.rda") for package in ("PPgp/bayesLife", _HIV))
    yield Standard("e0_residual_sd", curves, _error_curves)
    prevalence = package_data(_HIV, "HIVprevalence1y.rda")
    for year in _EDITIONS:
        yield single(
            f"country_settings_{year}", "PPgp/bayesPop", f"vwBaseYear{year}", _country_settings
        )
        yield single(f"include_tfr_{year}", "PPgp/bayesTFR", f"include_{year}", _only)
        codes = package_data("PPgp/bayesLife", f"include_{year}.rda")
        yield Standard(f"include_e0_{year}", (codes, prevalence), _e0_inclusion)


STANDARDS = tuple(_standards())
FILES = tuple(dict.fromkeys(remote for standard in STANDARDS for remote in standard.sources))
