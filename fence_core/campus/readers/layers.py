"""The reader for each layer that a planner can load."""

from fence_core.campus.readers.buildings import read_buildings
from fence_core.campus.readers.paths import read_paths
from fence_core.campus.readers.sites import read_candidates, read_no_parking, read_parking

__all__ = ["LAYER_READERS", "read_buildings", "read_candidates", "read_parking", "read_paths"]

LAYER_READERS = {
    "buildings": read_buildings,
    "candidates": read_candidates,
    "paths": read_paths,
    "parking": read_parking,
    "no_parking": read_no_parking,
}
