"""The HTML templates. Every value in them is escaped, and every word goes through `tr`."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from fence_core.maps import palette
from fence_core.text import formats
from fence_core.text.language import number, tr, trn

TEMPLATES = Path(__file__).parent / "templates"


@cache
def template(name: str) -> Template:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.i18n"],
    )
    environment.globals.update(tr=tr, trn=trn, number=number, formats=formats, palette=palette)
    return environment.get_template(name)
