"""A plan's fields as named bytes. The fields that grow with the plan are cut into pages, so a change rewrites few."""

import zlib
from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from typing import Any

from msgspec import Raw, msgpack

from antroute.planning.memo import Memo

FORMAT = 3  # adds fields to format 2, which a service that knows only that one would pass over
_KEYS_A_PAGE = 128  # of the fields whose keys are orders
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


def pages(fields: Mapping[str, Any]) -> dict[str, Any]:
    found = {name: value for name, value in fields.items() if name not in _PAGED}
    for name in _PAGED:
        numbered: dict[int, dict[Any, Any]] = defaultdict(dict)
        if name in ("orders", "left_out"):
            for key, value in fields[name].items():
                numbered[key // _KEYS_A_PAGE][key] = value
        else:
            for key in sorted(fields[name]):
                numbered[zlib.crc32(key.encode()) % _VEHICLE_PAGES][key] = fields[name][key]
        found |= {f"{name}.{number}": page for number, page in numbered.items()}
    return found


def encode(fields: Mapping[str, Any], memo: Memo) -> dict[str, bytes]:
    parts = {}
    for name, page in pages(fields).items():
        parts[name] = data = memo.get(("encoded", name), (page,), partial(pack, page))
        memo.put(("decoded", name), (data,), page)
    return parts


def decode(parts: Mapping[str, bytes], shapes: Mapping[str, Any], memo: Memo) -> dict[str, Any]:
    fields: dict[str, Any] = {name: {} for name in _PAGED}
    for name in sorted(parts, key=lambda name: (len(name), name)):
        if (field := name.partition(".")[0]) in shapes:
            page = memo.get(("decoded", name), (parts[name],), partial(_read, parts[name], shapes[field]))
            memo.put(("encoded", name), (page,), parts[name])
            if field in _PAGED:
                fields[field] |= page
            else:
                fields[field] = page
    return fields


def _read(data: bytes, shape: Any) -> Any:
    return msgpack.decode(unpack(data)[1], type=shape)
