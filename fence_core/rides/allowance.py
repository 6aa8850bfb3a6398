"""How far outside its outline an operator should let a ride end."""

from fence_core.text.language import tr

SUGGESTED_METRES = 20.0


def reason() -> str:
    return tr(
        "A lock reports its place some metres off. In Xiamen only 3.7% of locks lay inside a real "
        "fence's outline, 55% within 10 m and 79% within 20 m, from GPS error and careless "
        "parking together. We suggest {metres:.0f} m. The painted outline stays as it is.",
        metres=SUGGESTED_METRES,
    )
