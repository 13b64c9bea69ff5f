"""Texts that remember what they were made of, so that nothing need be parsed back out of them."""

from collections.abc import Mapping
from typing import Self

Value = str | int | float
"""A `Message` is a text too, so one can stand within another."""


class Message(str):
    """`Message("{name} ends in {year}.", name="Chad", year=2015)`.

    It is the English text. Its `key` is the sentence with named places, as a catalogue of
    translations lists it. Without values, the key is the text, braces and all.
    """

    key: str
    values: Mapping[str, Value]

    def __new__(cls, key: str, /, **values: Value) -> Self:
        made = super().__new__(cls, key.format_map(values) if values else key)
        made.key, made.values = key, values
        return made
