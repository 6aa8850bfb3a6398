"""Walking distances from the Amap (Gaode) route service, with the planner's own key."""

import json
import math
import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fence_core.campus.candidates import with_candidates
from fence_core.campus.layers import Campus
from fence_core.errors import InputError, ServiceError
from fence_core.files.coordinates import from_wgs84, in_china
from fence_core.files.source import Reading
from fence_core.online.cache import open_cache
from fence_core.online.near_pairs import near_pairs
from fence_core.online.transport import Reply, Service, Tick, pause
from fence_core.progress import Progress, silent
from fence_core.text.language import tr, translatable, trn

AMAP = Service(
    translatable("Amap"),
    "https://restapi.amap.com/v3/direction/walking",
    "FENCE_AMAP_URL",
    translatable("Any walks already received are kept, and the project is unchanged."),
)
DEFAULT_RADIUS = 100.0
DEFAULT_PER_SECOND = 2.0
# Together over a minute, which is how long Amap suspends a key that asked too often.
RETRY_SECONDS = (1.0, 4.0, 15.0, 45.0)

_NO_ROUTE = ("20800", "20801", "20802", "20803")
_BUSY = re.compile("QPS|TOO_FREQUENT|BUSY|TIMEOUT|UNAVAILABLE")
_OUT_OF_QUOTA = re.compile("OVER_LIMIT|QUOTA")
_MOST_FAULTS_IN_A_ROW = 10
_WRONG_PLATFORM = translatable(
    "Amap needs a key of the type Web Service (Web服务). Create one in its console."
)
_REFUSALS = {
    "10001": translatable(
        "Amap does not know this key, or it has expired. Copy it again from Amap's console."
    ),
    "10002": _WRONG_PLATFORM,
    "10005": translatable(
        "Amap allows this key only from other computers. Edit its IP whitelist in the console."
    ),
    "10007": translatable(
        "Amap wants a digital signature with this key. Switch that off in its console."
    ),
    "10009": _WRONG_PLATFORM,
    "10013": translatable("Amap says that this key was deleted. Create another in its console."),
}


@dataclass(frozen=True, eq=False)
class Order:
    """The walks to ask for. `pairs` has building, site, straight and route, in GCJ-02."""

    campus: Campus
    radius: float
    pairs: pd.DataFrame

    def requests_left(self, *, url: str | None = None) -> int:
        """How many requests it would take, given the answers already on disk."""
        with open_cache(AMAP.url(url)) as cache:
            return len(set(self.pairs["route"]) - cache.answers().keys())


def order_walks(campus: Campus, *, radius: float = DEFAULT_RADIUS) -> Order:
    """Choose the pairs. Nothing is sent."""
    campus = with_candidates(campus)
    pairs = near_pairs(campus, radius)
    if not in_china(pairs["from_lon"], pairs["from_lat"]).all():
        raise InputError(
            tr("Amap's walking routes cover mainland China, and this campus is outside.")
        )

    def written(end: str) -> list[str]:
        places = from_wgs84(pairs[f"{end}_lon"], pairs[f"{end}_lat"], "gcj02")
        return [f"{lon:.6f},{lat:.6f}" for lon, lat in zip(*places, strict=True)]

    routes = list(map(";".join, zip(written("from"), written("to"), strict=True)))
    return Order(campus, radius, pairs[["building", "site", "straight"]].assign(route=routes))


def fetch_walks(
    order: Order,
    key: str,
    *,
    per_second: float = DEFAULT_PER_SECOND,
    url: str | None = None,
    progress: Progress = silent,
) -> Reading[Campus]:
    """The campus with Amap's walks as its distance table. Run it again to resume."""
    if not per_second > 0:
        raise InputError(tr("Requests per second must be above 0."))
    url, key = AMAP.url(url), key.strip()
    with open_cache(url) as cache, open_cache(f"{url} failures") as failures:
        answers, failed = cache.answers(), failures.answers()
        missing = (route for route in order.pairs["route"].unique() if route not in answers)
        # Pairs that failed before go last, so that they cannot hold up the rest.
        routes = sorted(missing, key=lambda route: failed.get(route, 0))
        if routes and not key:
            raise InputError(tr("Enter your Amap key. It is of the type Web Service (Web服务)."))

        def answered(route: str, tick: Tick) -> bool:
            metres = _walk(route, key, url, 1 / per_second, tick)
            if metres is None:
                failures.put(route, failed.get(route, 0) + 1)
                return False
            answers[route] = metres if math.isfinite(metres) else None
            cache.put(route, answers[route])
            return True

        faults = 0
        for done, route in enumerate(routes):
            step = tr("Asking Amap for walk {n:,} of {total:,}", n=done + 1, total=len(routes))
            tick = partial(progress, step, done / len(routes))
            faults = 0 if route in answers or answered(route, tick) else faults + 1
            if faults >= _MOST_FAULTS_IN_A_ROW:
                # One bad door fails all of its pairs. A walk that worked tells that from an outage.
                if not answered(next(iter(answers), routes[-1]), tick):
                    raise AMAP.error(tr("Amap keeps failing to work out routes. Try again later."))
                faults = 0
    return _with_walks(order, answers)


def _walk(route: str, key: str, url: str, gap_seconds: float, tick: Tick) -> float | None:
    """Metres, infinity where there is no route, or None where Amap's engine failed."""
    origin, destination = route.split(";")
    fields = {"key": key, "origin": origin, "destination": destination, "output": "JSON"}
    for wait_seconds in (0.0, *RETRY_SECONDS):
        pause(wait_seconds, tick)
        reply = AMAP.ask(url, fields, tick=tick, gap_seconds=gap_seconds, patience_seconds=20)
        if reply.status == 429 or reply.status >= 500:
            continue
        # A refusal also comes with status 200.
        answer = _understood(reply)
        code, info = str(answer.get("infocode")), str(answer.get("info"))
        if str(answer["status"]) == "1":
            return _shortest(answer)
        if code in _NO_ROUTE:
            return math.inf
        if re.fullmatch(r"3\d{4}", code):
            return None
        if not _BUSY.search(info):
            raise _refusal(code, info)
    raise AMAP.error(
        tr("Amap is busy, or your key allows fewer requests a second. Lower that and go on.")
    )


def _understood(reply: Reply) -> dict[str, Any]:
    try:
        answer = json.loads(reply.body) if reply.status == 200 else None
    except ValueError:
        answer = None
    if not (isinstance(answer, dict) and "status" in answer):
        raise AMAP.error(
            tr(
                "Amap sent something else than a route (status {status}). "
                "Your network may want a log-in.",
                status=reply.status,
            )
        )
    return answer


def _shortest(answer: dict[str, Any]) -> float:
    """Numbers come as text, and an empty list stands for any missing value."""
    route = answer.get("route")
    paths = route.get("paths") if isinstance(route, dict) else None
    texts = [str(path.get("distance")) for path in paths or () if isinstance(path, dict)]
    return min((float(t) for t in texts if re.fullmatch(r"\d+(\.\d+)?", t)), default=math.inf)


def _refusal(code: str, info: str) -> ServiceError:
    """Nothing of the reply is quoted but a five-digit code, in case it echoes the key."""
    if _OUT_OF_QUOTA.search(info):
        return AMAP.error(
            tr("Amap says that this key's quota is used up. Go on once it is renewed.")
        )
    if code in _REFUSALS:
        return AMAP.error(tr(_REFUSALS[code]))
    shown = code if re.fullmatch(r"\d{5}", code) else "?"
    return AMAP.error(
        tr(
            "Amap refused the request with code {code}. Look it up in Amap's error list.",
            code=shown,
        )
    )


def _with_walks(order: Order, answers: dict[str, float | None]) -> Reading[Campus]:
    pairs = order.pairs
    given = np.array([answers.get(route) for route in pairs["route"]], dtype=float)
    found = np.isfinite(given)
    if not (found & pairs["site"].isin(order.campus.candidates["id"])).any():
        raise AMAP.error(tr("Amap found no walk to any site. It may not know this campus's paths."))
    # Amap moves both ends onto its roads, which can make a walk shorter than is possible.
    straight = pairs["straight"].to_numpy().round(1)
    table = pairs[["building", "site"]].assign(distance=np.maximum(given, straight))
    notes = [
        trn(
            "Amap gave {n:,} walk, from one door of each building.",
            "Amap gave {n:,} walks, from one door of each building.",
            int(found.sum()),
        ),
        tr(
            "Sites over {radius:g} m from that door in a straight line are out of its reach, "
            "unless it has no nearer one.",
            radius=order.radius,
        ),
    ]
    if raised := int((given < straight).sum()):
        notes.append(tr("Walks shorter than the straight line, and raised to it: {n:,}.", n=raised))
    missing = trn(
        "Amap gave no route for {n:,} pair, now out of reach.",
        "Amap gave no route for {n:,} pairs, now out of reach.",
        int((~found).sum()),
    )
    campus = replace(
        order.campus, distance_table=table[found].reset_index(drop=True), repair_distances=True
    )
    return Reading(campus, tuple(notes), () if found.all() else (missing,))
