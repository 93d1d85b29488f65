"""Tables read as an import reads them."""

import pytest

from prospects.readers.options import ImportOptions
from prospects.readers.own.mapping import plan
from prospects.readers.registry import choose_reader
from prospects.readers.source import Source
from prospects.store.checks import checked


@pytest.fixture
def read(write):
    """A file's checked observations beside their series. `yaml` is the text of a mapping."""

    def read_file(path, yaml=None, **given):
        if yaml:
            given["mapping"] = write("mapping.yml", yaml.encode())
        options = plan(path, ImportOptions(**given))
        source = Source(path, options)
        records = checked(choose_reader(source, options).read(source, options), str(path))
        flat = records.observations.join(records.series, on="series")
        flat.attrs = {"notes": "\n".join(records.notes), "reading": records.reading}
        return flat

    return read_file
