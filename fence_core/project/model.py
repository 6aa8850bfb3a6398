"""Everything a planner would expect to find again tomorrow."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from fence_core.campus.layers import Campus
from fence_core.errors import InputError
from fence_core.plan.plan import Plan
from fence_core.plan.scenario import Scenario
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.progress import Progress, silent
from fence_core.rides.model import Rides
from fence_core.text.formats import DEFAULT_CURRENCY
from fence_core.text.language import tr
from fence_core.timetable.model import Timetable

MOST_GPS_ALLOWANCE = 50.0


@dataclass(frozen=True, eq=False)
class Project:
    """A campus with its settings and plans. `read_project` and `load_project` make one.

    Args:
        name: What the project is called.
        campus: Its layers, such as `buildings` and `candidates`, as GeoDataFrames in WGS 84.
        timetable: The people in each building in each slot, if known.
        settings: Those last used.
        plan: The current plan, as stored. Set it with `with_plan`.
        scenarios: Plans saved under names of their own.
        title: The heading of reports and slides. Empty makes one from the name.
        currency: The symbol shown with money. Nothing is converted.
        compare_with: The scenario that reports compare with. Empty means today's parking.
        rides: Counts of observed rides, if a log was loaded.
        gps_allowance: Metres round each outline within which an operator's zones let a ride end.
        earlier_figures: The plans' figures are as an earlier version worked them out.

    Raises:
        InputError: A name is blank, two scenarios share one, or the allowance is out of range.
    """

    name: str
    campus: Campus = field(default_factory=Campus)
    timetable: Timetable | None = None
    settings: Settings = field(default_factory=Settings)
    plan: Scenario | None = None
    scenarios: tuple[Scenario, ...] = ()
    title: str = ""
    currency: str = DEFAULT_CURRENCY
    compare_with: str = ""
    rides: Rides | None = None
    gps_allowance: float = 0.0
    earlier_figures: bool = False

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError(tr("Give the project a name."))
        if not 0 <= self.gps_allowance <= MOST_GPS_ALLOWANCE:
            raise InputError(
                tr(
                    "The allowance for GPS error is {given:g} m. Use 0 to {most:g} m.",
                    given=self.gps_allowance,
                    most=MOST_GPS_ALLOWANCE,
                )
            )
        taken = set()
        for scenario in self.scenarios:
            if not scenario.name:
                raise InputError(tr("Give the scenario a name."))
            if scenario.name in taken:
                raise InputError(
                    tr('The name "{name}" is taken. Choose another.', name=scenario.name)
                )
            taken.add(scenario.name)

    def __repr__(self) -> str:
        fences = self.plan.figures.fences if self.plan else None
        slots = len(self.timetable.slots) if self.timetable else None
        return (
            f"<Project {self.name!r}: buildings={len(self.campus.buildings)}, slots={slots}, "
            f"fences={fences}, scenarios={len(self.scenarios)}>"
        )

    def study(self, *, progress: Progress = silent) -> Study:
        """Measure the walks for the demand that the settings call for.

        Args:
            progress: Called with the name of each slow step, and the share of it done (0 to 1).

        Raises:
            InputError: There is no demand, or nowhere to put a fence.
        """
        return Study.of(self.campus, self.timetable, progress=progress)

    def with_plan(self, plan: Plan) -> Project:
        """The project with this plan as its current one, ready to save or export.

        Args:
            plan: Its settings, and the data that it was made on, replace the project's.
        """
        study = plan.study
        return replace(
            self,
            campus=study.campus,
            timetable=study.timetable,
            settings=plan.settings,
            plan=Scenario.of(plan),
        )

    def without_scenario(self, name: str) -> Project:
        kept = tuple(scenario for scenario in self.scenarios if scenario.name != name)
        other = "" if self.compare_with == name else self.compare_with
        return replace(self, scenarios=kept, compare_with=other)
