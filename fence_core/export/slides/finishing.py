"""What python-pptx leaves out of a deck: its language, East Asian fonts and the notes master."""

from typing import Any

from babel.core import get_global, parse_locale
from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.oxml.ns import qn

from fence_core.text.language import ENGLISH, current_language

FONT = "Arial"
# Windows, Office for Mac and WPS all have it. The template's own choice is a serif.
_EAST_ASIAN_FONT = "Microsoft YaHei"
_WITH_TEXT = (CONTENT_TYPE.PML_SLIDE, CONTENT_TYPE.PML_NOTES_SLIDE, CONTENT_TYPE.DML_CHART)


def finish(deck: Any) -> None:
    deck.core_properties.language = tag = _language_tag()
    _mark_text(deck.element, tag)
    for part in deck.part.package.iter_parts():
        if part.content_type in _WITH_TEXT:
            _mark_text(part._element, tag)
    _list_notes_master(deck)


def _language_tag() -> str:
    """Office wants a country too, as in zh-CN."""
    language = current_language()
    if language == ENGLISH:
        return "en-GB"
    name, country, *_ = parse_locale(get_global("likely_subtags").get(language, language))
    return f"{name}-{country}" if country else name


def _mark_text(root: Any, tag: str) -> None:
    """The language decides where lines break, and which spelling is checked."""
    for run in root.iter(qn("a:r")):
        run.get_or_add_rPr()
    for style in root.iter(qn("a:rPr"), qn("a:defRPr"), qn("a:endParaRPr")):
        style.set("lang", tag)
        latin = style.find(qn("a:latin"))
        if latin is not None:
            if style.find(qn("a:ea")) is None:
                latin.addnext(style.makeelement(qn("a:ea")))
            style.find(qn("a:ea")).set("typeface", _EAST_ASIAN_FONT)


def _list_notes_master(deck: Any) -> None:
    """Keynote is reported to refuse a deck with notes whose master is not listed."""
    root = deck.element
    for link in deck.part.rels.values():
        unlisted = root.find(qn("p:notesMasterIdLst")) is None
        if link.reltype == RELATIONSHIP_TYPE.NOTES_MASTER and unlisted:
            masters = root.makeelement(qn("p:notesMasterIdLst"))
            masters.append(root.makeelement(qn("p:notesMasterId"), {qn("r:id"): link.rId}))
            root.find(qn("p:sldMasterIdLst")).addnext(masters)
