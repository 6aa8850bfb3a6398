"""What was read of a log and what was left out, in words."""

from datetime import date, timedelta

import numpy as np

from fence_core.files.coordinates import SYSTEMS
from fence_core.rides.model import Rides
from fence_core.rides.plane import Plane, grid_squares
from fence_core.rides.spreading import COARSE
from fence_core.text.formats import listed, long_date
from fence_core.text.language import tr, trn

_FEW_ENDS = 500
_TOO_COARSE = 300.0
_MUCH = 0.05
_THIN = 0.15
_PLACE_METRES = 50.0


def summary(rides: Rides) -> str:
    """Such as "12,000 ride ends on 5 days, 21 December 2020 to 25 December 2020"."""
    what = (
        trn("{n:,} parked bike counted", "{n:,} parked bikes counted", rides.total)
        if rides.standing
        else trn("{n:,} ride end", "{n:,} ride ends", rides.total)
    )
    if rides.days.empty:
        return tr("{counts}, with no dates", counts=what)
    return tr("{counts} on {days}", counts=what, days=span(rides))


def span(rides: Rides) -> str:
    first, last = (
        long_date(date(1970, 1, 1) + timedelta(int(day))) for day in rides.days["day"].iloc[[0, -1]]
    )
    if len(rides.days) == 1:
        return first
    return tr("{n:,} days, {first} to {last}", n=len(rides.days), first=first, last=last)


def basis(rides: Rides) -> list[str]:
    """What figures from these rides rest on."""
    source = (
        tr("Riders come from an invented log: {summary}.", summary=summary(rides))
        if rides.invented
        else tr("Riders come from what was observed: {summary}.", summary=summary(rides))
    )
    said = [source, only_what_happened(), *_rounding(rides), *_level(rides), *_thinness(rides)]
    if rides.standing:
        said.append(tr("A rider here is a bike that was seen standing."))
    return said


def system_in_doubt() -> str:
    return tr(
        "Operators in China often give positions in GCJ-02, about 500 m from where GPS puts them, "
        "and this log does not show which it uses. Ask the operator."
    )


def only_what_happened() -> str:
    return tr("A log shows only the rides that happened, near the parking that exists.")


def notes(rides: Rides) -> list[str]:
    account, said = rides.account, [_read(rides), tr("Kept: {summary}.", summary=summary(rides))]
    if account.system != "wgs84":
        said.append(
            tr("Positions were converted from {system}.", system=tr(SYSTEMS[account.system]))
        )
    if left_out := _left_out(rides):
        said.append(tr("Left out: {reasons}.", reasons=listed(left_out, None)))
    if account.outside and rides.kind in ("trips", "mds"):
        said.append(tr("A ride to or from outside counts at its end inside."))
    if account.identical:
        said.append(
            trn(
                "{n:,} row repeats another. With no id it may be a ride of its own, so it is kept.",
                "{n:,} rows repeat others. With no ids they may be rides of their own, so they "
                "are kept.",
                account.identical,
            )
        )
    if account.merged:
        said.append(
            tr(
                "The log covers a wide area, so its quiet cells were merged. For one campus in "
                "full detail, load its map first and then the log."
            )
        )
    private = tr("Only counts by cell, hour and day are kept: no id and no single ride.")
    return [*said, *_rounding(rides), *_clock(rides), private]


def warnings(rides: Rides) -> list[str]:
    account, said = rides.account, [*_level(rides), *_thinness(rides)]
    unread = account.unplaced + account.untimed + account.uncounted + account.ragged
    if unread > _MUCH * (account.rows + account.ragged):
        said.append(
            tr(
                "Much of the log has no readable place, time or count. Check which columns are "
                "used, and how they are written."
            )
        )
    if account.date_order:
        said.append(
            tr("Dates such as 3/4 could go either way, and were read day first: 3 April.")
            if account.date_order == "day_first"
            else tr("Dates such as 3/4 could go either way, and were read month first: 4 March.")
        )
    if max(rides.cell_width, rides.cell_height) > _TOO_COARSE:
        said.append(tr("The positions are too coarse to place fences by. Ask for exact ones."))
    if rides.total < _FEW_ENDS or rides.kind == "hand":
        said.append(tr("So few counts are better used to correct the estimate than to replace it."))
    return said


def _read(rides: Rides) -> str:
    rows = rides.account.rows
    match rides.kind:
        case "trips":
            return trn("Read {n:,} trip.", "Read {n:,} trips.", rows)
        case "mds":
            return trn("Read {n:,} MDS trip.", "Read {n:,} MDS trips.", rows)
        case "events":
            return trn("Read {n:,} lock or unlock.", "Read {n:,} locks and unlocks.", rows)
        case "counts":
            return trn("Read {n:,} row of counts.", "Read {n:,} rows of counts.", rows)
        case "hand":
            return trn("Read {n:,} count by hand.", "Read {n:,} counts by hand.", rows)
        case "parked" | "gbfs":
            return trn(
                "Read {rows:,} rows as {n:,} snapshot of parked bikes.",
                "Read {rows:,} rows as {n:,} snapshots of parked bikes.",
                rides.hours["times"].sum(),
                rows=rows,
            )
    return trn(
        "Read {n:,} row, as one end of a ride.", "Read {n:,} rows, each one end of a ride.", rows
    )


def _left_out(rides: Rides) -> list[str]:
    each = rides.account
    reasons = [
        (
            each.outside,
            trn("{n:,} end outside the area", "{n:,} ends outside the area", each.outside),
        ),
        (each.repeats, trn("{n:,} repeated row", "{n:,} repeated rows", each.repeats)),
        (each.at_zero, trn("{n:,} end at 0,0", "{n:,} ends at 0,0", each.at_zero)),
        (
            each.unplaced,
            trn("{n:,} end with no position", "{n:,} ends with no position", each.unplaced),
        ),
        (each.untimed, trn("{n:,} end with no time", "{n:,} ends with no time", each.untimed)),
        (each.uncounted, trn("{n:,} unreadable count", "{n:,} unreadable counts", each.uncounted)),
        (
            each.too_rounded,
            trn(
                "{n:,} end rounded to a kilometre",
                "{n:,} ends rounded to a kilometre",
                each.too_rounded,
            ),
        ),
        (
            each.stray_dates,
            trn("{n:,} end on a stray date", "{n:,} ends on stray dates", each.stray_dates),
        ),
        (
            each.other_events,
            trn(
                "{n:,} event that is no lock or unlock",
                "{n:,} events that are no lock or unlock",
                each.other_events,
            ),
        ),
        (
            each.ragged,
            trn(
                "{n:,} row with too few or too many columns",
                "{n:,} rows with too few or too many columns",
                each.ragged,
            ),
        ),
    ]
    return [text for count, text in reasons if count]


def _rounding(rides: Rides) -> list[str]:
    if max(rides.cell_width, rides.cell_height) > COARSE:
        return [
            tr(
                "Positions are rounded to cells of {width:,.0f} by {height:,.0f} m, and each "
                "count is spread over its cell.",
                width=rides.cell_width,
                height=rides.cell_height,
            )
        ]
    if rides.account.rounding == "decimals":
        return [tr("Positions are rounded to about 10 m.")]
    return []


def _clock(rides: Rides) -> list[str]:
    account = rides.account
    if account.clock == "given":
        return [tr("Times were moved from UTC by {hours:+g} hours.", hours=account.utc_offset)]
    if account.clock == "assumed":
        return [
            tr(
                "Times are in UTC. The local time zone was assumed from the place: {zone} "
                "(UTC{hours:+g}).",
                zone=account.zone or tr("by longitude"),
                hours=account.utc_offset,
            )
        ]
    return [tr("Times were taken as local time, as written.")] if rides.timed else []


def _thinness(rides: Rides) -> list[str]:
    """The share at places seen once estimates the share at places not seen (Good-Turing)."""
    place, _ = grid_squares(Plane.around(rides.places).metres(rides.places), _PLACE_METRES)
    unseen = float((np.bincount(place, rides.counts) == 1).sum() / rides.total)
    if unseen < _THIN:
        return []
    return [
        tr(
            "The log is thin for its area: expect about {share:.0%} of other rides at places where "
            "it shows none. Ask for more days, or plan for a smaller area.",
            share=unseen,
        )
    ]


def _level(rides: Rides) -> list[str]:
    if rides.gives_level:
        return []
    return [
        tr(
            "The log does not give both dates and hours, so it shows where bikes park but not "
            "how many at once. Set the fleet to size the fences."
        )
    ]
