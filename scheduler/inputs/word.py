"""The paragraphs and tables of a Word file, with tracked changes taken as accepted."""

import io
from collections.abc import Iterator
from typing import Any

import docx
from docx.oxml.ns import qn
from docx.oxml.parser import OxmlElement, parse_xml

from scheduler.errors import InputError
from scheduler.inputs.archives import check_unpacked
from scheduler.inputs.cells import raised
from scheduler.inputs.grid import Run, row_lines, text_lines, text_of
from scheduler.inputs.limits import DOCUMENT_MARKUP, WORKBOOK_COLUMNS

_SPACING = {qn("w:tab"): "\t", qn("w:br"): "\n", qn("w:cr"): "\n", qn("w:noBreakHyphen"): "-"}
_PARAGRAPH, _TABLE, _ROW, _CELL, _RUN, _TEXT, _VALUE = map(
    qn, ("w:p", "w:tbl", "w:tr", "w:tc", "w:r", "w:t", "w:val")
)


def word_lines(data: bytes, file: object) -> Iterator[list[str]]:
    try:
        check_unpacked(data, file, DOCUMENT_MARKUP)
        document = docx.Document(io.BytesIO(data))
        _put_notes_in_the_text(document)
        for section in document.sections[:1]:  # a title or a zone may stand in the page's margins
            for margin in (section.header, section.footer):
                if not margin.is_linked_to_previous:
                    for paragraph in margin.paragraphs:
                        yield from text_lines(paragraph.text)
        yield from _blocks(document.element.body)
    except (InputError, MemoryError):
        raise
    except Exception:  # python-docx lets through whatever its zip and XML parsers raise
        raise InputError(
            "is not a Word file that can be read. Open it and save it as .docx.", file
        ) from None


def _put_notes_in_the_text(document: Any) -> None:
    """A footnote or a comment may call a test off. Each is put in parentheses at its place."""
    for link in document.part.rels.values():
        kind = link.reltype.rpartition("/")[2].removesuffix("s")
        if kind not in ("footnote", "endnote", "comment"):
            continue
        notes = {
            note.get(qn("w:id")): " ".join(map(_text, note.iter(_PARAGRAPH))).strip()
            for note in parse_xml(link.target_part.blob)
        }
        for reference in list(document.element.body.iter(qn(f"w:{kind}Reference"))):
            if text := notes.get(reference.get(qn("w:id"))):
                run = OxmlElement("w:r")
                run.text = f" ({text}) "
                reference.getparent().addnext(run)


def _blocks(parent: Any) -> Iterator[list[str]]:
    for element in parent:
        if element.tag == _PARAGRAPH:
            yield from text_lines(_text(element))
        elif element.tag == _TABLE:
            yield from _table(element)
        else:
            yield from _blocks(element)


def _table(table: Any) -> Iterator[list[str]]:
    above: dict[int, str] = {}
    for row in table.iter(_ROW):
        if next(row.iterancestors(_TABLE)) is not table or _setting(row, "w:trPr", "w:del", ""):
            continue
        if row.find(f".//{_TABLE}") is not None:  # a frame around another table
            yield from _blocks(row)
            continue
        cells = [""] * _count(_setting(row, "w:trPr", "w:gridBefore", "0"))
        for cell in row.iter(_CELL):
            if _setting(cell, "w:tcPr", "w:vMerge", "") not in ("", "restart"):
                cells.append(above.get(len(cells), ""))
            else:
                cells.append("\n".join(map(_text, cell.iter(_PARAGRAPH))))
            cells += [""] * (_count(_setting(cell, "w:tcPr", "w:gridSpan", "1")) - 1)
        above = dict(enumerate(cells))
        yield from row_lines(cells)


def _text(paragraph: Any) -> str:
    runs = []
    for run in paragraph.iter(_RUN):
        if run.getparent().tag == qn("w:moveFrom") or _is_on(run, "w:vanish"):
            continue
        parts = (one.text or "" if one.tag == _TEXT else _SPACING.get(one.tag, "") for one in run)
        text = "".join(parts)
        if _setting(run, "w:rPr", "w:vertAlign", "") == "superscript":
            text = raised(text)
        runs.append(Run(text, _is_on(run, "w:strike") or _is_on(run, "w:dstrike")))
    return text_of(runs)


def _setting(element: Any, group: str, name: str, usual: str) -> str:
    """A property's value: "on" where it is there and gives none."""
    properties = element.find(qn(group))
    found = None if properties is None else properties.find(qn(name))
    return usual if found is None else str(found.get(_VALUE, "on"))


def _is_on(run: Any, name: str) -> bool:
    return _setting(run, "w:rPr", name, "off") not in ("off", "0", "false")


def _count(text: str) -> int:
    return min(int(text), WORKBOOK_COLUMNS)
