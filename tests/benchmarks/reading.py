"""How long a 100 MB CSV takes to open, and how time and memory grow with its size.

Run with `python tests/benchmarks/reading.py`. Each file is opened in a process of its own.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

SIZES = (25, 50, 100)
TARGET_SECONDS = 10


def narrow_rows(random):
    """Few columns and millions of rows: life expectancy by place, year, sex and age."""
    yield "country,year,sex,age,life expectancy\n"
    for place in range(10**6):
        for year in range(1950, 2024):
            values = (75 - 0.7 * np.arange(101) + random.random((2, 101))).tolist()
            yield "".join(
                f"Place {place},{year},{sex},{age},{value:.4f}\n"
                for sex, row in zip(("female", "male"), values, strict=True)
                for age, value in enumerate(row)
            )


def broad_rows(random):
    """Like the UN's long file: many indicators side by side."""
    yield (
        "Location,Variant,Time,LEx,LExMale,LExFemale,"
        + ",".join(f"V{i}x" for i in range(55))
        + "\n"
    )
    for place in range(10**6):
        for year, row in enumerate((60 + 20 * random.random((151, 58))).tolist(), start=1950):
            yield f"Place {place},Medium,{year}," + ",".join(f"{value:.4f}" for value in row) + "\n"


def write(path, rows, megabytes):
    with path.open("w") as file:
        size = 0
        while size < megabytes * 1e6:
            size += file.write(next(rows))


def measure(path):
    from engine.loading import load_panel

    start = time.process_time()
    reports = [start]
    panel = load_panel([path], progress=lambda *_: reports.append(time.process_time()))
    reports.append(time.process_time())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    print(json.dumps([reports[-1] - start, peak, np.diff(reports).max(), len(panel.locations)]))


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.csv"
        for rows in (narrow_rows, broad_rows):
            print(rows.__doc__)
            for size in SIZES:
                write(path, rows(np.random.default_rng(1)), size)
                output = subprocess.check_output([sys.executable, __file__, path])
                seconds, peak, silence, places = json.loads(output)
                target = f" (target {TARGET_SECONDS} s)" if size == 100 else ""
                print(
                    f"  {size:3} MB, {places} locations: {seconds:.1f} CPU seconds{target}, "
                    f"peak {peak:.0f} MB, at most {silence:.1f} s between reports"
                )


if __name__ == "__main__":
    measure(Path(sys.argv[1])) if sys.argv[1:] else main()
