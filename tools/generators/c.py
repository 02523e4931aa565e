"""A schema in C."""

from collections.abc import Iterable, Iterator, Sequence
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
from generators.text import INDENT, WIDTH, field_note, origin, power_of_two, sign
from generators.tree import NOTICE

FORMATTING_OFF, FORMATTING_ON = "/* clang-format off */", "/* clang-format on */"


def _comment(text: str, indent: str = "") -> list[str]:
    room = WIDTH - len(" */")
    lines = wrap(text, room, initial_indent=f"{indent}/* ", subsequent_indent=f"{indent} * ")
    if lines:
        lines[-1] += " */"
    return lines


def _annotated(lines: Sequence[tuple[str, str]]) -> Iterator[str]:
    """Indented code, with each note beside it if there is room, and otherwise above it."""
    column = max(len(code) for code, _ in lines)
    for code, note in lines:
        beside = f"{INDENT}{code:{column}} /* {note} */"
        if note and len(beside) <= WIDTH:
            yield beside
        else:
            yield from _comment(note, INDENT)
            yield INDENT + code


def _word(value: int) -> str:
    """An expression of 32 bits, whatever an int has."""
    lowest, highest = WORD_RANGE
    if value == highest:
        return "INT32_MAX"
    if value == lowest:
        return "INT32_MIN"
    if value < lowest // 2:
        return f"(INT32_MIN + {value - lowest})"
    if value < 0:
        return f"(-{_word(-value)})"
    if bits := power_of_two(value):
        return f"(INT32_C(1) << {bits})"
    return f"INT32_C({value})"


def _bound(value: int) -> str:
    """As an argument, which the call itself widens."""
    if value in WORD_RANGE:
        return _word(value)
    if bits := power_of_two(value):
        return f"{sign(value)}SV_ONE({bits})"
    return str(value)


def _tag(tag: str) -> str:
    letters = (repr(each) if each.isascii() else f"0x{ord(each):X}" for each in tag)
    return f"SV_TAG({', '.join(letters)})"


def _constant(constant: Constant) -> Iterator[str]:
    if (value := constant.integer) is None:
        return
    if isinstance(constant.written, int) and constant.bits is None:
        code = f"({value})" if value < 0 else str(value)
    else:
        code = _word(value)
    definition, note = f"#define {constant.c_name} {code}", _comment(origin(constant))
    beside = " ".join([definition, *note])
    yield from _comment(constant.doc)
    yield from [beside] if len(beside) <= WIDTH else [*note, definition]


def _enum(enum: Enum) -> Iterator[str]:
    lines = []
    for member in enum.members:
        # C++98 takes no comma after the last.
        comma = "" if member is enum.members[-1] else ","
        lines.append((f"{member.c_name} = {member.value}{comma}", member.doc))
    yield from _comment(enum.doc)
    yield "typedef enum {"
    yield from _annotated(lines)
    yield f"}} {enum.c_name};"


def _declaration(field: Field) -> str:
    if field.record:
        return f"{field.record.c_name} {field.name};"
    c_type = "uint32_t" if field.is_unsigned else "int32_t"
    length = f"[{field.c_count}]" if field.count else ""
    return f"{c_type} {field.name}{length};"


def _range_checks(record: Record, owner: str) -> Iterator[str]:
    """`owner` goes before a field's name, such as `words->`."""
    for field in record.fields:
        if field.record:
            yield from _range_checks(field.record, f"{owner}{field.name}.")
        elif field.range:
            low, high = map(_bound, field.range)
            cast = "(int32_t)" if field.is_unsigned else ""
            subscripts = [f"[{i}]" for i in range(field.count)] if field.count else [""]
            for subscript in subscripts:
                yield f"sv_within({cast}{owner}{field.name}{subscript}, {low}, {high})"


def _requirement(conditions: Iterable[str], indent: str) -> str:
    joined = f" &&\n{indent}{INDENT}".join(conditions)
    return f"{indent}sv_require(loader, {joined});"


def _loader(section: Record) -> Iterator[str]:
    name, upper = section.c_name, section.c_name.upper()
    parameters, size = "sv_loader *loader", f"{upper}_WORDS"
    if section.each:
        parameters, size = f"{parameters}, int32_t count", f"count * {size}"
    yield f"static inline const {name} *{name}_load({parameters}) {{"
    yield f"    const {name} *words = (const {name} *)sv_load_words("
    yield f"        loader, {upper}_TAG, {size},"
    yield f"        {', '.join(map(_bound, section.range))});"
    checks = list(_range_checks(section, "words[i]." if section.each else "words->"))
    if checks and section.each:
        yield "    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {"
        yield _requirement(checks, 2 * INDENT)
        yield "    }"
    elif checks:
        yield _requirement(["loader->status == SV_OK", *checks], INDENT)
    yield "    return words;"
    yield "}"


def _record(record: Record) -> Iterator[str]:
    upper = record.c_name.upper()
    yield from _comment(record.doc)
    if record.tag:
        yield f"#define {upper}_TAG {_tag(record.tag)}"
    if not record.fields:
        return
    if record.is_result:
        yield "typedef struct {"
    else:
        yield f"#define {upper}_WORDS {record.words}"
        yield "typedef struct SV_MAY_ALIAS {"
    yield from _annotated([(_declaration(each), field_note(each)) for each in record.fields])
    yield f"}} {record.c_name};"
    if record.tag:
        yield ""
        yield from _loader(record)


def _layout(layout: Layout) -> Iterator[str]:
    yield from _comment(layout.doc)
    yield "typedef struct SV_MAY_ALIAS {"
    yield from _annotated([(f"{f.c_type} {f.name}{f.c_length};", f.doc) for f in layout.fields])
    yield f"}} {layout.c_name};"


def _items(items: Iterable[Item]) -> Iterator[str]:
    previous = None
    for item in items:
        if previous and not (isinstance(item, Constant) and isinstance(previous, Constant)):
            yield ""
        match item:
            case Constant():
                yield from _constant(item)
            case Magic():
                yield from _comment(item.doc)
                yield f"#define {item.c_name} {_tag(item.letters)}"
            case Layout():
                yield from _layout(item)
            case Enum():
                yield from _enum(item)
            case Record():
                yield from _record(item)
        previous = item


def _tags(schema: Schema) -> Iterator[str]:
    yield "/* The sections of all the methods, for sv_table_expect(). */"
    yield f"#define {schema.prefix}_TAGS \\"
    yield from (f"    {_tag(tag)}, \\" for tag in schema.tags)
    yield "    0"


def _method_name(schema: Schema, name: str) -> str:
    return f"{schema.prefix}_METHOD_{name.upper()}"


def _method_ids(schema: Schema) -> Iterator[str]:
    yield "typedef enum {"
    yield from _annotated([(f"{_method_name(schema, m.name)},", m.doc) for m in schema.methods])
    yield INDENT + _method_name(schema, "none")
    yield f"}} {schema.prefix.lower()}_method_id;"


def _conditions(method: Method) -> Iterator[str]:
    if method.header:
        yield f"table->method == SV_METHOD_{method.header.upper()}"
    if method.has:
        yield f"sv_has_section(table, {_tag(method.has)})"
    if method.lacks:
        yield f"!sv_has_section(table, {_tag(method.lacks)})"


def _method_of(schema: Schema) -> Iterator[str]:
    lower, otherwise = schema.prefix.lower(), "none"
    yield f"static inline {lower}_method_id {lower}_method_of(const sv_table *table) {{"
    for method in schema.methods:
        if not (conditions := " &&\n        ".join(_conditions(method))):
            if method is schema.methods[0]:
                yield "    (void)table;"
            otherwise = method.name
            break
        yield f"    if ({conditions}) {{"
        yield f"        return {_method_name(schema, method.name)};"
        yield "    }"
    yield f"    return {_method_name(schema, otherwise)};"
    yield "}"


def passage(items: Iterable[Item]) -> list[str]:
    return [FORMATTING_OFF, *_items(items), FORMATTING_ON]


def header(schema: Schema, items: Iterable[Item]) -> list[str]:
    """The schema.h in the folder of a detector or a method."""
    guard = f"SENSORVET_{schema.path.replace('/', '_').upper()}_SCHEMA_H"
    if depth := schema.path.count("/"):
        includes = ["../" * depth + "schema.h"]
    else:
        includes = ["../loader.h", f"sensorvet/{schema.path}.h"]
    body = list(_items(items))
    if schema.methods:
        body += ["", *_tags(schema), "", *_method_ids(schema), "", *_method_of(schema)]
    return [
        f"/* {NOTICE} from {schema.source}. */",
        f"#ifndef {guard}",
        f"#define {guard}",
        "",
        *(f'#include "{name}"' for name in includes),
        "",
        FORMATTING_OFF,
        *body,
        FORMATTING_ON,
        "",
        "#endif",
    ]
