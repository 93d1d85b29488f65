"""What the columns of WPP's bulk files and the titles of its workbooks mean."""

from prospects.readers.portals.figures import Measure

_SUFFIXES = {"": "both", "male": "male", "female": "female"}
_TOTALS = {"total": "both", "male": "male", "female": "female"}

INDICATOR_COLUMNS = {
    "tpopulation1jan": Measure("population", 3),
    **{f"tpopulation{end}1july": Measure("population", 3, sex) for end, sex in _SUFFIXES.items()},
    **{f"pop{end}": Measure("population", 3, sex) for end, sex in _TOTALS.items()},
    "medianagepop": Measure("median_age"),
    "popgrowthrate": Measure("growth_rate", -2),
    "growthrate": Measure("growth_rate", -2),
    "births": Measure("births", 3),
    "cbr": Measure("crude_birth_rate", -3),
    "tfr": Measure("tfr"),
    "nrr": Measure("nrr"),
    "mac": Measure("mean_age_at_childbearing"),
    "srb": Measure("srb", -2),
    **{f"deaths{end}": Measure("deaths", 3, sex) for end, sex in _SUFFIXES.items()},
    "cdr": Measure("crude_death_rate", -3),
    **{f"lex{end}": Measure("e0", 0, sex) for end, sex in _SUFFIXES.items()},
    "imr": Measure("qx", -3, ages=(0, 1)),
    "q5": Measure("qx", -3, ages=(0, 5)),
    **{f"q1550{end}": Measure("qx", -3, sex, (15, 35)) for end, sex in _SUFFIXES.items()},
    **{f"q1560{end}": Measure("qx", -3, sex, (15, 45)) for end, sex in _SUFFIXES.items()},
    "netmigrations": Measure("net_migration", 3),
    "cnmr": Measure("net_migration_rate", -3),
}

BY_AGE = {
    **{f"pop{end}": Measure("population", 3, sex, by_age=True) for end, sex in _TOTALS.items()},
    **{f"death{end}": Measure("deaths", 3, sex, by_age=True) for end, sex in _TOTALS.items()},
    "mx": Measure("mx", by_age=True),
    "ex": Measure("e0"),
    "asfr": Measure("asfr", -3, by_age=True),
    "pasfr": Measure("pasfr", -2, by_age=True),
    "births": Measure("births", 3, by_age=True),
}

# Columns of both sexes, with those of females and males.
SUMS = {
    "poptotal": ("popfemale", "popmale"),
    "deathtotal": ("deathfemale", "deathmale"),
    "deaths": ("deathsfemale", "deathsmale"),
    "tpopulation1july": ("tpopulationfemale1july", "tpopulationmale1july"),
}

# How a workbook's title, or a heading of its table of indicators, starts once any "annual",
# "total" and sex are taken off, and the words that confirm its unit.
_OF = r"( \(both sexes[^)]*\))?"
SUBJECTS = (
    (rf"population{_OF}(,| by)", "thousands", Measure("population", 3, by_age=True)),
    (rf"births{_OF}( by| \(thousands)", "thousands", Measure("births", 3, by_age=True)),
    (rf"deaths{_OF}( by| \(thousands)", "thousands", Measure("deaths", 3, by_age=True)),
    (r"net number of migrants", "thousands", Measure("net_migration", 3)),
    (r"net migration rate", "per 1,000", Measure("net_migration_rate", -3)),
    (r"crude birth rate", "per 1,000", Measure("crude_birth_rate", -3)),
    (r"crude death rate", "per 1,000", Measure("crude_death_rate", -3)),
    (r"(age-specific )?fertility rates", "per 1,000", Measure("asfr", -3, by_age=True)),
    (r"fertility", "per woman", Measure("tfr")),
    (r"net reproduction rate", "per woman", Measure("nrr")),
    (r"mean age (of |at )?childbearing", "years", Measure("mean_age_at_childbearing")),
    (r"sex ratio at birth", "per 100", Measure("srb", -2)),
    (r"sex ratio at birth", "per female", Measure("srb")),
    (r"life expectancy at birth", "years", Measure("e0")),
    (r"infant mortality", "per 1,000", Measure("qx", -3, ages=(0, 1))),
    (r"under-five mortality", "per 1,000", Measure("qx", -3, ages=(0, 5))),
    (r".*between (ages? )?15 and 50", "per 1,000", Measure("qx", -3, ages=(15, 35))),
    (r".*between (ages? )?15 and 60", "per 1,000", Measure("qx", -3, ages=(15, 45))),
    (r"median age", "years", Measure("median_age")),
    (r"central death rate", "m(x,n)", Measure("mx", by_age=True)),
)
