"""Today's bike parking as a layout that can be scored."""

from dataclasses import replace

import shapely

from fence_core.campus.layers import Campus, make_layer
from fence_core.errors import InputError


def with_parking_as_sites(campus: Campus) -> Campus:
    """The campus with its bike parks as the only candidates, so that opening all scores today.

    A distance table does not cover the parks, so walks fall back to paths or straight lines.
    Capacities are not carried over as space limits, because maps seldom give them.
    """
    parking = campus.parking
    if not len(parking):
        raise InputError("No bike parking is known. Load a file of today's bike parks.")
    if campus.buildings.geometry.isna().any():
        raise InputError(
            "Today's parking can be scored only when every building has a location. "
            "Add longitudes and latitudes to the list of buildings."
        )
    sites = make_layer(
        "candidates",
        shapely.centroid(parking.geometry.to_numpy()),
        id=parking["id"],
        name=parking["name"],
    )
    return replace(campus, candidates=sites, distance_table=None)
