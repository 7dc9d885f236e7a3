"""The stored form of a version: the sections of the plan's JSON that differ from the version before.

A plan's sections are its head and each of its routes. Every so often a keyframe holds them all, so that a version is
never more than a few deltas away from one.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from msgspec import Struct, msgpack

from antroute.store import shifts
from antroute.store.frames import compress, decompress

HEAD = ""  # no vehicle has this name
Sections = Mapping[str, bytes]  # the plan without `routes` under HEAD, and then each route under its vehicle's name

_LARGE = 96 * 1024  # bytes of changed JSON, above which it is worth the time to compress them against the keyframe


class Shifted(Struct, array_like=True):
    """Sections that are compressed together, against the keyframe's."""

    names: list[int | str]  # a number is a position in the keyframe
    form: str
    text: bytes
    times: bytes


class Delta(Struct, omit_defaults=True):
    keyframe: int  # the version that it builds on, or its own
    frames: dict[str, bytes] = {}  # sections that are compressed one by one
    shifted: Shifted | None = None
    order: list[str] | None = None  # the names of all sections, if the version before had others
    removed: list[str] = []
    changed: list[str] | None = None  # in a keyframe alone, since it holds the other sections too


@dataclass
class Keyframe:
    delta: Delta
    _splits: dict[tuple[str, str], shifts.Split] = field(default_factory=dict, compare=False)

    def splits(self, names: Sequence[str], form: str) -> list[shifts.Split]:
        frames = self.delta.frames
        for name in names:
            if name in frames and (name, form) not in self._splits:
                self._splits[name, form] = shifts.split(decompress(frames[name]), form)
        return [self._splits.get((name, form), shifts.NOTHING) for name in names]


def encode(delta: Delta) -> bytes:
    return msgpack.encode(delta)


def decode(stored: bytes) -> Delta:
    return msgpack.decode(stored, type=Delta)


def whole(version: int, before: Sections, after: Sections) -> Delta:
    """A keyframe."""
    return Delta(version, _frames(after), None, list(after), removed(before, after), list(changed(before, after)))


def between(keyframe: Keyframe, before: Sections, after: Sections) -> Delta:
    order = None if list(before) == list(after) else list(after)
    delta, differing = Delta(keyframe.delta.keyframe, order=order), changed(before, after)
    delta.removed = removed(before, after) if order else []
    sections = list(differing.values())
    if sum(map(len, sections)) < _LARGE:
        delta.frames = _frames(differing)
    else:
        form, positions = shifts.form_of(sections), {name: at for at, name in enumerate(keyframe.delta.frames)}
        text, times = shifts.compress(sections, keyframe.splits(list(differing), form), form)
        delta.shifted = Shifted([positions.get(name, name) for name in differing], form, text, times)
    return delta


def changed(before: Sections, after: Sections) -> dict[str, bytes]:
    return {name: section for name, section in after.items() if name == HEAD or before.get(name) != section}


def removed(before: Sections, after: Sections) -> list[str]:
    return [name for name in before if name not in after]


def applied(known: Sections, deltas: Sequence[Delta], keyframe: Keyframe, only: str | None = None) -> dict[str, bytes]:
    """The sections after these deltas, or `only` one of them. Those that no delta touches stay the same objects."""
    order = next((delta.order for delta in reversed(deltas) if delta.order is not None), list(known))
    names = [name for name in order if only in (None, name)]
    found: dict[str, bytes] = {}
    missing = set(names)
    for delta in reversed(deltas):
        if missing:
            held = dict(_held(delta, keyframe, missing))
            found |= held
            missing -= held.keys()
    return {name: known[name] if name in missing else found[name] for name in names}


def news(delta: Delta, keyframe: Keyframe | None) -> dict[str, bytes]:
    """The sections that a version changed. The keyframe is needed only if they are `shifted`."""
    return dict(_held(delta, keyframe, None if delta.changed is None else set(delta.changed)))


def _held(delta: Delta, keyframe: Keyframe | None, wanted: Collection[str] | None) -> Iterator[tuple[str, bytes]]:
    yield from ((name, decompress(frame)) for name, frame in delta.frames.items() if wanted is None or name in wanted)
    if shifted := delta.shifted:
        assert keyframe is not None
        known = list(keyframe.delta.frames)
        names = [known[name] if isinstance(name, int) else name for name in shifted.names]
        if positions := [at for at, name in enumerate(names) if wanted is None or name in wanted]:
            earlier = keyframe.splits(names, shifted.form)
            sections = shifts.decompress(shifted.text, shifted.times, earlier, shifted.form, positions)
            yield from zip((names[at] for at in positions), sections, strict=True)


def _frames(sections: Sections) -> dict[str, bytes]:
    return {name: compress(section) for name, section in sections.items()}
