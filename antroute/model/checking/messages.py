"""pydantic's errors as faults: a pointer into the caller's own body, a plain message, and the record's id."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from antroute.model.errors import Fault, Path, fault, quoted, suggestion
from antroute.model.parameters import PARAMETERS
from antroute.model.travel import Travel
from antroute.model.values import as_id

_MESSAGES = {
    "missing": "is required",
    "model_type": "must be an object",
    "model_attributes_type": "must be an object",
    "dict_type": "must be an object",
    "list_type": "must be a list",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "string_unicode": "is not valid Unicode",
    "finite_number": "must be a finite number",
    "too_short": "must not be empty",
    "greater_than_equal": "must be at least {ge:g}",
    "greater_than": "must be more than {gt:g}",
    "less_than_equal": "must be at most {le:g}",
    "less_than": "must be less than {lt:g}",
    "literal_error": "must be {expected}",
    "value_error": "{error}",
    "union_tag_invalid": "must be one of {expected_tags}",
    "union_tag_not_found": "is required: 'euclidean', 'haversine', 'matrix' or 'osrm'",
}
_PAIR = 'must be an object such as {"lat": 52.5, "lon": 13.4} or {"x": 3, "y": 4}; a bare pair is too easily swapped'
# Usual words for a field that are not spelt anything like it.
_SYNONYMS = {"latitude": "lat", "longitude": "lon", "lng": "lon", "jobs": "customers", "orders": "customers"}
_SYNONYMS |= {"service": "service_duration", "time_window": "shift", "quantity": "demand", "demand": "quantity"}


def explain(error: ErrorDetails, model: type[BaseModel], data: object) -> Fault:
    path, owner, record = _follow(error["loc"], model, data)
    kind = error["type"]
    if kind == "extra_forbidden":
        message = _unknown_field(str(path[-1])[:100], owner)
    elif kind == "model_type" and path[-1:] == ("location",) and isinstance(error["input"], list | tuple | str):
        message = _PAIR
    elif kind in _MESSAGES:
        message = _MESSAGES[kind].format(**error.get("ctx", {}))
    else:
        message = error["msg"]
    return fault((*path, "type") if kind.startswith("union_tag") else path, message, record)


@lru_cache(maxsize=256)
def _unknown_field(name: str, owner: type[BaseModel] | None) -> str:
    known = list(owner.model_fields) if owner else []
    meant = _SYNONYMS.get(name.lower())
    hint = suggestion(meant if meant in known else name, known) or f"; the fields here are {', '.join(known) or 'none'}"
    return f"unknown field {quoted(name)}{hint}"


def _follow(loc: Path, model: type[BaseModel], data: Any) -> tuple[Path, type[BaseModel] | None, str | None]:
    """The path without pydantic's own steps, the model that owns its last step, and the outermost record's id."""
    path: list[str | int] = []
    current: type[BaseModel] | None = model
    owner = record = None
    is_name = False  # the step is a key of the caller's choosing
    for step in loc:
        if path[-1:] == ["travel"] and step in _TRAVEL_MODELS and current is None:
            current = _TRAVEL_MODELS[step]
            continue
        path.append(step)
        owner = current
        if step == "parameters" and isinstance(data, dict):
            current = PARAMETERS.get(str(data.get("algorithm", "haco")))
        elif is_name:
            is_name = False
        elif isinstance(step, str):
            is_name = step == "profiles"
            current = _model_of(current, step) if current and step in current.model_fields else None
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        if record is None and isinstance(step, int) and isinstance(data, dict) and "metadata" not in path:
            with suppress(ValueError):
                record = as_id(data.get("id", data.get("vehicle")))
    return tuple(path), owner, record


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for part in get_args(annotation) for model in _models_in(part)]


@cache
def _model_of(owner: type[BaseModel], field: str) -> type[BaseModel] | None:
    models = _models_in(owner.model_fields[field].annotation)
    return models[0] if len(models) == 1 else None


_TRAVEL_MODELS: Mapping[str | int, type[BaseModel]] = {
    model.model_fields["type"].default: model for model in _models_in(Travel)
}
