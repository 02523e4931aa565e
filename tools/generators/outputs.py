"""What every generated file and passage should hold."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from generators import c, host, kinds, lookup, manifests, manual, mirror, schema
from generators.schema import Schema, SchemaError
from generators.tree import CORE, DOCS, HOST, MIRROR, NOTICE, ROOT, SCHEMAS

# By folder, the files that may hold generated text.
SUFFIXES = {CORE: (".c", ".h"), MIRROR: (".py",), HOST: (".py",), DOCS: (".md",)}
# A comment that names a schema and its items, up to one that ends the passage. The list of kinds
# comes from all the schemas, and so names none.
PASSAGE = re.compile(
    r"^(?P<opening>(?P<indent> *)(?:/\*|#|<!--) Generated from schema"
    r"(?:/(?P<schema>[\w/]+)\.toml)?:(?P<names>[\w ]+)(?:\*/|-->)?\n).*?"
    r"^(?P<closing> *(?:/\*|#|<!--) End of generated text\.)",
    re.M | re.S,
)


def _joined(lines: Iterable[str], indent: str = "") -> str:
    return "".join(f"{indent}{line}\n" if line else "\n" for line in lines)


def _folder_of(path: Path) -> Path:
    return next(folder for folder in SUFFIXES if path.is_relative_to(folder))


class _Generation:
    def __init__(self, schemas: Mapping[str, Schema], hand_written: Mapping[Path, str]) -> None:
        self.schemas, self.hand_written = schemas, hand_written
        self.kinds = kinds.numbered(schemas.values())
        # By language and schema, the items that a passage has taken.
        self.placed: dict[tuple[Path, str], set[str]] = defaultdict(set)

    def _used_by_the_mirror(self, each: Schema) -> set[str]:
        folder = MIRROR / each.path.partition("/")[0] if each.is_detectors else MIRROR
        texts = (text for path, text in self.hand_written.items() if path.is_relative_to(folder))
        return set(re.findall(r"\w+", PASSAGE.sub("", "\n".join(texts))))

    def _passage(self, path: Path, source: str | None, names: list[str]) -> list[str]:
        if source is None:
            return kinds.passage(path, self.kinds)
        each, folder = self.schemas[source], _folder_of(path)
        self.placed[folder, source] |= set(names)
        if folder == DOCS:
            return manual.passage(each, names)
        items = [each.items[name] for name in names]
        if folder == MIRROR:
            return mirror.declarations(each, items, self._used_by_the_mirror(each))
        return c.declarations(items) if folder == CORE else host.declarations(items)

    def with_passages(self, path: Path) -> str:
        def fill(match: re.Match[str]) -> str:
            lines = self._passage(path, match["schema"], match["names"].split())
            return match["opening"] + _joined(lines, match["indent"]) + match["closing"]

        try:
            text, count = PASSAGE.subn(fill, self.hand_written[path])
        except KeyError as error:
            raise SchemaError(f"{path.relative_to(ROOT)}: no schema has {error}") from None
        if count != len(re.findall(r"^ *\S+ Generated from schema", self.hand_written[path], re.M)):
            raise SchemaError(f"{path.relative_to(ROOT)}: a passage lacks its end, or its names")
        return text

    def own_files(self, each: Schema) -> dict[Path, list[str]]:
        """What no passage has taken goes into the folder of the detector or method."""
        if each.sections and "sections" not in self.placed[DOCS, each.path]:
            raise SchemaError(f"no page in docs shows the sections of {each.source}")
        rest = {
            folder: [x for x in each.items.values() if x.name not in self.placed[folder, each.path]]
            for folder in SUFFIXES
        }
        used = self._used_by_the_mirror(each)
        return {
            CORE / "src" / each.path / "schema.h": c.header(each, rest[CORE]),
            MIRROR / each.path / "schema.py": mirror.module(each, rest[MIRROR], used),
            HOST / each.path / "schema.py": host.module(each, rest[HOST]),
        }


def stale() -> list[tuple[Path, str | None]]:
    """Each file that differs from what it should be, and its text; None if it should not exist."""
    found = dict(_sources())
    hand_written = {path: text for path, text in found.items() if NOTICE not in text[:40]}
    generation = _Generation(schema.load(SCHEMAS), hand_written)
    wanted = {path: generation.with_passages(path) for path in hand_written}
    files = lookup.files() | manifests.VERSION_MODULE
    files[kinds.REGISTRY] = list(kinds.registry(generation.kinds))
    for each in generation.schemas.values():
        if each.is_detectors:
            files |= {path: lines for path, lines in generation.own_files(each).items() if lines}
    files |= manifests.files({path for path in (*wanted, *files) if path.is_relative_to(MIRROR)})
    wanted |= {path: _joined(lines) for path, lines in files.items()}
    found |= {path: path.read_text("utf-8") for path in MIRROR.parent.glob("*.json")}
    paths = sorted(found.keys() | wanted.keys())
    return [(path, wanted.get(path)) for path in paths if found.get(path) != wanted.get(path)]


def _sources() -> Iterator[tuple[Path, str]]:
    for folder, suffixes in SUFFIXES.items():
        paths = (path for path in sorted(folder.rglob("*")) if path.suffix in suffixes)
        yield from ((path, path.read_text("utf-8")) for path in paths)
