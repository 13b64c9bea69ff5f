"""All that is known of earlier formats. Today's code calls `opened`, and nothing else here.

An old file's tree is brought to today's layout, step by step, and read as any other. The steps
serve run files 1 to 3, libraries 1 and 2, and kept fits 1. Earlier settings need none: what
they lack has a default.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from engine.data.panel import Panel
from engine.storage.older import bare_texts, chart_titles, own_places
from engine.storage.older.first_cautions import with_present_cautions
from engine.storage.older.scouted_fits import with_present_chains
from engine.storage.study import Study
from engine.storage.tree import Tree
from engine.storage.values import NONE, codec_of


def opened(tree: Tree, kind: Any, version: int) -> Any:
    """The value of that type which a file of that version holds."""
    for path, group in list(_groups(tree)):
        for pattern, step in _STEPS:
            if re.fullmatch(pattern, path):
                step(group)
    if "chart_texts" in tree:
        chart_titles.rekey(tree["chart_texts"], (group for _, group in _groups(tree)))
    value = codec_of(kind).unpack(tree)
    return _study(value, tree, version) if kind is Study else value


def _study(study: Study, tree: Tree, version: int) -> Study:
    """What must be worked out again, and not only moved."""
    if (run := study.run) is not None:
        if "added" in tree["run"]:
            run = own_places.with_added(run, codec_of(Panel).unpack(tree["run"]["added"]))
        if version == 1 and run.projection is not None:
            run = with_present_cautions(run)
        study = replace(study, run=with_present_chains(run))
    return own_places.with_areas(study, tree)


def _groups(tree: Tree, path: str = "") -> Iterator[tuple[str, Tree]]:
    yield path, tree
    for name, member in tree.items():
        if isinstance(member, dict):
            yield from _groups(member, f"{path}/{name}")


def _posteriors(run: Tree) -> None:
    for sex, posterior in run.get("posteriors", {}).items():
        posterior.setdefault("released", 1)
        posterior["variance_curve"] = run["fits"][sex]["variance_curve"]


def _validation(result: Tree) -> None:
    """Each of the two methods had a field. One that was not scored has no cut-offs."""
    both = {"classic": result.pop("projections"), "adaptive": result.pop("adaptive")}
    scored = {name: each for name, each in both.items() if each["values"]["count"]}
    values = {str(number): each for number, each in enumerate(scored.values(), start=1)}
    result["by_method"] = {"keys": [*scored], "values": values}


# The groups whose path matches, and what is done to each.
_STEPS: tuple[tuple[str, Callable[[Tree], object]], ...] = (
    (".*", bare_texts.restore),
    ("/run", _posteriors),
    ("/validation/result", _validation),
    (r".*/own_series/\d+", own_places.as_series),
    (".*/adjustments", lambda group: group.update(values_count=group["period_count"])),
    (r"/rates/\d+/data", bare_texts.mark_stand_in),
    (".*/weights", lambda group: group.update(is_built_in=bare_texts.is_built_in(group["source"]))),
    (r"/rates/\d+/settings|/backtest/choices/\d+", lambda group: group.setdefault("decay", NONE)),
)
