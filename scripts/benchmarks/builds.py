"""Whole builds of the sample, each in a new workspace."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from figures import Figure

from prospects.workspace import Workspace


@dataclass(frozen=True)
class Usage:
    """What one command cost: wall seconds, and the peak memory of its largest process in GB."""

    seconds: float
    memory: float


def measure(*arguments: str | Path) -> Usage:
    """Run `prospects` with these arguments."""
    started = time.perf_counter()
    command = [Path(sys.executable).with_name("prospects"), *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, resources = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError(f"{command} failed")
    return Usage(time.perf_counter() - started, resources.ru_maxrss * 1024 / 1e9)


def print_slowest_steps(workspace: Workspace) -> None:
    results = json.loads((workspace.scratch / "target/run_results.json").read_text("utf-8"))
    for step in sorted(results["results"], key=lambda step: -step["execution_time"])[:12]:
        print(f"{step['execution_time']:8.1f} s  {step['unique_id'].split('.')[2]}")
    print(f"revision.duckdb: {workspace.revision.stat().st_size / 1e9:.2f} GB")


def published() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        settings = ("assumptions=published", "trajectories=0")
        usage = measure("build", "--workspace", folder, "--set", *settings)
        print_slowest_steps(Workspace(Path(folder)))
    yield Figure("sample build from published rates", usage.seconds, 120, " s")
    yield Figure("its peak memory", usage.memory, 4, " GB")
