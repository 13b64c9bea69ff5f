"""One attempt to read the open files under the user's present choices. Runs as a task."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.data.checks import ENDS_EARLY, GAPS, check_panel
from engine.data.observed.findings import SEVERITIES, Finding, Problems
from engine.data.population import Population
from engine.data.text import counted
from engine.errors import DataError
from engine.loading import Loaded, assemble
from engine.progress import Progress, part_of
from engine.reading.checks.account import statement
from engine.reading.choices import Ambiguity, Choices, Wanted
from engine.reading.files.containers import open_sheets, pasted_sheet
from engine.reading.files.sheet import Sheet
from engine.reading.pipeline import Reading, interpret
from lifegui.tabs.data.describing import describe_mortality, describe_panel
from lifegui.tabs.data.sources import Source


@dataclass(frozen=True, eq=False)
class Attempt:
    """`loaded` is None while a question or a problem is open."""

    sheets: tuple[Sheet, ...]
    choices: Choices
    reading: Reading
    loaded: Loaded | None
    findings: tuple[Finding, ...]

    @property
    def problem(self) -> str:
        return next((found.text for found in self.findings if found.severity == "problem"), "")

    @property
    def summary(self) -> str:
        loaded, lines = self.loaded, []
        if loaded and loaded.panel:
            lines.append(f"Life expectancy at birth: {describe_panel(loaded.panel)}")
        if loaded and loaded.mortality:
            lines.append(f"Death rates: {describe_mortality(loaded.mortality)}")
        if loaded and loaded.population:
            lines.append(f"Population: {counted(len(loaded.population.locations), 'location')}")
        if loaded and (sized := [each for each in (*loaded.series, *loaded.resized) if each.size]):
            lines.append(f"Population: {counted(len(sized), 'location')}")
        if loaded:
            lines.append(statement(self.reading.accounts))
        return "\n".join(lines) or "Not ready yet: see the message above."


def attempt(
    sheets: Sequence[Sheet],
    added: Source | None,
    choices: Choices,
    wanted: Wanted,
    known: Sequence[Population],
    progress: Progress,
) -> Attempt:
    """Refuses only if the `added` source cannot be opened at all."""
    if added is not None:
        opened = open_sheets(added.paths, part_of(progress, 0, 0.5)) or (pasted_sheet(added.text),)
        sheets, progress = (*sheets, *opened), part_of(progress, 0.5, 1)
    reading = interpret(sheets, choices, wanted, part_of(progress, 0, 0.85))
    findings, loaded = list(reading.findings), None
    if reading.question is None and all(found.severity != "problem" for found in findings):
        try:
            rest = part_of(progress, 0.85, 1)
            loaded = assemble(reading.settled(), findings, wanted, rest, known)
            checks = check_panel(loaded.panel) if loaded.panel else ()
            # An own series is used at its own dates, whatever their gaps.
            idle = (GAPS, ENDS_EARLY) if loaded.series else ()
            findings = [*loaded.findings, *(found for found in checks if found.topic not in idle)]
        except Ambiguity as ambiguity:
            reading = replace(reading, question=ambiguity.question)
        except Problems as problems:
            findings = [*problems.findings, *(f for f in findings if f.kind != "errors")]
        except DataError as error:
            findings.append(Finding("problem", str(error)))
    if wanted == "areas":  # their nation is known already
        findings = [found for found in findings if found.kind != "unmatched"]
    findings.sort(
        key=lambda found: (found.topic != Finding.topic, SEVERITIES.index(found.severity))
    )
    return Attempt(tuple(sheets), choices, reading, loaded, tuple(findings))
