"""What a campus's layers cannot tell about its ground."""

import shapely

from fence_core.campus.geometry import ASSUMED_PATH_WIDTH, Ground
from fence_core.campus.ground.obstacles import POINT_BUILDING_RADIUS
from fence_core.text.language import tr, trn


def describe_gaps(ground: Ground) -> tuple[str, ...]:
    layers, sentences = ground.layers, []
    if len(layers["candidates"]) and layers["candidates"].geometry.isna().all():
        return (tr("The sites have no locations, so only their own limits say what they hold."),)
    unknown_widths = int(layers["paths"]["width"].isna().sum())
    if ground.is_early_map:
        sentences.append(
            tr(
                "This map was loaded before road widths, walls, rails and pitches were read, so a "
                "fence may lie on one. Load the map again on the Data page to take them in."
            )
        )
    elif ground.from_osm or len(layers["obstacles"]):
        sentences.append(
            tr(
                "Clear ground is what the map leaves clear. It counts as paved unless mapped "
                "as green. Maps miss many trees, doors, slopes and lawns, and most road widths are "
                "assumed from the kind of road. Look at each spot before painting."
            )
        )
    else:
        sentences.append(
            tr(
                "No map is loaded, so fences keep clear only of what your files show. Other roads, "
                "walls, water and lawns are unknown. Load a map, or look at each spot before "
                "painting."
            )
        )
    if unknown_widths:
        sentences.append(
            trn(
                "{n:,} path has no width, and is assumed to be {metres:g} m wide or more.",
                "{n:,} paths have no width, and are assumed to be {metres:g} m wide or more.",
                unknown_widths,
                metres=ASSUMED_PATH_WIDTH,
            )
        )
    points = (shapely.get_dimensions(ground.footprints) == 0) & (
        layers["buildings"]["kind"] != "gate"
    )
    if points.any():
        sentences.append(
            trn(
                "{n:,} building is only a point. Fences keep {metres:g} m from it, but may "
                "touch its walls.",
                "{n:,} buildings are only points. Fences keep {metres:g} m from them, but may "
                "touch their walls.",
                int(points.sum()),
                metres=POINT_BUILDING_RADIUS,
            )
        )
    return tuple(sentences)
