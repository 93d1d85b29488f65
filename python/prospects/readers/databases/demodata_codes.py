"""DemoData's ids and names in the store's words. Names are looked up in the form of `plain`."""

import re

# Fields that are read, each with its other headers. The first that a file has is used.
FIELDS = {
    "value": ("datavalue", "pop"),
    "series_id": ("seriesid",),
    "location": ("locid", "locname", "pais"),
    "area": ("locareatypename", "locareatypeid"),
    "group": ("subgroupname", "subgroupid1"),
    "indicator_id": ("indicatorid",),
    "indicator": ("indicatorname", "indicatorshortname"),
    "process": ("dataprocess", "dataprocessid", "dataprocesstype", "dataprocesstypeid"),
    "method": ("datatypename", "datatypeid"),
    "catalog": ("datacatalogname", "datacatalogshortname", "datacatalogid"),
    "source": ("datasourceshortname", "datasourcename"),
    "source_id": ("datasourceid",),
    "edition": ("datasourceyear",),
    "status": ("datastatusid", "datastatusname"),
    "concept": ("statisticalconceptid", "statisticalconceptname", "tipo"),
    "reliability": ("datareliabilityid", "datareliabilityname"),
    "tabulation": ("series",),
    "sex": ("sexid", "sexname", "sexo"),
    "age_start": ("agestart", "edad"),
    "age_span": ("agespan", "edad_interv"),
    "age_end": ("ageend",),
    "age_label": ("agelabel", "edad_grupo"),
    "age_unit": ("ageunit",),
    "time_mid": ("timemid", "anio_medio"),
    "time": ("timestart", "fecha", "timelabel", "anio"),
    "time_end": ("timeend",),
    "duration": ("timeduration",),
    "fieldwork": ("fieldworkmiddle",),
}
# A field is not read when the file has the one that says the same more exactly.
SUPERSEDED_BY = {
    "age_end": "age_span",
    "time_end": "duration",
}

INDICATOR_IDS = {
    **dict.fromkeys(("52", "58", "60", "61"), "population"),
    **dict.fromkeys(("159", "170"), "births"),
    **dict.fromkeys(("188", "194", "195"), "deaths"),
    **dict.fromkeys(("245", "246"), "mx"),
    **dict.fromkeys(("319", "369"), "children_ever_born"),
    "362": "asfr",
    "101": "mother_alive",
    "102": "father_alive",
}
_BREAKDOWN = r"( by (age|sex|age and sex|age of mother( and sex of child)?))?( abridged| complete)?"
_INDICATOR_NAMES = {
    "population": r"(total )?population[15]?",
    "births": r"(total )?births[15]?",
    "deaths": r"(total )?deaths[15]?",
    "tfr": r"tfr|total fertility( rates?)?( tfr)?",
    "asfr": r"asfr[15]?|age specific fertility rates?",
    "mx": r"mx[15]?|age specific (death|mortality) rates?",
    "mother_alive": r"pmotheralive|proportion of the population with mother alive",
    "father_alive": r"pfatheralive|proportion of the population with father alive",
}

PROCESS_IDS = {
    "2": "Census",
    "6": "Estimate",
    "12": "SVRS",
    "15": "Survey",
    "16": "DHS",
    "24": "MICS",
    "33": "WFS",
    "36": "VR",
    "55": "School enrolment",
}
PROCESS_TYPES = {
    "2": "Census",
    "6": "Estimate",
    "9": "VR",
    "14": "Administrative records",
    "Register": "VR",
}
METHOD_IDS = {
    "16": "Direct",
    "45": "Official estimates",
    "58": "Population by age and sex",
    "70": "Model-based estimates",
    "130": "Direct (age standardized)",
    "141": "Population by age and sex (sample tabulation)",
}
SOURCES = {"Demographic Yearbook": "DYB", "Human Mortality Database": "HMD"}
SEX_IDS = {"0": "unknown", "1": "male", "2": "female", "3": "both"}
AREAS = {
    **dict.fromkeys(("", "2", "whole area")),
    **dict.fromkeys(("3", "urban"), "urban"),
    **dict.fromkeys(("4", "rural"), "rural"),
    **dict.fromkeys(("0", "unknown location type category"), "unknown area"),
}
ALL_GROUPS = ("", "2", "total or all groups", "total all groups whole group")

_UNSTATED = dict.fromkeys(("", "0", "unknown", "not applicable"))
WORDS: dict[str, dict[str, str | None]] = {
    "status": {
        **_UNSTATED,
        **dict.fromkeys(("1", "final"), "final"),
        **dict.fromkeys(("2", "final adjusted"), "final_adjusted"),
        **dict.fromkeys(("3", "final non adjusted"), "final_unadjusted"),
        **dict.fromkeys(("4", "provisional"), "provisional"),
    },
    "concept": {
        **_UNSTATED,
        "1": None,
        **dict.fromkeys(("2", "de facto"), "de_facto"),
        **dict.fromkeys(("3", "de jure"), "de_jure"),
        **dict.fromkeys(("4", "year of registration"), "registration"),
        **dict.fromkeys(("5", "year of occurrence"), "occurrence"),
        **dict.fromkeys(("6", "usual resident"), "usual_resident"),
    },
    "reliability": {
        **_UNSTATED,
        **dict.fromkeys(("3", "very low", "very low quality"), "very_low"),
        **dict.fromkeys(("4", "low"), "low"),
        **dict.fromkeys(("5", "fair"), "fair"),
        **dict.fromkeys(("6", "high", "high quality"), "high"),
    },
}


def plain(name: str) -> str:
    """A name in lower case, without its punctuation."""
    return " ".join(re.findall("[a-z0-9]+", name.lower()))


def indicator_named(name: str) -> str | None:
    """The store's indicator for one of DemoData's long or short names, if it has one."""
    for indicator, pattern in _INDICATOR_NAMES.items():
        if re.fullmatch(f"({pattern}){_BREAKDOWN}", plain(name)):
            return indicator
    return None
