"""Runs LifeGUI from this checkout, in a private environment that it makes when needed.

    python packaging/start.py [ARGUMENTS]        the window, or a `lifegui` command
    python packaging/start.py test [ARGUMENTS]   the tests; the arguments go to pytest
    python packaging/start.py build [ARGUMENTS]  the installers; see `build --help`

Standard library only. Standard output is left to the program that is started.
"""

import hashlib
import os
import shlex
import subprocess
import sys
from pathlib import Path

import system_libraries

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
EXTRAS = {"test": "dev", "build": "build"}
PYTEST = ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]


def main(words: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"LifeGUI needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    mode = words[0] if words else ""
    needs_qt = mode in ("", *EXTRAS) or Path(mode).is_file()
    if sys.platform == "linux" and not provide_system_libraries() and needs_qt:
        return 1
    python = str(prepare_environment(EXTRAS.get(mode)))
    if mode == "test":
        os.chdir(ROOT)
        # The tests already run on every core.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        return _hand_over([python, *PYTEST, *words[1:]])
    if mode == "build":
        return _hand_over([python, str(ROOT / "packaging" / "build_program.py"), *words[1:]])
    # -P: a folder named `engine` where the user happens to stand must not be imported.
    return _hand_over([python, "-P", "-m", "lifegui", *words])


def provide_system_libraries() -> bool:
    """Installs what Qt lacks, or says how to. True if nothing is missing in the end."""
    missing = system_libraries.missing()
    if missing and sys.platform == "linux" and os.geteuid() == 0:
        _say(f"Installing what the window needs: {', '.join(missing)}")
        for command in system_libraries.install_commands(missing):
            _succeeds(command)
        missing = system_libraries.missing()
    if missing:
        _say(f"The window needs what this system lacks: {', '.join(missing)}.")
        commands = [f"sudo {shlex.join(c)}" for c in system_libraries.install_commands(missing)]
        how = f"with\n\n    {' && '.join(commands)}\n" if commands else "with your package manager."
        _say(f"Install it {how}")
    return not missing


def prepare_environment(extra: "str | None") -> Path:
    """The environment's Python, with the project installed, and that optional group too."""
    python = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    origin = f"{ROOT}\n{sys.base_prefix}\n{sys.version}".encode()
    if not (python.exists() and _is_stamped("environment", origin)):
        _say(f"Making a private environment in {ENVIRONMENT}")
        # The base interpreter, as this script may have been started from that very environment.
        base = getattr(sys, "_base_executable", sys.executable)
        if not _succeeds([base, "-m", "venv", "--clear", str(ENVIRONMENT)]):
            sys.exit(
                "The environment could not be made. This folder must be writable, and on Debian "
                "and Ubuntu the package python3-venv must be installed."
            )
        _stamp("environment", origin)
    wanted = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "constraints.txt").read_bytes()
    if not _is_stamped(extra or "project", wanted):
        _say("Installing the libraries. This needs the internet once, and takes a minute or two.")
        pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        project = f".[{extra}]" if extra else "."
        if not _succeeds([*pip, "--constraint", "constraints.txt", "--editable", project]):
            sys.exit("The libraries could not be installed: see pip's message above.")
        _stamp("project", wanted)
        _stamp(extra or "project", wanted)
    return python


def _is_stamped(step: str, inputs: bytes) -> bool:
    """Whether that step was finished, with the same inputs."""
    stamp = ENVIRONMENT / f"{step}.stamp"
    return stamp.exists() and stamp.read_text() == hashlib.sha256(inputs).hexdigest()


def _stamp(step: str, inputs: bytes) -> None:
    (ENVIRONMENT / f"{step}.stamp").write_text(hashlib.sha256(inputs).hexdigest())


def _succeeds(command: list[str]) -> bool:
    done = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr)
    return done.returncode == 0


def _hand_over(command: list[str]) -> int:
    """In this process where the system allows, so that signals reach the program itself."""
    if os.name != "nt":
        os.execv(command[0], command)
    return subprocess.run(command).returncode


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
