"""The readers of this package."""

from prospects.readers.databases import demodata, human_databases, undata, yearbook
from prospects.readers.reader import Reader

READERS = (
    Reader(
        "hmd",
        "Human Mortality Database text (a title, then Year, Age, Female, Male, Total)",
        human_databases.recognises_hmd,
        human_databases.read,
    ),
    Reader(
        "hfd",
        "Human Fertility Database text (a title, then Year, Age, ASFR)",
        human_databases.recognises_hfd,
        human_databases.read,
    ),
    Reader(
        "demodata",
        "a DemoData export (DataValue, with fields such as LocID and TimeMid)",
        demodata.recognises,
        demodata.read,
    ),
    Reader(
        "undata",
        "UNdata table 22 (Country or Area, Year, Area, Sex, Age, Record Type, Value)",
        undata.recognises,
        undata.read,
    ),
    Reader(
        "yearbook_births",
        "Demographic Yearbook table 10 (births by age of mother)",
        yearbook.recognises,
        yearbook.read,
    ),
)
