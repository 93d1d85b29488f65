"""What `prospects fetch` downloads, and from where."""

from dataclasses import dataclass
from urllib.parse import quote

_UN = "https://population.un.org"
_GITHUB = "https://raw.githubusercontent.com"

# R packages, each at a fixed commit, so that a fetch always brings the same bytes.
_COMMITS = {
    "cran/wpp2019": "a1693cc46274ad5905bd93327e988f91692fb4da",
    "PPgp/MortCast": "890634a92092715d5bd4fea72ef22028c6a24c6e",
    "PPgp/bayesPop": "e361b87939b811e975242bba6a9ab553f6d43e2f",
    "PPgp/bayesLife": "3423b0022c64e2ce09f79a27317345f5e93864e7",
    "PPgp/bayesLifeHIV": "3bbac5c9ac1baf9da32f1e4789b2fbff8b99002e",
    "PPgp/bayesTFR": "9c7116a00e8f6cb59956c859bee6659b65a574a4",
    "timriffe/DemoTools": "806cdc3afe5b3fe2bfd7e63232eb2222f719e230",
}
_BOUNDS = ("80l", "80u", "95l", "95u")
_VARIANTS = ("Med", "High", "Low")


@dataclass(frozen=True)
class Remote:
    """A published file: the publisher's site, and the path on it."""

    site: str
    path: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    def address(self, base_url: str | None = None) -> str:
        """Where to ask for it. A base address stands in for the publisher's site."""
        return f"{(base_url or self.site).rstrip('/')}/{quote(self.path, safe='/()')}"


@dataclass(frozen=True)
class Revision:
    """A revision of World Population Prospects, in files that import as they are."""

    edition: int
    files: tuple[Remote, ...]


def package_data(repository: str, name: str) -> Remote:
    """A file in the data folder of an R package."""
    return Remote(_GITHUB, f"{repository}/{_COMMITS[repository]}/data/{name}")


def _bulk(edition: int, folder: str, suffix: str) -> Revision:
    periods = (f"1950-{edition - 1}", f"{edition}-2100")
    in_two_parts = (
        "Population1JanuaryBySingleAgeSex_Medium",
        "Life_Table_Complete_Medium_Female",
        "Life_Table_Complete_Medium_Male",
    )
    names = (
        "Demographic_Indicators_Medium",
        *(f"{name}_{period}" for name in in_two_parts for period in periods),
        "Fertility_by_Age1",
    )
    paths = (f"wpp/{folder}/CSV_FILES/WPP{edition}_{name}{suffix}" for name in names)
    return Revision(edition, tuple(Remote(_UN, path) for path in paths))


def _wide_2019() -> Revision:
    names = (
        *("UNlocations", "migration", "percentASFR", "sexRatio", "tfr", "tfr_supplemental"),
        *(f"tfrproj{variant}" for variant in (*_VARIANTS, *_BOUNDS)),
        *(f"popproj{variant}" for variant in ("High", "Low", *_BOUNDS)),
        *(f"{table}{sex}" for table in ("pop", "mx", "e0") for sex in "FM"),
        *(f"pop{sex}proj{variant}" for sex in "FM" for variant in _VARIANTS),
        *(f"e0{sex}proj{variant}" for sex in "FM" for variant in ("", *_BOUNDS)),
        *(f"e0{sex}_supplemental" for sex in "FM"),
    )
    return Revision(2019, tuple(package_data("cran/wpp2019", f"{name}.txt") for name in names))


REVISIONS = {
    "wpp2019": _wide_2019(),
    "wpp2022": _bulk(2022, "Download/Files/1_Indicators (Standard)", ".zip"),
    "wpp2024": _bulk(2024, "assets/Excel Files/1_Indicator (Standard)", ".csv.gz"),
}
NAMES = (*REVISIONS, "standards")
