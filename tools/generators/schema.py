"""Reads the files in `schema`. docs/schema.md gives their form."""

import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

WORD_RANGE = (-(2**31), 2**31 - 1)
ROUNDINGS = {"nearest": round, "down": math.floor, "up": math.ceil}

Range = tuple[int, int]


class SchemaError(Exception):
    pass


@dataclass(frozen=True)
class Constant:
    name: str
    c_name: str
    doc: str
    # As the schema writes it, and as the host has it.
    written: int | float | str
    value: int | float
    # The kernels have the value times 2^bits.
    bits: int | None
    integer: int | None


@dataclass(frozen=True)
class Member:
    name: str
    c_name: str
    doc: str
    value: int


@dataclass(frozen=True)
class Enum:
    name: str
    c_name: str
    doc: str
    is_flags: bool
    members: tuple[Member, ...]


@dataclass(frozen=True)
class Field:
    name: str
    doc: str
    # In words from the start of its record.
    position: int
    # None unless it is an array.
    count: int | None
    c_count: str
    bits: int | None
    range: Range | None
    is_unsigned: bool
    record: "Record | None"

    @property
    def words(self) -> int:
        return (self.count or 1) * (self.record.words if self.record else 1)


@dataclass(frozen=True)
class Record:
    """A run of words with named fields. With a tag it is a section, and may have no fields."""

    name: str
    c_name: str
    doc: str
    tag: str | None
    fields: tuple[Field, ...]
    # Of every word.
    range: Range
    # What the section has one record for, if it has several.
    each: str | None
    is_result: bool
    # Before the names of its fields in the mirror.
    prefix: str

    @property
    def words(self) -> int:
        return sum(each.words for each in self.fields)

    def flattened(self) -> Iterator[Field]:
        """With the fields of a nested record in its place."""
        for each in self.fields:
            if each.record:
                for inner in each.record.flattened():
                    yield replace(inner, position=each.position + inner.position)
            else:
                yield each


@dataclass(frozen=True)
class Method:
    name: str
    folder: str
    doc: str
    # What a table of it has: a method in its header, and a section, and no section.
    header: str | None
    has: str | None
    lacks: str | None


Item = Constant | Enum | Record


@dataclass
class Schema:
    # Without `.toml`. For a detector or one of its methods, this is its folder in each language.
    path: str
    prefix: str
    # Those whose names it may use.
    parents: list["Schema"]
    kind: int | None
    items: dict[str, Item] = field(default_factory=dict)
    methods: list[Method] = field(default_factory=list)
    # A detector's holds those of its methods too.
    tags: list[str] = field(default_factory=list)

    @property
    def source(self) -> str:
        return f"schema/{self.path}.toml"

    @property
    def sections(self) -> list[Record]:
        return [each for each in self.items.values() if isinstance(each, Record) and each.tag]

    @property
    def is_detectors(self) -> bool:
        return self.kind is not None or "/" in self.path

    def visible(self) -> dict[str, Item]:
        inherited = {name: item for each in self.parents for name, item in each.visible().items()}
        return inherited | self.items

    def add(self, item: Item) -> None:
        if item.name in self.items:
            raise SchemaError(f"{item.name} is defined twice")
        self.items[item.name] = item

    def integer(self, written: int | str) -> int:
        """Works out a sum such as `2^14 - LIMIT`, from the kernels' values of earlier names."""
        names: dict[str, int | None] = {}
        for item in self.visible().values():
            if isinstance(item, Enum):
                names |= {member.name: member.value for member in item.members}
            elif isinstance(item, Constant):
                names[item.name] = item.integer
        try:
            value = eval(str(written).replace("^", "**"), {"__builtins__": {}}, names)
        except (NameError, SyntaxError, TypeError) as error:
            raise SchemaError(f"cannot work out {written!r}: {error}") from None
        if not isinstance(value, int):
            raise SchemaError(f"{written!r} is no integer")
        return value


def _keys(name: str, entry: Any, short: str, allowed: str) -> dict[str, Any]:
    """An entry that is no table stands for its key `short`."""
    keys = entry if isinstance(entry, dict) else {short: entry}
    if unknown := set(keys) - set(allowed.split()):
        raise SchemaError(f"{name} has the key {min(unknown)}, which is none of: {allowed}")
    return keys | {"doc": " ".join(keys.get("doc", "").split())}


def _constant(schema: Schema, name: str, entry: Any) -> Constant:
    keys = _keys(name, entry, "value", "value doc q round c_name")
    written, bits = keys["value"], schema.integer(keys["q"]) if "q" in keys else None
    value = written if isinstance(written, float) else schema.integer(written)
    integer = value if isinstance(value, int) else None
    if bits is not None:
        integer = int(ROUNDINGS[keys.get("round", "nearest")](value * 2**bits))  # type: ignore[operator]
    c_name = keys.get("c_name", f"{schema.prefix}_{name}")
    return Constant(name, c_name, keys["doc"], written, value, bits, integer)


def _enum(schema: Schema, name: str, entry: Any) -> Enum:
    keys = _keys(name, entry, "", "doc flags prefix members")
    prefix, is_flags = keys.get("prefix", schema.prefix), keys.get("flags", False)
    members, value = [], int(is_flags)
    for member, written in keys["members"].items():
        own = _keys(member, written, "doc", "doc value c_name")
        value = own.get("value", value)
        members.append(Member(member, own.get("c_name", f"{prefix}_{member}"), own["doc"], value))
        value = 2 * value if is_flags else value + 1
    return Enum(name, f"{schema.prefix.lower()}_{name}", keys["doc"], is_flags, tuple(members))


def _range(schema: Schema, keys: Mapping[str, Any]) -> Range | None:
    if "range" not in keys:
        return None
    low, high = map(schema.integer, keys["range"])
    return low, high


def _field(schema: Schema, name: str, entry: Any, position: int) -> Field:
    keys = _keys(name, entry, "doc", "doc count q range unsigned record")
    count = schema.integer(keys["count"]) if "count" in keys else None
    named = schema.visible().get(keys.get("count", ""))
    record = schema.visible()[keys["record"]] if "record" in keys else None
    if record and (count or not isinstance(record, Record)):
        raise SchemaError(f"{name} must hold one record, and no array of them")
    return Field(
        name,
        keys["doc"],
        position,
        count,
        named.c_name if named else str(count),
        schema.integer(keys["q"]) if "q" in keys else None,
        _range(schema, keys),
        keys.get("unsigned", False),
        record if isinstance(record, Record) else None,
    )


def _record(schema: Schema, group: str, name: str, entry: Any) -> Record:
    further = "tag range each" if group == "sections" else ""
    keys = _keys(name, entry, "", f"doc prefix fields {further}")
    if group == "sections" and not re.fullmatch("[A-Za-z0-9]{4}", keys["tag"]):
        raise SchemaError(f"the tag of {name} is not four letters")
    fields: list[Field] = []
    for field_name, written in keys.get("fields", {}).items():
        fields.append(_field(schema, field_name, written, sum(each.words for each in fields)))
    return Record(
        name,
        f"{schema.prefix.lower()}_{name}",
        keys["doc"],
        keys.get("tag"),
        tuple(fields),
        _range(schema, keys) or WORD_RANGE,
        keys.get("each"),
        group == "results",
        keys.get("prefix", ""),
    )


def _method(name: str, entry: Any) -> Method:
    keys = _keys(name, entry, "", "doc header has lacks legacy")
    if keys.get("header") not in (None, "default", "paper"):
        raise SchemaError(f"the header of {name} is neither default nor paper")
    folder = f"legacy/{name}" if keys.get("legacy") else name
    return Method(name, folder, keys["doc"], keys.get("header"), keys.get("has"), keys.get("lacks"))


def _parse(folder: Path, path: str, schemas: dict[str, Schema]) -> Schema:
    groups = "kind prefix uses methods enums constants records sections results"
    keys = _keys(
        "the file", tomllib.loads((folder / f"{path}.toml").read_text("utf-8")), "", groups
    )
    top = path.partition("/")[0]
    uses = [top] * (top != path) + keys.get("uses", [])
    parents = [_load(folder, each, schemas) for each in uses]
    schema = Schema(path, keys.get("prefix", f"SV_{top.upper()}"), parents, keys.get("kind"))
    if schema.kind is not None:
        schema.add(
            _constant(schema, "KIND", {"value": schema.kind, "c_name": f"SV_KIND_{top.upper()}"})
        )
    schema.methods = [_method(*each) for each in keys.get("methods", {}).items()]
    for name, entry in keys.get("enums", {}).items():
        schema.add(_enum(schema, name, entry))
    for name, entry in keys.get("constants", {}).items():
        schema.add(_constant(schema, name, entry))
    for group in ("records", "sections", "results"):
        for name, entry in keys.get(group, {}).items():
            schema.add(_record(schema, group, name, entry))
    tags = (parents[0] if top != path else schema).tags
    tags += [each.tag for each in schema.sections if each.tag and each.tag not in tags]
    return schema


def _load(folder: Path, path: str, schemas: dict[str, Schema]) -> Schema:
    if path not in schemas:
        try:
            schemas[path] = _parse(folder, path, schemas)
        except KeyError as error:
            raise SchemaError(f"schema/{path}.toml: {error} is missing") from None
        except (SchemaError, OSError, tomllib.TOMLDecodeError) as error:
            raise SchemaError(f"schema/{path}.toml: {error}") from None
    return schemas[path]


def load(folder: Path) -> dict[str, Schema]:
    schemas: dict[str, Schema] = {}
    for file in sorted(folder.rglob("*.toml")):
        _load(folder, file.relative_to(folder).with_suffix("").as_posix(), schemas)
    for schema in schemas.values():
        for method in schema.methods:
            if unknown := {method.has, method.lacks} - {None, *schema.tags}:
                raise SchemaError(f"{schema.source}: no section has the tag {unknown.pop()}")
    return schemas
