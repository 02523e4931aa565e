"""Joins the C into one header and one source file."""

import re
from pathlib import PurePosixPath

from sensorvet.libraries.sources import INCLUDE, Sources, resolve

# Comments, strings and characters.
NOT_CODE = r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'"""
PARENTHESES = r"\((?:[^()]|\([^()]*\))*\)"


def _file_scope_names(text: str) -> set[str]:
    """Statics, types and enum constants. In formatted code their declarations start a line."""
    code = re.sub(NOT_CODE, "", text, flags=re.S)
    code = re.sub(rf"__attribute__{PARENTHESES}", "", code)
    names = re.findall(r"^(?:static|typedef)\b[^{=(\[;]*?(\w+)\s*[=(\[;]", code, re.M)
    names += re.findall(r"^(?:typedef\b.*)?\} (\w+);", code, re.M)
    for body in re.findall(r"^(?:typedef )?enum[ \w]*\{(.*?)\}", code, re.M | re.S):
        names += re.findall(r"(?:^|,)\s*(\w+)", re.sub(PARENTHESES, "", body))
    return set(names)


def _renamed(text: str, names: set[str], prefix: str) -> str:
    """Members of structs keep their names."""

    def replace(match: re.Match[str]) -> str:
        name = match[0]
        return f"{prefix.upper() if name.isupper() else prefix}_{name}" if name in names else name

    return re.sub(rf"{NOT_CODE}|(?:\.|->)?\w+", replace, text, flags=re.S)


def _inlined(path: str, text: str, sources: Sources, seen: set[str]) -> str:
    """The text, with the headers that were not yet `seen` in place of their includes."""
    lines = [f"/* ---- {path} ---- */"]
    # A header's include guard is no condition.
    depth = -1 if path.endswith(".h") else 0
    for line in text.splitlines():
        if re.match(r"\s*#\s*if", line):
            depth += 1
        elif re.match(r"\s*#\s*endif", line):
            depth -= 1
        include = INCLUDE.match(line)
        if not include:
            lines.append(line)
        elif (header := resolve(include[1], path, sources.files)) and header not in seen:
            # The compiler may skip a conditional include, so a later one must repeat it.
            scope = set(seen) if depth > 0 else seen
            scope.add(header)
            lines.append(_inlined(header, sources.files[header], sources, scope))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines) + "\n")


def amalgamate(sources: Sources) -> tuple[str, str]:
    """The public headers, and the rest, which must come after them."""
    seen: set[str] = set()
    header = _inlined("public headers", sources.public_includes, sources, seen)

    headers = (text for path, text in sources.files.items() if path.endswith(".h"))
    taken = _file_scope_names("\n".join(headers))
    parts = []
    # A method's own files go first, since others include its headers under a condition.
    for path in sorted(sources.compiled, key=lambda path: -path.count("/")):
        text = sources.files[path]
        names = _file_scope_names(text)
        text = _renamed(text, names & taken, "_".join(PurePosixPath(path[:-2]).parts[1:]))
        taken |= names
        macros = dict.fromkeys(re.findall(r"^#\s*define (\w+)", text, re.M))
        parts += [_inlined(path, text, sources, seen) + "".join(f"#undef {m}\n" for m in macros)]
    return header, "\n".join(parts)
