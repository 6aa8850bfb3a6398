"""The estimate, corrected by what was counted: a factor for each kind of building."""

from dataclasses import dataclass

import geopandas as gpd

from fence_core.arrays import Floats


@dataclass(frozen=True)
class Correction:
    """The riders of each of `kinds` are multiplied by its factor, and other kinds' by `level`.

    The estimate may give gates nobody, so each also gains `gate_share` of all estimated riders.
    """

    level: float
    kinds: tuple[str, ...] = ()
    factors: tuple[float, ...] = ()
    gate_share: float = 0.0

    def applied(self, values: Floats, buildings: gpd.GeoDataFrame) -> Floats:
        """Any amounts whose last axis is the buildings: riders, arrivals or standing bikes."""
        kind = buildings["kind"]
        by_kind = dict(zip(self.kinds, self.factors, strict=True))
        factor = kind.map(lambda each: by_kind.get(each, self.level)).to_numpy(dtype=float)
        at_gates = self.gate_share * (kind == "gate").to_numpy()
        return values * factor + values.sum(axis=-1, keepdims=True) * at_gates
