"""A schema as tables in the manual."""

from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

from generators.schema import WORD_RANGE, Enum, Field, Item, Record, Schema, SchemaError
from generators.text import WIDTH, field_note, span
from generators.tree import CORE


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    """Without the columns that are empty."""
    columns = [column for column in zip(header, *rows, strict=True) if any(column[1:])]
    first, *rest = (
        "|" + "".join(" " + cell.replace("|", "\\|") + " |" if cell else " |" for cell in row)
        for row in zip(*columns, strict=True)
    )
    return ["", first, "|---" * len(columns) + "|", *rest]


def _place(field: Field) -> str:
    first, last = field.position, field.position + field.words - 1
    return str(first) if first == last else f"{first}{', ' if field.words == 2 else ' to '}{last}"


def _fields(record: Record) -> list[str]:
    rows = [
        (_place(each), f"`{each.name}`", field_note(each), span(each.range) if each.range else "")
        for each in record.fields
    ]
    return _table(("word", "field", "meaning", "range"), rows)


def _sections(schema: Schema) -> Iterator[str]:
    if plain := [each for each in schema.sections if not each.fields]:
        yield from _table(("section", "holds"), [(f"`{each.tag}`", each.doc) for each in plain])
    for section in (each for each in schema.sections if each.fields):
        size = f"{section.words} word{'s' * (section.words > 1)}"
        size += f" for each {section.each}" if section.each else ""
        size += f", each within {span(section.range)}" if section.range != WORD_RANGE else ""
        yield from ["", *wrap(f"**`{section.tag}`** has {size}. {section.doc}", WIDTH)]
        yield from _fields(section)


def _methods(schema: Schema) -> list[str]:
    rows = []
    for method in schema.methods:
        marks = [
            method.header and f"the header's method is {method.header}",
            method.has and f"it has `{method.has}`",
            method.lacks and f"it has no `{method.lacks}`",
        ]
        has_code = (CORE / "src" / schema.path / method.folder).is_dir()
        option = f"`{schema.prefix}_{method.name.upper()}`".replace("SV_", "SV_NO_", 1)
        when = " and ".join(filter(None, marks)) or "none of those above fits"
        rows.append((f"`{method.name}`", method.doc, when, option * has_code))
    return _table(("method", "what it is", "a table is of it if", "left out by"), rows)


def _item(item: Item) -> list[str]:
    match item:
        case Enum():
            rows = [(str(each.value), f"`{each.name}`", each.doc) for each in item.members]
            return _table(("bit" if item.is_flags else "code", "name", "meaning"), rows)
        case Record():
            return _fields(item)
    raise SchemaError(f"{item.name} is a constant, which makes no table")


def passage(schema: Schema, names: Iterable[str]) -> list[str]:
    """Besides the names of its items, `methods` and `sections` give all of those."""
    lines: list[str] = []
    for name in names:
        if name == "methods":
            lines += _methods(schema)
        elif name == "sections":
            lines += _sections(schema)
        else:
            lines += _item(schema.items[name])
    return [*lines, ""]
