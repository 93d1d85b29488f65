"""`prospects project`."""

import argparse
import sys
from pathlib import Path


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "project",
        help="project one population from CSV files, without dbt",
        description=(
            "One cohort-component run by single age and year. Reads input_settings, "
            "input_base_population, input_mortality, input_fertility, input_srb and "
            "input_migration, each .csv or .csv.gz. Writes population.csv, births.csv, "
            "events.csv, life_tables.csv and indicators.csv."
        ),
    )
    parser.add_argument("inputs", metavar="INPUT_DIR", type=Path, help="the inputs' folder")
    parser.add_argument(
        "--out", metavar="DIR", type=Path, required=True, help="the results' folder"
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    import numpy as np

    from prospects.arrays import SEXES
    from prospects.ccmpp.projection import project
    from prospects.projection_files import read_inputs, result_tables, write_tables

    inputs = read_inputs(options.inputs)
    for note in inputs.notes:
        print(f"prospects: {note}", file=sys.stderr)
    result = project(
        inputs.base,
        inputs.mx,
        inputs.asfr,
        inputs.srb,
        inputs.migration,
        inputs.rule,
        inputs.timing,
    )
    tables = result_tables(inputs, result)
    write_tables(tables, options.out)

    trimmed = result.migration - inputs.migration
    if trimmed.any():
        year, sex, age = (int(i) for i in np.unravel_index(trimmed.argmax(), trimmed.shape))
        print(
            f"prospects: trimmed {trimmed.sum():,.10g} emigrants that their cohorts could not "
            f"supply, most in year {inputs.years[year]}, sex {SEXES[sex]}, age {age}; see "
            "migration_trimmed in events.csv",
            file=sys.stderr,
        )
    first, last = result.population[0].sum(), result.population[-1].sum()
    print(
        f"{first:,.0f} people on 1 January {inputs.years.start}, "
        f"{last:,.0f} on 1 January {inputs.years.stop}."
    )
    print(f"Wrote {', '.join(tables)} to {options.out}")
    return 0
