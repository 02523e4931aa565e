"""A schema in C."""

from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

from generators.schema import WORD_RANGE, Constant, Enum, Field, Item, Record, Schema
from generators.text import WIDTH, field_note, origin, power_of_two
from generators.tree import NOTICE

INDENT = "    "


def _comment(text: str, indent: str = "") -> list[str]:
    lines = wrap(text, WIDTH - 3, initial_indent=f"{indent}/* ", subsequent_indent=f"{indent} * ")
    return [*lines[:-1], f"{lines[-1]} */"] if lines else []


def _annotated(lines: Sequence[tuple[str, str]]) -> Iterator[str]:
    """Indented code, with each note beside it if there is room, and otherwise above it."""
    column = max(len(code) for code, _ in lines)
    for code, note in lines:
        beside = f"{INDENT}{code:{column}} /* {note} */"
        fits = note and len(beside) <= WIDTH
        yield from [beside] if fits else [*_comment(note, INDENT), INDENT + code]


def _word(value: int) -> str:
    """An expression of 32 bits, whatever an int has."""
    low, high = WORD_RANGE
    if value in WORD_RANGE:
        return "INT32_MAX" if value == high else "INT32_MIN"
    if value < low // 2:
        return f"(INT32_MIN + {value - low})"
    if value < 0:
        return f"(-{_word(-value)})"
    return f"(INT32_C(1) << {bits})" if (bits := power_of_two(value)) else f"INT32_C({value})"


def _bound(value: int) -> str:
    if value in WORD_RANGE:
        return _word(value)
    return f"{'-' * (value < 0)}SV_ONE({bits})" if (bits := power_of_two(value)) else str(value)


def _tag(tag: str) -> str:
    return f"SV_TAG({', '.join(map(repr, tag))})"


def _constant(constant: Constant) -> Iterator[str]:
    if (value := constant.integer) is not None:
        is_literal = isinstance(constant.written, int) and constant.bits is None
        code = _word(value) if not is_literal else f"({value})" if value < 0 else str(value)
        yield from _comment(constant.doc)
        line, note = f"#define {constant.c_name} {code}", _comment(origin(constant))
        fits = len(beside := " ".join([line, *note])) <= WIDTH
        yield from [beside] if fits else [*note, line]


def _enum(enum: Enum) -> Iterator[str]:
    yield from _comment(enum.doc)
    yield "typedef enum {"
    last = enum.members[-1]
    yield from _annotated(
        [
            (f"{each.c_name} = {each.value}{',' * (each is not last)}", each.doc)
            for each in enum.members
        ]
    )
    yield f"}} {enum.c_name};"


def _declaration(field: Field) -> str:
    kind = field.record.c_name if field.record else "uint32_t" if field.is_unsigned else "int32_t"
    return f"{kind} {field.name}{f'[{field.c_count}]' * bool(field.count)};"


def _checks(record: Record, owner: str) -> Iterator[str]:
    for field in record.fields:
        if field.record:
            yield from _checks(field.record, f"{owner}{field.name}.")
        elif field.range:
            low, high = map(_bound, field.range)
            for index in [f"[{i}]" for i in range(field.count)] if field.count else [""]:
                cast = "(int32_t)" * field.is_unsigned
                yield f"sv_within({cast}{owner}{field.name}{index}, {low}, {high})"


def _loader(record: Record) -> Iterator[str]:
    name, upper = record.c_name, record.c_name.upper()
    count = ", int32_t count" if record.each else ""
    checks = list(_checks(record, "words[i]." if record.each else "words->"))
    indent = INDENT * (2 if record.each else 1)
    yield f"static inline const {name} *{name}_load(sv_loader *loader{count}) {{"
    yield f"    const {name} *words = (const {name} *)sv_load_words("
    yield f"        loader, {upper}_TAG, {'count * ' * bool(count)}{upper}_WORDS,"
    yield f"        {', '.join(map(_bound, record.range))});"
    if checks:
        if record.each:
            yield "    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {"
        else:
            checks.insert(0, "loader->status == SV_OK")
        yield f"{indent}sv_require(loader, " + f" &&\n{indent}{INDENT}".join(checks) + ");"
        yield from ["    }"] * bool(record.each)
    yield from ["    return words;", "}"]


def _record(record: Record) -> Iterator[str]:
    upper = record.c_name.upper()
    yield from _comment(record.doc)
    if record.tag:
        yield f"#define {upper}_TAG {_tag(record.tag)}"
    if not record.fields:
        return
    if not record.is_result:
        yield f"#define {upper}_WORDS {record.words}"
    yield "typedef struct {" if record.is_result else "typedef struct SV_MAY_ALIAS {"
    yield from _annotated([(_declaration(each), field_note(each)) for each in record.fields])
    yield f"}} {record.c_name};"
    if record.tag:
        yield ""
        yield from _loader(record)


def declarations(items: Iterable[Item]) -> list[str]:
    lines, previous = ["/* clang-format off */"], None
    for item in items:
        if previous and not (isinstance(item, Constant) and isinstance(previous, Constant)):
            lines.append("")
        match item:
            case Constant():
                lines += _constant(item)
            case Enum():
                lines += _enum(item)
            case Record():
                lines += _record(item)
        previous = item
    return [*lines, "/* clang-format on */"]


def _methods(schema: Schema) -> Iterator[str]:
    prefix, lower = schema.prefix, schema.prefix.lower()
    yield "/* The sections of all the methods, for sv_table_expect(). */"
    yield f"#define {prefix}_TAGS \\"
    yield from (f"    {_tag(tag)}, \\" for tag in schema.tags)
    yield from ["    0", "", "typedef enum {"]
    names = {method: f"{prefix}_METHOD_{method.name.upper()}" for method in schema.methods}
    yield from _annotated([(f"{name},", method.doc) for method, name in names.items()])
    yield from [f"    {prefix}_METHOD_NONE", f"}} {lower}_method_id;", ""]
    yield f"static inline {lower}_method_id {lower}_method_of(const sv_table *table) {{"
    for method, name in names.items():
        tests = [
            method.header and f"table->method == SV_METHOD_{method.header.upper()}",
            method.has and f"sv_has_section(table, {_tag(method.has)})",
            method.lacks and f"!sv_has_section(table, {_tag(method.lacks)})",
        ]
        if not any(tests):
            yield from ["    (void)table;"] * (len(names) == 1)
            yield from [f"    return {name};", "}"]
            return
        yield "    if (" + " &&\n        ".join(filter(None, tests)) + ") {"
        yield from [f"        return {name};", "    }"]
    yield from [f"    return {prefix}_METHOD_NONE;", "}"]


def header(schema: Schema, items: Iterable[Item]) -> list[str]:
    """The schema.h in the folder of a detector or a method."""
    guard = f"SENSORVET_{schema.path.replace('/', '_').upper()}_SCHEMA_H"
    kind, *below = schema.path.split("/")
    includes = (
        [f"{'../' * len(below)}schema.h"] if below else ["../loader.h", f"sensorvet/{kind}.h"]
    )
    *body, formatting_on = declarations(items)
    return [
        f"/* {NOTICE} from {schema.source}. */",
        f"#ifndef {guard}",
        f"#define {guard}",
        "",
        *(f'#include "{name}"' for name in includes),
        "",
        *body,
        *(["", *_methods(schema)] if schema.methods else []),
        formatting_on,
        "",
        "#endif",
    ]
