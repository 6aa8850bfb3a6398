"""A plan against observed rides that it was not made from, beside simpler ways to place fences."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.special import stdtrit

from fence_core.arrays import Bools, Floats
from fence_core.campus.layers import locations
from fence_core.comparison.simple_layouts import even_spread, k_means, on_sites
from fence_core.errors import NoPlanError
from fence_core.plan.plan import Plan
from fence_core.plan.planning import search
from fence_core.plan.study import Study
from fence_core.progress import Progress, silent
from fence_core.rides import remarks
from fence_core.rides.clipping import clipped
from fence_core.rides.model import Rides
from fence_core.rides.places import RidePlaces, ride_places, with_sites_for
from fence_core.rides.plane import Plane
from fence_core.text.formats import listed
from fence_core.text.language import tr, translatable, trn

LAYOUTS = {
    "earlier": translatable("Planned from the earlier days"),
    "plan": translatable("This plan"),
    "today": translatable("Today's parking"),
    "even": translatable("Spread evenly"),
    "k_means": translatable("Clustered (k-means)"),
}
_Z = 1.96


@dataclass(frozen=True)
class Share:
    """Of the tested ride ends, those within the easy walk of a layout, with a 95% range.

    `layout` is a key of `LAYOUTS`. `saw_them` says that it was made from the rides it is scored on.
    """

    layout: str
    fences: int
    share: float
    low: float
    high: float
    saw_them: bool = False


@dataclass(frozen=True)
class RideScore:
    """The first of `shares` is the one to quote. With no days held out, the days are 0."""

    shares: tuple[Share, ...]
    easy_walk: float
    ends: int
    earlier_days: int
    later_days: int
    standing: bool
    invented: bool
    parking_complete: bool = True

    @property
    def held_out(self) -> bool:
        return not self.shares[0].saw_them

    @property
    def quotable(self) -> tuple[Share, ...]:
        """Without today's parking, unless the planner has said that it is all there."""
        return tuple(
            each for each in self.shares if each.layout != "today" or self.parking_complete
        )

    def as_json(self) -> dict[str, Any]:
        def figures(each: Share) -> dict[str, Any]:
            shares = {key: round(getattr(each, key), 4) for key in ("share", "low", "high")}
            return {**shares, "fences": each.fences, "held_out": not each.saw_them}

        return {
            **figures(self.shares[0]),
            "easy_walk": self.easy_walk,
            "ends": self.ends,
            "earlier_days": self.earlier_days,
            "later_days": self.later_days,
            "invented": self.invented,
            "parking_complete": self.parking_complete,
            "layouts": {each.layout: figures(each) for each in self.shares},
        }


def judge_plan(plan: Plan, rides: Rides | None, *, progress: Progress = silent) -> RideScore | None:
    """Score a plan on the later days of a log, or on all of one that has no days to hold out.

    A plan made from the rides has seen those days, so it is made again without them, under the
    same settings. None if there are no rides, or the plan's fences have no locations.

    Args:
        plan: Any plan of the campus, an estimated one too.
        rides: As in `project.rides`.
        progress: Called with the name of each slow step, and the share of it done (0 to 1).

    Raises:
        InputError: None of the rides is on the plan's campus.
    """
    study, fences = plan.study, plan.study.site_places[plan.layout]
    if rides is None or not len(fences) or np.isnan(study.site_places).any():
        return None
    progress(tr("Testing the plan on the rides"), 0.0)
    rides = clipped(rides, study.campus)
    split = rides.can_hold_out
    earlier, later = (rides.part(later=each) if split else rides for each in (False, True))
    layouts, sites = {"plan": fences}, study.site_places
    if split and study.on_rides:
        again = _planned_again(plan, earlier, progress)
        sites = again.study.site_places
        layouts = {"earlier": sites[again.layout], **layouts}
    progress(tr("Testing the plan on the rides"), 0.8)
    tested = ride_places(study.campus, later, smooth=False)
    if len(today := _parking_among(tested, plan.settings.d0)):
        layouts["today"] = today
    known = ride_places(study.campus, earlier, smooth=False) if split else tested
    layouts |= _simple_layouts(known, sites, len(next(iter(layouts.values()))))
    # A corrected estimate has taken only a few factors from the rides, but it has seen them.
    informed = study.on_rides or plan.settings.demand.correction is not None
    saw_them = {"plan": informed, "k_means": not split}
    shares = [
        Share(
            key,
            len(layouts[key]),
            *_share(tested, walks <= plan.settings.d0),
            saw_them.get(key, False),
        )
        for key, walks in zip(layouts, tested.walks_to(list(layouts.values())), strict=True)
    ]
    days = (len(earlier.days), len(later.days)) if split else (0, 0)
    return RideScore(
        tuple(shares),
        plan.settings.d0,
        round(later.total),
        *days,
        rides.standing,
        rides.invented,
        study.campus.parking_complete,
    )


def _planned_again(plan: Plan, earlier: Rides, progress: Progress) -> Plan:
    step, campus = tr("Planning from the earlier days"), plan.study.campus
    study = Study.of(
        with_sites_for(campus, earlier),
        rides=earlier,
        progress=lambda _, done: progress(step, done / 4),
    )
    settings = study.fitted(plan.settings)

    def should_stop() -> bool:
        progress(step, 0.5)
        return False

    try:
        return search(study, settings, should_stop=should_stop)[0]
    except NoPlanError:  # the target may be just out of reach on fewer days
        same_number = settings.changed(goal="service", max_fences=int(plan.layout.sum()))
        return search(study, same_number, should_stop=should_stop)[0]


def _parking_among(tested: RidePlaces, reach: float) -> Floats:
    """A city's list of fences is counted only where the rides are."""
    parks = locations(tested.campus.parking)
    plane = Plane.around(tested.rides.places)
    area = shapely.multipoints(plane.metres(locations(tested.points))).convex_hull.buffer(reach)
    return parks[shapely.contains_xy(area, *plane.metres(parks).T)]


def _simple_layouts(known: RidePlaces, sites: Floats, count: int) -> dict[str, Floats]:
    """On a map they stand on the plan's own candidate sites, so that none falls in a lake."""
    plane = Plane.around(sites)
    xy = plane.metres(sites)
    layouts = {
        "even": even_spread(xy, count),
        "k_means": k_means(plane.metres(locations(known.points)), known.counts, count),
    }
    if count and not (known.campus.buildings.empty and known.campus.candidates["generated"].all()):
        layouts = {key: on_sites(places, xy) for key, places in layouts.items()}
    return {key: plane.degrees(places) for key, places in layouts.items()}


def _share(tested: RidePlaces, near: Bools) -> tuple[float, float, float]:
    """With the wider of two ranges: for so few rides, and for how much their days differ."""
    rides, by_cell = tested.rides, tested.shares @ near.astype(float)
    share = min(float(rides.counts @ by_cell / rides.total), 1.0)
    # A ride's two ends, and one bike in many snapshots, are not separate evidence.
    repeats = rides.hours["times"].sum() if rides.standing else 1 + rides.has_both_ends
    low, high = wilson_range(share, rides.total / repeats)
    daily = rides.daily.assign(near=rides.daily["count"] * by_cell[rides.daily["cell"]])
    totals, within = daily.groupby("day")[["count", "near"]].sum().query("count > 0").to_numpy().T
    if (days := len(totals)) > 2:
        spread = np.sqrt(((within - share * totals) ** 2).sum() * days / (days - 1)) / totals.sum()
        margin = stdtrit(days - 1, 0.975) * spread
        low, high = min(low, share - margin), max(high, share + margin)
    elif days == 2:
        low, high = min(low, *within / totals), max(high, *within / totals)
    return share, max(float(low), 0.0), min(float(high), 1.0)


def wilson_range(share: float, trials: float) -> tuple[float, float]:
    middle = (share + _Z**2 / (2 * trials)) / (1 + _Z**2 / trials)
    half = _Z * np.sqrt(share * (1 - share) / trials + (_Z / (2 * trials)) ** 2)
    return middle - half / (1 + _Z**2 / trials), middle + half / (1 + _Z**2 / trials)


def label(share: Share) -> str:
    name = tr(LAYOUTS[share.layout])
    return tr("{layout} (has seen these rides)", layout=name) if share.saw_them else name


def short_result(each: Share) -> str:
    return trn(
        "{share:.1%}, {n:,} fence", "{share:.1%}, {n:,} fences", each.fences, share=each.share
    )


def rows(score: RideScore) -> list[tuple[str, float, float, float]]:
    """For a chart: each layout's label, share, and the low and high of its range."""
    return [(label(each), each.share, each.low, each.high) for each in score.quotable]


def sentences(score: RideScore) -> list[str]:
    """The result, how the others did, and how far to trust it."""
    first = score.shares[0]
    fields = {
        "share": first.share,
        "low": first.low,
        "high": first.high,
        "walk": score.easy_walk,
        "ends": trn("{n:,} parked bike", "{n:,} parked bikes", score.ends)
        if score.standing
        else trn("{n:,} ride end", "{n:,} ride ends", score.ends),
        "fences": trn("{n:,} fence", "{n:,} fences", first.fences),
        "earlier": trn("{n:,} earlier day", "{n:,} earlier days", score.earlier_days),
        "later": trn("{n:,} later day", "{n:,} later days", score.later_days),
    }
    if first.layout == "earlier":
        result = tr(
            "Tested on held-out days: planned from {earlier}, {fences} had {share:.1%} of the "
            "{ends} of {later} within the easy walk of {walk:,.0f} m (95% range {low:.1%} to "
            "{high:.1%}).",
            **fields,
        )
    elif score.later_days:
        result = tr(
            "Tested on observed rides: this plan's {fences} had {share:.1%} of the {ends} of the "
            "log's {later} within the easy walk of {walk:,.0f} m (95% range {low:.1%} to "
            "{high:.1%}).",
            **fields,
        )
    else:
        result = tr(
            "Scored on observed rides: this plan's {fences} had {share:.1%} of {ends} within the "
            "easy walk of {walk:,.0f} m (95% range {low:.1%} to {high:.1%}).",
            **fields,
        )
    others = listed([_other(each) for each in score.quotable[1:] if each.layout != "plan"], None)
    said = [result, tr("For comparison: {others}.", others=others)]
    if first.saw_them:
        said.append(
            tr("The plan draws on these same rides, so expect less on other days.")
            if score.later_days
            else tr(
                "The plan draws on these same rides, so expect less on other days. A log of two "
                "days or more gives a fair test."
            )
        )
    invented = tr("The log is invented, so this shows only how the test works.")
    return [*said, invented if score.invented else remarks.only_what_happened()]


def _other(each: Share) -> str:
    if each.layout == "today":
        return trn(
            "{share:.1%} with today's {n:,} bike park",
            "{share:.1%} with today's {n:,} bike parks",
            each.fences,
            share=each.share,
        )
    if each.layout == "even":
        return tr("{share:.1%} with as many fences spread evenly", share=each.share)
    return tr("{share:.1%} with as many placed by k-means clustering", share=each.share)
