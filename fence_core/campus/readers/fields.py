"""The columns that each layer's file may have."""

from fence_core.files.columns import Field, names
from fence_core.files.positions import LOCATION_FIELDS

BUILDING_ID = Field(
    "id",
    "Id",
    aliases=names("building_id building_code bldg_id code 编号 建筑编号 楼栋编号 编码 代码"),
)
BUILDING_NAME = Field(
    "name",
    "Name",
    aliases=names(
        "building_name building bldg bldg_name 名称 建筑名称 建筑物名称 楼宇名称 楼栋名称 "
        "楼名 建筑 建筑物 楼宇 楼栋 宿舍楼 名稱 名字 title label hall residence 楼号"
    ),
    hint=r"\bname\b|名称",
)
PEOPLE_FIELD = Field(
    "people",
    "People",
    aliases=names(
        "head_count population residents occupants occupancy persons students pop 人数 人數 总人数 "
        "入住人数 住宿人数 学生人数 人口 count capacity beds 容纳人数 床位数 床位"
    ),
    hint=r"\b(people|head ?count|population|residents|occupants|students)\b|人数",
)

BUILDING_FIELDS = (
    BUILDING_ID,
    BUILDING_NAME,
    Field(
        "kind",
        "Kind",
        aliases=names("type category use usage function 类型 类别 類型 用途 功能 种类 性质 分类"),
        hint=r"\b(kind|type|category|use)\b|类型|类别|用途",
    ),
    PEOPLE_FIELD,
    Field("demand", "Riders, used as given", aliases=names("riders 需求 需求量 骑行需求")),
    Field("floors", "Floors", aliases=names("levels storeys stories building:levels 层数 楼层数")),
    *LOCATION_FIELDS,
)

_SITE = (
    Field(
        "id",
        "Id",
        aliases=names(
            "site_id candidate_id fence_id station_id code 编号 站点编号 候选点编号 点位编号 编码"
        ),
    ),
    Field(
        "name",
        "Name",
        aliases=names(
            "site_name site candidate 名称 站点名称 点位名称 候选点 站点 点位 title label"
        ),
        hint=r"\bname\b|名称",
    ),
)
_SPACE = names(
    "max_bikes capacity bikes spaces 容量 最大车辆数 最大容量 车位数 车位 车辆上限 可停车辆数"
)

CANDIDATE_FIELDS = (
    *_SITE,
    Field(
        "fixed_cost",
        "Fixed cost",
        aliases=names("cost 固定成本 成本 建设成本 费用 造价"),
        hint=r"^(?!.*(variable|per bike|可变)).*(\bcost\b|成本)",
    ),
    Field("max_bikes", "Most bikes", aliases=_SPACE, hint=r"\bcapacity\b|\bmax.* bikes\b|容量"),
    Field("rule", "Rule (must, may, never)", aliases=names("site_rule 规则 约束 选址规则")),
    *LOCATION_FIELDS,
)
PARKING_FIELDS = (
    *_SITE,
    Field("capacity", "Bikes it holds", aliases=_SPACE, hint=r"\bcapacity\b|容量"),
    *LOCATION_FIELDS,
)

PATH_ENDS = ("from_lon", "from_lat", "to_lon", "to_lat")
PATH_FIELDS = (
    Field("id", "Id", aliases=names("path_id road_id 编号 道路编号 路段编号")),
    Field("name", "Name", aliases=names("path_name road_name path road 名称 道路名称 路名")),
    Field("closed", "Closed", aliases=names("is_closed blocked 封闭 是否封闭 关闭")),
    Field(
        "from_lon",
        "Start longitude",
        aliases=names("start_lon start_lng from_lng lon1 lng1 x1 起点经度"),
    ),
    Field("from_lat", "Start latitude", aliases=names("start_lat lat1 y1 起点纬度")),
    Field("to_lon", "End longitude", aliases=names("end_lon end_lng to_lng lon2 lng2 x2 终点经度")),
    Field("to_lat", "End latitude", aliases=names("end_lat lat2 y2 终点纬度")),
    *LOCATION_FIELDS,
)
