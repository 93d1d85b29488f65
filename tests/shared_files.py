"""The reference material beside the checkout. Tests that read it skip when it is absent."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

CHECKOUT = Path(__file__).resolve().parents[1]
SHARED = CHECKOUT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")


def reference(path):
    """A table under ../shared/reference, such as "deterministic/opag/input.csv"."""
    return pd.read_csv(SHARED / "reference" / path)


def count_error(actual, expected):
    """The largest error in counts, relative to max(|expected|, 1)."""
    actual, expected = np.asarray(actual), np.asarray(expected)
    return np.max(np.abs(actual - expected) / np.maximum(np.abs(expected), 1.0))
