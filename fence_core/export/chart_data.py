"""What the report's and the slides' charts show, apart from how each draws it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import ImageColor

from fence_core.export.presentation import Presentation
from fence_core.maps import palette
from fence_core.maps.scene import Key
from fence_core.plan.plan import Plan
from fence_core.text import formats
from fence_core.wording.sentences import meets_target, target

CURVE_NAME, PLAN_NAME = "Cheapest layouts found", "This plan"
_MOST_PERIODS_ACROSS = 15
_MET = palette.BLUES[1]


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    step: float

    @classmethod
    def around(cls, values: list[float]) -> "Axis":
        """Round limits, about five steps apart. No step is under a cent, or one percent."""
        rough = max((max(values) - min(values)) / 6, 0.01)
        unit = 10 ** math.floor(math.log10(rough))
        step = next(size * unit for size in (1, 2, 5, 10) if size * unit >= rough)
        low, high = math.floor(min(values) / step), math.ceil(max(values) / step - 1e-9)
        high = max(high, 1)
        return cls(step * min(low, high - 1), step * high, step)

    @property
    def ticks(self) -> list[float]:
        return [
            self.low + n * self.step for n in range(round((self.high - self.low) / self.step) + 1)
        ]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class TradeOff:
    """Points are cost and service level."""

    curve: list[tuple[float, float]]
    plan: tuple[float, float]
    plan_label: str
    cost: Axis
    level: Axis


@dataclass(frozen=True)
class Bars:
    """One figure of this plan and of what it is held against: names, amounts and their words."""

    key: str
    label: str
    names: tuple[str, str]
    amounts: Sequence[float]
    words: tuple[str, str]


@dataclass(frozen=True)
class Cell:
    text: str
    fill: str
    ink: str = palette.INK


@dataclass(frozen=True)
class WeekBlock:
    periods: list[str]
    days: dict[str, list[Cell]]


def trade_off_data(shown: Presentation) -> TradeOff:
    *curve, plan = points = [
        (each.figures.cost, each.figures.service_level) for each in (*shown.curve, shown.plan)
    ]
    costs, levels = map(list, zip(*points, strict=True))
    label = f"{PLAN_NAME}: {formats.percent(plan[1])} for {formats.money(plan[0], shown.currency)}"
    return TradeOff(curve, plan, label, Axis.around(costs), Axis.around(levels))


def comparison_bars(shown: Presentation) -> list[Bars]:
    if shown.against is None:
        return []
    both, names = (shown.plan.figures, shown.against.figures), (PLAN_NAME, shown.against.short_name)
    amounts: dict[str, list[float]] = {
        "service_level": [formats.points(each.service_level) / 100 for each in both],
        "cost": [formats.rounded_money(each.cost) for each in both],
        "typical_walk": [round(each.typical_walk or 0) for each in both],
    }
    return [
        Bars(each.key, each.label, names, amounts[each.key], (each.value, each.other))
        for each in shown.figures
        if each.key in amounts
    ]


def week_blocks(shown: Presentation) -> list[WeekBlock]:
    """The week's heatmap, in even parts where a day has too many periods for one page's width."""
    grid = shown.week
    if grid is None:
        return []
    lowest = max(0.0, np.nanmin(grid.to_numpy(dtype=float), initial=shown.plan.settings.t0 - 0.2))
    parts = np.array_split(grid.columns, math.ceil(len(grid.columns) / _MOST_PERIODS_ACROSS))
    return [
        WeekBlock(
            list(periods),
            {
                day: [_cell(level, lowest, shown.plan) for level in row[periods]]
                for day, row in grid.iterrows()
            },
        )
        for periods in parts
    ]


def week_legend(shown: Presentation) -> list[Key]:
    """Only the colours that the heatmap uses."""
    if shown.week is None:
        return []
    levels = shown.week.to_numpy(dtype=float)
    met, empty = meets_target(levels, shown.plan), np.isnan(levels)
    keys = [Key(f"Meets the {target(shown.plan)} target", _MET)] * bool(met.any())
    if not (met | empty).all():
        keys += [Key("Just under the target", palette.SAND), Key("Far under it", palette.ALERT)]
    return keys + [Key("No riders", palette.GROUND["background"])] * bool(empty.any())


def _cell(level: float, lowest: float, plan: Plan) -> Cell:
    if math.isnan(level):
        return Cell("", palette.GROUND["background"])
    if meets_target(np.array(level), plan):
        return Cell(formats.percent(level), _MET)
    reached = (level - lowest) / (plan.settings.t0 - lowest)
    worst, nearly = (np.array(ImageColor.getrgb(each)) for each in (palette.ALERT, palette.SAND))
    fill = bytes(np.rint(worst + reached * (nearly - worst)).astype(np.uint8)).hex()
    return Cell(formats.percent(level), f"#{fill}", palette.INK if reached > 0.45 else "#ffffff")
