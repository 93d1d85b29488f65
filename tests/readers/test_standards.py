import duckdb
import pytest

from prospects.errors import InputError
from prospects.readers.options import ImportOptions
from prospects.store.importing import import_paths
from prospects.workspace import Workspace
from shared_files import CHECKOUT, SHARED, needs_shared

CELLS = "select standard, family, sex, level, age, term, value from standards order by all"
SETTINGS = (
    "country_code|AgeMortProjMethod1|AgeMortProjMethod2|AgeMortProjPattern|"
    "AgeMortProjMethodWeights|SmoothLatestAgeMortalityPattern|ConstantPasfr"
)
RHO = "sex,e0_mid,age,rho"
METHODS = (
    (CHECKOUT / "models/staging/stg_imported_methods.sql")
    .read_text()
    .replace("{{ ref('stg_standards') }}", "standards")
)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            ["type,sex,e0_level,e0,age,mx,lx,Lx,sx", "UN_Chilean,male,50,49.8,2,0.01,9,8,0.9"],
            [("model_life_tables", "un_chilean", "male", 50, 2, "mx", 0.01)],
        ),
        (
            ["type,sex,e0,age,mx,lx,Lx,sx", "CD_West,female,52.5,5,0.01,9,8,0.9"],
            [("model_life_tables_abridged", "cd_west", "female", 52.5, 5, "mx", 0.01)],
        ),
        (
            ["family,sex,mig_sign,age,prop", "Male Labor,Female,Inmigration,20,0.02"],
            [("migration_schedules", "male_labour", "female", None, 20, "in", 0.02)],
        ),
        (
            ["year,age,pasfr", "1990,25,5"],
            [("pasfr_global_norm", None, None, 1990, 25, "pasfr", 0.05)],
        ),
        (
            ["period,age,pasfr", "1990-1995,25,25"],
            [("pasfr_global_norm_5x5", None, None, 1990, 25, "pasfr", 0.25)],
        ),
        (
            ["sex,age,ax,bx,cx,vx", "Total,1-4,,,,", "Total,110+,-2,,,"],
            [("logquad_coefficients", None, "both", None, 110, "ax", -2)],
        ),
        (
            ["inputs,region,sex,weight,term,coefficient", "q5,africa,male,c1,intercept,3"],
            [("hiv_mlt_coefficients", "q5/africa", "male", None, None, "c1/intercept", 3)],
        ),
    ],
)
def test_columns_alone_identify_a_standard(write, imported, lines, expected):
    assert imported([write("anything.csv", *lines)], CELLS) == expected


def test_each_pair_is_kept_once_and_a_set_flag_wins(write, imported):
    header = "country_code_1,country_code_2,contiguous,common_colonizer,same_region"
    path = write("pairs.csv", header, "8,4,0,0,1", "4,8,1,0,1")
    sql = "select location_id, partner_location_id, term, value from standards order by term"
    assert imported([path], sql) == [
        (4, 8, "common_colonizer", 0),
        (4, 8, "contiguous", 1),
        (4, 8, "same_region", 1),
    ]


def test_settings_keep_numbers_and_texts_under_their_revision(write, imported):
    path = write("include_tfr_2019.csv", "country_code,Name,include_code", "4,Afghanistan,2")
    assert imported([path], "select standard, term, value, label from standards order by 2") == [
        ("include_tfr_2019", "Name", None, "Afghanistan"),
        ("include_tfr_2019", "include_code", 2, "2"),
    ]


def test_the_option_gives_the_revision_of_an_undated_name(write, tmp_path):
    path = write("mine.csv", "country_code,include_code", "4,2")
    report = import_paths(Workspace(tmp_path), [path], ImportOptions(edition=2024))
    assert report.loaded[0].notes == ("standard include_tfr_2024",)


def test_settings_of_2022_become_methods(write, imported):
    sql = f"select list(value order by choice) from ({METHODS}) group by location_id order by 1"
    assert imported([write("s_2019.txt", SETTINGS, "4|LC||||0|0")], sql) == []
    lines = ("4|modPMD|MLT|CD_North|c(1,0.75)|1|0", "8|LC||||0|1", "12|MLT||CD_West||0|0")
    assert imported([write("s_2022.txt", SETTINGS, *lines)], sql) == [
        (["0.75", "converge", "cd_north", "decline", "true"],),
        (["1", "constant", "lee_carter", "false"],),
        (["1", "converge", "cd_west", "model_life_table", "false"],),
    ]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([RHO, "girls,52.5,0,0.1"], "row 2, column sex: 'girls' is not one of"),
        ([RHO, "male,,0,0.1"], "row 2, column e0_mid: an empty cell is not a number"),
        ([RHO, "male,52.5,0,"], "row 2, column rho: an empty cell is not a number"),
        ([RHO, "male,52.5,2,0.1"], "row 2, column age: '2' is not one of the ages"),
        ([RHO, "male,52.5,0,0.1", "male,52.5,0,0.2"], "rows 2 and 3: .* is listed twice"),
        (["year,age,pasfr", "1990,25,101"], "row 2, column pasfr: '101' cannot be above 100"),
        (["period,age,pasfr", "1995-1990,25,1"], "row 2, column period: .* is not a period"),
        (["curve,e0,sd", "standard,50,-1"], "row 2, column sd: '-1' cannot be below 0"),
        (["year,age,pasfr,stratum", "1990,25,1,4"], "does not give the location"),
        ([SETTINGS, "4|guess||||0|0"], "row 2, .*'guess' is not LC, PMD"),
        ([SETTINGS, "4|PMD|MLT|CD_West|c(1,5)|0|0"], "row 2, .* is not a list of weights"),
    ],
)
def test_bad_standards_are_refused(write, imported, lines, message):
    with pytest.raises(InputError, match=f"bad_2022.csv.*{message}"):
        imported([write("bad_2022.csv", *lines)], CELLS)


def test_settings_need_a_revision(write, imported):
    with pytest.raises(InputError, match="the revision is not known"):
        imported([write("mine.csv", "country_code,include_code", "4,2")], CELLS)


@needs_shared
def test_the_published_folders(tmp_path):
    workspace = Workspace(tmp_path)
    data = SHARED / "data"
    paths = [data / "wpp2022/UNlocations.txt", data / "standards", data / "covariates"]
    assert import_paths(workspace, paths).skipped == []
    with duckdb.connect(workspace.store, read_only=True) as store:

        def rows(sql):
            return store.execute(sql).fetchall()

        assert rows("select count(distinct standard), count(distinct load_id) from standards") == [
            (25, 25)
        ]
        assert rows("select count(*) from standards where standard = 'model_life_tables'") == [
            (9 * 2 * 39 * 131,)
        ]
        totals = rows(
            "select sum(value) from standards where standard = 'pasfr_global_norm' group by level"
        )
        assert [total for (total,) in totals] == pytest.approx([1] * 72)
        assert rows(
            f"select value, count(*) from ({METHODS}) "
            "where choice = 'mortality_projection' group by all order by all"
        ) == [("decline", 204), ("lee_carter", 25), ("model_life_table", 8)]
        # The plain lists agree with UNlocations.txt on every kind and every member.
        assert (
            rows("select location_id from locations group by all having min(kind) != max(kind)")
            == []
        )
        assert rows(
            "select distinct count(*) from location_members group by group_id, location_id"
        ) == [(2,)]
