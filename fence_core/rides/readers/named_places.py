"""Where the places of a hand count are."""

from collections.abc import Sequence

import numpy as np
import shapely

from fence_core.arrays import Floats
from fence_core.campus.building_names import BuildingNames
from fence_core.campus.doors import find_doors, land_doors
from fence_core.campus.geometry import ground_of, least_per_group
from fence_core.campus.layers import Campus, locations
from fence_core.errors import InputError
from fence_core.text.language import tr


def locate_names(source: str, names: Sequence[str], campus: Campus) -> tuple[Floats, list[str]]:
    """Longitudes and latitudes, NaN where not found, and each place's name on the map.

    A building's bikes stand at its door. Bike parks and candidate sites may be named too.
    """
    if campus.buildings.empty or campus.buildings.geometry.isna().any():
        raise InputError(
            tr(
                "{name} gives places by name, so load a map or buildings with locations first.",
                name=source,
            )
        )
    places, known = np.full((len(names), 2), np.nan), list(names)
    layers = [(campus.buildings, _doors(campus))]
    layers += [(layer, locations(layer)) for layer in (campus.parking, campus.candidates)]
    for layer, located in layers:
        finder = BuildingNames(layer)
        for number in np.flatnonzero(np.isnan(places[:, 0])).tolist():
            if found := finder.find(names[number]):
                places[number] = located[found[0]]
                known[number] = finder.names[found[0]] or finder.ids[found[0]]
    if np.isnan(places).all():
        raise InputError(
            tr(
                "{name} has no positions, and none of its names is a building or bike park of "
                "this campus. Write the names as on the Tables tab, or add columns lon and lat.",
                name=source,
            )
        )
    return places, known


def _doors(campus: Campus) -> Floats:
    """Each building's door nearest to a path; with no paths, its centre."""
    ground = ground_of(campus)
    if ground.network is None:
        return shapely.get_coordinates(shapely.centroid(campus.buildings.geometry.to_numpy()))
    doors, landings = land_doors(ground, ground.network, find_doors(ground))
    return ground.to_degrees(doors.xy[least_per_group(doors.building, landings.offset)])
