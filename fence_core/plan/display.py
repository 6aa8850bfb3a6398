"""How a plan is shown in a notebook. Maps are drawn in a later layer, which plugs in here."""

from collections.abc import Callable
from typing import Any

# By MIME type. `fence_core/__init__.py` fills it in.
VIEWS: dict[str, Callable[[Any], str]] = {}
