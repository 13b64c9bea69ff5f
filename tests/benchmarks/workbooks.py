"""Small workbooks that ask for much memory: each must be read or refused in 2 s, within 2 GB.

Run with `python tests/benchmarks/workbooks.py`, on Linux. Each file has a process of its own.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xlsxwriter

CAP_BYTES = 2_000_000_000
CHANGES = {
    "a stray cell in the last row": lambda sheet: sheet.write("D1048576", 1),
    "a stray cell in CP1048576": lambda sheet: sheet.write("CP1048576", 1),
    "a stray cell in the last corner": lambda sheet: sheet.write("XFD1048576", 1),
    "500 cells along the diagonal": lambda s: [s.write(i * 900, i * 9, 1) for i in range(1, 500)],
    "one long text in 200,000 cells": lambda s: s.write_column(0, 5, ["x" * 32_000] * 200_000),
    "one long text in 600 cells": lambda s: s.write_column(0, 5, ["x" * 32_000] * 600),
}


def measure(path):
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    from engine.errors import DataError
    from engine.loading import read_files

    start = time.process_time()
    try:
        outcome = f"{len(read_files([path])[0])} values read"
    except DataError:
        outcome = "refused"
    print(f"{outcome} in {time.process_time() - start:.2f} CPU seconds")


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.xlsx"
        for name, change in CHANGES.items():
            with xlsxwriter.Workbook(path) as book:
                sheet = book.add_worksheet()
                sheet.write_row(0, 0, ["Country", "Year", "Female e0"])
                sheet.write_row(1, 0, ["Sweden", 1990, 80.4])
                change(sheet)
            print(f"{name}, {path.stat().st_size / 1e3:,.0f} kB: ", end="", flush=True)
            subprocess.run([sys.executable, __file__, path], check=True)


if __name__ == "__main__":
    measure(Path(sys.argv[1])) if sys.argv[1:] else main()
