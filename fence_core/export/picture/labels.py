"""Keeping a map picture's numbers and names clear of each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fence_core.arrays import Floats
from fence_core.text.width import shortened, width_in_ems

LABEL_SIZE = 8
_LABEL_HEIGHT = 11
_LONGEST_EMS = 16
_MOST_LABELS = 16
_MOST_TRIED = 200
_SPREADING_ROUNDS = 60


@dataclass(frozen=True)
class Label:
    text: str
    left: float
    top: float
    width: float
    height: float = _LABEL_HEIGHT


def label_at(text: str, x: float, y: float) -> Label:
    width = _width(text)
    return Label(text, float(x - width / 2), float(y - _LABEL_HEIGHT / 2), width)


def _width(text: str) -> float:
    return LABEL_SIZE * width_in_ems(text) + 4


def spread(centres: Floats, radii: Floats) -> Floats:
    """Push overlapping circles apart."""
    turn = np.arange(len(centres))
    # A hair's difference gives circles on the same spot a direction to part in.
    moved = centres + 1e-3 * np.column_stack([np.cos(turn), np.sin(turn)])
    for _ in range(_SPREADING_ROUNDS):
        apart = moved[:, None] - moved
        distance = np.linalg.norm(apart, axis=2)
        np.fill_diagonal(distance, np.inf)
        overlap = np.maximum(radii[:, None] + radii - distance, 0)
        if overlap.max(initial=0) < 0.1:
            break
        moved = moved + (apart * (overlap / distance)[..., None]).sum(axis=1) / 2
    return moved


def place_labels(
    wanted: Sequence[tuple[str, Floats]], taken: Sequence[Floats], width: float, height: float
) -> list[Label]:
    """Each name goes against its building's box if there is room, in the order given.

    Boxes are left, top, right and bottom. A name covers nothing `taken` and no other name, nor
    the middle of another named building, which it would then seem to belong to.
    """
    blocked, labels = list(taken), []
    middles = np.reshape([(box[:2] + box[2:]) / 2 for _, box in wanted], (-1, 2))
    for number, (name, (west, north, east, south)) in enumerate(wanted[:_MOST_TRIED]):
        text = shortened(" ".join(name.split()), _LONGEST_EMS)
        size = np.array([_width(text), _LABEL_HEIGHT])
        x, y = middles[number] - size / 2
        others = np.delete(middles, number, axis=0)
        obstacles = np.vstack([*blocked, np.hstack([others - 2, others + 2])])
        for corner in ((x, south - 1), (x, north + 1 - size[1]), (east, y), (west - size[0], y)):
            low, high = np.array(corner), corner + size
            clear = ((obstacles[:, :2] >= high) | (obstacles[:, 2:] <= low)).any(axis=1).all()
            if clear and (low >= 0).all() and (high <= (width, height)).all():
                blocked.append(np.concatenate([low - 3, high + 3]))
                labels.append(Label(text, float(low[0]), float(low[1]), float(size[0])))
                break
        if len(labels) == _MOST_LABELS:
            break
    return labels
