"""Keeping the catalogues in step with the source: `python -m fence_core.text.catalogues zh`.

Naming a language that has no catalogue yet starts one.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from string import Formatter

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from fence_core.resources import APP_FOLDER, DATA_FOLDER
from fence_core.text.language import CATALOGUES

_KEYWORDS = {"tr": (1,), "trn": (1, 2), "translatable": (1,)}
_EXTRACTORS = {".py": "python", ".html": "jinja2.ext:babel_extract"}
_SOURCES = ("fence_core", "pages")


def source_messages() -> Catalog:
    """Every message in the code, the templates and the demo's names, with the files that use it."""
    found = Catalog(project="Fence Planner")
    for path in sorted(path for name in _SOURCES for path in (APP_FOLDER / name).rglob("*")):
        if method := _EXTRACTORS.get(path.suffix):
            place = path.relative_to(APP_FOLDER).as_posix()
            for line, text, *_ in extract_from_file(
                method, path, _KEYWORDS, options={"silent": "false"}
            ):
                found.add(text, locations=[(place, line)])
    for path in sorted((DATA_FOLDER / "demo").glob("*.geojson")):
        for line, feature in enumerate(json.loads(path.read_bytes())["features"]):
            if name := feature["properties"].get("name"):
                found.add(name, locations=[(f"data/demo/{path.name}", line)])
    return found


def read_catalogue(language: str) -> Catalog:
    path = _path(language)
    if not path.exists():
        return Catalog(locale=language, project="Fence Planner", fuzzy=False)
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def update(language: str) -> Catalog:
    """Add the source's new messages, untranslated, and drop those that it no longer has."""
    catalogue = read_catalogue(language)
    catalogue.update(source_messages(), no_fuzzy_matching=True, update_creation_date=False)
    write_catalogue(catalogue)
    return catalogue


def write_catalogue(catalogue: Catalog) -> None:
    for message in catalogue:
        # Babel takes "90% of" for a printf field. Every field here is in braces.
        message.flags.discard("python-format")
    language = str(catalogue.locale_identifier)
    catalogue.header_comment = f"# Fence Planner in {language}. See docs/languages.md."
    with _path(language).open("wb") as file:
        write_po(file, catalogue, width=100, ignore_obsolete=True, include_lineno=False)


def faults(catalogue: Catalog, source: Catalog) -> Iterator[str]:
    """Messages that are missing or stale, or whose fields differ from the English."""
    for wanted in source:
        if not wanted.id:
            continue
        message = catalogue.get(wanted.id)
        if message is None or message.fuzzy or not all(_forms(message.string)):
            yield f"missing: {wanted.id!r}"
        elif message.id != wanted.id:
            yield f"stale: {message.id!r}"
        elif not _has_the_same_fields(message):
            yield f"fields differ: {message.id!r}"
    yield from (f"stale: {each.id!r}" for each in catalogue if each.id and each.id not in source)


def _has_the_same_fields(message: Message) -> bool:
    """A singular may leave out the count, as in "One fence"."""
    english = [_fields(form) for form in _forms(message.id)]
    try:
        translated = [_fields(form) for form in _forms(message.string)]
    except ValueError:
        return False
    least, most = set.intersection(*english), set.union(*english)
    return all(least <= fields <= most for fields in translated) and translated[-1] >= english[-1]


def _fields(text: str) -> set[tuple[str, str | None]]:
    return {(name, written) for _, name, written, _ in Formatter().parse(text) if name is not None}


def _forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return list(text) if isinstance(text, tuple | list) else [text or ""]


def _path(language: str) -> Path:
    return CATALOGUES / f"{language}.po"


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(*faults(update(name), source_messages()), sep="\n")
