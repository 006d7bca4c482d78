"""The project file's JSON Schema, for editors, made from the models that read the file."""

from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from ledger.assumptions.layering import Named, Shape, section_of, shape_of
from ledger.assumptions.presets import PRESETS, catalogue
from ledger.assumptions.project import Project
from ledger.assumptions.section import Section
from ledger.assumptions.values import Typed

Schema = dict[str, Any]

_OFF = {"const": False}


def json_schema() -> Schema:
    """The clean spelling of every key. Only a file with no preset must hold the keys that have no default."""
    definitions: Schema = {}
    root = _section(Project, definitions)
    identity = definitions["Identity"]["properties"]
    identity["preset"]["anyOf"][0] = {"enum": list(catalogue(PRESETS))}
    del identity["id"]["default"]  # it is made from the name
    has_preset = {"required": ["preset"], "properties": {"preset": {"type": "string"}}}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "hydroledger project file",
        **root,
        "required": ["project"],
        "if": {"properties": {"project": has_preset}},
        "else": _required(Project),
        "definitions": definitions,
    }


def kind_of(annotation: Any) -> Any:
    """A `Typed`, a section, or a list or dict of either, without the annotation's `| None`."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return next((each for each in arguments if isinstance(each, Typed)), None) or kind_of(arguments[0])
    return kind_of(arguments[0]) if origin in (Union, UnionType) else annotation


def default_of(field: FieldInfo) -> Any:
    """As it would be typed, or None if the key has none to speak of."""
    kind = kind_of(field.rebuild_annotation())
    has_one = isinstance(kind, Typed) and not field.is_required() and field.default is not None
    return kind.write(field.default) if has_one else None


def _section(section: type[Section], definitions: Schema) -> Schema:
    properties = {}
    for name, field in section.model_fields.items():
        value = _value(field.rebuild_annotation(), definitions)
        properties[name] = {"description": field.description, "anyOf": [value, _OFF]}
        if (default := default_of(field)) is not None:
            properties[name]["default"] = default
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _value(annotation: Any, definitions: Schema) -> Schema:
    kind = kind_of(annotation)
    if isinstance(kind, Typed):
        return kind.schema
    if get_origin(kind) is list:
        return {"type": "array", "items": _value(get_args(kind)[0], definitions)}
    if get_origin(kind) is dict:
        each = _value(get_args(kind)[1], definitions)
        return {"type": "object", "additionalProperties": {"anyOf": [each, _OFF]}}
    if section := section_of(kind):
        if section.__name__ not in definitions:
            definitions[section.__name__] = _section(section, definitions)
        return {"$ref": f"#/definitions/{section.__name__}"}
    return {}  # a part of a flow record, which nobody types


def _required(shape: Shape) -> Schema:
    if isinstance(shape, Named):
        each = _required(shape.each)
        return {"additionalProperties": each} if each else {}
    section = section_of(shape)
    fields = section.model_fields if section else {}
    parts = {
        "required": [name for name, field in fields.items() if field.is_required()],
        "properties": {
            name: below for name, field in fields.items() if (below := _required(shape_of(field.annotation)))
        },
    }
    return {word: part for word, part in parts.items() if part}
