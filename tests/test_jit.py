import os
import subprocess
import sys

from prospects.jit import thread_map

INNER = """
from prospects.jit import kernel

@kernel
def factor():
    return {}
"""
OUTER = """
from prospects.jit import kernel
from scratch.inner import factor

@kernel
def scaled(value):
    return value * factor()
"""
PROGRAM = "from scratch.outer import scaled; print(scaled(10), len(scaled.stats.cache_hits))"


def test_editing_an_imported_kernel_invalidates_the_cache(tmp_path):
    package = tmp_path / "scratch"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "outer.py").write_text(OUTER)
    environment = os.environ | {
        "NUMBA_DISABLE_JIT": "0",
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
    }

    def result_and_cache_hits():
        command = [sys.executable, "-B", "-c", PROGRAM]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    (package / "inner.py").write_text(INNER.format(2))
    assert result_and_cache_hits() == ["20", "0"]
    assert result_and_cache_hits() == ["20", "1"]
    (package / "inner.py").write_text(INNER.format(3))
    assert result_and_cache_hits() == ["30", "0"]


def test_thread_map_keeps_the_order_of_its_items():
    assert thread_map(str, range(50)) == [str(item) for item in range(50)]
