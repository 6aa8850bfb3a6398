"""Mend a failure here with `python -m fence_core.text.catalogues zh`; see docs/languages.md."""

import ast

import pytest
from babel.messages.catalog import Catalog

from fence_core.resources import APP_FOLDER
from fence_core.text.catalogues import faults, read_catalogue, source_messages
from fence_core.text.language import languages


@pytest.fixture(scope="module")
def source():
    return source_messages()


@pytest.mark.parametrize("language", languages()[1:])
def test_the_catalogue_matches_the_source(language, source):
    assert list(faults(read_catalogue(language), source)) == []


def test_each_kind_of_fault_is_found():
    wanted, catalogue = Catalog(), Catalog(locale="zh")
    for message in ("New", "Blank", "Good {n:,}", "Named {n}", "Share {n:.0%}", "Brace {n}"):
        wanted.add(message)
    translations = {
        "Blank": "",
        "Good {n:,}": "好{n:,}",
        "Named {n}": "{m}",
        "Share {n:.0%}": "{n}",
        "Brace {n}": "{n",
        "Old": "旧",
    }
    for message, words in translations.items():
        catalogue.add(message, words)
    assert list(faults(catalogue, wanted)) == [
        "missing: 'New'",
        "missing: 'Blank'",
        "fields differ: 'Named {n}'",
        "fields differ: 'Share {n:.0%}'",
        "fields differ: 'Brace {n}'",
        "stale: 'Old'",
    ]


def unextracted(code, source):
    """The lines of calls whose message is built as the code runs, or which Babel passed over."""

    def is_lost(message):
        if isinstance(message, ast.Constant):
            return message.value not in source
        if isinstance(message, ast.IfExp):
            return is_lost(message.body) or is_lost(message.orelse)
        glued = isinstance(message, ast.Call) and getattr(message.func, "attr", "") != "get"
        return glued or isinstance(message, ast.JoinedStr | ast.BinOp)

    return [
        call.lineno
        for call in ast.walk(ast.parse(code))
        if isinstance(call, ast.Call)
        and getattr(call.func, "id", "") in ("tr", "trn", "translatable")
        and is_lost(call.args[0])
    ]


def test_every_message_can_be_extracted(source):
    files = [*APP_FOLDER.glob("fence_core/**/*.py"), *APP_FOLDER.glob("pages/**/*.py")]
    lines = {path: unextracted(path.read_text("utf-8"), source) for path in files}
    assert {path: found for path, found in lines.items() if found} == {}


@pytest.mark.parametrize(
    "code", ['tr(f"{n} bikes")', 'tr("a" + b)', 'tr("{}".format(a))', "f\"{tr('Unseen')}\""]
)
def test_a_message_that_cannot_be_extracted_is_found(code):
    assert unextracted(code, Catalog()) == [1]
