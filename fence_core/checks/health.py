"""What in the campus's data may make a plan wrong."""

from dataclasses import dataclass, field

import numpy as np

from fence_core.campus.geometry import ground_of
from fence_core.campus.layers import Campus
from fence_core.checks.districts import far_off
from fence_core.distances.walks import Walks


@dataclass(frozen=True)
class Health:
    """Ids to show on the map. `out_of_reach` gives each building's walk to its nearest candidate
    in metres, longest first, with infinity where there is no way. `far_off` gives the kilometres
    from the campus of each building that lies apart from it."""

    cut_off_paths: tuple[str, ...]
    out_of_reach: dict[str, float]
    estimated: tuple[str, ...]
    far_off: dict[str, float] = field(default_factory=dict)


def check_health(campus: Campus, walks: Walks, *, reach: float) -> Health:
    """Candidates that may never open do not count as being within `reach` metres."""
    pairs = walks.exact_for((campus.candidates["rule"] != "never").to_numpy())
    nearest = np.full(pairs.building_count, np.inf)
    has_site = np.diff(pairs.starts) > 0
    nearest[has_site] = pairs.metres[pairs.starts[:-1][has_site]]
    far = np.flatnonzero(nearest > reach)
    far = far[np.argsort(-nearest[far], kind="stable")]
    ids = campus.buildings["id"]
    return Health(
        cut_off_paths=_cut_off_paths(campus),
        out_of_reach=dict(zip(ids.iloc[far], nearest[far].tolist(), strict=True)),
        estimated=tuple(ids[campus.buildings["estimated"]]),
        far_off={
            ids.iloc[row]: group.kilometres
            for group in far_off(campus.buildings)
            for row in group.rows
        },
    )


def _cut_off_paths(campus: Campus) -> tuple[str, ...]:
    if campus.distance_table is not None:
        return ()
    network = ground_of(campus).all_paths
    return tuple(campus.paths["id"].iloc[np.unique(network.path[~network.in_longest_piece])])
