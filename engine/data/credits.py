"""Source lines: sentences that each hold what they credit in their field `credited`."""

from engine.data.sources import without_files
from engine.messages import Message, field_of, join, parts_of


def data_credit(*sources: str) -> Message:
    """The sentence that credits the data as a whole."""
    names = join(dict.fromkeys(map(without_files, sources)), "; ")
    return Message("Data: {credited}.", kind="data", credited=_without_stop(names))


def areas_credit(source: str) -> Message:
    return Message("Areas: {credited}.", kind="areas", credited=_without_stop(source))


def world_data_credit(source: str) -> Message:
    return Message("World data: {credited}.", kind="world", credited=_without_stop(source))


def pattern_credit(source: str) -> Message:
    name = _without_stop(without_files(source))
    return Message("Age pattern: {credited}.", kind="pattern", credited=name)


def named_credit(name: str, source: str) -> Message:
    """Whose data came from there, where a chart has several sources."""
    return Message("{name}: {credited}.", name=name, credited=_without_stop(source))


def after_name(name: str, line: str) -> str:
    """A whole source line as that of `name`, which takes the place of its word for the data."""
    first, *others = parts_of(line)
    if source := source_in(first):
        return join([named_credit(name, source), *others])
    return join([join([name, first], ": "), *others])


def source_in(sentence: str) -> str:
    """What a `data_credit` names. Empty for any other text."""
    return field_of(sentence, "credited") if field_of(sentence, "kind") == "data" else ""


def fields_of(line: str) -> list[object]:
    """What each sentence credits, and as whose. One that credits nothing stands for itself."""
    if (sentences := parts_of(line)) != [line]:
        return [each for sentence in sentences for each in fields_of(sentence)]
    credited = field_of(line, "credited")
    return [(field_of(line, "kind"), field_of(line, "name"), credited) if credited else line]


def _without_stop(source: str) -> str:
    return source.rstrip(".") if source.endswith(".") else source
