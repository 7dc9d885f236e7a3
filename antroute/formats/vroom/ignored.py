"""The keys of a VROOM request that have no effect."""

from typing import Any

from antroute.formats.vroom.request import Part, VroomRequest
from antroute.model.errors import quoted, suggestion

MOST_IGNORED = 20  # warnings


def ignored(request: VroomRequest, document: Any) -> list[str]:
    """A warning for each key that has no effect, at its first place."""
    found: dict[tuple[type, str], str] = {}

    def visit(part: object, data: Any, path: str) -> None:
        if isinstance(part, Part) and isinstance(data, dict):
            known = {field.alias or name: name for name, field in type(part).model_fields.items()}
            for key in data:
                if key in known:
                    visit(getattr(part, known[key]), data[key], f"{path}/{key}")
                elif len(found) < MOST_IGNORED and (type(part), key) not in found:
                    said = f"{quoted(key)} in {path or 'the request'} was ignored, as VROOM ignores it"
                    found[type(part), key] = said + (suggestion(key, known.keys() - data.keys()) or ".")
        elif isinstance(part, dict):
            for key, item in part.items():
                visit(item, data[key], f"{path}/{key[:60]}")
        elif isinstance(part, list) and part and isinstance(part[0], Part):
            for position, item in enumerate(part):
                visit(item, data[position], f"{path}/{position}")

    visit(request, document, "")
    return list(found.values())
