"""What is said of an own series: before it is added, and with its results."""

from engine.bayes.project.caveats import HIV_CAUTION, WITH_ERRORS
from engine.bayes.project.own.doubts import doubts
from engine.bayes.project.own.spans import spans_of
from engine.bayes.project.own.tracks import Track, timeline_for, tracks_of
from engine.bayes.run import Run
from engine.bayes.selection import Selection, role, select
from engine.cautions import Caution, note, warnings_among
from engine.data.location import SEX_LABELS
from engine.data.panel import Inclusion, Panel
from engine.data.population import OWN_KIND, Population
from engine.data.sources import source_name
from engine.data.text import counted, listing
from engine.errors import DataError

_NOTABLE_SEAM = 1.0  # years
_OWN = note(
    "Own series, fitted at its own dates against the world parameters, which it does not change.",
    short="Own series.",
    kind=OWN_KIND,
)
_OTHER_SEX_IS_OWN = note(
    "The observations are those of the world data set; only the other sex has an own series.",
    short="Only the other sex has an own series.",
    kind=OWN_KIND,
)
_NO_GAINS = Caution(
    "There is no gain to learn from: the pace of gains is the world's.",
    short="The pace is the world's.",
    cure="Add earlier years.",
)


def outcome(series: Population, world: Selection, data: Panel | None = None) -> list[str]:
    """What becomes of it, in sentences; each `Caution` is a warning. Refuses like `tracks_of`.

    Given the uncut `data` of the world, it names them.
    """
    tracks, name = tracks_of(series, world), series.location.name
    own = [track for track in tracks if track.is_own]
    periods = [p for p in series.periods if any(p in track.series.periods for track in own)]
    dates = periods[0].label + (f" to {periods[-1].label}" if len(periods) > 1 else "")
    pace = "yearly " if timeline_for(series, world).step == 1 else ""
    whose = f" set {source_name(data)}" if data else ""
    sentences = [
        f"{name}: fitted against the world data{whose}, at "
        f"{counted(len(periods), 'date')} ({dates}), and projected {pace}from the last."
    ]
    if world.panel.row(series.location.key) is not None and own[0].sex in world.panel.sexes:
        seams = [text for track in own if track.borrowed for text in _seam(track)]
        sentences += seams or [f"It takes the place of the world data's series of {name}."]
    elif world.panel.row(series.location.key) is not None:
        sentences.append(f"The females and males of {name} stay those of the world data.")
    if unused := [SEX_LABELS[s].lower() for s in series.sexes if s not in [t.sex for t in own]]:
        sentences.append(f"The values for {listing(unused)} are not used: the run lacks that sex.")
    for track in own:
        said = cautions_for(series, track, tracks, world)
        sentences += warnings_among([*said, *doubts(track, tracks)])
    return list(dict.fromkeys(sentences))


def left_out(run: Run) -> list[str]:
    """Why each own series that a projected run lacks does not suit it."""
    notes = []
    for series in run.nations:
        if run.own_of(series.location.key) is None:
            try:
                tracks_of(series, select(run.panel, run.settings))
            except DataError as error:
                notes.append(f"The own series of {series.location.name} is left out. {error}")
    return notes


def cautions_for(
    series: Population, track: Track, tracks: tuple[Track, ...], world: Selection
) -> list[Caution]:
    """Those of the forecast of `track`, which is one of the location's `tracks`."""
    said = [_OWN if track.is_own else _OTHER_SEX_IS_OWN]
    row, preset = world.panel.row(series.location.key), world.settings.preset
    is_listed = role(series.location, Inclusion.DEFAULT, preset) == Inclusion.HIV_EPIDEMIC
    if is_listed if row is None else world.hiv[row]:
        said.append(HIV_CAUTION)
    teacher = next(t for t in tracks if t.sex == "female") if track.basis == "gap" else track
    if not spans_of(teacher, world).gains.size:
        said.append(_NO_GAINS)
    if track.series.has_errors:
        said.append(WITH_ERRORS)
    if track.basis == "stand-in":
        said.append(_stand_in(track))
    said += [doubt for doubt in doubts(track, tracks) if doubt.scope == "future"]
    if track.is_own and track.borrowed:
        said.append(note(" ".join(_seam(track)), short="The earlier values are the world data's."))
    last = track.series.periods[-1]
    if last.start != last.end and timeline_for(series, world).step == 1:
        text = f"A value for several years stands at their middle: {last.label} at {last.middle:g}."
        said.append(note(text, short="Periods stand at their middle years."))
    return said


def _stand_in(track: Track) -> Caution:
    return Caution(
        f"The run has no curve of gains for {SEX_LABELS[track.sex].lower()}, so this series "
        f"follows that of females who live {track.lift:.1f} years longer.",
        short="Follows the curve of females.",
        cure="Give females and males, if you have them.",
    )


def _seam(track: Track) -> list[str]:
    sentences = [
        f"The values before {track.series.periods[track.borrowed].label} are the world data's."
    ]
    if abs(track.seam) >= _NOTABLE_SEAM:
        sentences.append(
            f"For {SEX_LABELS[track.sex].lower()}, the own series begins {abs(track.seam):.1f} "
            f"years {'above' if track.seam > 0 else 'below'} them, which is not taken for a change."
        )
    return sentences
