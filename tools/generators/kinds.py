"""The list of detectors, wherever it is needed."""

from collections.abc import Iterable, Iterator

from generators.schema import Schema, SchemaError
from generators.tree import CORE, NOTICE, Language

REGISTRY = CORE / "src/registry.c"


def numbered(schemas: Iterable[Schema]) -> dict[str, int]:
    kinds = sorted((each.kind, each.path) for each in schemas if each.kind is not None)
    if [number for number, _ in kinds] != list(range(1, len(kinds) + 1)):
        raise SchemaError(f"the kinds must be numbered from 1, each once, and not as {kinds}")
    return {name: number for number, name in kinds}


def _includes(kinds: Iterable[str]) -> list[str]:
    return [f'#include "sensorvet/{kind}.h"' for kind in sorted(kinds)]


def registry(kinds: dict[str, int]) -> Iterator[str]:
    yield f"/* {NOTICE}. c_core/kinds.cmake reads the kinds from the conditions. */"
    yield from [*_includes(kinds), "", "const sv_runner *const sv_all_runners[] = {"]
    for kind in kinds:
        yield from [f"#ifndef SV_NO_{kind.upper()}", f"    &sv_{kind}_runner,", "#endif"]
    yield from ["    NULL,", "};"]


def passage(language: Language, kinds: dict[str, int]) -> list[str]:
    match language:
        case Language.C:
            return _includes(kinds)
        case Language.HOST:
            entries = (f'    "{kind}": {number},' for kind, number in kinds.items())
            return ["KINDS = {", *entries, "}"]
        case Language.MIRROR:
            return ["KINDS = (", *(f'    "{kind}",' for kind in kinds), ")"]
        case Language.MANUAL:
            rows = (f"| {number} | [`{kind}`]({kind}-table.md) |" for kind, number in kinds.items())
            return ["", "| kind | its sections |", "|---|---|", *rows, ""]
