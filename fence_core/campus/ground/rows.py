"""How bikes stand in a fence: in rows along its front, each open to the path or to an aisle."""

import numpy as np

from fence_core.arrays import Floats, Ints
from fence_core.campus.ground.obstacles import WALKWAY

ROW_DEPTH = 2.0
MOST_ROWS = 5
# The room along a row that one bike usually takes, in metres.
USUAL_SPACE = 0.75


def row_front(row: Ints | int) -> Floats:
    """Metres from the fence's front. Rows stand back to back in pairs, with aisles between."""
    return np.multiply(row, ROW_DEPTH) + np.floor_divide(row, 2) * WALKWAY


def painted_depth(rows: Ints | int) -> Floats:
    return row_front(np.subtract(rows, 1)) + ROW_DEPTH


def clear_depth(rows: Ints | int) -> Floats:
    """With the aisle behind the last row, if that one faces away from the path."""
    return painted_depth(rows) + (np.remainder(rows, 2) == 0) * WALKWAY


def bikes_in_row(length: Floats, area_per_bike: float) -> Floats:
    return np.floor(length * ROW_DEPTH / area_per_bike + 1e-9)
