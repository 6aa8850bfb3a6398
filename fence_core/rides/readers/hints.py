"""What a log's headers suggest, in English and Chinese."""

import re
from collections.abc import Iterable

from fence_core.files.text import folded

_START = (
    r"start|begin|origin|\bfrom\b|pick ?up|unlock|depart|check ?out|\brent\b|^[os] | [os]$|"
    r"^[os](x|y|lon|lng|lat|time)$|开始|起|出发|开锁|解锁|借|租车|取车"
)
_END = (
    r"\bend|stop|dest|\bto\b|drop ?off|(?<!un)lock|arriv|return|finish|^[de] | [de]$|"
    r"^[de](x|y|lon|lng|lat|time)$|结束|终|到达|关锁|还|目的"
)
_HINTS = {
    "starts": r"^((n|num|no|total) )?(out|outflow|starts|departures?|pick ?ups|unlocks|origins)"
    r"( count| n)?$|^(start|origin) count$|(出发|借车|借出|流出|开锁|起点)(次?数量?|量)?$",
    "ends": r"^((n|num|no|total) )?(in|inflow|ends|arrivals?|drop ?offs|locks|returns)"
    r"( count| n)?$|^(end|dest\w*) count$|(到达|还车|归还|流入|关锁|终点)(次?数量?|量)?$",
    "bikes": r"\b(bikes|bicycles|vehicles|parked)\b|^(bike|bicycle|vehicle) count$|停放|车辆?数|辆",
    "count": r"\b(count|cnt|rides|trips|orders|flow|volume|freq\w*)$|^(n|num|number|total|weight)$|"
    r"数量|次数|订单[数量]|骑行量|计数|频[数次]|流量",
    "snapshot": r"snap|crawl|scrap|last updated|observed|fetch|poll|快照|[抓爬]取|采集",
    "event": r"status|state|event|lock|action|状态|事件|锁|操作",
    "name": r"place|name|building|location|site|where|地点|位置|名称|建筑|楼|点位",
    "station": r"station|dock|fence|zone|站|围栏",
    "id": r"id\b|\b(no|number|code|key)$|uuid|编号|单号|编码|车号",
    "trip_id": r"(order|trip|ride|rental) ?(id|no|number)|订单",
    "time": r"time|date|\bts\b|\bat\b|\bt\b|时|日期",
}


def words(header: str) -> str:
    """A header in lower case, with spaces between its words."""
    return " ".join(re.split(r"[\W_]+", folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", header)))).strip()


def suggests(header: str, role: str) -> bool:
    return re.search(_HINTS[role], words(header)) is not None


def hinted(headers: Iterable[str], role: str) -> list[str]:
    return [header for header in headers if suggests(header, role)]


def side_of(*headers: str) -> str | None:
    """Which end of a ride they speak of: "start", "end" or None."""
    starts, ends = (any(re.search(side, words(h)) for h in headers) for side in (_START, _END))
    return "start" if starts and not ends else "end" if ends and not starts else None
