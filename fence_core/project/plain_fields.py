"""The fields of a value that are not tables, as JSON and back."""

from collections.abc import Container
from dataclasses import fields, is_dataclass
from datetime import date
from functools import cache
from typing import Any, get_args, get_type_hints

import numpy as np
import pandas as pd
from pydantic import TypeAdapter


def plain_fields(value: Any, *, without: Container[str] = ()) -> dict[str, Any]:
    kind: type = type(value)
    return {name: _plain(getattr(value, name)) for name in _types(kind) if name not in without}


def checked_fields(kind: type, stored: dict[str, Any]) -> dict[str, Any]:
    """Arguments for `kind`. A field that is not stored is left to its default."""
    return {
        name: _adapter(hint).validate_python(stored[name])
        for name, hint in _types(kind).items()
        if name in stored
    }


def table_fields(kind: type) -> list[str]:
    return [each.name for each in fields(kind) if each.init and each.name not in _types(kind)]


@cache
def _types(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind)
    given = {each.name: hints[each.name] for each in fields(kind) if each.init}
    return {name: hint for name, hint in given.items() if not _is_table(hint)}


@cache
def _adapter(hint: Any) -> TypeAdapter[Any]:
    return TypeAdapter(hint)


def _is_table(hint: Any) -> bool:
    kinds = (hint, *get_args(hint))
    return any(isinstance(kind, type) and issubclass(kind, pd.DataFrame) for kind in kinds)


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return plain_fields(value)
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if isinstance(value, date):
        return value.isoformat()
    return value.item() if isinstance(value, np.generic) else value
