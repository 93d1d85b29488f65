"""What an import tells the user."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Loaded:
    """A file that was read. `rows` counts what it added to each table of the store."""

    path: str
    load_id: int
    reader: str
    rows: dict[str, int]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Skipped:
    """A file that added nothing, and why."""

    path: str
    reason: str


@dataclass
class ImportReport:
    """The outcome of one import."""

    loaded: list[Loaded] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def observations(self) -> int:
        """How many observations were added."""
        return sum(load.rows.get("observations", 0) for load in self.loaded)

    def __str__(self) -> str:
        lines = []
        for load in self.loaded:
            counts = (f"{count:,} {table.replace('_', ' ')}" for table, count in load.rows.items())
            lines.append(f"read {load.path}: {', '.join(counts)}")
            lines.extend(f"    {note}" for note in load.notes)
        lines.extend(f"skipped {skip.path}: {skip.reason}" for skip in self.skipped)
        lines.append(
            f"Files read: {len(self.loaded)}, skipped: {len(self.skipped)}. "
            f"Observations added: {self.observations:,}."
        )
        return "\n".join(lines)
