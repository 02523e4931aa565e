"""From a text file or a workbook to its table, through a maker's reader where one is needed."""

from collections.abc import Callable, Iterable
from pathlib import Path

from sensorvet.errors import InputError
from sensorvet.formats.binary.sas_transport import Transport, is_transport
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.text.cells import Page, text_page, without_units, workbook_pages
from sensorvet.formats.text.lines import Row, head_of
from sensorvet.formats.text.sheet import Sheet, are_alike, recording_pages
from sensorvet.formats.text.workbooks import is_workbook
from sensorvet.formats.vendors import carts
from sensorvet.formats.vendors.impedance_analysers import analyser_sheet
from sensorvet.recordings.names import listed


def read_pages(path: Path, options: ReadOptions | None = None) -> list[Page]:
    """The sheets of a workbook that are not empty, or the one asked for; or a text file."""
    options = options or ReadOptions()
    if is_workbook(path):
        pages = workbook_pages(path, options.sheet)
    elif carts.is_zan(head := head_of(path)):
        pages = [carts.zan_page(path)]
    else:
        pages = [text_page(path, head, options)]
    return [without_units(carts.without_subject(page)) for page in pages]


def row_source(path: Path) -> tuple[Callable[[], Iterable[Row]], str | None]:
    """A way to go through a file's rows again and again, and its delimiter if it is text.

    Of a workbook it gives the longest sheet.
    """
    pages = read_pages(path)
    page = max(pages, key=lambda each: len(list(each.rows()))) if len(pages) > 1 else pages[0]
    return page.rows, page.delimiter


def open_sheet(path: Path, options: ReadOptions | None = None) -> Sheet:
    """The file's one table. Of a workbook's unlike sheets it is the longest."""
    pages = recording_pages(path, read_pages(path, options))
    sheets = [Sheet.of(path, page, options) for page in pages]
    if len(sheets) == 1:
        return sheets[0]
    longest = max(sheets, key=lambda sheet: len(list(sheet.page.rows())))
    others = [sheet for sheet in sheets if sheet is not longest]
    if any(are_alike(longest.layout, sheet.layout) for sheet in others):
        names = listed([str(sheet.page.sheet) for sheet in sheets])
        raise InputError(f"{path}: has a recording on each of {names}; pick one with --sheet")
    for sheet in others:
        sheet.notice("left out, as not the longest sheet; see --sheet")
    return longest


def open_impedance_sheet(path: Path, options: ReadOptions) -> Sheet:
    """An analyser's impedance table, or else the one table of any file."""
    return analyser_sheet(path, options) or open_sheet(path, options)


def open_table(path: Path, options: ReadOptions) -> Sheet | Transport:
    """As `open_impedance_sheet`, but the file may also be in SAS's transport format."""
    return Transport(path) if is_transport(path) else open_impedance_sheet(path, options)
