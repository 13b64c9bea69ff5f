"""The command line: `lifegui [RUN.h5]` opens the window, `lifegui COMMAND` needs no display."""

import argparse
import io
import multiprocessing
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from engine import __version__
from engine.errors import LifeGUIError

COMMANDS = {
    "read": "print what is understood of data files",
    "run": "fit the Bayesian model, project, and save the run",
    "resume": "continue a stopped or interrupted run",
    "project": "project a fitted run again, by another method or to another year",
    "add": "project your own series from a fitted run, at their own dates",
    "compare": "print two runs side by side, with their differences",
    "export": "print a table from a run",
    "chart": "save a location's fan chart from a run",
    "validate": "hold back recent periods, and score the forecasts of them",
    "aggregate": "print the projection of a region of chosen countries",
    "life-table": "print observed life tables, with the errors of life expectancy",
    "rates": "forecast death rates by age, and print life expectancy",
}
REFUSED = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    words = list(sys.argv[1:] if argv is None else argv)
    _prepare_streams()
    try:
        if words and words[0] in COMMANDS:
            return _execute(words[0], words[1:])
        return _open_window(words)
    except LifeGUIError as error:
        print(f"lifegui: {error}", file=sys.stderr)
        return REFUSED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants; Python must not complain on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # a windowed program on Windows
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def _execute(name: str, words: list[str]) -> int:
    # Imported on demand, so that no command waits for the libraries of the others.
    command = import_module(f"lifegui.commands.{name.replace('-', '_')}")
    parser = argparse.ArgumentParser(prog=f"lifegui {name}", description=COMMANDS[name])
    command.configure(parser)
    arguments = parser.parse_intermixed_args(words)
    _protect_inputs(arguments)
    command.execute(arguments)
    sys.stdout.flush()  # so that a closed pipe is noticed here
    return 0


def _protect_inputs(arguments: argparse.Namespace) -> None:
    """Refuses an --out that would replace a file which the command reads."""
    given = vars(arguments).copy()
    out = given.pop("out", None)
    if out is None:
        return
    for name, value in given.items():
        for path in value if isinstance(value, list) else [value]:
            if isinstance(path, Path) and _same_file(path, out):
                what = "one of the data files" if name == "files" else "read by this command"
                raise LifeGUIError(f"“{out}” is {what}. Give --out another name.")


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False


def _open_window(words: list[str]) -> int:
    commands = "\n".join(f"  {name:<10} {purpose}" for name, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="lifegui",
        usage="lifegui [RUN.h5]\n       lifegui COMMAND [--help] ...",
        description="Probabilistic projections of life expectancy. No command opens the window.",
        epilog=f"commands:\n{commands}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("run_file", nargs="?", type=Path, metavar="RUN.h5", help="a run to open")
    parser.add_argument("--version", action="version", version=f"LifeGUI {__version__}")
    parser.add_argument(
        "--self-check",
        type=Path,
        metavar="FOLDER",
        help="make the example's projection in the window, to test this installation",
    )
    if words and not words[0].startswith("-") and not Path(words[0]).exists():
        raise LifeGUIError(
            f"“{words[0]}” is neither a file nor one of the commands {', '.join(COMMANDS)}."
        )
    arguments = parser.parse_args(words)
    if arguments.self_check is not None:
        from lifegui.shell.self_check import run_self_check

        return run_self_check(arguments.self_check)

    from lifegui.shell.application import run_application

    return run_application(arguments.run_file)
