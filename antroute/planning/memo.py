"""Work that one version of a plan hands on to the next."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

Made = TypeVar("Made")


class Memo:
    """Results by name, each kept for as long as what it was made from stays equal.

    Comparing is quick, since an unchanged record is the same object from one version to the next.
    """

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[Sequence[Any], Any]] = {}

    def copy(self) -> "Memo":
        other = Memo()
        other._kept = self._kept.copy()
        return other

    def get(self, name: Hashable, sources: Sequence[Any], make: Callable[[], Made]) -> Made:
        kept = self._kept.get(name)
        if kept is None or kept[0] != sources:
            kept = self._kept[name] = sources, make()
        return kept[1]

    def find(self, name: Hashable, sources: Sequence[Any]) -> Any:
        """What was `put` with equal sources, or None."""
        kept = self._kept.get(name)
        return None if kept is None or kept[0] != sources else kept[1]

    def put(self, name: Hashable, sources: Sequence[Any], made: object) -> None:
        self._kept[name] = sources, made
