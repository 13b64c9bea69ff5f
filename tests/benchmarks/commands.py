"""Measures a whole `lifegui run`, with all its processes. Linux only."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = (ROOT / os.environ.get("LIFEGUI_REFERENCE_DATA", "../shared")).resolve()


@dataclass
class Usage:
    """`children` holds the processor time of each process that the command started."""

    wall: float
    processor: float
    memory: int
    children: list[float]
    converged: bool


def environment(code, home):
    """In which Python finds that copy of LifeGUI, and LifeGUI finds no kept fit."""
    return {**os.environ, "PYTHONPATH": str(code), "LIFEGUI_HOME": str(home)}


def measure_run(options, out, code=ROOT):
    """Start, reading, fitting, projecting and saving."""
    words = [sys.executable, "-m", "lifegui", "run", *map(str, options), "--out", str(out)]
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile() as log:
        before, began, peak, seconds = os.times(), time.perf_counter(), 0, {}
        process = subprocess.Popen(words, stderr=log, cwd=code, env=environment(code, home))
        while process.poll() is None:
            family = dict(_family(process.pid))
            peak = max(peak, sum(memory for _, memory in family.values()))
            seconds.update({pid: used for pid, (used, _) in family.items()})
            time.sleep(0.05)
        wall, processor = time.perf_counter() - began, sum(os.times()[2:4]) - sum(before[2:4])
        log.seek(0)
        messages = log.read().decode()
    if process.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{messages}")
    children = [used for pid, used in seconds.items() if pid != process.pid]
    return Usage(wall, processor, peak, children, "\nConverged" in f"\n{messages}")


def _family(pid):
    """The processor time and resident bytes of a process and of its children, by number."""
    with suppress(OSError):
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        seconds = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
        yield pid, (seconds, int(fields[21]) * os.sysconf("SC_PAGESIZE"))
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            yield from _family(int(child))
