"""The estimate, corrected by what was counted: a factor for each kind of building."""

from dataclasses import dataclass

import geopandas as gpd

from fence_core.arrays import Floats
from fence_core.text.formats import listed
from fence_core.text.language import tr, translatable

KIND_NAMES = {
    "dormitory": translatable("dormitories"),
    "teaching": translatable("teaching buildings"),
    "sports": translatable("sports halls"),
    "canteen": translatable("canteens"),
    "library": translatable("libraries"),
    "gate": translatable("gates"),
    "other": translatable("other buildings"),
}


def two_figures(amount: float) -> float:
    return float(f"{amount:.2g}")


@dataclass(frozen=True)
class Correction:
    """The riders of each of `kinds` are multiplied by its factor, and other kinds' by `level`.

    The estimate may give gates nobody, so each also gains `gate_share` of all estimated riders.
    """

    level: float
    kinds: tuple[str, ...] = ()
    factors: tuple[float, ...] = ()
    gate_share: float = 0.0

    @property
    def sentence(self) -> str:
        if not (self.kinds or self.gate_share):
            return tr(
                "To match what was counted, riders are multiplied by {level:g}.",
                level=two_figures(self.level),
            )
        factors = [
            tr("{kind} × {factor:g}", kind=tr(KIND_NAMES[kind]), factor=two_figures(factor))
            for kind, factor in zip(self.kinds, self.factors, strict=True)
        ]
        if self.gate_share > 0.005 * self.level:
            share = self.gate_share / self.level
            factors.append(tr("each gate gains about {share:.0%} of all riders", share=share))
        return tr(
            "To match what was counted, riders are corrected: {factors}.",
            factors=listed(factors, None),
        )

    def applied(self, values: Floats, buildings: gpd.GeoDataFrame) -> Floats:
        """Any amounts whose last axis is the buildings: riders, arrivals or standing bikes."""
        kind = buildings["kind"]
        by_kind = dict(zip(self.kinds, self.factors, strict=True))
        factor = kind.map(lambda each: by_kind.get(each, self.level)).to_numpy(dtype=float)
        at_gates = self.gate_share * (kind == "gate").to_numpy()
        return values * factor + values.sum(axis=-1, keepdims=True) * at_gates
