"""Checks that LifeGUI works as its users get it. For Linux; needs xvfb-run and xdotool.

Every kind but `checkout` is installed outside the checkout. Then, with no Python on the path and
no network, it must run the example to a converged projection in the real window, with several
workers, export a chart, and answer some commands.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_SCREEN = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24"]
_SIGNATURES = {"chart.png": b"\x89PNG", "chart.svg": b"<?xml", "chart.pdf": b"%PDF"}
_SMALLEST_CHART_BYTES = 5000
_LONGEST_SECONDS = 1800
# Started on the virtual screen, which has no window manager to hand out the keyboard.
_OPEN_AND_QUIT = """
"$@" &
window=$(timeout 120 xdotool search --sync --onlyvisible --name LifeGUI) || { kill $!; exit 1; }
xdotool windowfocus --sync "$window" sleep 1 key ctrl+q
timeout 30 tail --pid=$! -f /dev/null || kill $!
wait $!
"""
_WRITE_DATA_FILES = """
import pandas, pyreadstat, rdata
table = pandas.DataFrame({"country": "Chile", "year": [2000.0, 2001], "e0_female": [80.1, 80.3]})
pyreadstat.write_sav(table, "table.sav")
rdata.write_rds("table.rds", table.astype({"country": object}))
"""

Command = Sequence[str | Path]


def install_archive(folder: Path) -> Path:
    _run(["tar", "--extract", "--file", _built("LifeGUI-*.tar.gz")], folder)
    return folder / "LifeGUI" / "lifegui"


def install_deb(folder: Path) -> Path:
    """Unpacked, to leave the system as it is; apt confirms that it could be installed."""
    _run(["apt-get", "install", "--simulate", _built("lifegui_*.deb")], folder)
    _run(["dpkg-deb", "--extract", _built("lifegui_*.deb"), folder], folder)
    return folder / (folder / "usr/bin/lifegui").readlink().relative_to("/")


def install_wheel(folder: Path) -> Path:
    _run([sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT], folder)
    (wheel,) = folder.glob("*.whl")
    return _pip_install(str(wheel), folder)


def install_git(folder: Path) -> Path:
    """The last commit, not the working tree."""
    return _pip_install(f"git+{ROOT.as_uri()}", folder)


INSTALLERS = {
    "archive": install_archive,
    "deb": install_deb,
    "wheel": install_wheel,
    "git": install_git,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="+", choices=["checkout", *INSTALLERS])
    for kind in parser.parse_args().kinds:
        began = time.monotonic()
        with tempfile.TemporaryDirectory(prefix="LifeGUI проверка ") as name:
            if kind == "checkout":
                check_checkout(Path(name))
            else:
                check_program(INSTALLERS[kind](Path(name)), Path(name))
        print(f"{kind}: passed in {time.monotonic() - began:.0f} s", flush=True)


def check_checkout(folder: Path) -> None:
    """start.py opens the window, which obeys Ctrl+Q and has logged no error."""
    start = [sys.executable, str(ROOT / "packaging" / "start.py")]
    _run([*start, "--version"], folder)
    settings = ["env", "QT_QPA_PLATFORM=xcb", f"LIFEGUI_HOME={folder}"]
    _run([*_SCREEN, *settings, "sh", "-c", _OPEN_AND_QUIT, "sh", *start], folder)
    _expect(not (log := (folder / "lifegui.log").read_text()), f"the window logged\n{log}")


def check_program(program: Path, folder: Path) -> None:
    is_root = sys.platform == "linux" and os.geteuid() == 0
    offline = ["unshare", "--net", *([] if is_root else ["--map-root-user"])]
    bare = ["env", "-u", "PYTHONPATH", "PATH=/nonexistent", f"HOME={folder}", "QT_QPA_PLATFORM=xcb"]
    report = _run([*offline, *_SCREEN, *bare, program, "--self-check", "results"], folder)
    print(report, end="")
    resources = re.search(r"ready \(xcb\), with (.+)", report)
    if resources is None or not Path(resources[1]).is_relative_to(folder.resolve()):
        sys.exit("Failed: the program did not open a real window from its own files.")
    _expect(bool(re.search(r"converged, with [2-9] worker", report)), "too few workers ran")
    for name, signature in _SIGNATURES.items():
        chart = (folder / "results" / name).read_bytes()
        _expect(chart.startswith(signature) and len(chart) > _SMALLEST_CHART_BYTES, f"bad {name}")
    _check_commands([*offline, *bare, program], folder)


def _check_commands(lifegui: Command, folder: Path) -> None:
    """Reaches the libraries that a first projection does not load."""
    run = "results/run.h5"
    _run([*lifegui, "chart", run, "--location", "Japan", "--out", "japan.pdf"], folder)
    _run([*lifegui, "export", run, "--table", "bayeslife", "--sex=male", "--out=e0.xlsx"], folder)
    legacy_table = "Pays;Année;Espérance de vie des femmes\nSénégal;2000;58,5\nSénégal;2001;59\n"
    (folder / "table.csv").write_text(legacy_table, encoding="cp1252")
    _run([sys.executable, "-c", _WRITE_DATA_FILES], folder)
    _run([*lifegui, "add", run, "table.csv", "--out", "own.h5"], folder)
    _run([*lifegui, "project", "own.h5", "--method", "adaptive", "--out", "adaptive.h5"], folder)
    for words, expected in (
        (["read", "table.sav"], "Chile,152,female,0,2001,ex,80.3"),
        (["read", "table.rds"], "Chile,152,female,0,2001,ex,80.3"),
        (["compare", "own.h5", "adaptive.h5"], "Senegal,686,female,2002,"),
        (["read", "table.csv"], "Senegal,686,female,0,2000,ex,58.5"),
        (["read", "e0.xlsx", "--sex=male", "--where=variant=median"], "Japan,392,male"),
        (["export", run, "--table", "parameters"], "\nomega,"),
        (["aggregate", run, "--members", "DNK,SWE"], ",female,2100,"),
        (["rates", "--model", "hyndman-ullah", "--sex", "female"], "Denmark,208,female,2013,"),
    ):
        output = _run([*lifegui, *words], folder)
        _expect(expected in output, f"lifegui {' '.join(words)} printed\n{output[:500]}")


def _pip_install(requirement: str, folder: Path) -> Path:
    _run([sys.executable, "-m", "venv", "environment"], folder)
    shutil.copy(ROOT / "constraints.txt", folder)
    pip = ["environment/bin/python", "-m", "pip", "install", "--constraint", "constraints.txt"]
    _run([*pip, requirement], folder)
    return folder / "environment" / "bin" / "lifegui"


def _built(pattern: str) -> Path:
    files = list((ROOT / "dist").glob(pattern))
    _expect(bool(files), f"dist/ holds no {pattern}. Run `python packaging/start.py build` first.")
    return max(files, key=lambda file: file.stat().st_mtime)


def _run(command: Command, folder: Path) -> str:
    """Its standard output."""
    done = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", timeout=_LONGEST_SECONDS
    )
    words = " ".join(map(str, command))
    _expect(done.returncode == 0, f"{words}\n{done.stdout}{done.stderr}")
    return done.stdout


def _expect(holds: bool, problem: str) -> None:
    if not holds:
        sys.exit(f"Failed: {problem}")


if __name__ == "__main__":
    main()
