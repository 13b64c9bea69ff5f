"""A table of things that are chosen by name, each defined in a module of its own."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TypeVar

from engine.errors import SettingsError
from engine.messages import Message

_Entry = TypeVar("_Entry")


class Registry(Mapping[str, _Entry]):
    """`lines` says where each entry is, as `module:NAME`. An unknown name is refused.

    A module is imported when its entry is first asked for, so the names alone cost nothing.
    """

    def __init__(self, setting: str, lines: dict[str, str]) -> None:
        self.setting, self.lines = setting, lines

    def __getitem__(self, name: str) -> _Entry:
        self.check(name)
        module, _, member = self.lines[name].partition(":")
        entry: _Entry = getattr(import_module(module), member)
        return entry

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self.lines

    def __iter__(self) -> Iterator[str]:
        return iter(self.lines)

    def __len__(self) -> int:
        return len(self.lines)

    def check(self, name: object) -> None:
        if name not in self:
            raise SettingsError(
                Message(
                    "The setting “{setting}” is {name}. Choose {names}.",
                    setting=self.setting,
                    name=repr(name),
                    names=" or ".join(self),
                )
            )
