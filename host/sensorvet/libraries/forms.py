"""The folder that each ecosystem expects. `templates/FORM` has its manifests and its example."""

import re
from pathlib import Path
from typing import Literal, get_args

from sensorvet.errors import InputError
from sensorvet.libraries.amalgamation import amalgamate
from sensorvet.libraries.example import TEMPLATES, detector_code, filled, table_header
from sensorvet.libraries.folder import write_folder
from sensorvet.libraries.sources import Sources, sources_for
from sensorvet.table import Table
from sensorvet.table.exporting import title
from sensorvet.version import __version__

Form = Literal["arduino", "platformio", "zephyr", "esp-idf", "single"]
FORMS: tuple[Form, ...] = get_args(Form)
AVR_FORMS = ("arduino", "platformio")


def _as_tree(table: Table, form: Form, sources: Sources) -> dict[str, str]:
    values = {"includes": sources.public_includes}
    files = sources.files | {
        "include/sensorvet.h": filled(TEMPLATES / "umbrella.h.in", values),
        "include/sensorvet_table.h": table_header(table, form in AVR_FORMS),
        "LICENSE": filled(TEMPLATES / "LICENSE.in", {}),
    }
    if form != "arduino":
        return files
    # Arduino's include path is `src`. Private headers, such as stream.h, must stay off it.
    return {
        re.sub("^include/", "src/", re.sub("^src/", "src/core/", path)): text
        for path, text in files.items()
    }


def _as_single(table: Table, sources: Sources) -> dict[str, str]:
    header, source = amalgamate(sources)
    lines = [f"sensorvet {__version__}, for {table.kind} tables of one method.", ""]
    lines += filled(TEMPLATES / "LICENSE.in", {}).splitlines()
    notice = "/*" + "\n *".join(f" {line}".rstrip() for line in lines) + " */\n"
    guard = "#ifndef SENSORVET_SINGLE_H\n#define SENSORVET_SINGLE_H\n"
    return {
        "sensorvet.h": f"{notice}{guard}\n{header}\n#endif\n",
        "sensorvet.c": f'{notice}#include "sensorvet.h"\n\n{source}',
        "sensorvet_table.h": table_header(table, for_avr=False),
    }


def _from_templates(table: Table, form: Form, sources: Sources) -> dict[str, str]:
    detector = detector_code(table, sources)
    values = {
        "version": __version__,
        "kind": table.kind,
        "about": filled(TEMPLATES / "about.md.in", {"title": title(table), "kind": table.kind}),
        "sources": "\n".join(f"    {path}" for path in sources.compiled),
        "detector": detector,
        "sketch": filled(TEMPLATES / "sketch.ino.in", {"detector": detector}),
    }
    folder = TEMPLATES / form
    return {
        path.relative_to(folder).as_posix().removesuffix(".in"): filled(path, values)
        for path in sorted(folder.rglob("*.in"))
    }


def export_library(table: Table, form: Form, folder: str | Path) -> list[Path]:
    """Write a library with one table, only the C that it needs, a manifest and an example.

    Args:
        table: The table to compile in.
        form: The ecosystem: `arduino`, `platformio`, `zephyr` or `esp-idf`. `single` is one C file
            with its header, for any other.
        folder: Made if need be. An earlier export there is replaced, and other files are kept.

    Returns:
        The library's files.

    Raises:
        InputError: The form is unknown, or the folder cannot be written, or the export would
            overwrite a file that was edited or that no export wrote.
    """
    if form not in FORMS:
        raise InputError(f"there is no form {form!r}; choose from {', '.join(FORMS)}")
    sources = sources_for(table)
    files = _as_single(table, sources) if form == "single" else _as_tree(table, form, sources)
    files |= _from_templates(table, form, sources)
    write_folder(Path(folder), files)
    return [Path(folder) / name for name in sorted(files)]
