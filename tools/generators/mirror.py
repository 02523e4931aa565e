"""A schema in MicroPython. A record is a sequence of words, and a field's name is its position."""

from collections.abc import Container, Iterable, Iterator
from itertools import groupby
from textwrap import wrap

from generators.schema import Constant, Enum, Item, Range, Record, Schema, SchemaError
from generators.text import WIDTH, origin, power_of_two
from generators.tree import NOTICE

# A name, and the lines that define it.
Definition = tuple[str, list[str]]


def _integer(value: int) -> str:
    if bits := power_of_two(value):
        return f"1 << {bits}" if value > 0 else f"-(1 << {bits})"
    return str(value)


def _assigned(name: str, value: object, note: str = "") -> Definition:
    return name, [f"{name} = {value}{f'  # {note}' * bool(note)}"]


def _words_in_a_string(name: str, words: Iterable[str], prefix: str = "") -> Definition:
    """One string takes far less RAM than a tuple of them."""
    text = " ".join(words)
    if len(f'{name} = {prefix}"{text}"') <= WIDTH:
        return _assigned(name, f'{prefix}"{text}"')
    pieces = wrap(text, WIDTH - 8, drop_whitespace=False)
    return name, [f"{name} = (", *(f'    {prefix}"{piece}"' for piece in pieces), ")"]


def _runs(record: Record) -> Iterator[tuple[Range, int, int]]:
    """The ranges of its words, with the first and the last of each run of equal ones."""
    ranges = [field.range for field in record.flattened() for _ in range(field.words)]
    for bounds, run in groupby(enumerate(ranges), lambda each: each[1]):
        if bounds:
            positions = [position for position, _ in run]
            yield bounds, positions[0], positions[-1]


def _loader(record: Record) -> Definition:
    name, (low, high) = f"load_{record.name}", map(_integer, record.range)
    count, start, indent = (", count: int", "at + ", 8) if record.each else ("", "", 4)
    size, checks = f"{'count * ' * bool(count)}{record.words}", []
    for (least, most), first, last in _runs(record):
        word = f"words[{start}{first if first == last else 'i'}]"
        check = f"require({_integer(least)} <= {word} <= {_integer(most)})"
        loop = [f"for i in range({first}, {last + 1}):", f"    {check}"]
        checks += [" " * indent + line for line in ([check] if first == last else loop)]
    return name, [
        f'def {name}(table: Table{count}) -> "Any":',
        f'    words = table.words(b"{record.tag}", {size}, {low}, {high})',
        *[f"    for at in range(0, {size}, {record.words}):"] * bool(count and checks),
        *checks,
        "    return words",
    ]


def _record(record: Record) -> Iterator[Definition]:
    upper, fields = record.name.upper(), list(record.flattened())
    if record.tag:
        yield _assigned(f"{upper}_TAG", f'b"{record.tag}"')
    if fields:
        yield _assigned(f"{upper}_WORDS", record.words)
    if record.is_result:
        # For `Result`, which has the words before the first array as attributes.
        first_array = next((i for i, each in enumerate(fields) if each.count), None)
        yield _words_in_a_string(f"{upper}_FIELDS", (each.name for each in fields[:first_array]))
    prefix = record.prefix or (upper if record.is_result else "")
    for field in fields:
        yield _assigned("_".join(filter(None, [prefix, field.name])).upper(), field.position)
    if record.tag and fields:
        yield _loader(record)


def _definitions(item: Item) -> Iterator[Definition]:
    match item:
        case Constant(integer=int(value)):
            yield _assigned(item.name, _integer(value), origin(item))
        case Enum():
            yield from (_assigned(member.name, member.value) for member in item.members)
        case Record():
            yield from _record(item)


def _method_of(schema: Schema) -> Definition:
    lines = [
        "def method_of(table: Table) -> str:",
        '    """Its module or folder, within the detector\'s."""',
    ]
    for method in schema.methods:
        tests = [
            method.header and f"{'not ' * (method.header != 'paper')}table.is_paper",
            method.has and f'table.has(b"{method.has}")',
            method.lacks and f'not table.has(b"{method.lacks}")',
        ]
        answer = f'return "{method.folder.replace("/", ".")}"'
        if not any(tests):
            return "method_of", [*lines, f"    {answer}"]
        lines += [f"    if {' and '.join(filter(None, tests))}:", f"        {answer}"]
    return "method_of", [*lines, "    raise Error(Error.UNSUPPORTED)"]


def _chosen(schema: Schema, definitions: Iterable[Definition], used: Container[str]) -> list[str]:
    """Each name takes a board's RAM, so only those that the mirror uses are written."""
    chosen: dict[str, list[str]] = {}
    for name, lines in definitions:
        if name in used and chosen.setdefault(name, lines) != lines:
            raise SchemaError(f"{schema.source}: {name} has two meanings; give a record a prefix")
    functions = [lines for lines in chosen.values() if lines[0].startswith("def ")]
    constants = [line for lines in chosen.values() if lines not in functions for line in lines]
    return constants + [line for lines in functions for line in ("", "", *lines)]


def declarations(schema: Schema, items: Iterable[Item], used: Container[str]) -> list[str]:
    """An enum that is named in a passage is written whole."""
    lines = []
    for item in items:
        own = list(_definitions(item))
        lines += _chosen(schema, own, used if isinstance(item, Record) else dict(own))
    return lines


def module(schema: Schema, items: Iterable[Item], used: Container[str]) -> list[str]:
    """The schema.py in the folder of a detector or a method; nothing if it would be empty."""
    definitions = [each for item in items for each in _definitions(item)]
    if schema.methods:
        definitions += [_words_in_a_string("TAGS", schema.tags, "b"), _method_of(schema)]
    if not (body := _chosen(schema, definitions, used)):
        return []
    text = "\n".join(body)
    from_status = ", ".join(name for name in ("Error", "require") if f"{name}(" in text)
    imports = [f"from sensorvet.status import {from_status}"] * bool(from_status)
    imports += ["from sensorvet.table import Table", ""] * ("table: Table" in text)
    imports += ["TYPE_CHECKING = False", "if TYPE_CHECKING:", "    from typing import Any", ""] * (
        '"Any"' in text
    )
    return [f'"""{NOTICE} from {schema.source}."""', "", *imports, "# fmt: off", *body]
