"""A measured figure beside its limit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """Met when the size of `value` is within `limit`, or beyond it if `at_least`."""

    name: str
    value: float
    limit: float
    unit: str = ""
    at_least: bool = False

    @property
    def is_met(self) -> bool:
        return self.value >= self.limit if self.at_least else abs(self.value) <= self.limit

    def __str__(self) -> str:
        bound = f"{'at least' if self.at_least else 'within'} {self.limit:g}{self.unit}"
        verdict = "met   " if self.is_met else "MISSED"
        return f"{verdict} {self.name}: {self.value:.4g}{self.unit} ({bound})"
