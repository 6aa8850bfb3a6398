"""Prices as a manager knows them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from fence_core.errors import InputError
from fence_core.text.language import tr, translatable

PRICE_LABELS = {
    "setup_per_fence": translatable("Set-up per fence"),
    "setup_per_space": translatable("Set-up per space"),
    "upkeep": translatable("Upkeep per fence a year"),
    "years": translatable("Years of life"),
    "fare": translatable("Fare per ride"),
    "weeks": translatable("Teaching weeks a year"),
    "busy_times": translatable("Busy times a week"),
}
# No fare is made up, since it would decide how many fences pay for themselves.
PLACEHOLDERS = {
    "setup_per_fence": 400.0,
    "setup_per_space": 0.0,
    "upkeep": 20.0,
    "years": 5.0,
    "fare": 0.0,
    "weeks": 36.0,
}
_MOST_WEEKS = 53


@dataclass(frozen=True)
class Prices:
    """A price left at None is a placeholder, and is flagged wherever a figure rests on it.

    Args:
        setup_per_fence: Paid once for each new fence.
        setup_per_space: Paid once for each bike space in a new fence.
        upkeep: Paid every year for each new fence.
        years: The years over which the set-up cost is written off.
        fare: Income from one ride.
        weeks: The weeks in a year that are like the one planned for.
        busy_times: With no timetable, how often a week the one busy time comes round. It has no
            placeholder: without it there is no yearly income.

    Raises:
        InputError: A value is below 0, `years` is 0, or `weeks` is more than a year has.
    """

    setup_per_fence: float | None = None
    setup_per_space: float | None = None
    upkeep: float | None = None
    years: float | None = None
    fare: float | None = None
    weeks: float | None = None
    busy_times: float | None = None

    def __post_init__(self) -> None:
        for name, label in PRICE_LABELS.items():
            require_amount(label, getattr(self, name))
        if self.years == 0:
            raise InputError(tr("Years of life must be above 0."))
        if self.value("weeks") > _MOST_WEEKS:
            raise InputError(
                tr("Teaching weeks a year is {weeks:g}. Use 53 or fewer.", weeks=self.weeks)
            )

    @property
    def in_use(self) -> bool:
        return any(getattr(self, name) is not None for name in PRICE_LABELS)

    @property
    def placeholders(self) -> tuple[str, ...]:
        return tuple(name for name in PLACEHOLDERS if getattr(self, name) is None)

    def value(self, name: str) -> float:
        """As given, or else its placeholder."""
        given = getattr(self, name)
        return PLACEHOLDERS[name] if given is None else given

    @property
    def yearly_per_fence(self) -> float:
        """The model's fixed cost."""
        return self.value("setup_per_fence") / self.value("years") + self.value("upkeep")

    def with_yearly_per_fence(self, cost: float) -> Prices:
        """By changing the upkeep, and the set-up cost only once there is no upkeep left."""
        if math.isclose(cost, self.yearly_per_fence):
            return self
        upkeep = cost - self.value("setup_per_fence") / self.value("years")
        if upkeep >= 0:
            return replace(self, upkeep=upkeep)
        return replace(self, upkeep=0.0, setup_per_fence=cost * self.value("years"))


def require_amount(label: str, value: float | None, *, endless: bool = False) -> None:
    if value is not None and not (value >= 0 and (endless or math.isfinite(value))):
        raise InputError(
            tr(
                "{label} is {value:g}. Use a number that is 0 or more.",
                label=tr(label),
                value=value,
            )
        )
