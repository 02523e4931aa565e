"""A schema as tables in the manual."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from textwrap import wrap

from generators.schema import (
    WORD_RANGE,
    Constant,
    Enum,
    Field,
    Layout,
    Magic,
    Method,
    Record,
    Schema,
)
from generators.text import WIDTH, field_note, number, span
from generators.tree import CORE


def _row(cells: Iterable[str]) -> str:
    escaped = (cell.replace("|", "\\|") for cell in cells)
    return "|" + "".join(f" {cell} |" if cell else " |" for cell in escaped)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    """Without the columns that are empty."""
    columns = [column for column in zip(header, *rows, strict=True) if any(column[1:])]
    first, *rest = map(_row, zip(*columns, strict=True))
    return ["", first, "|---" * len(columns) + "|", *rest]


def _paragraph(text: str) -> list[str]:
    return ["", *wrap(text, WIDTH)] if text else []


def _place(field: Field) -> str:
    first, last = field.position, field.position + field.words - 1
    if field.words == 1:
        return str(first)
    return f"{first}, {last}" if field.words == 2 else f"{first} to {last}"


def _fields(record: Record) -> list[str]:
    rows = [
        (_place(each), f"`{each.name}`", field_note(each), span(each.range) if each.range else "")
        for each in record.fields
    ]
    return _table(("word", "field", "meaning", "range"), rows)


def _size(section: Record) -> str:
    size = "1 word" if section.words == 1 else f"{section.words} words"
    if section.each:
        size += f" for each {section.each}"
    if section.range != WORD_RANGE:
        size += f", each within {span(section.range)}"
    return size


def _sections(schema: Schema) -> Iterator[str]:
    if plain := [each for each in schema.sections if not each.fields]:
        yield from _table(("section", "holds"), [(f"`{each.tag}`", each.doc) for each in plain])
    for section in schema.sections:
        if section.fields:
            yield from _paragraph(f"**`{section.tag}`** has {_size(section)}. {section.doc}")
            yield from _fields(section)


def _conditions(method: Method) -> Iterator[str]:
    if method.header:
        yield f"the header's method is {method.header}"
    if method.has:
        yield f"it has `{method.has}`"
    if method.lacks:
        yield f"it has no `{method.lacks}`"


def _build_option(schema: Schema, method: Method) -> str:
    """A method with no folder of its own in the C cannot be left out."""
    if not (CORE / "src" / schema.path / method.folder).is_dir():
        return ""
    return f"`SV_NO_{schema.path}_{method.name}`".upper()


def _methods(schema: Schema) -> list[str]:
    rows = []
    for method in schema.methods:
        when = " and ".join(_conditions(method)) or "none of those above fits"
        rows.append((f"`{method.name}`", method.doc, when, _build_option(schema, method)))
    return _table(("method", "what it is", "a table is of it if", "left out by"), rows)


def _enum(enum: Enum) -> list[str]:
    rows = [(str(each.value), f"`{each.name}`", each.doc) for each in enum.members]
    return _table(("mask" if enum.is_flags else "code", "name", "meaning"), rows)


def _layout(layout: Layout) -> list[str]:
    rows = [
        (str(each.offset), str(each.size), f"`{each.name}`", each.doc) for each in layout.fields
    ]
    return _paragraph(layout.doc) + _table(("offset", "size", "field", "meaning"), rows)


def _value(item: Constant | Magic) -> str:
    if isinstance(item, Magic):
        return f"`{item.letters.encode('latin-1').hex(' ').upper()}`"
    return number(item.value) if isinstance(item.value, int) else str(item.value)


def _named(schema: Schema, name: str) -> list[str]:
    if name == "methods":
        return _methods(schema)
    if name == "sections":
        return list(_sections(schema))
    item = schema.items[name]
    if isinstance(item, Enum):
        return _enum(item)
    if isinstance(item, Layout):
        return _layout(item)
    assert isinstance(item, Record)
    return _fields(item)


def passage(schema: Schema, names: Iterable[str]) -> list[str]:
    """A table for each name, but one for a run of constants. `methods` and `sections` give all of
    those."""
    constants = {x.name: x for x in schema.items.values() if isinstance(x, Constant | Magic)}
    lines: list[str] = []
    for are_constants, run in groupby(names, lambda name: name in constants):
        if are_constants:
            rows = [(f"`{name}`", _value(constants[name]), constants[name].doc) for name in run]
            lines += _table(("constant", "value", "meaning"), rows)
        else:
            lines += [line for name in run for line in _named(schema, name)]
    return [*lines, ""]
