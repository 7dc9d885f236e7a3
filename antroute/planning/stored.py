"""A plan's fields as named bytes. The fields that grow with the plan are cut into pages, so a change rewrites few."""

import zlib
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from msgspec import Raw, msgpack

from antroute.planning.memo import Memo

FORMAT = 3  # adds fields to format 2, which a service that knows only that one would pass over
KEYS_A_PAGE = 32  # of the fields whose keys are orders
_VEHICLE_PAGES = 512  # for the fields whose keys are vehicles' names
_PAGED = ("orders", "left_out", "routes", "logbooks")


def pack(part: object) -> bytes:
    return msgpack.encode((FORMAT, part))


def unpack(data: bytes) -> tuple[int, Raw]:
    """The format, and the part."""
    version, body = msgpack.decode(data, type=tuple[int, Raw])
    if version > FORMAT:
        raise ValueError(f"this plan is stored in format {version}, by a newer antroute")
    return version, body


def pages(fields: Mapping[str, Any], known: Mapping[str, Mapping[int, Any]] = {}) -> dict[str, Any]:
    """`known` has the pages of any field that is cut up already."""
    found = {name: value for name, value in fields.items() if name not in _PAGED}
    for name in _PAGED:
        numbered = known[name] if name in known else _numbered(fields[name])
        found |= {f"{name}.{number}": page for number, page in numbered.items()}
    return found


def _numbered(field: Mapping[Any, Any]) -> dict[int, dict[Any, Any]]:
    numbered: dict[int, dict[Any, Any]] = defaultdict(dict)
    for key in sorted(field):
        number = key // KEYS_A_PAGE if isinstance(key, int) else zlib.crc32(key.encode()) % _VEHICLE_PAGES
        numbered[number][key] = field[key]
    return numbered


def encode(pages: Mapping[str, Any], memo: Memo) -> dict[str, bytes]:
    known, kept = memo.find("pages", ()) or {}, {}
    for name, page in pages.items():
        old = known.get(name)
        kept[name] = old if old and (old[1] is page or old[1] == page) else (pack(page), page)
    memo.put("pages", (), kept)
    return {name: data for name, (data, _) in kept.items()}


def decode(parts: Mapping[str, bytes], shapes: Mapping[str, Any], memo: Memo) -> dict[str, Any]:
    fields: dict[str, Any] = {name: {} for name in _PAGED}
    known, kept = memo.find("pages", ()) or {}, {}
    for name in sorted(sorted(parts), key=len):
        if (field := name.partition(".")[0]) in shapes:
            old, data = known.get(name), parts[name]
            kept[name] = old if old and old[0] == data else (data, msgpack.decode(unpack(data)[1], type=shapes[field]))
            if field in _PAGED:
                fields[field] |= kept[name][1]
            else:
                fields[field] = kept[name][1]
    memo.put("pages", (), kept)
    return fields
