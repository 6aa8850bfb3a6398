"""How shares, money and distances are written."""

import math

DEFAULT_CURRENCY = "¥"


def points(share: float) -> float:
    """In percent, rounded down: a level just under the target must not read as meeting it."""
    return math.floor(share * 1000 + 1e-6) / 10


def percent(share: float) -> str:
    return f"{points(share):.1f}%"


def rounded_money(amount: float) -> float:
    return round(amount, 2 if abs(amount) < 10 else 0)


def money(amount: float, currency: str = DEFAULT_CURRENCY) -> str:
    shown = rounded_money(amount)
    sign, space = "−" if shown < 0 else "", " " if currency[-1:].isalpha() else ""
    return f"{sign}{currency}{space}{abs(shown):,.{2 if shown % 1 else 0}f}"


def metres(distance: float | None) -> str:
    return (
        "out of reach" if distance is None or not math.isfinite(distance) else f"{distance:,.0f} m"
    )


def count(amount: float, noun: str) -> str:
    return f"{amount:,.0f} {noun}{'' if round(amount) == 1 else 's'}"
