"""What must be said beside a result: how grave it is, its short form, and the step that cures it.

A `Caution` is a string, so `Forecast.cautions` can be printed and searched as text. A plain
string among cautions counts as a warning that has no short form and no cure.
"""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Any, Literal, Self

from engine.data.text import listing
from engine.messages import Message, join

Scope = Literal["everything", "future", "intervals", "ages"]
"""What it concerns: all that is made from the fit, the future, its spread, or rates by age."""

ROOM_ON_A_CHART = 320  # characters: about three lines


class Gravity(IntEnum):
    DETAIL = 0  # for the notes of a table, and too slight for a chart
    NOTE = 1  # says how the result was made; nothing is wrong
    WARNING = 2  # the result may mislead
    GRAVE = 3  # not to be published


class Caution(Message):
    """Its text is `subject: finding cure`. Each of its texts may be a message, and stays one.

    Attributes:
        finding: What is the matter, in whole sentences.
        short: The same in a few words, true wherever the finding is. Cautions that share it are
            said together, so it holds no figure of one location.
        cure: The step that removes it, in words that suit the window and the commands alike.
        kind: A name by which code knows it, and a screen offers its cure.
        subject: Whom it concerns, where several are shown.
    """

    finding: str
    short: str
    cure: str
    gravity: Gravity
    scope: Scope
    kind: str
    subject: str

    def __new__(
        cls,
        finding: str,
        *,
        short: str = "",
        cure: str = "",
        gravity: Gravity = Gravity.WARNING,
        scope: Scope = "everything",
        kind: str = "",
        subject: str = "",
    ) -> Self:
        key = "{subject}: " * bool(subject) + "{finding}" + " {cure}" * bool(cure)
        made = super().__new__(cls, key, subject=subject, finding=finding, cure=cure)
        made.finding, made.short, made.cure = finding, short or finding, cure
        made.gravity, made.scope, made.kind, made.subject = Gravity(gravity), scope, kind, subject
        return made

    @property
    def parts(self) -> dict[str, Any]:
        """The arguments that make it again."""
        return {name: getattr(self, name) for name in Caution.__annotations__}

    def but(self, **changes: Any) -> "Caution":
        return Caution(**(self.parts | changes))

    def about(self, subject: str) -> "Caution":
        """The same caution after a name. A name that it had already stays."""
        finding, short = (_after(self.subject, text) for text in (self.finding, self.short))
        return self.but(finding=finding, short=short, subject=subject)


def note(finding: str, *, short: str = "", kind: str = "", scope: Scope = "everything") -> Caution:
    return Caution(finding, short=short, gravity=Gravity.NOTE, kind=kind, scope=scope)


def as_caution(text: str) -> Caution:
    return text if isinstance(text, Caution) else Caution(text)


def about(subject: str, cautions: Iterable[str]) -> list[Caution]:
    """Each after that name. Joining the texts would lose their gravity and short form."""
    return [as_caution(caution).about(subject) for caution in cautions]


def gravest_first(cautions: Iterable[str]) -> list[Caution]:
    """Each once. Equally grave ones keep their order."""
    return sorted(map(as_caution, dict.fromkeys(cautions)), key=lambda caution: -caution.gravity)


def warnings_among(cautions: Iterable[str]) -> list[Caution]:
    return [caution for caution in gravest_first(cautions) if caution.gravity >= Gravity.WARNING]


def concerning(cautions: Iterable[str], *shown: Scope) -> list[Caution]:
    """Those that concern everything, or one of the things `shown`. The future has intervals."""
    scopes = ("everything", *shown, *["intervals"] * ("future" in shown))
    return [caution for caution in map(as_caution, cautions) if caution.scope in scopes]


def of_medians(cautions: Iterable[str]) -> list[Caution]:
    """For a chart that shows no intervals."""
    return [caution for caution in map(as_caution, cautions) if caution.scope != "intervals"]


def has_kind(cautions: Iterable[str], kind: str) -> bool:
    return any(as_caution(caution).kind == kind for caution in cautions)


def named(cautions: Iterable[tuple[str, Iterable[str]]]) -> list[Caution]:
    """From each name's cautions: each once, after the names it concerns, unless that is all."""
    everyone = list(cautions)
    concerned: dict[Caution, list[str]] = {}
    for name, own in everyone:
        for caution in gravest_first(own):
            concerned.setdefault(caution, []).append(name)
    return [
        caution if len(names) == len(everyone) else caution.about(join(names, ", "))
        for caution, names in concerned.items()
    ]


def briefed(cautions: Iterable[str], room: int = ROOM_ON_A_CHART) -> list[Caution]:
    """What a chart says, gravest first, in about `room` characters.

    Those that have one cure are said together, and it follows them once. Where they do not fit,
    the least grave take their short forms first. No warning or cure is dropped, and no text is cut.
    """
    shown = [caution for caution in gravest_first(cautions) if caution.gravity > Gravity.DETAIL]
    alike: dict[tuple[Gravity, str], list[Caution]] = {}
    for caution in shown:
        alike.setdefault((caution.gravity, caution.short), []).append(caution)
    groups = list(alike.values())
    for place in reversed(range(len(groups))):
        if sum(map(len, _by_cure(groups))) > room:
            groups[place] = _in_short(groups[place])
    return _by_cure(groups)


def _in_short(alike: Sequence[Caution]) -> list[Caution]:
    subjects = list(dict.fromkeys(caution.subject for caution in alike))
    cure = join(dict.fromkeys(caution.cure for caution in alike))
    subject = listing(subjects) if all(subjects) else ""
    return [alike[0].but(finding=alike[0].short, cure=cure, subject=subject)]


def _by_cure(groups: Iterable[Sequence[Caution]]) -> list[Caution]:
    sharing: dict[tuple[Gravity, str], list[Caution]] = {}
    for caution in (caution for group in groups for caution in group):
        sharing.setdefault((caution.gravity, caution.cure or caution), []).append(caution)
    return [_together(each) if len(each) > 1 else each[0] for each in sharing.values()]


def _together(cautions: Sequence[Caution]) -> Caution:
    """Those without a name come first, so that no name seems to apply to them."""
    ordered = sorted(cautions, key=lambda caution: bool(caution.subject))
    finding = join(_after(caution.subject, caution.finding) for caution in ordered)
    short = join(dict.fromkeys(caution.short for caution in ordered))
    return cautions[0].but(finding=finding, short=short, subject="")


def _after(subject: str, text: str) -> str:
    return join((subject, text), ": ")
