"""Seconds from launch until the window is painted, holds the example, and answers events.

    xvfb-run -a python tests/benchmarks/launch.py [PROGRAM]

PROGRAM is an installed `lifegui`, such as dist/LifeGUI/lifegui; without it, this checkout.
"""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time

TARGET_SECONDS = 2.0
LAUNCHES = 7


def launch(command):
    """Seconds on the clock and on the processor until the self-check reports the window ready."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        process = subprocess.Popen(
            [*command, "--self-check", f"{folder}/results"],
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, "TMPDIR": folder},
            start_new_session=True,
        )
        line = process.stdout.readline()
        seconds = time.perf_counter() - began
        os.killpg(process.pid, signal.SIGKILL)
        usage = os.wait4(process.pid, 0)[2]
    if not line.startswith("The window is ready"):
        sys.exit("The window did not open.")
    return seconds, usage.ru_utime + usage.ru_stime


def main():
    command = sys.argv[1:] or [sys.executable, "-m", "lifegui"]
    clock, processor = zip(*(launch(command) for _ in range(LAUNCHES)), strict=True)
    print(
        f"Window usable after {statistics.median(clock):.2f} s (target {TARGET_SECONDS:g} s): "
        f"median of {LAUNCHES} launches, from {min(clock):.2f} to {max(clock):.2f} s; "
        f"{statistics.median(processor):.2f} s of processor time"
    )


if __name__ == "__main__":
    main()
