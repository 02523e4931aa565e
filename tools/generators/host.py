"""A schema in the host's Python. Its constants and fields are real numbers, not Qn integers."""

from collections.abc import Iterable, Iterator
from textwrap import wrap

from generators.schema import WORD_RANGE, Constant, Enum, Field, Item, Record, Schema
from generators.text import WIDTH, class_name, power_of_two, python_comment
from generators.tree import NOTICE

INDENT = "    "
# By what the text has: its import.
IMPORTS = {
    "Sequence[": "collections.abc Sequence",
    "@dataclass": "dataclasses dataclass",
    "(IntEnum)": "enum IntEnum",
    "(IntFlag)": "enum IntFlag",
    "Annotated[": "typing Annotated",
    "raise TableError": "sensorvet.errors TableError",
    "table: Table": "sensorvet.table Table",
    "Encoding(": "sensorvet.table.records Encoding",
    "(Record)": "sensorvet.table.records Record",
    "(Section)": "sensorvet.table.records Section",
}


def _number(value: int | float) -> str:
    if isinstance(value, int) and (bits := power_of_two(value)):
        return f"2**{bits}" if value > 0 else f"-(2**{bits})"
    return str(value)


def _docstring(text: str) -> list[str]:
    quoted = f'"""{text}"""'
    return [*wrap(quoted, WIDTH, initial_indent=INDENT, subsequent_indent=INDENT), ""] * bool(text)


def _enum(enum: Enum) -> Iterator[str]:
    yield f"class {class_name(enum.name)}({'IntFlag' if enum.is_flags else 'IntEnum'}):"
    yield from _docstring(enum.doc)
    yield from (f"{INDENT}{member.name} = {member.value}" for member in enum.members)


def _annotation(field: Field) -> str:
    kind = "int" if field.bits is None else "float"
    kind = f"Sequence[{kind}]" if field.count else kind
    encoding = {"bits": field.bits, "count": field.count}
    given = ", ".join(f"{key}={value}" for key, value in encoding.items() if value is not None)
    return f"Annotated[{kind}, Encoding({given})]" if given else kind


def _class(record: Record) -> Iterator[str]:
    yield "@dataclass(frozen=True, kw_only=True)"
    yield f"class {class_name(record.name)}({'Section' if record.tag else 'Record'}):"
    yield from _docstring(record.doc)
    if record.tag:
        yield f'{INDENT}TAG = "{record.tag}"'
    if record.range != WORD_RANGE:
        yield f"{INDENT}RANGE = ({', '.join(map(_number, record.range))})"
    yield from (f"{INDENT}{field.name}: {_annotation(field)}" for field in record.flattened())


def _result(record: Record) -> Iterator[str]:
    """As `numpy.dtype` takes it."""
    yield f"{record.name.upper()} = ["
    for field in record.flattened():
        yield f'{INDENT}("{field.name}", "<i4"{f", {field.count}" * bool(field.count)}),'
    yield "]"


def declarations(items: Iterable[Item]) -> list[str]:
    """The constants, and then the classes."""
    lines: list[str] = []
    classes: list[str] = []
    for item in items:
        match item:
            case Constant():
                lines += [*python_comment(item.doc), f"{item.name} = {_number(item.value)}"]
            case Enum():
                classes += ["", "", *_enum(item)]
            case Record(is_result=True):
                lines += _result(item)
            case Record(fields=()):
                lines.append(f'{item.name.upper()}_TAG = "{item.tag}"')
            case Record():
                classes += ["", "", *_class(item)]
    return lines + classes if lines else classes[2:]


def _method_of(schema: Schema) -> Iterator[str]:
    yield "def method_of(table: Table) -> str:"
    yield f'{INDENT}"""Its folder, within the detector\'s."""'
    for method in schema.methods:
        tests = [
            method.header and f'table.method == "{method.header}"',
            method.has and f'"{method.has}" in table.sections',
            method.lacks and f'"{method.lacks}" not in table.sections',
        ]
        if not any(tests):
            yield f'{INDENT}return "{method.folder}"'
            return
        yield f"{INDENT}if {' and '.join(filter(None, tests))}:"
        yield f'{INDENT * 2}return "{method.folder}"'
    yield f'{INDENT}raise TableError("the table is of no method that this sensorvet has")'


def _imports(text: str) -> list[str]:
    names: dict[str, list[str]] = {}
    for module, name in (each.split() for sign, each in IMPORTS.items() if sign in text):
        names.setdefault(module, []).append(name)
    lines = [f"from {module} import {', '.join(own)}" for module, own in names.items()]
    ours = [line for line in lines if line.startswith("from sensorvet")]
    groups = filter(None, ([line for line in lines if line not in ours], ours))
    return [line for group in groups for line in (*group, "")]


def module(schema: Schema, items: Iterable[Item]) -> list[str]:
    """The schema.py in the folder of a detector or a method."""
    body = declarations(items)
    if schema.methods:
        folders = ", ".join(f'"{method.folder}"' for method in schema.methods)
        body = [f"METHOD_FOLDERS = [{folders}]", *body, "", "", *_method_of(schema)]
    imports = _imports("\n".join(body))
    gap = [""] * body[0].startswith(("class", "@"))
    return [f'"""{NOTICE} from {schema.source}."""', "", *imports, *gap, *body]
