"""Output in an encoding that lacks some of our signs, as a file redirected on Windows has."""

import codecs
import sys
import unicodedata
from collections.abc import Iterator

_HANDLER = "fence_lookalikes"
# In order of preference. GBK has only the full-width yuan sign.
_LOOKALIKES = {
    "¥": ("￥", "CNY "),
    "£": ("￡", "GBP "),
    "€": ("EUR ",),
    "©": ("(c)",),
    "×": ("x",),
    "±": ("+/-",),
    **dict.fromkeys("−–—·", ("-",)),
    **dict.fromkeys("‘’", ("'",)),
    **dict.fromkeys("“”", ('"',)),
}


def tolerate_any_text() -> None:
    codecs.register_error(_HANDLER, _nearest)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_HANDLER)


def _nearest(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    # Single-byte code pages all report themselves as "charmap", so they get plain ASCII.
    encoding = "ascii" if error.encoding == "charmap" else error.encoding
    for text in _stand_ins(sign):
        if text and text.encode(encoding, "ignore").decode(encoding) == text:
            return text, error.start + 1
    return sign.encode("ascii", "backslashreplace").decode(), error.start + 1


def _stand_ins(sign: str) -> Iterator[str]:
    yield from _LOOKALIKES.get(sign, ())
    yield "".join(c for c in unicodedata.normalize("NFKD", sign) if not unicodedata.combining(c))
