"""WPP 2022 replayed from its own published rates, against its published populations."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from figures import Figure

from prospects.revision.build import build
from prospects.store.importing import import_paths
from prospects.workspace import Workspace
from validation import official


def check(data: Path, workspaces: Path) -> Iterator[Figure]:
    workspace = Workspace(workspaces / "replay").create()
    import_paths(workspace, [data / "wpp2022"])
    build(workspace, {"use_sample": False, "assumptions": "published", "trajectories": 0})
    yield from compare(workspace, data / "wpp2022")


def compare(workspace: Workspace, folder: Path) -> Iterator[Figure]:
    def differences(scenario: str, variant: str, year: int) -> pd.Series:
        ours = official.query(
            workspace, f"from indicators where scenario = '{scenario}' and year = {year}"
        ).population_1_january
        return (100 * (ours / official.population(folder, variant, year) - 1)).dropna()

    countries = official.query(workspace, "from locations where is_country").name
    table = countries.to_frame()
    table["2023"] = differences("medium", "Med", 2023)
    for year, world_limit, median_limit in ((2050, 0.2, 0.25), (2100, 1, 0.7)):
        table[str(year)] = medium = differences("medium", "Med", year)
        yield Figure(f"replay, world {year}", medium[900], world_limit, "%")
        median = medium[countries.index].abs().median()
        yield Figure(f"replay, median country {year}", median, median_limit, "%")
    for scenario in ("high", "low"):
        world = differences(scenario, scenario.title(), 2100)[900]
        yield Figure(f"replay, world {scenario} 2100", world, 2, "%")
    worst = table.loc[table["2100"].abs().nlargest(10).index]
    print(f"The ten countries furthest from WPP 2022, in per cent:\n{worst.round(2)}")
