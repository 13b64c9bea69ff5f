"""`lifegui compare`: two runs' medians and bounds side by side, with their differences."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from engine.analysis.scenarios.scenario import Scenario, scenario_of
from engine.data.text import listing, quoted, tidied
from engine.errors import ModelError, SettingsError
from engine.exports.comparison_tables import compare
from engine.storage.run_file import Study, load_study
from lifegui.commands.options import add_out_option, emit


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("first", type=Path, metavar="A.h5")
    parser.add_argument("second", type=Path, metavar="B.h5", help="differences are B minus A")
    for letter in "ab":
        parser.add_argument(
            f"--scenario-{letter}",
            metavar="NAME",
            help=f"a scenario kept in {letter.upper()}.h5, in place of its present result",
        )
    add_out_option(parser)


def execute(arguments: Namespace) -> None:
    paths = (arguments.first, arguments.second)
    names = [path.name if paths[0].name != paths[1].name else str(path) for path in paths]
    first, second = (
        _scenario(load_study(path), name, wanted)
        for path, name, wanted in zip(
            paths, names, (arguments.scenario_a, arguments.scenario_b), strict=True
        )
    )
    comparison = compare(first, second)
    emit(comparison.table, arguments, comparison.all_notes)


def _scenario(study: Study, file: str, wanted: str | None) -> Scenario:
    if wanted is None:
        if study.run is None or study.run.projection is None:
            raise ModelError(f"“{file}” holds no projection. Finish its run with `lifegui resume`.")
        return scenario_of(file, study.run, study.analyses)
    for scenario in study.scenarios:
        if scenario.name.casefold() == tidied(wanted).casefold():
            return scenario
    kept = listing([quoted(scenario.name) for scenario in study.scenarios], most=20)
    raise SettingsError(f"“{file}” has no scenario {quoted(wanted)}. It has {kept or 'none'}.")
