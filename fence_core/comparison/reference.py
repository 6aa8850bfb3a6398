"""What a presented plan is held against, and what makes that comparison less than fair."""

import re
from dataclasses import dataclass

from fence_core.plan.figures import Figures
from fence_core.plan.plan import Plan
from fence_core.plan.scenario import Scenario
from fence_core.plan.settings import LABELS
from fence_core.text import formats
from fence_core.text.width import shortened
from fence_core.wording import plans as wording

_SHORT_NAME_EMS = 15
_SYMBOL = re.compile(r" \(\w+\)$")


@dataclass(frozen=True)
class Reference:
    """`phrase` names it inside a sentence. `unknown` keys the figures that it cannot give."""

    name: str
    phrase: str
    figures: Figures
    notes: tuple[str, ...]
    unknown: tuple[str, ...] = ()

    @property
    def short_name(self) -> str:
        return shortened(self.name, _SHORT_NAME_EMS)


def choose_reference(
    chosen: Scenario | None, plan: Plan, today: Plan | None, currency: str
) -> Reference | None:
    """The chosen scenario, else today's parking."""
    if chosen:
        return _scenario(chosen, plan, currency)
    return _today(today, currency) if today else None


def _today(today: Plan, currency: str) -> Reference:
    settings = today.settings
    fixed_cost = wording.describe_settings(settings, currency)["fixed_cost"]
    limited = "" if settings.max_bikes is None else ", and given the same space limit"
    notes = (
        f"Today's parking counts only the {formats.count(today.figures.fences, 'place')} in the "
        "data, scored on the same riders.",
        "Its real cost is not known: each place is charged the fixed cost of a fence, "
        f"{fixed_cost}{limited}.",
    )
    return Reference(wording.TODAYS_PARKING, "today's parking", today.figures, notes, ("bikes",))


def _scenario(scenario: Scenario, plan: Plan, currency: str) -> Reference:
    phrase, theirs, notes = f'"{scenario.name}"', scenario.settings, []
    if scenario.is_outdated(plan.study):
        notes.append(f"{phrase} was made on other data. Its figures are as they were then.")
    ours = plan.only_slot
    if scenario.slot != ours:
        made_for, here = (x or "the whole week" for x in (scenario.slot, ours))
        notes.append(
            f"{phrase} was made for {made_for} and this plan for {here}, so their figures count "
            "different riders."
        )
    if theirs.demand != plan.settings.demand:
        notes.append("It rests on other assumptions about who rides.")
    old, new = (wording.describe_settings(each, currency) for each in (theirs, plan.settings))
    differing = [
        f"{_SYMBOL.sub('', wording.SETTING_LABELS[key]).lower()} "
        + ("unlimited" if key in LABELS and getattr(theirs, key) is None else old[key])
        for key in [*LABELS, "size_cost"]
        if old[key] != new[key]
    ]
    if differing:
        notes.append(f"Its settings differ: {'; '.join(differing)}.")
    if not scenario.figures.feasible:
        notes.append("It does not meet its own target or limits.")
    same_sizing = scenario.size_basis == plan.size_basis
    return Reference(
        scenario.name,
        phrase,
        scenario.figures,
        tuple(notes),
        () if same_sizing else ("bikes",),
    )
