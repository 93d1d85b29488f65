"""The bundled sample, with one country's own death rates beside it."""

import pytest

from prospects.cli import main
from prospects.lifetable.graduation import graduate_death_rates
from prospects.workspace import Workspace
from worlds import ABRIDGED, death_rates, query, store, value

pytestmark = pytest.mark.xdist_group("others")

SOUTHERN_AFRICA = "72,426,516,710,748"


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("sample"))
    store(workspace, death_rates(0.5).assign(location_id=516, time_start=2010.0, process="VR"))
    settings = [
        f"locations={SOUTHERN_AFRICA}",
        "end_year=2030",
        "assumptions=published",
        "trajectories=0",
    ]
    assert main(["build", "--workspace", str(workspace.folder), "--set", *settings]) == 0
    return workspace


def test_only_complete_groups_are_published(sample):
    assert query(sample, "select name from locations where not is_country").name.tolist() == [
        "Southern Africa"
    ]


def test_the_world_is_near_its_known_size_and_its_migration_cancels(sample):
    world = query(
        sample,
        "select year, count(*) as n, sum(list_sum(population_female) + list_sum(population_male)) "
        "as people, sum(list_sum(migration_female) + list_sum(migration_male)) as migrants "
        "from reconstruction.int_countries_reconstructed group by year",
    ).set_index("year")
    assert (world.n == 237).all()
    assert world.people[2022] == pytest.approx(7.95e9, rel=0.015)
    assert world.migrants.abs().max() < 0.01


def test_own_death_rates_change_that_country_and_leave_the_others_their_evidence(sample):
    unused = query(sample, "from series_audit where component = 'mortality_pattern' and not used")
    assert unused.series_id.tolist() == ["sample:mx:516:2010"]
    own = graduate_death_rates(
        ABRIDGED, death_rates(0.5).value.to_numpy().reshape(2, -1), [0, 1]
    ).mx
    sql = "select mx from mortality where (location_id, year, sex, age) = (516, 2010, 'male', 40)"
    assert value(sample, sql) == pytest.approx(own[1, 40])
