"""A schema in the host's Python. Its constants and fields are real numbers, not Qn integers."""

from collections.abc import Iterable, Iterator
from textwrap import wrap

from generators.schema import (
    WORD_RANGE,
    Constant,
    Enum,
    Field,
    Item,
    Layout,
    Magic,
    Method,
    Record,
    Schema,
)
from generators.text import INDENT, WIDTH, class_name, power_of_two, python_bytes, python_comment
from generators.tree import NOTICE

# What a module's text may hold, and the name that it must then import, in the order of the imports.
STANDARD_IMPORTS = [
    ("Sequence[", "collections.abc", "Sequence"),
    ("@dataclass", "dataclasses", "dataclass"),
    ("(IntEnum)", "enum", "IntEnum"),
    ("(IntFlag)", "enum", "IntFlag"),
    ("Struct(", "struct", "Struct"),
    ("Annotated[", "typing", "Annotated"),
    ("Literal[", "typing", "Literal"),
]
OWN_IMPORTS = [
    ("raise TableError", "sensorvet.errors", "TableError"),
    ("table: Table", "sensorvet.table", "Table"),
    ("(Layout)", "sensorvet.table.layout", "Layout"),
    ("Encoding(", "sensorvet.table.records", "Encoding"),
    ("(Record)", "sensorvet.table.records", "Record"),
    ("(Section)", "sensorvet.table.records", "Section"),
]
# Around a class or a function.
GAP = ["", ""]


def _number(value: int | float) -> str:
    if isinstance(value, int) and (bits := power_of_two(value)):
        return f"2**{bits}" if value > 0 else f"-(2**{bits})"
    return str(value)


def _docstring(text: str) -> Iterator[str]:
    if text:
        yield from wrap(f'"""{text}"""', WIDTH, initial_indent=INDENT, subsequent_indent=INDENT)
        yield ""


def _enum(enum: Enum) -> Iterator[str]:
    base = "IntFlag" if enum.is_flags else "IntEnum"
    yield f"class {class_name(enum.name)}({base}):"
    yield from _docstring(enum.doc)
    yield from (f"{INDENT}{member.name} = {member.value}" for member in enum.members)


def _literal(enum: Enum) -> Iterator[str]:
    names = ", ".join(f'"{member.name.lower()}"' for member in enum.members)
    yield from python_comment(enum.doc)
    yield f"{enum.literal} = Literal[{names}]"


def _layout(layout: Layout) -> Iterator[str]:
    yield "@dataclass(frozen=True)"
    yield f"class {class_name(layout.name)}(Layout):"
    yield from _docstring(layout.doc)
    yield f'{INDENT}STRUCT = Struct("{layout.format}")'
    for field in layout.fields:
        yield f"{INDENT}{field.name}: {'bytes' if field.code.endswith('s') else 'int'}"


def _annotation(field: Field) -> str:
    python_type, encoding = "int", []
    if field.bits is not None:
        python_type = "float"
        encoding.append(f"bits={field.bits}")
    if field.count:
        python_type = f"Sequence[{python_type}]"
        encoding.append(f"count={field.count}")
    return f"Annotated[{python_type}, Encoding({', '.join(encoding)})]" if encoding else python_type


def _record(record: Record) -> Iterator[str]:
    base = "Section" if record.tag else "Record"
    yield "@dataclass(frozen=True, kw_only=True)"
    yield f"class {class_name(record.name)}({base}):"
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
        shape = f", {field.count}" if field.count else ""
        yield f'{INDENT}("{field.name}", "<i4"{shape}),'
    yield "]"


def _declarations(items: Iterable[Item]) -> tuple[list[str], list[list[str]]]:
    """The lines that assign names, and those of each class."""
    assignments: list[str] = []
    classes: list[list[str]] = []
    for item in items:
        match item:
            case Constant():
                assignments += [*python_comment(item.doc), f"{item.name} = {_number(item.value)}"]
            case Magic():
                assignments += python_comment(item.doc)
                assignments.append(f"{item.name} = {python_bytes(item.letters)}")
            case Layout():
                classes.append(list(_layout(item)))
            case Enum(literal=str()):
                assignments += _literal(item)
            case Enum():
                classes.append(list(_enum(item)))
            case Record(is_result=True):
                assignments += _result(item)
            case Record(fields=()):
                assignments.append(f'{item.name.upper()}_TAG = "{item.tag}"')
            case Record():
                classes.append(list(_record(item)))
    return assignments, classes


def _spaced(blocks: Iterable[list[str]]) -> list[str]:
    lines: list[str] = []
    for block in filter(None, blocks):
        lines += [*GAP, *block] if lines else block
    return lines


def _conditions(method: Method) -> Iterator[str]:
    if method.header:
        yield f'table.method == "{method.header}"'
    if method.has:
        yield f'"{method.has}" in table.sections'
    if method.lacks:
        yield f'"{method.lacks}" not in table.sections'


def _method_of(schema: Schema) -> Iterator[str]:
    yield "def method_of(table: Table) -> str:"
    yield '    """Its folder, within the detector\'s."""'
    for method in schema.methods:
        if not (conditions := " and ".join(_conditions(method))):
            yield f'    return "{method.folder}"'
            return
        yield f"    if {conditions}:"
        yield f'        return "{method.folder}"'
    yield '    raise TableError("the table is of no method that this sensorvet has")'


def _imports(text: str) -> Iterator[str]:
    for group in (STANDARD_IMPORTS, OWN_IMPORTS):
        by_module: dict[str, list[str]] = {}
        for use, module, name in group:
            if use in text:
                by_module.setdefault(module, []).append(name)
        for module, names in by_module.items():
            yield f"from {module} import {', '.join(names)}"
        if by_module:
            yield ""


def passage(items: Iterable[Item]) -> list[str]:
    """The file around it has the imports."""
    assignments, classes = _declarations(items)
    lines = _spaced([assignments, *classes])
    return lines + GAP if classes else lines


def module(schema: Schema, items: Iterable[Item]) -> list[str]:
    """The schema.py in the folder of a detector or a method; nothing if it would be empty."""
    assignments, definitions = _declarations(items)
    if schema.methods:
        folders = ", ".join(f'"{method.folder}"' for method in schema.methods)
        assignments.insert(0, f"METHOD_FOLDERS = [{folders}]")
        definitions.append(list(_method_of(schema)))
    if not (body := _spaced([assignments, *definitions])):
        return []
    head = [f'"""{NOTICE} from {schema.source}."""', "", *_imports("\n".join(body))]
    return head + body if assignments else [*head, "", *body]
