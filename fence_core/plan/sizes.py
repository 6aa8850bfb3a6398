"""The rules by which a fence gets its size. Saved plans store the key."""

SIZE_RULES = {
    "riders": "A fence's size is the riders it serves in the slot, rounded up.",
    "busiest_riders": "A fence's size is the riders it serves in its busiest slot, rounded up.",
    "peak": "A fence's size is the most bikes standing there at once in the week.",
    "capped_peak": (
        "A fence's size is the most bikes standing there at once in the week, up to its space "
        "limit."
    ),
}
