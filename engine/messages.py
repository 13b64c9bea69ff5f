"""Texts that remember what they were made of, so that nothing need be parsed back out of them.

Code knows a message by its fields, never by its key or its text. A field need not be shown:
`kind` is the usual name of one that only says what sort of message this is.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Self

Value = str | int | float
"""A `Message` is a text too, so one can stand within another."""


class Message(str):
    """`Message("{name} ends in {year}.", name="Chad", year=2015)`.

    It is the English text. Its `key` is the sentence with named places, as a catalogue of
    translations lists it. Without values, the key is the text, braces and all.
    An f-string, `+` or `str.join` gives a plain text, which has lost all that.
    """

    key: str
    values: Mapping[str, Value]

    def __new__(cls, key: str, /, **values: Value) -> Self:
        made = super().__new__(cls, worded(key, values))
        made.key, made.values = key, values
        return made

    def but(self, **changes: Any) -> "Message":
        return Message(self.key, **{**self.values, **changes})


def worded(key: str, values: Mapping[str, Value]) -> str:
    """The one place where a key becomes words."""
    return key.format_map(values) if values else key


def join(texts: Iterable[str], between: str = " ") -> str:
    """Like `str.join`, but each text stays what it is. Empty ones are left out."""
    parts = {f"part{number}": text for number, text in enumerate(filter(None, texts))}
    if len(parts) < 2:
        return parts.get("part0", "")
    return Message(between.join(f"{{{name}}}" for name in parts), **parts)


def parts_of(text: str) -> list[str]:
    """What `join` was given. Any other text is its own one part."""
    return _texts_in(text) if field_of(text, "part0") else [text]


def field_of(text: str, name: str) -> str:
    """Empty if it has no text of that name."""
    value = text.values.get(name) if isinstance(text, Message) else None
    return value if isinstance(value, str) else ""


def within(text: str) -> Iterator[str]:
    """The text, and all that it was made of."""
    yield text
    for inner in _texts_in(text):
        yield from within(inner)


def for_commands(text: str) -> Message:
    """A part of a message that only the command line shows, with the space before it."""
    return Message("{for_commands}", for_commands=text)


def flag(name: str) -> Message:
    """The option that does what a sentence advises: `Message("Name it{flag}.", flag=flag(…))`."""
    return for_commands(f" ({name})")


def without_flags(text: str) -> str:
    """For the window and for reports: without what is `for_commands`, however deep it lies."""
    return rewritten(text, lambda part: "" if field_of(part, "for_commands") else None)


def rewritten(text: str, change: Callable[[str], str | None]) -> str:
    """What `change` makes of the text; or where that is None, of each text within it."""
    if (changed := change(text)) is not None:
        return changed
    if not isinstance(text, Message):
        return text
    inner = {name: value for name, value in text.values.items() if isinstance(value, str)}
    shown = {name: rewritten(value, change) for name, value in inner.items()}
    return text if shown == inner else text.but(**shown)


def _texts_in(text: str) -> list[str]:
    values = text.values.values() if isinstance(text, Message) else ()
    return [value for value in values if isinstance(value, str)]
