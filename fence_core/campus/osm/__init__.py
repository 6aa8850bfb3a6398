"""A campus from an OpenStreetMap file."""

from fence_core.campus.osm.reading import osm_boundaries, read_osm

__all__ = ["osm_boundaries", "read_osm"]
