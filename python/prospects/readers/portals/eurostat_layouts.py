"""Eurostat's three layouts as one long table: a column for each dimension, and `value`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from prospects.readers.source import Source
from prospects.readers.table import Table

_TSV_HEAD = re.compile(r"((?:\w+,)*\w+)\\(\w+) *\t")
_SDMX_COLUMNS = {"geo", "time_period", "obs_value"}
_SDMX_SOURCES = ("dataflow", "structure_id")
_SDMX_ATTRIBUTES = (*_SDMX_SOURCES, "structure", "action", "last update", "obs_flag", "conf_status")
_DATASET = re.compile(r"\[(\w+?)(?:__custom\w*)?(?:\$\w+)?\]")
_TITLE_ROWS = 12
_NAMES = {
    "time_period": "time",
    "obs_value": "value",
    "time frequency": "freq",
    "unit of measure": "unit",
    "age class": "age",
    "geopolitical entity (reporting)": "geo",
    "demographic indicator": "indic_de",
}
_ABOUT = ("last update", "extracted on", "source of data", "dataset", "data extracted", "special")


def is_eurostat(source: Source) -> bool:
    """Whether a file has one of the layouts."""
    if source.is_json:
        return False
    if source.is_workbook:
        block = _title_block(source)
        return bool(_DATASET.search(block)) and ("Eurostat" in block or "ESTAT" in block)
    if head := _TSV_HEAD.match(source.head):
        return "geo" in re.split(r"[,\\\s]", head[0].lower())
    columns = set(source.columns)
    return columns >= _SDMX_COLUMNS and not columns.isdisjoint(_SDMX_SOURCES)


def long_table(source: Source) -> tuple[Table, str]:
    """The cells, with any flags after the values, and the text that may name the dataset."""
    if source.is_workbook:
        return _from_workbook(source), " ".join(_DATASET.findall(_title_block(source)))
    if head := _TSV_HEAD.match(source.head):
        return _from_tsv(source, head[1].split(","), head[2]), source.stem
    return _from_sdmx(source)


def _name(heading: str) -> str:
    name = re.sub(r"\s*(\((labels|codes)\)|\[\w+\]|:)$", "", heading.strip().lower())
    return _NAMES.get(name, name)


def _title_block(source: Source) -> str:
    rows = source.grid(source.sheet_names[0])[:_TITLE_ROWS]
    return " ".join(cell for row in rows for cell in row)


def _from_tsv(source: Source, dimensions: list[str], across: str) -> Table:
    header, *lines = source.text.splitlines()
    labels = [label.strip() for label in header.split("\t")[1:]]
    keys, values, numbers = [], [], []
    for number, line in enumerate(lines, start=2):
        if not line.strip():
            continue
        packed, *cells = line.split("\t")
        key = packed.split(",")
        if len(key) != len(dimensions) or len(cells) != len(labels):
            raise source.error(
                f"has {len(key)} dimensions and {len(cells)} values, and the header has "
                f"{len(dimensions)} and {len(labels)}",
                number,
            )
        keys.append(key)
        values += cells
        numbers.append(number)
    if not keys:
        raise source.error("has a header but no rows")
    line_of_cell = np.repeat(np.arange(len(keys)), len(labels))
    columns = {
        _name(name): pa.array([key[place] for key in keys]).take(line_of_cell)
        for place, name in enumerate(dimensions)
    }
    columns[_name(across)] = pa.array(labels).take(np.tile(np.arange(len(labels)), len(keys)))
    cells = pa.table({**columns, "value": values})
    return Table(source.path, cells, np.array(numbers, dtype=np.int32)[line_of_cell])


def _from_sdmx(source: Source) -> tuple[Table, str]:
    # With labels, each column of codes is followed by one that spells it out, often as Sex does.
    is_labelled = "structure_name" in source.columns
    names = source.columns[3::2] if is_labelled else source.columns
    origin = next(name for name in _SDMX_SOURCES if name in source.columns)
    table = source.table(only=list(dict.fromkeys([origin, *names])))
    columns = {_name(name): table.cells[name] for name in names if name not in _SDMX_ATTRIBUTES}
    for name in columns.keys() - {"value"}:
        # Or a cell has both, as `F:Females` does.
        columns[name] = pc.replace_substring_regex(
            columns[name].cast(pa.string()), r"^(\w+):.*", r"\1"
        )
    if "obs_flag" in names:
        flags = pc.replace_substring_regex(table.cells["obs_flag"].cast(pa.string()), ":.*", "")
        columns["value"] = pc.binary_join_element_wise(
            columns["value"].cast(pa.string()), flags, " "
        )
    datasets = table.labels(origin)[1]
    if len(datasets) > 1:
        raise source.error(f"mixes the datasets {' and '.join(datasets[:2])}")
    return replace(table, cells=pa.table(columns)), datasets[0]


def _from_workbook(source: Source) -> Table:
    found = [cell for sheet in source.sheet_names for cell in _sheet_cells(source.grid(sheet))]
    if not found:
        raise source.error("a Eurostat workbook with no table under a header such as GEO/TIME")
    header = list(dict.fromkeys(name for _, cell in found for name in cell))
    rows = [[cell.get(name, "") for name in header] for _, cell in found]
    return Table.from_rows(
        source.path, header, rows, [number for number, _ in found], source.options.decimal
    )


def _sheet_cells(grid: Sequence[Sequence[str]]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each value with its row and dimensions. A sheet may have several tables, one below another.

    Rows of two cells above a table fix a dimension. The header's last key is `GEO/TIME`, or
    else it is `TIME` with `GEO (Labels)` below.
    """
    fixed: dict[str, str] = {}
    keys: list[str] = []
    across, labels = "", dict[int, str]()
    for number, cells in enumerate(grid, start=1):
        row = [cell.strip() for cell in cells]
        filled = [cell for cell in row if cell]
        corner = next(
            (n for n, cell in enumerate(row) if re.fullmatch(r"[A-Z_]+/[A-Z_]+", cell)), None
        )
        if not filled or filled[0].lower().startswith(_ABOUT):
            keys = []
        elif keys:
            dimensions = fixed | dict(zip(keys, row, strict=False))
            for place, label in labels.items():
                yield (
                    number,
                    {**dimensions, across: label, "value": "".join(row[place : place + 1])},
                )
        elif corner is not None:
            down, across = map(_name, row[corner].split("/"))
            keys = [*map(_name, row[:corner]), down]
            labels = {place: cell for place, cell in enumerate(row) if cell and place > corner}
        elif number > 1 and all(cell.endswith(("(Labels)", "(Codes)")) for cell in filled):
            above = [cell.strip() for cell in grid[number - 2]]
            keys, across = [_name(cell) for cell in filled], _name(above[0])
            labels = {n: cell for n, cell in enumerate(above) if cell and n >= len(keys)}
            fixed.pop(across, None)
        elif len(filled) == 2:
            fixed[_name(filled[0])] = re.sub(r"\s*\[\w+\]$", "", filled[1])
